/** Generates the source of a solver, and turns source into a module. */

import { compileFunction } from "node:vm";
import { judge } from "../analyze/verdict.ts";
import type { DiscreteSystem } from "../derive/system.ts";
import { emitModule } from "../emit/module.ts";
import type { Settings } from "../model/settings.ts";
import * as numerics from "../numerics/index.ts";
import { cached } from "./cache.ts";
import { readPackageFile } from "./package.ts";
import { type ProblemInput, prepare, type SchemeInput } from "./prepare.ts";

/** What an emitted module exports. */
export interface SolverModule {
  about: numerics.About;
  createSolver(options: numerics.SolverOptions): numerics.Solver;
}

export interface CompileOptions {
  /** New defaults for parameters of the scheme and the problem. */
  set?: Settings;
}

export interface GenerateOptions extends CompileOptions {
  /** Inlines `schemegen/numerics`, so that the module imports nothing. */
  standalone?: boolean;
  /** Hears what is doubtful whatever the grid, such as an inconsistent scheme. */
  onWarning?: (warning: string) => void;
}

export const sourceOf = (system: DiscreteSystem): string =>
  emitModule(system, {
    module: readPackageFile("templates/module.hbs"),
    stage: readPackageFile("templates/stage.hbs"),
  });

export async function loadSource(source: string): Promise<SolverModule> {
  const code = await cached(source, async () => (await import("./typescript.ts")).toCommonJs(source));
  const exports = {};
  compileFunction(code, ["exports", "require"], { filename: "solver.js" })(exports, () => numerics);
  return exports as SolverModule;
}

/** The type-checked TypeScript source of the solver. */
export async function generate(
  scheme: SchemeInput,
  problem: ProblemInput,
  options: GenerateOptions = {},
): Promise<string> {
  const { system } = await prepare(scheme, problem, options.set);
  if (options.onWarning) for (const warning of judge(system).warnings) options.onWarning(warning);
  const emitted = sourceOf(system);
  const { inlineNumerics, typeCheck } = await import("./typescript.ts");
  const source = options.standalone ? inlineNumerics(emitted) : emitted;
  typeCheck(source);
  return source;
}

/** The module that `generate` would write, ready to use. */
export async function compile(
  scheme: SchemeInput,
  problem: ProblemInput,
  options: CompileOptions = {},
): Promise<SolverModule> {
  return loadSource(sourceOf((await prepare(scheme, problem, options.set)).system));
}

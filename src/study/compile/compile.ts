/** Generates the source of a solver, and turns source into a module. */
import { transform } from "sucrase";
import { CompiledStep } from "../../analyze/check/step.ts";
import { judgeAndCheck } from "../../analyze/check/verdict.ts";
import type { Program } from "../../derive/program/program.ts";
import { emitSpectralModule } from "../../emit/transforms/module.ts";
import { emitModule } from "../../emit/typescript/module.ts";
import { readPackageFile } from "../../host/node/package.ts";
import type { Settings } from "../../model/settings.ts";
import { InputError } from "../../numerics/errors.ts";
import { type Prepared, type ProblemInput, prepare, type SchemeInput } from "../load/prepare.ts";
import { type BackendOptions, isNative, moduleOn } from "./backend.ts";
import { type Compiled, moduleOf, type SolverModule } from "./compiled.ts";

export type { SolverModule };

export interface CompileOptions extends BackendOptions {
  /** New defaults for parameters of the scheme and the problem. */
  set?: Settings;
}

export interface GenerateOptions extends CompileOptions {
  /** Inlines `schemegen/numerics`, so that the module imports nothing. */
  standalone?: boolean;
  /** Writes the solver for a reader, with each row once and no tuning. Its results are the same to round-off. */
  plain?: boolean;
  /** Hears what is doubtful whatever the grid, such as an inconsistent scheme. */
  onWarning?: (warning: string) => void;
}

/** It ends the header. Under `noUncheckedIndexedAccess` every read in every stencil would need a `!`. */
const CHECKED = `// The types were checked in strict mode when this file was written, and a project's own options do not apply to it.
// @ts-nocheck
`;

const template = (name: string) => readPackageFile(`templates/${name}.hbs`);

export const sourceOf = (program: Program, plain = false): string =>
  program.kind === "spectral" ? emitSpectralModule(program, template, plain) : emitModule(program, template, plain);

/** Strips the types, which only `generate` checks. */
export const codeOf = (source: string): string =>
  transform(source, { transforms: ["typescript", "imports"], disableESTransforms: true }).code;

export const loadSource = (source: string, options: BackendOptions = {}): Promise<SolverModule> =>
  moduleOn({ source, code: codeOf(source) }, options);

/** The solvers against which the analysis of a system is checked. */
export const compiledStep = (program: Program): CompiledStep =>
  new CompiledStep(program, (each) => moduleOf(codeOf(sourceOf(each))));

export function compiledOf({ declared, options }: Prepared): Compiled {
  const source = sourceOf(declared);
  return {
    code: codeOf(source),
    source,
    options,
    hasExact: declared.problem.exact.size > 0,
    plansSteps: declared.plansSteps,
  };
}

/** The type-checked TypeScript source of the solver; or for the native back end, the C of its kernels. */
export async function generate(
  scheme: SchemeInput,
  problem: ProblemInput,
  options: GenerateOptions = {},
): Promise<string> {
  if (options.plain && isNative(options))
    throw new InputError(
      "the C is made from the tuned loops, which a plain module lacks.",
      "Leave out one of the two options.",
      ["plain"],
    );
  const { program } = await prepare(scheme, problem, options.set);
  if (options.onWarning)
    for (const warning of judgeAndCheck(compiledStep(program)).warnings) options.onWarning(warning);
  const emitted = sourceOf(program, options.plain);
  if (isNative(options)) return (await import("../../host/node/compiler/native.ts")).sourceInC(emitted);
  const { inlineNumerics, typeCheck } = await import("../../host/node/compiler/typescript.ts");
  const source = options.standalone ? inlineNumerics(emitted) : emitted;
  typeCheck(source);
  return source.replace(/^$/m, CHECKED);
}

/** The module that `generate` would write, ready to use. */
export async function compile(
  scheme: SchemeInput,
  problem: ProblemInput,
  options: CompileOptions = {},
): Promise<SolverModule> {
  return loadSource(sourceOf((await prepare(scheme, problem, options.set)).program), options);
}

/** Turns a program into the source of its solver, and source into a module. */

import { CompiledStep } from "../../analyze/check/step.ts";
import { coupledProgram } from "../../derive/nonlocal/program.ts";
import type { Program } from "../../derive/program/program.ts";
import { emitSpectralModule } from "../../emit/transforms/module.ts";
import { emitModule } from "../../emit/typescript/module.ts";
import { host } from "../host.ts";
import { vectorWork } from "../kernels/gain.ts";
import { type BackendOptions, moduleOf, moduleOn } from "./backend.ts";
import { codeOf } from "./code.ts";
import type { Compiled, SolverModule } from "./compiled.ts";

const emitted = (program: Program, plain = false): string =>
  program.kind === "spectral"
    ? emitSpectralModule(program, host.template, plain)
    : emitModule(program, host.template, plain);

export const sourceOf = (program: Program, plain = false): string => emitted(coupledProgram(program), plain);

export const loadSource = (source: string, options: BackendOptions = {}): Promise<SolverModule> =>
  moduleOn({ source, code: codeOf(source) }, options);

/** The solvers against which the analysis of a program is checked. Their data are made up, so they only step. */
export function compileProbe(program: Program): SolverModule {
  const problem = { ...program.problem, probes: new Map(), stop: undefined, lookups: [] };
  return moduleOf(codeOf(emitted({ ...program, problem })));
}

export const compiledStep = (program: Program): CompiledStep => new CompiledStep(program, compileProbe);

export function compiledOf({ declared, options }: { declared: Program; options: Compiled["options"] }): Compiled {
  const source = sourceOf(declared);
  return {
    code: codeOf(source),
    source,
    options,
    vectorWork: vectorWork(coupledProgram(declared)),
    hasExact: declared.problem.exact.size > 0,
    hasSource: Boolean(declared.problem.source),
    plansSteps: declared.plansSteps,
    steady: Boolean(declared.steady ?? declared.problem.steady),
  };
}

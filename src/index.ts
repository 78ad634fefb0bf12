/** `schemegen`: whatever the command does. Emitted modules import only `schemegen/numerics`. */

export type { TableauReport } from "./analyze/tableau/tableau.ts";
export { type DifferenceReport, stencil } from "./analyze/truncation/difference.ts";
export { defineProblem, defineScheme } from "./model/define.ts";
export type { ProblemDeclaration } from "./model/problem/schema.ts";
export type { SchemeDeclaration } from "./model/scheme/schema.ts";
export type { InputCode, RunCode } from "./numerics/errors.ts";
export { InputError, RunError, type Solver, type SolverOptions } from "./numerics/index.ts";
export type { ConvergenceReport } from "./report/print/results.ts";
export type { Candidates } from "./report/studies/candidates.ts";
export type { Comparison } from "./report/studies/comparison.ts";
export type { Reproduction } from "./report/studies/reproduction.ts";
export type { SweepReport } from "./report/studies/sweep.ts";
export type { CompareOptions } from "./study/compare/compare.ts";
export type { SolverModule } from "./study/compile/compile.ts";
export type { ConvergeOptions } from "./study/converge/converge.ts";
export { type Inspection, tableau } from "./study/inspect/inspect.ts";
export { html, latex } from "./study/inspect/typeset.ts";
export * from "./study/library.ts";
export { list } from "./study/load/catalogue.ts";
export type { ReproduceOptions } from "./study/published/reproduce.ts";
export type { RunOptions, RunResult } from "./study/run/run.ts";
export type { CandidateOptions } from "./study/solve/candidates.ts";
export type { SolveOptions, SolveResult } from "./study/solve/solve.ts";
export type { SweepOptions } from "./study/sweep/sweep.ts";

/** `schemegen`: whatever the command does. Emitted modules import only `schemegen/numerics`. */
export { type DifferenceReport, stencil } from "./analyze/difference.ts";
export type { TableauReport } from "./analyze/tableau.ts";
export { defineProblem, defineScheme } from "./model/define.ts";
export type { ProblemDeclaration } from "./model/problem-schema.ts";
export type { SchemeDeclaration } from "./model/scheme-schema.ts";
export { InputError, RunError, type Solver, type SolverOptions } from "./numerics/index.ts";
export type { ConvergenceReport } from "./report/results.ts";
export { list } from "./runtime/catalogue.ts";
export { compile, generate, type SolverModule } from "./runtime/compile.ts";
export { type ConvergeOptions, converge } from "./runtime/converge.ts";
export { type Inspection, inspect, tableau } from "./runtime/inspect.ts";
export { type RunOptions, type RunResult, run } from "./runtime/run.ts";
export { scaffold } from "./runtime/scaffold.ts";

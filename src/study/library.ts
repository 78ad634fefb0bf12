/** The part of the library that works on any host. */
import * as asserting from "./assert/assert.ts";
import * as comparing from "./compare/compare.ts";
import * as compiling from "./compile/compile.ts";
import * as converging from "./converge/converge.ts";
import * as convergingModule from "./converge/module.ts";
import * as designing from "./design/design.ts";
import * as fitting from "./fit/fit.ts";
import * as inspecting from "./inspect/inspect.ts";
import { checked, keys } from "./options.ts";
import * as reproducing from "./published/reproduce.ts";
import * as running from "./run/run.ts";
import * as discretizing from "./semidiscrete/semidiscrete.ts";
import * as ranking from "./solve/candidates.ts";
import * as solving from "./solve/solve.ts";

export type { TableauReport } from "../analyze/tableau/describe.ts";
export type { MultistepReport } from "../analyze/tableau/multistep.ts";
export { type DifferenceReport, stencil } from "../analyze/truncation/difference.ts";
export type { ProblemDeclaration, SchemeDeclaration } from "../model/declarations.ts";
export { defineProblem, defineScheme } from "../model/define.ts";
export { type InputCode, InputError, type RunCode, RunError } from "../numerics/errors.ts";
export type { Solver, SolverOptions, SolverState } from "../numerics/index.ts";
export { matrixMarket, type SparseMatrix } from "../numerics/semidiscrete/matrix.ts";
export type { Semidiscrete } from "../numerics/semidiscrete/system.ts";
export type { Comparison } from "../report/data/results/comparison.ts";
export type { DesignReport, DesignSolution } from "../report/data/results/design.ts";
export type { FitReport } from "../report/data/results/fit.ts";
export type { Reproduction } from "../report/data/results/reproduction.ts";
export type { ConvergenceReport } from "../report/data/results/run.ts";
export type { Candidates } from "../report/data/results/solution.ts";
export type { ConservationOptions, OrderOptions, StabilityOptions } from "./assert/assert.ts";
export type { CompareOptions } from "./compare/compare.ts";
export type { SolverModule } from "./compile/compiled.ts";
export type { ConvergeOptions } from "./converge/converge.ts";
export type { ModuleConvergeOptions } from "./converge/module.ts";
export type { DesignOptions } from "./design/design.ts";
export type { FitOptions } from "./fit/task.ts";
export type { Inspection } from "./inspect/inspect.ts";
export { type PairReport, type TimeRuleReport, tableau } from "./inspect/time-rule.ts";
export { html, latex } from "./inspect/typeset.ts";
export { list } from "./load/catalogue.ts";
export type { ReproduceOptions } from "./published/reproduce.ts";
export type { RunResult } from "./run/observers.ts";
export type { RunOptions } from "./run/run.ts";
export type { SemidiscreteOptions } from "./semidiscrete/semidiscrete.ts";
export type { CandidateOptions, SolveOptions } from "./solve/options.ts";
export type { SolveResult } from "./solve/solve.ts";

const COMPILE = keys("backend", "threads", "set");
const GRID = keys("cells", "dt", "until");
const WATCH = keys("onWarning", "onProgress", "signal");
const OUTPUT = keys("out", "plot", "history", "snapshots", "at");
const CHOICE = keys("schemes", "set", "tol", "until", "from");

const SETTINGS = keys("parameters", "schemeParameters", "functions", "tables", "given", "detail");
const REFINEMENT = { ...GRID, ...keys("cfl", "refine", "power", "levels", "finer") };

/** Fails with a table unless an invariant keeps its value in every step. */
export const assertConserved = checked(asserting.assertConserved, 2, {
  ...GRID,
  ...SETTINGS,
  ...keys("tol", "cfl", "relative", "absolute"),
});
/** Fails with a table unless a refinement study shows this order. */
export const assertOrder = checked(asserting.assertOrder, 2, {
  ...REFINEMENT,
  ...SETTINGS,
  ...keys("norm", "within"),
});
/** Fails with a table if a small disturbance of a run grows too much. */
export const assertStable = checked(asserting.assertStable, 1, { ...GRID, ...SETTINGS, ...keys("cfl", "growth") });
/** The schemes that take a problem, best first, and why the others do not. */
export const candidates = checked(ranking.candidates, 1, CHOICE);
/** The error that each scheme reaches for its time. */
export const compare = checked(comparing.compare, 1, {
  ...GRID,
  ...keys("backend", "schemes", "top", "set", "from", "seconds", "error", "plot", "onProgress"),
});
/** The module that `generate` would write, ready to use. */
export const compile = checked(compiling.compile, 2, COMPILE);
const convergePair = checked(converging.converge, 2, { ...COMPILE, ...REFINEMENT, ...keys("from") });
const convergeModule = checked(convergingModule.converge, 1, { ...REFINEMENT, ...SETTINGS, ...keys("norm") });
/** The observed orders in a study of refinement: of a scheme on a problem, or of a generated module. */
export const converge = ((...args: never[]) =>
  Reflect.apply(Object(args[0]).createSolver ? convergeModule : convergePair, null, args)) as typeof convergeModule &
  typeof convergePair;
/** The members of a family of schemes with the highest order, the least dispersion or the longest step. */
export const design = checked(
  designing.design,
  2,
  keys("free", "for", "tie", "band", "stages", "keepOrder", "cells", "set", "out"),
);
/** The parameters for which a problem's probes come nearest to their measurements, with standard errors. */
export const fit = checked(fitting.fit, 2, {
  ...COMPILE,
  ...keys("free", "scheme", "cells", "dt", "tol", "plot"),
  ...keys("probe", "by", "value", "decimal", "dates", "origin", "unit"),
});
/** The type-checked TypeScript source of the solver; or for the native back end, the C of its kernels. */
export const generate = checked(compiling.generate, 2, { ...COMPILE, ...keys("standalone", "plain", "onWarning") });
/** What is derived from a scheme, and with a problem, its analysis. */
export const inspect = checked(inspecting.inspect, 2, { ...COMPILE, ...keys("cells", "dt") });
/** Runs the published cases of a paper again. */
export const reproduce = checked(reproducing.reproduce, 1, keys("backend", "all", "table", "onPaper", "onRow"));
/** Generates, compiles and runs a solver. */
export const run = checked(running.run, 2, {
  ...COMPILE,
  ...GRID,
  ...WATCH,
  ...OUTPUT,
  ...keys("tol", "adapt", "cfl", "checkpoint", "resume", "from"),
  ...keys("trackError", "onStep", "leaps", "onOutput"),
});
/** The ODE that the space of a scheme makes of a problem, with its matrices. */
export const semidiscrete = checked(discretizing.semidiscrete, 2, keys("cells", "set", "functions"));
/** Picks a scheme, a grid and the steps that meet a tolerance. */
export const solve = checked(solving.solve, 1, {
  ...COMPILE,
  ...WATCH,
  ...OUTPUT,
  ...CHOICE,
  ...keys("adapt", "budget", "onRefinement"),
});

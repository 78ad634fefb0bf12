/** A compiled solver as plain data, which can be stored, or sent to another thread. */
import type { Runaway } from "../../analyze/problem/blow-up.ts";
import type * as numerics from "../../numerics/index.ts";

/** What an emitted module exports. */
export interface SolverModule<Names extends numerics.SolverNames = numerics.SolverNames> {
  about: numerics.About;
  createSolver(options: numerics.SolverOptions<Names>): numerics.Solver<Names>;
}

/** The options of a solver that stay the same from grid to grid, or follow from the grid. */
export type SolverSettings = Pick<numerics.SolverOptions, "parameters" | "schemeParameters" | "given" | "detail">;

/** Brings the result that a problem starts from to the nodes of a grid. It does the work once for each grid. */
export type Starter = (cells?: readonly number[]) => { values?: Record<string, ArrayLike<number>>; warnings: string[] };

/**
 * The same module with other defaults. Parameters are replaced one by one. For a problem that starts from another's
 * result, `starter` brings that result to the grid.
 */
export const withDefaults = (
  module: SolverModule,
  defaults: numerics.SolverOptions,
  starter?: Starter,
): SolverModule => ({
  about: module.about,
  createSolver: (options) =>
    module.createSolver({
      ...defaults,
      ...options,
      parameters: { ...defaults.parameters, ...options.parameters },
      schemeParameters: { ...defaults.schemeParameters, ...options.schemeParameters },
      given: starter?.([options.cells ?? []].flat()).values ?? options.given ?? defaults.given,
    }),
});

export interface Compiled {
  /** The module, as CommonJS. It serves every value of the parameters. */
  code: string;
  /** The same as TypeScript, which the other back ends translate. */
  source: string;
  /** The settings, as the module takes them. */
  options: SolverSettings;
  /** The work of a step at one node, in explicit stages; or 0 if WebAssembly would save little of it. */
  vectorWork: number;
  hasExact: boolean;
  /** The problem starts from the result of another. */
  hasSource: boolean;
  /** The scheme plans its own steps, and so takes no dt. */
  plansSteps: boolean;
  /** The scheme seeks a steady state, and so takes no times. */
  steady: boolean;
}

/** The grid and the span of a run. */
export interface Extent {
  cells: number[];
  dt: number;
  span: number;
  /** A tolerance chooses the steps, so dt is only a short one to analyze. */
  adaptive?: boolean;
}

/** What a run needs of the analysis. */
export interface Advice {
  warnings: string[];
  /** Why a failure is to be expected, if it is. */
  diagnosis?: string;
  /** What may mend a failure that is not to be expected. */
  hint?: string;
  /** The rate at which the linearized equation itself grows. */
  growthRate: number;
  /** The values of a field from which on a step cannot follow its own source. */
  runaways?: Runaway[];
  /** Why a front that forms would leave wiggles, if it would; and the unknowns of a field in a cell, along one axis. */
  wiggles?: { cause: string; unknowns: number };
}

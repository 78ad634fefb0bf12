/** The results of a run and of a refinement study. */
import type { Norms } from "../../../numerics/module/model.ts";

/** The times of the levels of a run, and each probe at those. */
export type History = { t: number[] } & Record<string, number[]>;

export interface RunReport {
  scheme: string;
  problem: string;
  /** At the start; a moving boundary uses them up. Of an adaptive mesh, at the end. */
  cells: number | number[];
  /** The step that was taken, the list of uneven steps, or null where the scheme finds its own. */
  dt: number | number[] | null;
  steps: number;
  t: number;
  /** The problem is steady, so that `t` and `steps` say nothing. */
  steady?: true;
  errors: Record<string, Norms & { maxOverSteps?: number }>;
  invariants: Record<string, { initial: number; final: number }>;
  /** The final value of each probe. */
  probes?: Record<string, number>;
  history?: History;
  /** When the problem's condition to stop came to hold. That is `t`, unless the scheme cannot shorten its last step. */
  stopped?: { t: number; condition: string };
  front?: { position: number; error?: number };
  /** What the scheme finds beside the fields, such as the frequency of a steady state. */
  findings?: Record<string, number>;
  /** How the steps were chosen to meet a tolerance. */
  adaptive?: { tol: number; method: string; rejected: number; shortest: number; longest: number };
  /** How often an adaptive mesh was made anew, its range of cells, and the estimate of what the last one does not resolve. */
  remeshing?: { meshes: number; fewest: number; most: number; error: number };
  /** The steps that a Courant number gave. `dt` is then the longest. */
  courant?: { cfl: number; shortest: number; longest: number };
  /** The run was ended before its time. */
  interrupted?: true;
  seconds: { generate: number; compile: number; solve: number };
  warnings: string[];
}

/** A report, or as much of one as there is when a run has failed. */
export type RunOutcome = Pick<RunReport, "scheme" | "problem" | "cells" | "steps" | "t"> &
  Partial<RunReport> & { failure?: string };

export interface ConvergenceReport {
  scheme: string;
  problem: string;
  refine: "space" | "time" | "both";
  /** What each run is measured against. */
  against: "exact" | "finer run";
  /** Whether an error is the largest over the domain; or, for a discontinuous solution, the mean. */
  norm: "max" | "mean";
  /** Set where the analysis finds the step of some run unstable. */
  unstable?: true;
  /** The largest error of any field, and the order from the run before. */
  runs: {
    cells: number | number[];
    dt: number | null;
    set?: Record<string, number>;
    error: number;
    order: number | null;
    probes?: Record<string, number>;
    /** When the problem's condition to stop came to hold. */
    stopped?: number;
  }[];
  /** Each probe on the finest run, with the order and the error that the last three runs show. */
  probes?: Record<string, { value: number; order: number | null; error: number | null }>;
  order: { observed: number | null; expected: number | "spectral" | null };
  warnings: string[];
}

/** How a run is watched, and what it gives. */
import { brief } from "../../analyze/figures.ts";
import type { Solver } from "../../numerics/stepping/solver.ts";
import type { RunReport } from "../../report/data/results/run.ts";

export interface Progress {
  t: number;
  until: number;
  steps: number;
}

/** How a run is watched. */
export interface Observers {
  /** Also finds the largest error over all the steps. */
  trackError?: boolean;
  /** Hears each warning as it arises, most of them before the first step. */
  onWarning?: (warning: string) => void;
  /** Is given the solver at the start and after every step, with the time that the run aims at. */
  onStep?: (solver: Solver, until: number) => void;
  /** Lets `onStep` miss steps, so that a large grid may take several in one pass. The results are the same. */
  leaps?: boolean;
  /** Is given the solver at each time of output, and at the end. The run waits for it. */
  onOutput?: (solver: Solver) => unknown;
  /** Is told a few times a second how far the run has come. */
  onProgress?: (progress: Progress) => void;
  /** Ends the run early. The result is then that of the last step, and is marked as `interrupted`. */
  signal?: AbortSignal;
}

export interface RunResult extends RunReport {
  /** At the final time. */
  solver: Solver;
}

export interface OutputOptions {
  /** Files for the solution. The extension gives the format: .csv, .json, .npz or .vtk. */
  out?: string | readonly string[];
  /** Files for pictures: .svg, or .html for a page with a time slider. */
  plot?: string | readonly string[];
  /** A .csv file for the probes, with a row for each step. */
  history?: string;
  /** Also keeps this many levels, nearest to evenly spaced times from the start to the end. It changes no step. */
  snapshots?: number | string;
}

export interface RecordingOptions extends OutputOptions, Observers {
  /** The times at which the run stops for output. Each gives a snapshot. */
  at?: readonly number[];
  set?: object;
  /** The files that the run reads, which are never written over. */
  inputs: readonly [scheme: string | object, problem: string | object, from?: string];
  /** Further inputs, where the scheme is chosen among several. */
  schemes?: readonly unknown[];
}

/** Writes the files of a run. */
export interface Recorder {
  /** Refuses now whatever `recorded` would refuse, for a caller that has other work to do first. */
  checkRecording(options: RecordingOptions): Promise<unknown>;
  /** Calls `work`, which runs with the observers that it is given, and writes the files that `options` ask for. */
  recorded<Result extends RunResult>(
    options: RecordingOptions,
    work: (observers: Observers) => Promise<Result>,
  ): Promise<Result>;
}

/** How a warning about the current level begins. */
export const momentOf = ({ t, steady }: Solver): string => (steady ? "" : `at t = ${brief(t)}, `);

/** What a search for the solution gives, whether it refines equal cells or a mesh that adapts, and the runs that it compares. */

import type { Refinement, SolutionReport } from "../../report/data/results/solution.ts";
import type { BackendOptions } from "../compile/backend.ts";
import { host } from "../host.ts";
import type { SchemeInput } from "../load/prepare.ts";
import type { Observers, RunResult } from "../run/observers.ts";
import type { Stopwatch } from "../run/stopwatch.ts";
import type { Round } from "./refine.ts";
import type { SampledRun, Samples } from "./samples.ts";

export interface Answer extends Pick<SolutionReport, "tol" | "steep"> {
  input: SchemeInput;
  choice: Omit<SolutionReport["choice"], "options">;
  best: Round;
  rows: Refinement[];
  /** Whether the error is measured in the mean. */
  mean: boolean;
  doubts: string[];
  /** Why the tolerance was not met; and the way out, where that is known. */
  shortfall?: string;
  way?: string;
  /** The best run again, for observers. */
  repeat(observers: Observers): Promise<RunResult>;
}

export interface RunnerOptions extends BackendOptions, Pick<Observers, "onProgress" | "signal"> {
  until?: number | string;
  at?: readonly number[];
  from?: string;
  /** The seconds of computing that are allowed, as `watch` counts them. */
  budget: number;
  watch: Stopwatch;
}

/** A run was cut short, by the user or by the budget. */
export class Stopped extends Error {
  constructor(
    readonly t: number,
    why: string,
  ) {
    super(why);
  }
}

type Run = (observers: Observers) => Promise<RunResult>;

/** Fills `samples` from a run, within the time that is allowed. */
export async function sampled(run: Run, samples: Samples, options: RunnerOptions): Promise<SampledRun> {
  const { signal, budget, watch, onProgress } = options;
  // Short runs never pause, and a signal is heard only in a pause.
  if (signal) await host.pause();
  const before = watch.seconds();
  const result = await run({
    onStep(solver, until) {
      if (watch.past(budget)) throw new Stopped(solver.t, "the budget of time is used up");
      samples.onStep(solver, until);
    },
    onOutput: samples.onOutput,
    onProgress,
    signal,
  });
  if (result.interrupted) throw new Stopped(result.t, "the search was interrupted");
  return { result, samples, seconds: watch.seconds() - before };
}

/** A run that the user had already interrupted the search for goes to its end. */
export const repeated = (run: Run, observers: Observers, { signal, onProgress }: RunnerOptions): Promise<RunResult> =>
  run({ ...observers, onProgress, signal: signal?.aborted ? undefined : signal });

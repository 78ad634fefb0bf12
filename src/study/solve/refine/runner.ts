/** Runs one scheme on the grids and the steps that a refinement asks for, within the time that is allowed. */

import { brief } from "../../../analyze/figures.ts";
import { RunError } from "../../../numerics/errors.ts";
import type { Refinement } from "../../../report/data/results/solution.ts";
import type { BackendOptions } from "../../compile/backend.ts";
import type { Compiled, SolverSettings } from "../../compile/compiled.ts";
import { host } from "../../host.ts";
import { execute } from "../../run/execute.ts";
import type { Observers, RunResult } from "../../run/observers.ts";
import { stopsOf } from "../../run/schedule.ts";
import type { Stopwatch } from "../../run/stopwatch.ts";
import type { HiddenError } from "../choice/data-features.ts";
import { type Measure, type SampledRun, Samples } from "./samples.ts";

export interface Steps {
  /** The fewest cells of a mesh that adapts. */
  cells?: number;
  dt?: number;
  tol?: number;
  cfl?: number;
  /** Parameters of the scheme. */
  set?: Record<string, number>;
}

/** A run with the estimate of its error. */
export interface Round extends SampledRun {
  row: Refinement;
  steps: Steps;
  met: boolean;
  /** The part of the error in space that no gap shows. */
  hidden: HiddenError;
}

export interface RunnerOptions extends BackendOptions, Pick<Observers, "onProgress" | "signal"> {
  until?: number | string;
  at?: readonly number[];
  /** The seconds of computing that are allowed, as `watch` counts them. */
  budget: number;
  watch: Stopwatch;
}

/** What a runner must know of a scheme on its problem. */
interface Subject {
  compiled(): Promise<Compiled>;
  /** The settings that depend on the grid or the steps. */
  settingsFor(cells: number, steps: Steps): Promise<SolverSettings>;
  span: [start: number, end: number];
  steady?: boolean;
  /** The rate at which the linearized equation itself grows. */
  growthRate: number;
  measure: Measure;
}

/** A refinement ends short of its tolerance. The message says why, as a clause. */
export class Shortfall extends Error {
  constructor(
    why: string,
    /** How far the run had come that it has cut short. */
    readonly t = Number.NaN,
  ) {
    super(why);
  }

  /** The failure that this is while there is no result to give. */
  before(event: string): RunError {
    return new RunError(this.t, `${this.message}, before ${event}. Give a larger budget or an earlier end.`);
  }
}

/** Fills `samples` from a run, within the time that is allowed. */
export async function sampled(
  run: (observers: Observers) => Promise<RunResult>,
  samples: Samples,
  { signal, budget, watch, onProgress }: RunnerOptions,
): Promise<SampledRun> {
  // Short runs never pause, and a signal is heard only in a pause.
  if (signal) await host.pause();
  const before = watch.seconds();
  const result = await run({
    onStep(solver, until) {
      if (watch.past(budget)) throw new Shortfall("the budget of time is used up", solver.t);
      samples.onStep(solver, until);
    },
    onOutput: samples.onOutput,
    onProgress,
    signal,
  });
  if (result.interrupted) throw new Shortfall("the search was interrupted", result.t);
  return { result, samples, seconds: watch.seconds() - before };
}

export class Runner {
  readonly start: number;
  /** The times of output, in order, with the end. */
  readonly stops: number[];
  /** Whether the error is measured in the mean. */
  readonly mean: boolean;

  constructor(
    readonly subject: Subject,
    private readonly options: RunnerOptions,
  ) {
    const { span, steady, measure } = subject;
    this.stops = stopsOf(...span, (!steady && options.at) || []);
    [this.start, this.mean] = [span[0], measure === "mean"];
  }

  get secondsLeft(): number {
    return this.options.budget - this.options.watch.seconds();
  }

  /** Gives up unless the budget has room for a run of so many seconds. */
  requireTime(seconds: number): void {
    if (seconds > this.secondsLeft)
      throw new Shortfall(`the next run would take ${brief(seconds, 2)} s or more, which is over the budget`);
  }

  sampled(cells: number, steps: Steps): Promise<SampledRun> {
    const samples = new Samples(this.stops.length, this.subject.measure);
    return sampled((observers) => this.run(cells, steps, observers), samples, this.options);
  }

  /** The same run again, for observers. If the user has interrupted the search already, this run goes to its end. */
  repeat({ row, steps }: Round, observers: Observers): Promise<RunResult> {
    const { signal, onProgress } = this.options;
    return this.run(row.cells, steps, { ...observers, onProgress, signal: signal?.aborted ? undefined : signal });
  }

  private async run(cells: number, { set, ...steps }: Steps, observers: Observers): Promise<RunResult> {
    const { subject, options } = this;
    const { backend, threads, at } = options;
    const until = options.until === undefined ? undefined : subject.span[1];
    const advise = () => ({ warnings: [], growthRate: subject.growthRate });
    const settings = { ...(await subject.settingsFor(cells, steps)), schemeParameters: set };
    const common = { backend, threads, at, until, advise, settings, refining: true };
    return execute(await subject.compiled(), { ...common, cells, ...steps, ...observers });
  }
}

import { RunError } from "../../src/numerics/errors.ts";
import type { Solver } from "../../src/numerics/stepping/solver.ts";
import { errorsOf } from "../../src/report/data/snapshots/frames.ts";
import { columnsOf, snapshotOf } from "../../src/report/data/snapshots/snapshot.ts";
import { extent } from "../../src/report/plot/axis.ts";
import { attempt } from "../../src/study/attempt.ts";
import { largest } from "../../src/study/run/distance.ts";
import type { Runner } from "./pictures.ts";
import { Painter, quantitiesOf } from "./pictures.ts";

export interface Request {
  /** The share of the span to advance by. */
  share: number;
  quantity: string;
  /** The room for the pictures, in pixels. */
  width: number;
  height: number;
  /** Asks for the solutions as CSV. */
  tables?: boolean;
}

export interface Scene {
  t: number;
  /** The problem is steady, so that `t` and the steps say nothing. */
  steady: boolean;
  /** The share of the span that is done. */
  progress: number;
  ended: boolean;
  /** `growth` is the size of the solution over the size that it should have. */
  runs: { label: string; steps: number; error?: number; growth: number; failure?: string; table?: string }[];
  /** The probes of the first run, and what its scheme finds beside the fields. */
  readings: Record<string, number>;
  quantities: string[];
  /** There are none in the middle of a step. */
  pictures?: string[];
}

/** The milliseconds of steps between two pictures, for each run. */
const SLICE = 30;

function tableOf(solver: Solver): string {
  const columns = columnsOf(snapshotOf(solver));
  const rows = Array.from(columns[0][1], (_, i) => `${solver.t},${columns.map(([, values]) => values[i])}\n`);
  return `t,${columns.map(([name]) => name)}\n${rows.join("")}`;
}

class Run {
  ended = false;
  failure?: string;
  private readonly steps: Iterator<unknown>;
  private readonly initial: number;
  private readonly start: number;
  private peak: number;

  constructor(
    readonly label: string,
    readonly solver: Solver,
  ) {
    this.steps = solver.stepsTo(solver.endTime, solver.dt, { aborted: false });
    this.start = solver.t;
    this.peak = this.initial = largest(solver);
  }

  /** The share of the span that is done. Time may run backwards, and a steady state has no span. */
  get done(): number {
    const { t, endTime } = this.solver;
    return (t - this.start) / (endTime - this.start) || Number(this.ended && !this.failure);
  }

  /** Goes on to a share of the span. It ends early where the solution has doubled, so that a blow-up unfolds over several pictures. */
  advance(until: number): void {
    const { solver } = this;
    const deadline = performance.now() + SLICE;
    try {
      while (!this.ended && this.done < until && performance.now() < deadline) {
        this.ended = Boolean(this.steps.next().done) || this.done >= 1;
        const size = solver.progress === undefined ? largest(solver) : 0;
        if (size <= 2 * this.peak) continue;
        this.peak = size;
        return;
      }
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      [this.ended, this.failure] = [true, error.message];
    }
  }

  report(tables?: boolean): Scene["runs"][number] {
    const { label, solver, failure } = this;
    const { steps } = solver;
    if (solver.progress !== undefined) return { label, steps, growth: 1 };
    const errors = Object.values(errorsOf(solver));
    const error = errors.length ? Math.max(...errors) : undefined;
    const growth = (error ?? largest(solver)) / (this.initial || 1);
    return { label, steps, error, growth, failure, table: tables ? tableOf(solver) : undefined };
  }
}

/** Gives the function that takes the runs as much further as a request asks, and shows where they are. */
export function scenesOf(runners: readonly Runner[]): (request: Request) => Scene {
  const runs = runners.map(({ label, solver }) => new Run(label, solver));
  const [{ solver: first }] = runs;
  const quantities = quantitiesOf(first);
  const { steady } = first;
  // Time may run backwards.
  const time = steady ? undefined : extent([[first.t, first.endTime]]);
  const painter = new Painter(runs);
  let clock = 0;
  return (request) => {
    clock += request.share;
    // Each run goes no further than those before it came, so that the pictures show one time.
    for (const run of request.share ? runs : []) {
      run.advance(clock);
      if (!run.ended) clock = Math.min(clock, run.done);
    }
    const reports = runs.map((run) => run.report(request.tables));
    const { solver, done } = runs.find(({ ended }) => !ended) ?? runs[0];
    const whole = runs.every(({ solver }) => solver.progress === undefined);
    if (whole) painter.record(reports.map(({ error }) => error));
    const shown = Math.max(quantities.indexOf(request.quantity), 0);
    return {
      t: solver.t,
      steady,
      progress: solver.progress ?? done,
      ended: runs.every(({ ended }) => ended),
      runs: reports,
      readings: whole ? { ...attempt(() => first.probes()), ...first.findings } : {},
      quantities,
      pictures: whole ? painter.draw(shown, request, time) : undefined,
    };
  };
}

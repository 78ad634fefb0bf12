/** Timed runs of one scheme on ever finer grids, each time refining whichever of h and dt gains the most. */

import { InputError } from "../../numerics/errors.ts";
import type { Solver } from "../../numerics/stepping/solver.ts";
import type { Timed } from "../../report/data/results/comparison.ts";
import { failureOf } from "../attempt.ts";
import type { SolverModule, Starter } from "../compile/compiled.ts";
import { largest, type Norm } from "../run/distance.ts";
import { cellsOf } from "../run/execute.ts";
import { stopwatch } from "../run/stopwatch.ts";

export interface Limits {
  /** The coarsest grid and the longest step. */
  cells?: number[];
  dt?: number;
  until?: number;
  /** No run is to take much longer than this. */
  seconds: number;
}

interface Resolution {
  cells: number[];
  dt?: number;
}

interface TimedRun extends Resolution {
  /** At the end of the run; missing if it failed. */
  solver?: Solver;
  seconds: number;
}

/** Where the user gives no coarsest grid and no longest step. */
const [FIRST_CELLS, FIRST_STEPS] = [8, 4];
/** Twice the cells need this many halvings of an explicit step, for a fourth derivative. */
const MAX_HALVINGS = 4;
const MAX_ROUNDS = 40;
/** In units of the time limit: when one run is stopped, and when all of them are. */
const [OVERRUN, TOTAL] = [3, 12];
/** A refinement that leaves more of the error than this has met the error of the other variable. */
const GAIN = 0.7;
/** Short runs are repeated, since their first timing is mostly the JavaScript compiler's. */
const [REPEATS, REPEAT_SECONDS] = [5, 0.05];
/** A run that is this many times slower for its size than another is repeated too, since the compiler may have paused it. */
const [SURPRISE, SECOND_TRIES] = [3, 2];

class TooLong extends Error {}

const finer = ({ cells, dt }: Resolution): Resolution => ({ cells: cells.map((count) => 2 * count), dt });
const shorter = ({ cells, dt }: Resolution): Resolution => ({ cells, dt: dt && dt / 2 });

export class TimedRuns {
  /** Why the last failed run failed. */
  failure?: string;
  readonly stepping: Solver["stepping"];
  private readonly start: Resolution;
  private readonly until: number;
  private readonly dimensions: number;
  private spent = 0;
  /** The least time for a cell and a step so far. */
  private unitTime = Number.POSITIVE_INFINITY;

  constructor(
    private readonly subject: { module: SolverModule; starter?: Starter },
    private readonly limits: Limits,
  ) {
    const { about, createSolver } = subject.module;
    const cells = limits.cells ?? [2 ** Math.ceil(Math.log2(Math.max(FIRST_CELLS, about.minimumCells)))];
    const { t, endTime, stepping, axes, direction, steady } = createSolver({ cells });
    this.until = steady ? endTime : (limits.until ?? endTime);
    const span = direction * (this.until - t);
    const remedy = `Give ${direction < 0 ? "an earlier" : "a later"} time.`;
    if (!(span > 0)) throw new InputError(`the problem starts at t = ${t}.`, remedy, ["until"]);
    const dt = span / (limits.dt ? Math.ceil(span / limits.dt - 1e-9) : FIRST_STEPS);
    this.start = { cells, dt: stepping === "free" || stepping === "equal" ? dt : undefined };
    this.dimensions = axes.length;
    this.stepping = stepping;
  }

  /** The runs on the way down to an error of `floor`. `errorOf` gives Infinity for a result with no right digit. */
  descend(errorOf: (solver: Solver) => number, floor: (solver: Solver) => number): Timed[] {
    const measured = new Map<string, Resolution & { seconds: number; error: number }>();
    const found: Timed[] = [];
    let reached = false;
    const measure = (grid: Resolution) => {
      const key = `${grid.cells} ${grid.dt}`;
      const known = measured.get(key);
      if (known) return known;
      const { solver, seconds } = this.run(grid, REPEATS);
      const error = solver ? errorOf(solver) : Number.POSITIVE_INFINITY;
      if (solver && Number.isFinite(error)) {
        // A moving boundary has used up cells on its way.
        const cells = solver.front ? grid.cells[0] : cellsOf(solver);
        found.push({ cells, dt: solver.dt ?? null, steps: solver.steps, seconds, error });
        reached ||= error <= floor(solver);
      }
      measured.set(key, { ...grid, seconds, error });
      return { ...grid, seconds, error };
    };
    this.warmUp();
    let current = measure(this.start);
    for (let round = 0; !reached && this.mayGoOn(round, current); round++) {
      const { error, dt } = current;
      if (dt === undefined) current = measure(finer(current));
      else if (!Number.isFinite(error)) current = measure(this.afterFailure(current, round));
      else {
        const inTime = measure(shorter(current));
        const inSpace = this.stabilized(finer(current), measure, (next) => next.error < 2 * error);
        // The order that a refinement shows, in the work that it costs.
        const gain = (next: typeof current, work: number) => Math.log(error / next.error) / Math.log(work);
        const work = (2 ** this.dimensions * dt) / (inSpace.dt ?? dt);
        const best = gain(inSpace, work) > gain(inTime, 2) ? inSpace : inTime;
        current = best.error < GAIN * error || reached ? best : measure(shorter(inSpace));
      }
    }
    return found;
  }

  /** The finest run in reach, and an estimate of its error: the gaps that refining the run before it opened. */
  finest({ distance }: Norm): { solver: Solver; error: number } | undefined {
    this.warmUp();
    let current = this.run(this.start);
    let found: ReturnType<TimedRuns["finest"]>;
    for (let round = 0; !round || this.mayGoOn(round, current); round++) {
      const { solver } = current;
      if (!solver) {
        current = this.run(this.afterFailure(current, round));
        continue;
      }
      // The finer run is taken at its own points, so that the gap counts the error of interpolating the coarser one.
      const gap = (next: TimedRun) => (next.solver ? distance(next.solver, solver) : Number.POSITIVE_INFINITY);
      const inTime = current.dt === undefined ? current : this.run(shorter(current));
      const isSound = (next: TimedRun) => next.solver !== undefined && largest(next.solver) <= 2 * largest(solver);
      const inSpace = this.stabilized(finer(current), (grid) => this.run(grid), isSound);
      // With a global basis, comparing two runs can take far longer than making them.
      const watch = stopwatch();
      const [space, time] = [gap(inSpace), gap(inTime)];
      this.spent += watch.seconds();
      current = space >= time ? inSpace : inTime;
      if (current.solver && Number.isFinite(space + time)) found = { solver: current.solver, error: space + time };
    }
    return found;
  }

  /** The first run of a module is slow whatever its size, and would end the refinement at once. */
  private warmUp(): void {
    this.run(this.start);
    this.spent = 0;
  }

  private mayGoOn(round: number, { seconds }: { seconds: number }): boolean {
    return round < MAX_ROUNDS && 2 * seconds < this.limits.seconds && this.spent < TOTAL * this.limits.seconds;
  }

  /** A run mostly fails by too long a step, but sometimes by too coarse a grid. */
  private afterFailure(grid: Resolution, round: number): Resolution {
    return grid.dt === undefined || round % 6 === 5 ? finer(grid) : shorter(grid);
  }

  /** The run on a grid, with its step halved until `accept` takes it for stable. */
  private stabilized<T extends Resolution & { seconds: number }>(
    grid: Resolution,
    run: (grid: Resolution) => T,
    accept: (run: T) => boolean,
  ): T {
    let result = run(grid);
    for (let k = 0; k < MAX_HALVINGS && grid.dt && !accept(result) && this.mayGoOn(0, result); k++)
      result = run(shorter(result));
    return result;
  }

  /** The time is that of setting up and stepping, the best of a few for a short run. */
  private run({ cells, dt }: Resolution, repeats = 1): TimedRun {
    const timed: TimedRun = { cells, dt, seconds: Number.POSITIVE_INFINITY };
    const limit = OVERRUN * this.limits.seconds;
    const unitTime = () => timed.seconds / cells.reduce((a, b) => a * b, timed.solver?.steps ?? 0);
    const again = (count: number, total: number) =>
      (count < repeats && total < REPEAT_SECONDS) || (count <= SECOND_TRIES && unitTime() > SURPRISE * this.unitTime);
    for (let [count, total] = [0, 0]; !count || (timed.solver && again(count, total)); count++) {
      let watch = stopwatch();
      try {
        // A result that the problem starts from is found once for each grid, and is not timed.
        this.subject.starter?.(cells);
        watch = stopwatch();
        const solver = this.subject.module.createSolver({ cells, dt });
        timed.solver = solver.advance(this.until, () => {
          if (solver.steps % 8 === 1 && watch.past(limit)) throw new TooLong("a run takes too long.");
        });
      } catch (error) {
        this.failure = (error instanceof TooLong ? error : failureOf(error)).message;
      }
      const seconds = watch.seconds();
      timed.seconds = Math.min(timed.seconds, seconds);
      total += seconds;
    }
    this.unitTime = Math.min(this.unitTime, unitTime());
    this.spent += timed.seconds;
    return timed;
  }
}

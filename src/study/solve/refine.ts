/** Refines the grid and the steps of one scheme until the estimate of its error meets the tolerance. */
import { brief } from "../../analyze/figures.ts";
import { RunError } from "../../numerics/errors.ts";
import type { Refinement } from "../../report/data/results/solution.ts";
import { errorAtJump, errorInLayer, errorInSpace, type Gap, orderAtJump, ordersOf, trustedOrder } from "./estimate.ts";
import type { Pace, Steps } from "./pace.ts";
import type { SampledRun } from "./samples.ts";
import type { Blindness, Sight } from "./sight.ts";

export interface Refinable {
  tol: number;
  /** The order in space. */
  order: number;
  sight: Sight;
  /** The solution is discontinuous, and its gaps are means over the domain. */
  mean: boolean;
  /** What this scheme may miss of the data on a grid. */
  blindness(cells: number): Blindness;
  dimensions: number;
  start: number;
  /** The coarsest grid to run. */
  cells: number;
  pace: Pace;
  run(cells: number, steps: Steps): Promise<SampledRun>;
  secondsLeft(): number;
}

/** A run with the estimate of its error. */
export interface Round extends SampledRun {
  row: Refinement;
  steps: Steps;
  met: boolean;
  /** The part of the error in space that no gap shows. */
  hidden: Blindness;
}

/** `blind` marks grids that may have missed something in the data. */
type Seen = Gap & { roughness: number; blind: boolean };

/** By the number of axes. */
const MAX_CELLS = [2 ** 20, 2048, 192];
/** A grid too coarse for the solution may fail. It is not the cause if finer ones fail at the same time, or this often. */
const MAX_FAILURES = 7;
/** Gaps below this that grow with the grid are round-off. */
const ROUND_OFF = 1e-6;
/** While the gap is above this, the steps need only be good enough to show it. */
const UNRESOLVED = 0.1;
/** The share of the tolerance that is left to the error in time. */
const TIME_SHARE = 1 / 3;
/** The error in time may differ from grid to grid by this many times its estimate. */
const SCATTER = 10;
/** A jump that a scheme carries along is not given up on with fewer cells than this, by the number of axes. */
const FAIR_TRIAL = [512, 64, 24];
/** The seconds of a run that tell what finer ones would take. A shorter one is mostly the JavaScript compiler's. */
const TELLING = 0.4;
/** A jump converges in the mean with at least this order. */
const SLOWEST = 0.5;

/** Why the tolerance is beyond the budget, if it is. At a jump the order is low and steady, so that is known early. */
function beyondBudget(task: Refinable, { row, seconds }: Round, order: number): string | undefined {
  const left = task.secondsLeft();
  const gain = 2 ** Math.max(order, SLOWEST);
  const halvings = Math.ceil(Math.log(row.space / task.tol) / Math.log(gain));
  const needed = seconds * 2 ** (halvings * (task.dimensions + 1));
  if (seconds < TELLING || !(needed > left)) return undefined;
  return `that would take about ${brief(row.cells * 2 ** halvings, 2)} cells and ${brief(needed, 1)} s, which is over the budget`;
}

/** Twice the cells; or, if that is likely to do, the count half way there, which saves much in more dimensions. */
function finer({ dimensions, blindness, tol }: Refinable, cells: number, excess: number, order: number): number {
  const between = cells % 3 ? (3 * cells) / 2 : (4 * cells) / 3;
  const enough = (between / cells) ** order > 1.5 * excess && blindness(between).error <= (1 - TIME_SHARE) * tol;
  return dimensions > 1 && enough && between % 4 === 0 ? between : 2 * cells;
}

function recurs(failures: readonly RunError[], start: number): boolean {
  // The failures of a steady problem have no time.
  const times = failures.slice(-3).map(({ t }) => Math.abs(t - start) || 0);
  return times.length === 3 && Math.min(...times) >= 0.98 * Math.max(...times);
}

/** Whether neither the gaps nor the roughness have fallen much over the last few grids. */
function stalled(gaps: readonly Seen[], grids: number): boolean {
  const [first, last] = [gaps.at(-grids), gaps[gaps.length - 1]];
  if (!first) return false;
  const finer = last.cells / first.cells;
  return first.gap < last.gap * finer ** 0.4 && first.roughness < last.roughness * finer;
}

/** Whether tiny gaps have grown on each of the last two grids. One small gap may be chance. */
function atRoundOff(gaps: readonly Seen[], inTime: number): boolean {
  const [last, before, least] = gaps.flatMap(({ gap, blind }) => (blind ? [] : gap)).reverse();
  return least < ROUND_OFF && least < before && before < last && last > 2 * inTime && last < 1e3 * ROUND_OFF;
}

/** Yields each round that it completes. It returns why it gave up, or nothing once a round meets the tolerance. */
export async function* refine(task: Refinable): AsyncGenerator<Round, string | undefined> {
  const { tol, order, dimensions, pace, sight, mean } = task;
  const finest = MAX_CELLS[dimensions - 1];
  let kept = new Map<string, SampledRun>();
  let gaps: Seen[] = [];
  let failures: RunError[] = [];

  const shown = (time: number) => (mean ? errorAtJump(gaps) : errorInSpace(gaps, order, time, sight.broken));

  async function round(cells: number): Promise<Round> {
    const { steps, rougher, coarser = steps } = pace.on(cells);
    const earlier = kept;
    kept = new Map();
    const sampled = async (count: number, own: Steps) => {
      const key = JSON.stringify([count, own]);
      const found = earlier.get(key) ?? (await task.run(count, own));
      kept.set(key, found);
      return found;
    };
    const rough = rougher && (await sampled(cells / 2, rougher));
    const coarse = await sampled(cells / 2, coarser);
    const fine = await sampled(cells, steps);
    // The error in time hardly depends on the grid, so it is measured on the cheaper one.
    let time = rough ? pace.error(coarse.samples.gapFrom(rough.samples)) : 0;
    // A jump in the initial data is averaged over a cell, so no two grids agree on it.
    const gap = fine.samples.gapFrom(coarse.samples, !sight.jumps);
    const [before, roughness] = [coarse.samples.roughness, fine.samples.roughness];
    gaps = [
      ...gaps.filter((each) => each.cells < cells),
      { cells, gap, roughness, blind: task.blindness(cells).error > tol },
    ];
    // Roughness that changes with the steps is their noise, and not the solution's.
    const noisy = rough && Math.abs(rough.samples.roughness - before) > before / 4;
    const series = [...gaps.slice(0, -2).map((each) => each.roughness), before, roughness];
    const inLayer =
      mean || noisy || sight.contacts || roughness < Math.max(1e-10, 1e-4 * tol)
        ? 0
        : errorInLayer(series, finest / cells, sight.broken);

    // Each grid has steps of its own, so a small gap that does not fall with the cells is likely to be theirs.
    if (rough && time <= tol && gap < SCATTER * time && (ordersOf(gaps).at(-1) ?? 1) < 1) time = Math.max(time, gap);
    const inSteps = fine.result.adaptive || fine.result.dt === null ? undefined : sight.withSteps(fine.result.steps);
    if (rough) time = Math.max(time, inSteps?.error ?? 0);
    const hidden = [
      task.blindness(cells),
      { error: inLayer, cause: "the solution has a layer or a front that is thinner than a cell" },
      ...(inSteps && !rough ? [inSteps] : []),
    ].reduce((a, b) => (b.error > a.error ? b : a));
    const space = Math.max(shown(time), hidden.error);
    const row = { cells, steps: fine.result.steps, order: ordersOf(gaps).at(-1) ?? null, space, time };
    // One gap shows no order, and may be small by chance.
    return { ...fine, steps, row, hidden, met: space + time <= tol && gaps.length > 1 };
  }

  for (let cells = 2 * task.cells; cells <= finest; ) {
    const done = await round(cells).catch((error) => {
      if (error instanceof RunError) return error;
      throw error;
    });
    if (done instanceof RunError) {
      failures.push(done);
      if (failures.length === MAX_FAILURES || recurs(failures, task.start)) throw done;
      pace.failed?.();
      cells *= 2;
      continue;
    }
    failures = [];
    const { space, time } = done.row;
    const { gap } = gaps[gaps.length - 1];
    yield done;
    if (done.met) return undefined;
    const outOfReach = task.blindness(finest);
    if (outOfReach.error > tol && gaps.length > 1 && space === done.hidden.error) return outOfReach.cause;
    const tooSlow = mean && gaps.length > 2 && space < 1 && beyondBudget(task, done, orderAtJump(gaps));
    if (tooSlow) return tooSlow;
    if (
      sight.hyperbolic &&
      !mean &&
      gap > tol &&
      cells >= FAIR_TRIAL[dimensions - 1] &&
      done.hidden.error < 1 &&
      stalled(gaps, sight.jumps ? 3 : 5)
    )
      return "the solution has a jump that the equation does not smooth, and finer grids do not lessen the error beside it";
    if (atRoundOff(gaps, time)) return "finer grids only add round-off";

    const wanted = Math.max(TIME_SHARE * tol, gap > UNRESOLVED ? UNRESOLVED / 10 : 0);
    const tightened = time > wanted && pace.tighten((0.6 * wanted) / time, done);
    const spaceWillDo = gaps.length > 1 && (gap <= 2 * time ? done.hidden.error : space) <= (1 - TIME_SHARE) * tol;
    if (spaceWillDo && time > wanted && !tightened) return "round-off allows no tighter tolerance for the steps";
    const excess = shown(time) / (tol - Math.min(time, TIME_SHARE * tol));
    const next = spaceWillDo && tightened ? cells : finer(task, cells, excess, trustedOrder(gaps, order));
    const seconds = done.seconds * (next / cells) ** (dimensions + (done.steps.cfl ? 1 : 0));
    if (seconds > task.secondsLeft())
      return `the next run would take ${brief(seconds, 2)} s or more, which is over the budget`;
    cells = next;
  }
  if (failures.length) throw failures.at(-1);
  return "the grid cannot be made finer";
}

/** Refines the grid and the steps of one scheme: which grid comes next, and when to give up. */
import { brief } from "../../../analyze/figures.ts";
import { RunError } from "../../../numerics/errors.ts";
import { caught } from "../../attempt.ts";
import { orderAtJump, trustedOrder } from "./estimate.ts";
import type { GridGap, GridPairs } from "./grid-pairs.ts";
import { type Round, Shortfall } from "./runner.ts";

/** A grid too coarse for the solution may fail. It is not the cause if finer ones fail at the same time, or this often. */
const MAX_FAILURES = 7;
/** Gaps below this that grow with the grid are round-off. */
const ROUND_OFF = 1e-6;
/** While the gap is above this, the steps need only be good enough to show it. */
const UNRESOLVED = 0.1;
/** The share of the tolerance that is left to the error in time. */
const TIME_SHARE = 1 / 3;
/** A jump that a scheme carries along is not given up on with fewer cells than this, by the number of axes. */
const FAIR_TRIAL = [512, 64, 24];
/** The seconds of a run that tell what finer ones would take. A shorter one is mostly the JavaScript compiler's. */
const TELLING = 0.4;
/** A jump converges in the mean with at least this order. */
const SLOWEST = 0.5;

/** Whether the last three grids have failed at the same time. The failures of a steady problem have no time. */
function failsAtOneTime(failures: readonly RunError[], start: number): boolean {
  const times = failures.slice(-3).map(({ t }) => Math.abs(t - start) || 0);
  return times.length === 3 && Math.min(...times) >= 0.98 * Math.max(...times);
}

/** Why the tolerance is beyond the budget, if it is. At a jump the order is low and steady, so that is known early. */
function beyondBudget({ gaps, tol, dimensions, runner }: GridPairs, { row, seconds }: Round): string | undefined {
  const gain = 2 ** Math.max(orderAtJump(gaps), SLOWEST);
  const halvings = Math.ceil(Math.log(row.space / tol) / Math.log(gain));
  const needed = seconds * 2 ** (halvings * (dimensions + 1));
  if (seconds < TELLING || !(needed > runner.secondsLeft)) return undefined;
  return `that would take about ${brief(row.cells * 2 ** halvings, 2)} cells and ${brief(needed, 1)} s, which is over the budget`;
}

/** Whether neither the gaps nor the roughness have fallen much over the last few grids. */
function hasStalled(gaps: readonly GridGap[], grids: number): boolean {
  const [first, last] = [gaps.at(-grids), gaps[gaps.length - 1]];
  if (!first) return false;
  const finer = last.cells / first.cells;
  return first.gap < last.gap * finer ** 0.4 && first.roughness < last.roughness * finer;
}

/** Whether tiny gaps have grown on each of the last two grids. One small gap may be chance. */
function isAtRoundOff(gaps: readonly GridGap[], inTime: number): boolean {
  const [last, before, least] = gaps.flatMap(({ gap, missesData }) => (missesData ? [] : gap)).reverse();
  return least < ROUND_OFF && least < before && before < last && last > 2 * inTime && last < 1e3 * ROUND_OFF;
}

/** Why no finer grid will meet the tolerance, if that shows by now. */
function obstacle(grids: GridPairs, round: Round): string | undefined {
  const { gaps, tol, data, runner } = grids;
  const { row, hidden } = round;
  const onFinest = grids.hiddenOn(grids.finest);
  if (onFinest.error > tol && gaps.length > 1 && row.space === hidden.error) return onFinest.cause;
  const tooSlow = runner.mean && gaps.length > 2 && row.space < 1 && beyondBudget(grids, round);
  if (tooSlow) return tooSlow;
  const isFair = row.cells >= FAIR_TRIAL[grids.dimensions - 1] && hidden.error < 1;
  if (
    data.isHyperbolic &&
    !runner.mean &&
    gaps[gaps.length - 1].gap > tol &&
    isFair &&
    hasStalled(gaps, data.hasJumps ? 3 : 5)
  )
    return "the solution has a jump that the equation does not smooth, and finer grids do not lessen the error beside it";
  return isAtRoundOff(gaps, row.time) ? "finer grids only add round-off" : undefined;
}

/** Twice the cells; or, if that is likely to do, the count half way there, which saves much in more dimensions. */
function finerCells(grids: GridPairs, { row: { cells, time } }: Round): number {
  const { tol, gaps, order, dimensions } = grids;
  const excess = grids.shownError(time) / (tol - Math.min(time, TIME_SHARE * tol));
  const between = cells % 3 ? (3 * cells) / 2 : (4 * cells) / 3;
  const enough =
    (between / cells) ** trustedOrder(gaps, order) > 1.5 * excess &&
    grids.hiddenOn(between).error <= (1 - TIME_SHARE) * tol;
  return dimensions > 1 && enough && between % 4 === 0 ? between : 2 * cells;
}

/** Tightens the steps if their error is too large, and gives the cells of the next round. */
function refineAfter(grids: GridPairs, round: Round): number {
  const { tol, gaps, control } = grids;
  const { cells, space, time } = round.row;
  const { gap } = gaps[gaps.length - 1];
  const wanted = Math.max(TIME_SHARE * tol, gap > UNRESOLVED ? UNRESOLVED / 10 : 0);
  const tightened = time > wanted && control.tighten((0.6 * wanted) / time, round);
  const spaceWillDo = gaps.length > 1 && (gap <= 2 * time ? round.hidden.error : space) <= (1 - TIME_SHARE) * tol;
  if (spaceWillDo && time > wanted && !tightened)
    throw new Shortfall("round-off allows no tighter tolerance for the steps");
  return spaceWillDo && tightened ? cells : finerCells(grids, round);
}

/** The rounds on ever finer grids. The first compares `coarsest` cells with twice as many. */
export async function* finerRounds(grids: GridPairs, coarsest: number): AsyncGenerator<Round> {
  const { runner, control, dimensions } = grids;
  let failures: RunError[] = [];
  for (let cells = 2 * coarsest; cells <= grids.finest; ) {
    const round = await grids.round(cells).catch(caught(RunError));
    if (round instanceof RunError) {
      failures.push(round);
      if (failures.length === MAX_FAILURES || failsAtOneTime(failures, runner.start)) throw round;
      control.afterFailure?.();
      cells *= 2;
      continue;
    }
    failures = [];
    yield round;
    const why = obstacle(grids, round);
    if (why) throw new Shortfall(why);
    const next = refineAfter(grids, round);
    runner.requireTime(round.seconds * (next / cells) ** (dimensions + (round.steps.cfl ? 1 : 0)));
    cells = next;
  }
  if (failures.length) throw failures.at(-1);
}

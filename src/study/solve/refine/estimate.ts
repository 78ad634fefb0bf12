/**
 * The error of a run, from its gap to a rougher one: Richardson's extrapolation, with a factor of safety as in the grid
 * convergence index of Roache (1994).
 */

/** The gap between the runs on this many cells and on half as many. */
export interface Gap {
  cells: number;
  gap: number;
}

const SAFETY = 2;
/** No higher order is believed, not even of a spectral basis. */
const MAX_ORDER = 5;
/** The least gain that is credited to a halving. Runs that agree far within the tolerance need show no order. */
const LEAST_GAIN = 1.1;

const errorAfter = (gap: number, gain: number) => (SAFETY * gap) / (Math.max(gain, LEAST_GAIN) - 1);

/** The order between each gap and the one before. */
export const ordersOf = (gaps: readonly Gap[]): number[] =>
  gaps.slice(1).map(({ cells, gap }, k) => Math.log(gaps[k].gap / gap) / Math.log(cells / gaps[k].cells) || 0);

/**
 * The order to count on. Coarse grids can show any order by chance, so it is the least of the last two and of the derived
 * one. A single one is believed only in part, and so is one after a grid that resolved nothing.
 */
export function trustedOrder(gaps: readonly Gap[], derived: number): number {
  const [last = 0, before = 0] = ordersOf(gaps).toReversed();
  const limit = Math.min(derived, MAX_ORDER);
  return Math.min(last, Math.max(before, Math.min(last, limit) / 2), limit);
}

/**
 * The last gap, unless it fell further than the order explains: two grids may agree by chance. After a grid that
 * resolved nothing, a gap is credited with half the order. Where the data have breaks, the error swings as a break's place in its cell
 * changes, so each of the last gaps bounds the next ones.
 */
function credibleGap(gaps: readonly Gap[], derived: number, hasBreaks: boolean): number {
  const { cells, gap } = gaps[gaps.length - 1];
  const before = ordersOf(gaps).at(-2) ?? derived;
  const order = hasBreaks ? derived : before < derived / 2 ? Math.max(before, derived / 2) : derived + 1;
  const earlier = gaps.slice(hasBreaks ? -3 : -2, -1);
  return Math.max(gap, ...earlier.map((each) => each.gap * (each.cells / cells) ** order || 0));
}

/** `noise` is the error in time, below which a gap shows no order. */
export function errorInSpace(gaps: readonly Gap[], derived: number, noise: number, hasBreaks = false): number {
  const gap = credibleGap(gaps, derived, hasBreaks);
  const extrapolated = errorAfter(gap, 2 ** trustedOrder(gaps, derived));
  return gap <= 2 * noise ? Math.min(extrapolated, gap) : extrapolated;
}

/** The order in the mean at a jump. It swings with the jump's place in its cell, so it is taken over several grids. */
export function orderAtJump(gaps: readonly Gap[]): number {
  const ends = [gaps.at(-4) ?? gaps[0], gaps[gaps.length - 1]];
  return gaps.length > 2 ? Math.min(ordersOf(ends)[0], 1) : trustedOrder(gaps, 1);
}

export const errorAtJump = (gaps: readonly Gap[]): number =>
  errorAfter(credibleGap(gaps, 1, true), 2 ** orderAtJump(gaps));

/** A roughness that grows this many times on each of two halvings belongs to a layer that the grids have yet to reach. */
const GROWING = 1.4;
/** Roughness that falls less than this on a halving is that of a jump, and not of a kink. */
const JUMP_GAIN = 1.3;

/**
 * The error of a layer or a front that is thinner than a cell, from the roughness of each grid. Such a layer can leave
 * the points right, or wrong by too little to show, but it keeps the roughness from falling. So do data with breaks, where
 * only growth tells of a layer.
 */
export function errorInLayer(roughness: readonly number[], finest: number, hasBreaks: boolean): number {
  const [last, before = Number.POSITIVE_INFINITY, first = Number.POSITIVE_INFINITY] = roughness.toReversed();
  if (last > GROWING * before && before > GROWING * first) return Math.min(last * finest, 1);
  return before < JUMP_GAIN * last && !hasBreaks ? last : 0;
}

/** From the gap to a run whose steps are twice as long. The order is not observed, so a high one is not believed. */
export const errorOfSteps = (gap: number, derived: number): number => errorAfter(gap, 2 ** Math.min(derived, 3));

/** The tolerance of the rougher run is this many times as large. */
export const LOOSER = 10;

/** The errors of the steps add up to a few times their tolerance, and the gap between two runs may be less by chance. */
export const errorOfTolerance = (gap: number, tol: number): number => Math.max(errorAfter(gap, 0.7 * LOOSER), 4 * tol);

/**
 * From the gaps between runs on adaptive meshes, each with a LOOSER tolerance than the next. The error goes as this `power`
 * of the tolerance. It scatters with the mesh, so not all of that gain is believed, nor more than the last gaps show.
 */
export function errorOfAdapted(gaps: readonly number[], tol: number, power: number): number {
  const [gap, before = Number.POSITIVE_INFINITY] = gaps.toReversed();
  return Math.max(errorAfter(gap, Math.min(0.7 * LOOSER ** power, Math.max(before / gap || 0, 2))), tol / 4);
}

/** A tolerance takes at least this many steps, and up to the second count to follow the growth of the linearized equation. */
const [FEWEST_CHOSEN, MOST_FOR_GROWTH] = [20, 1000];

export const longestChosen = (growthRate: number, span: number): number =>
  Number((span / Math.min(Math.max(2 * growthRate * span, FEWEST_CHOSEN), MOST_FOR_GROWTH)).toPrecision(2));

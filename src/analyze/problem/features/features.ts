/**
 * The fine features of a problem's data: ripples, pulses, fronts, layers and jumps. Grids that all miss or alias one agree
 * with each other on a wrong answer, so the features are found from the expressions, and not from samples.
 */

import { isLinear } from "../../../model/jets.ts";
import { isCall, switchesIn } from "../../../model/problem/jumps.ts";
import { type Problem, residualsOf } from "../../../model/problem/problem.ts";
import { boundsOf, type Interval } from "../../../numerics/functions/interval.ts";
import { breaksOf } from "../../../numerics/functions/scan.ts";
import { differentiate } from "../../../symbolic/differentiate.ts";
import { baseOf, call, type Expr, exponentOf, factorsOf, looksNegative, sym } from "../../../symbolic/expr.ts";
import { TESTS } from "../../../symbolic/functions.ts";
import { mapChildren, memoized, subexpressions, substitute } from "../../../symbolic/traverse.ts";
import { type Box, isFunction, isSwitch, magnitude, peakOf, width, withSide } from "./bounds.ts";
import { axesOf, boundsOn, type Datum, dataOf, scattered, tapeOn } from "./data.ts";

export interface Feature {
  /** The index of a coordinate; or the number of dimensions, for time. */
  axis: number;
  at: number;
  /** The equal intervals along the whole axis that resolve it. */
  count: number;
  /** Present for a piece that ends in a jump or a kink: the larger jump, as a share of the datum's size. A kink has 0. */
  jump?: number;
  /** For a piece: how many times the datum is greater or less in it than beside it. */
  contrast?: number;
  /** Of the reciprocal of a resistance in a flux. Resistances add up, so a scheme in flux form need not resolve it. */
  reciprocal?: boolean;
  role: Datum["role"];
  /** Of a smooth feature: whether this many intervals resolve it between two points of its axis. */
  resolves?(from: number, to: number, intervals: number): boolean;
}

/** A function is resolved if it crosses at most this share of its range in a cell. A sine then has 4.5 cells a period. */
const RESOLVED = 0.7;
/** Every grid has this many cells, so a feature that needs no more is not sought. */
const FEWEST = 8;
const SAMPLES = 16;
/** No grid has this many cells. */
const COUNTLESS = 2 ** 40;
/** Of the parts of a datum that hold a break, this many are searched for small pieces. */
const MAX_PARTS = 16;
/** A break is a kink if the slope changes there by this share of the size of the datum, over the length of a piece. */
const KINK = 0.01;
/** Of more pieces than this, as a table has, only a sample and the unusually narrow ones are looked at. */
const MAX_PIECES = 2000;
const PART = sym("part", "placeholder");

/** The derivative of an expression by one of its parts. */
function derivativeBy(e: Expr, part: Expr): Expr {
  const marked = memoized<Expr>((node, recurse) => (node === part ? PART : mapChildren(node, recurse)))(e);
  return substitute(differentiate(marked, PART), PART, part);
}

/**
 * Each function or power in a datum is judged against its own range, so a faint ripple on a large smooth datum is seen.
 * It counts wherever it moves the datum by more than `faint`.
 */
function smoothFeature(datum: Datum, part: Expr, axis: number, faint: number): Feature[] {
  const { box, variables, role } = datum;
  const length = width(box[axis]);
  const alone = boundsOn(datum, part);
  const over = (each: Box) => alone(each)[0];
  const seen = Array.from({ length: SAMPLES }, (_, k) => over(scattered(box, k))[0]).filter(Number.isFinite);
  const rangeSeen = () => Math.max(...seen) - Math.min(...seen);
  const range = width(over(box));
  const effect = derivativeBy(datum.value, part);
  const bounds = boundsOn(datum, part, differentiate(part, variables[axis]), effect);
  const steepness = ([own, slope, weight]: Interval[]) =>
    magnitude(weight) * Math.min(range, 2 * magnitude(own)) > faint ? magnitude(slope) : 0;
  const gentle = (FEWEST * RESOLVED * Math.max(rangeSeen(), 0)) / length;
  // A narrow source that is also brief has an effect only at some times, so those are searched too.
  const axes = [...new Set([...axesOf(datum, part), ...axesOf(datum, effect)])];
  const { point, value: slope } = peakOf(bounds, box, axes, steepness, gentle);
  if (!point) return [];

  const [at] = point[axis];
  const around = (count: number) =>
    over(
      withSide(point, axis, Math.max(box[axis][0], at - length / count), Math.min(box[axis][1], at + length / count)),
    );
  // No grid resolves a pole, and only the solution can tell whether that matters.
  if (!Number.isFinite(width(around(2 ** 20)))) return [];
  for (let count = 1; count < COUNTLESS; count *= 2)
    for (const side of [-1, 1]) {
      const near = at + (side * length) / count;
      const [value] = near >= box[axis][0] && near <= box[axis][1] ? over(withSide(point, axis, near)) : [Number.NaN];
      if (Number.isFinite(value)) seen.push(value);
    }
  const allowed = RESOLVED * rangeSeen();
  const bySlope = Math.min((length * slope) / allowed, COUNTLESS);
  // The slope of a root is unbounded, but its bounds show that a coarse grid resolves it.
  let count = FEWEST;
  while (count < bySlope && width(around(2 * count)) > allowed) count *= 2;
  const resolves = (from: number, to: number, intervals: number) =>
    steepness(bounds(withSide(box, axis, from, to))) * (to - from) <= intervals * allowed;
  return allowed > 0 ? [{ axis, at, count: Math.min(count, bySlope), role, resolves }] : [];
}

/** Points in the pieces of a datum, however small: where each part that holds a break is greatest, and least. */
function witnesses(datum: Datum): Box[] {
  const { box, value } = datum;
  const broken = (e: Expr) => switchesIn(e).some((part) => axesOf(datum, part).length > 0);
  if (!broken(value)) return [];
  if (axesOf(datum, value).length === 1) return [scattered(box, 0)];
  const parts = subexpressions(value).filter(broken).slice(0, MAX_PARTS);
  const peaks = parts.flatMap((part) => {
    const bounds = boundsOn(datum, isCall(part, ...TESTS.keys()) ? call("if", part, 1, 0) : part);
    const [usual] = bounds(scattered(box, 0))[0];
    const scores = [([own]: Interval[]) => own[1] - usual, ([own]: Interval[]) => usual - own[0]];
    return scores.flatMap((score) => {
      const { point } = peakOf(bounds, box, axesOf(datum, part), score);
      return point ? [point] : [];
    });
  });
  return [scattered(box, 0), ...peaks];
}

/** The pieces between breaks, on lines through the middle of each piece that was found. A tangent would meet a sliver. */
function pieces(datum: Datum, size: number, faint: number): Feature[] {
  const { box, value, role } = datum;
  const [tape, axes] = [tapeOn(datum, value), axesOf(datum, value)];
  // A solver reads its values between any two switches, even one that changes nothing.
  const switches = tapeOn(datum, ...subexpressions(value).filter(isSwitch));
  const lines = new Map<string, { axis: number; point: Box; ends?: number[] }>();
  const lineThrough = (point: Box, axis: number) => {
    const line = point.with(axis, box[axis]);
    const known = lines.get(String(line));
    if (known) return known;
    const breaks = breaksOf(switches, line, axis);
    const found = { axis, point, ends: breaks && [box[axis][0], ...breaks, box[axis][1]] };
    lines.set(String(line), found);
    return found;
  };
  const centred = (point: Box, axis: number) => {
    const { ends = box[axis] } = lineThrough(point, axis);
    const next = Math.max(
      ends.findIndex((end) => end >= point[axis][0]),
      1,
    );
    return ends.length > 2 ? withSide(point, axis, (ends[next - 1] + ends[next]) / 2) : point;
  };
  const centres = witnesses(datum).map((point) => [...axes, ...axes].reduce(centred, point));
  const chosen = new Set(centres.flatMap((point) => axes.map((axis) => lineThrough(point, axis))));

  return [...chosen].flatMap(({ axis, point, ends }): Feature[] => {
    if (!ends) return [{ axis, at: box[axis][0], count: COUNTLESS, jump: 1, role }];
    const length = width(box[axis]);
    const hair = Math.max(1e-13 * length, 8 * Number.EPSILON * magnitude(box[axis]));
    const valueAt = (at: number) => boundsOf(tape, withSide(point, axis, at))[0][0];
    const inside = (k: number) => k > 0 && k < ends.length - 1;
    const jumpAt = (k: number) => (inside(k) && Math.abs(valueAt(ends[k] + hair) - valueAt(ends[k] - hair))) || 0;
    const bendAt = (at: number, step: number) =>
      Math.abs(valueAt(at + step) - 2 * valueAt(at + hair) + valueAt(at - step)) || 0;
    const stride = Math.ceil(ends.length / MAX_PIECES);
    return ends.slice(1).flatMap((hi, k) => {
      const lo = ends[k];
      if (k % stride && (hi - lo) * ends.length > length / 4) return [];
      if (ends.length === 2 || hi - lo < 4 * hair) return [];
      const jump = Math.max(jumpAt(k), jumpAt(k + 1));
      const bulge = Math.abs(valueAt((lo + hi) / 2) - (valueAt(lo + hair) + valueAt(hi - hair)) / 2);
      // A piece that is straight and joins its neighbours is not worth cells, unless it is steep.
      const change = Math.abs(valueAt(hi - hair) - valueAt(lo + hair));
      const matters = Math.max(jump, bulge) > faint || (change > faint && change * length > FEWEST * size * (hi - lo));
      const count = matters ? length / (hi - lo) : 1;
      const step = 1e-5 * (hi - lo);
      const kink = Math.max(...[k, k + 1].map((j) => (inside(j) ? bendAt(ends[j], step) : 0))) / 1e-5;
      const share = jump > Math.max(faint, 1e-7 * size) ? jump / size : kink > KINK * size ? 0 : undefined;
      const levels = [lo - hair, (lo + hi) / 2, hi + hair].map((at) => Math.abs(valueAt(at)));
      const contrast = Math.max(...levels) / Math.min(...levels) || Number.POSITIVE_INFINITY;
      return [{ axis, at: (lo + hi) / 2, count, jump: share, contrast, role }];
    });
  });
}

/** The features that could cause an error of `tol`, in a run of this span. */
export function featuresOf(problem: Problem, span: number | undefined, tol: number): Feature[] {
  const linear = residualsOf(problem).every(isLinear);
  const fluxes = problem.polar ? [] : [...problem.fluxForm().divergences.values()].map(({ flux }) => flux);
  const divisors = fluxes.flatMap(factorsOf).filter((factor) => looksNegative(exponentOf(factor)));
  const isReciprocal = (part: Expr) => part.kind === "power" && divisors.map(baseOf).includes(part.base);
  return dataOf(problem, span).flatMap((datum) => {
    const { value, box, role } = datum;
    const size = peakOf(boundsOn(datum, value), box, axesOf(datum, value), ([own]) => magnitude(own)).value;
    // The effect of a coefficient or a source adds up over time, and a nonlinear equation may grow from a faint seed.
    const faint = size * tol * (linear && role === "initial" ? 0.1 : 1e-3);
    const smooth = subexpressions(value)
      .filter(isFunction)
      .flatMap((part) =>
        axesOf(datum, part)
          .flatMap((axis) => smoothFeature(datum, part, axis, faint))
          .map((feature) => ({ ...feature, reciprocal: isReciprocal(part) })),
      );
    return [...smooth, ...pieces(datum, size, faint)];
  });
}

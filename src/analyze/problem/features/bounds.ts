/** Bounds of expressions over boxes, and the search for a peak with them. */

import { isCall, switchesIn } from "../../../model/problem/jumps.ts";
import { boundsOf, boundsOfEntries, type Interval } from "../../../numerics/functions/interval.ts";
import { differentiate } from "../../../symbolic/differentiate.ts";
import { childrenOf, type Expr, type Sym } from "../../../symbolic/expr.ts";
import { TESTS } from "../../../symbolic/functions.ts";
import { breaksBelow } from "../../../symbolic/supplied.ts";
import { tapeOf } from "../../../symbolic/tape.ts";
import { contains, subexpressions } from "../../../symbolic/traverse.ts";

export type Box = readonly Interval[];
export type Bounds = (box: Box) => Interval[];

/** A search for a peak starts this many bisections, each of which halves every side up to DEPTH times. */
const [DIVES, DEPTH] = [12, 40];
/** A peak is wanted to within this factor. */
const NEAR = 1.2;

export const magnitude = ([lo, hi]: Interval): number => Math.max(-lo, hi);
export const width = ([lo, hi]: Interval): number => hi - lo;
export const withSide = (box: Box, axis: number, lo: number, hi = lo): Box => box.with(axis, [lo, hi]);
const middleOf = (box: Box): Box => box.map(([lo, hi]) => [(lo + hi) / 2, (lo + hi) / 2]);

const isChoice = (e: Expr) => isCall(e, ...TESTS.keys(), "abs", "sign", "floor", "ceil");
export const isSwitch = (e: Expr): boolean => isChoice(e) || breaksBelow(e, 2);
export const isFunction = (e: Expr): boolean => (e.kind === "call" || e.kind === "power") && !isChoice(e);

/**
 * Plain bounds are far too wide where terms cancel, as in exp(-1e6*(x^2 - x + 1/4)), and would hide the peak.
 * So a smooth argument in which a variable occurs twice is also bounded by the mean value theorem.
 */
export function boundsFor(expressions: readonly Expr[], variables: readonly Sym[], axes: readonly number[]): Bounds {
  const repeats = (e: Expr) =>
    axes.some((axis) => childrenOf(e).filter((child) => contains(child, variables[axis])).length > 1);
  const operands = new Set(
    subexpressions(...expressions)
      .filter(isFunction)
      .flatMap(childrenOf),
  );
  const loose = [...operands].filter((e) => subexpressions(e).some(repeats) && switchesIn(e).length === 0);
  const plain = tapeOf([...expressions, ...loose], variables);
  const withSlopes = tapeOf(
    loose.flatMap((e) => axes.map((axis) => differentiate(e, variables[axis]))),
    variables,
  );
  return (box) => {
    if (loose.length === 0 || axes.every((axis) => width(box[axis]) === 0)) return boundsOf(plain, box);
    const [atMiddle, slopes] = [boundsOfEntries(plain, middleOf(box)), boundsOf(withSlopes, box)];
    const known = new Map<number, Interval>();
    for (const [k, entry] of plain.results.slice(expressions.length).entries()) {
      const reach = axes.reduce(
        (sum, axis, j) => sum + (magnitude(slopes[k * axes.length + j]) * width(box[axis])) / 2,
        0,
      );
      if (Number.isFinite(reach + width(atMiddle[entry])))
        known.set(entry, [atMiddle[entry][0] - reach, atMiddle[entry][1] + reach]);
    }
    const all = boundsOfEntries(plain, box, known);
    return plain.results.map((entry) => all[entry]);
  };
}

/**
 * The point of a box at which `score` is greatest, if it is above `least`. The score of the bounds over a box must bound
 * the scores of its points. Bisection follows the higher bound, so it reaches a peak that no sample comes near.
 */
export function peakOf(over: Bounds, whole: Box, axes: number[], score: (bounds: Interval[]) => number, least = 0) {
  let best: { point?: Box; value: number } = { value: least };
  let nodes = 0;
  const node = (box: Box, depth: number) => {
    const point = middleOf(box);
    const value = score(over(point));
    if (value > best.value && Number.isFinite(value)) best = { point, value };
    return { box, depth, value, bound: score(over(box)), tieBreak: ((nodes++) ** 2 * Math.SQRT2) % 1 };
  };
  type Node = ReturnType<typeof node>;
  // Ties that always went one way would lead to the very edge of a plateau, and never inside it.
  const byPromise = (a: Node, b: Node) => a.bound - b.bound || a.value - b.value || a.tieBreak - b.tieBreak;
  const promising = ({ bound, depth }: Node) => bound > NEAR * best.value && depth < DEPTH * axes.length;
  const open = [node(whole, 0)];
  for (let dive = 0; dive < DIVES; dive++) {
    for (let next = open.sort(byPromise).pop(); next && promising(next); next = open.pop()) {
      const { box, depth } = next;
      const axis = axes[depth % axes.length];
      const [lo, hi] = box[axis];
      const halves = [lo, hi].map((end) => [Math.min(end, (lo + hi) / 2), Math.max(end, (lo + hi) / 2)]);
      open.push(...halves.map(([from, to]) => node(withSide(box, axis, from, to), depth + 1)).sort(byPromise));
    }
  }
  return best;
}

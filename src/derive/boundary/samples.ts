/** Numbers at sample points of a problem, for the choices of a closure that cannot be made in symbols. */

import { COORDINATES, T } from "../../model/jets.ts";
import { extentOf, type Problem } from "../../model/problem/problem.ts";
import { SIDES, type Side } from "../../model/problem/sides.ts";
import type { Values } from "../../symbolic/evaluate.ts";

/** A value for fields and cell widths, and a share of an interval, at which nothing is special. */
export const GENERIC = 0.4321;

/**
 * The values of the symbols on a side, at the present values of the parameters. The point lies a share `along` each other
 * axis, and a share `when` into the span of time. With no side, it lies inside the domain.
 */
export function samplesOf(problem: Problem, axis: number, side?: Side): (along: number, when: number) => Values {
  const { parameters, box, start, end } = extentOf(problem);
  const across = side ? SIDES.indexOf(side) : GENERIC;
  const between = ([from, to]: readonly number[], share: number) => (share ? from * (1 - share) + to * share : from);
  return (along, when) => (symbol) => {
    const k = COORDINATES.indexOf(symbol);
    if (k >= 0) return between(box[k], k === axis ? across : along);
    if (symbol === T) return between([start, end], when);
    return symbol.scope === "problem" ? parameters(symbol) : GENERIC;
  };
}

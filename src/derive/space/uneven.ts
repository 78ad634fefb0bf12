/**
 * Where the points near a site lie, for laws that are written in neighbouring values. On an uneven mesh the program
 * that runs asks the knots, and the program that is analyzed takes equal cells.
 */
import { beside, COORDINATES, isCoordinate, SPACINGS } from "../../model/jets.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { add, div, type Expr, mul, num, ONE, sub, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { mapSymbols } from "../../symbolic/traverse.ts";
import { declaredAlong } from "./knots.ts";

export interface Geometry {
  /** Whether the scheme has an uneven mesh along this axis. A law must take the same form for either program. */
  isUneven(axis: number): boolean;
  /** The coordinate at a whole or half number of cells from the site. A half lies midway between its neighbours. */
  at(axis: number, offset: number): Expr;
  /** e with its data tied to the knots, so that `shiftInSpace` moves them by cells and not by multiples of h. */
  placed(e: Expr): Expr;
}

export function geometryOf(scheme: Pick<Scheme, "space" | "onKnots">): Geometry {
  const isUneven = (axis: number) => declaredAlong(scheme, axis) !== undefined;
  const at = (axis: number, offset: number) => {
    const [x, by] = [COORDINATES[axis], num(2 * offset, 2)];
    return scheme.onKnots && isUneven(axis) ? beside(x, by) : add(x, mul(by, SPACINGS[axis]));
  };
  const placed = (e: Expr) => mapSymbols(e, (x) => (isCoordinate(x) ? at(COORDINATES.indexOf(x), 0) : undefined));
  return { isUneven, at, placed };
}

/** The weights of a derivative at x of the polynomial through `nodes`, by the recurrence of Fornberg (1988). */
export const weightsOn = (nodes: readonly Expr[], x: Expr, derivative: number): Expr[] =>
  nodes.map((node, i) => {
    const times = (lower: Expr[], other: Expr) =>
      lower.map((own, k) => div(add(mul(sub(x, other), own), k ? mul(k, lower[k - 1]) : ZERO), sub(node, other)));
    const unit = range(0, derivative).map((k): Expr => (k ? ZERO : ONE));
    return nodes.toSpliced(i, 1).reduce(times, unit)[derivative];
  });

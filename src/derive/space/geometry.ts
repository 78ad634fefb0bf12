/**
 * Where the points near a site lie, for laws that are written in neighbouring values. On an uneven mesh the program
 * that runs asks the knots, and the program that is analyzed takes equal cells.
 */

import { axisBeside, beside, COORDINATES, SPACINGS } from "../../model/jets.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { add, childrenOf, type Expr, mul } from "../../symbolic/expr.ts";
import { mapChildren, mapSymbols, memoized } from "../../symbolic/traverse.ts";
import { declaredAlong } from "./knots.ts";
import { inCells } from "./stencil.ts";

export interface Geometry {
  /** Whether the scheme has an uneven mesh along this axis. A law must take the same form for either program. */
  isUneven(axis: number): boolean;
  /** The coordinate at a whole or half number of cells from the site. A half lies midway between its neighbours. */
  at(axis: number, offset: number): Expr;
  /**
   * e with its data taken at these offsets from the site, or else at the site. They are then tied to the knots, so that
   * `shiftInSpace` moves them by cells and not by multiples of h.
   */
  placed(e: Expr, offsets?: readonly number[]): Expr;
}

export function geometryOf(scheme: Pick<Scheme, "space" | "running">): Geometry {
  const isUneven = (axis: number) => declaredAlong(scheme, axis) !== undefined;
  const at = (axis: number, offset: number) => {
    const [x, by] = [COORDINATES[axis], inCells(offset)];
    return scheme.running && isUneven(axis) ? beside(x, by) : add(x, mul(by, SPACINGS[axis]));
  };
  const placed = (e: Expr, offsets: readonly number[] = []) =>
    mapSymbols(e, (symbol) => {
      const axis = COORDINATES.indexOf(symbol);
      return axis < 0 ? undefined : at(axis, offsets[axis] ?? 0);
    });
  return { isUneven, at, placed };
}

export const EQUAL_CELLS = geometryOf({ space: {} });

/** e with the points of an uneven mesh placed as on equal cells, so that it can be evaluated without the knots. */
export const onEqualCells = memoized<Expr>((e, recurse) => {
  const axis = axisBeside(e);
  return axis < 0 ? mapChildren(e, recurse) : add(COORDINATES[axis], mul(childrenOf(e)[1], SPACINGS[axis]));
});

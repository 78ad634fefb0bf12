/** Expressions as shifts of one another along the axes of a grid. */
import { AXES, jetsIn, shiftInSpace, shiftOf } from "../../model/jets.ts";
import type { Expr } from "../../symbolic/expr.ts";
import { dependsOn, memoized } from "../../symbolic/traverse.ts";

/** In nodes along each of the three axes. */
export type Shift = readonly number[];

export const HERE: Shift = AXES.map(() => 0);
export const plusShift = (a: Shift, b: Shift): number[] => a.map((by, axis) => by + b[axis]);
export const minusShift = (a: Shift, b: Shift): number[] => a.map((by, axis) => by - b[axis]);

/** The corners of the box around some shifts. */
export const least = (shifts: readonly Shift[]): Shift => AXES.map((_, k) => Math.min(...shifts.map((by) => by[k])));
export const greatest = (shifts: readonly Shift[]): Shift => AXES.map((_, k) => Math.max(...shifts.map((by) => by[k])));

/** e as a shift of its shape, which has its first jet along each axis at the node. Shifts of one another have one shape. */
export const anchored = memoized((e) => {
  const shift = least(jetsIn(e).map(shiftOf));
  return { shape: shiftInSpace(e, minusShift(HERE, shift)), shift };
});

export const spansNodes = (e: Expr): boolean => new Set(jetsIn(e).map((jet) => String(shiftOf(jet)))).size > 1;

/** An entry of an array is a plain symbol, which a shift would leave where it is. */
export const readsArrays = (e: Expr): boolean => dependsOn(e, ({ scope }) => scope === "code");

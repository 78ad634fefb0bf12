/** Rows that close a system by asking for smoothness, and so know nothing of the equation. */
import { fieldSymbol } from "../../model/jets.ts";
import type { Side } from "../../model/problem/sides.ts";
import { num } from "../../symbolic/expr.ts";
import { constraint } from "../rewrite/form.ts";
import type { Space } from "../space/space.ts";
import { undividedDifference } from "../space/stencil.ts";
import { type EndEquation, inwards } from "./layout.ts";

/** A vanishing difference of some order, on coefficients that start `depth` places inside the outermost one. */
function vanishingDifference(space: Space, side: Side, field: string, depth: number, order: number, knot: number) {
  const first = side === "left" ? depth - space.centre : space.extra - 1 - space.centre - depth - order;
  return {
    role: "smoothness",
    site: { position: num(inwards(side) * knot), stencil: () => undividedDifference(first, order) },
    law: constraint(field, fieldSymbol(field, order)),
  } as const;
}

/** The last derivative of the spline does not jump at the `index`-th inner knot, counted from 0. */
export const notAKnot = (space: Space, side: Side, field: string, index: number, order = space.order): EndEquation => ({
  ...vanishingDifference(space, side, field, index, order, index + 1),
  label: `not-a-knot for ${field}`,
});

/** The `index`-th ghost from the outside lies on the polynomial of this degree through the values after it. */
export const extrapolation = (space: Space, side: Side, field: string, index: number, degree: number): EndEquation => ({
  ...vanishingDifference(space, side, field, index, degree + 1, 0),
  label: `a ghost of ${field}, extrapolated with degree ${degree}`,
});

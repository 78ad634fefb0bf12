/** Bases made of the translates of one piecewise function. */
import { H } from "../../model/jets.ts";
import { InputError } from "../../numerics/errors.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { expand } from "../../symbolic/expand.ts";
import { add, call, div, type Expr, mul, ONE, sub, sym, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { areEqual } from "../../symbolic/simplify.ts";
import { remembered, substitute } from "../../symbolic/traverse.ts";

/** The coordinate across a cell, from 0 to 1. */
export const S = sym("s", "cell");

/** The functions that are nonzero in a cell, in the order of their coefficients. */
export type Shapes = readonly Expr[];

/** The recursion of Cox and de Boor, with `gap` applied to each distance, measured in cells. Each knot is there `repeats` times. */
function splineShapes(degree: number, gap: (cells: Expr) => Expr, repeats = 1): Shapes {
  const knot = (index: number) => Math.ceil(index / repeats);
  let shapes: Expr[] = [ONE];
  for (let d = 1; d <= degree; d++) {
    const lower = shapes;
    const share = (k: number, distance: Expr) =>
      lower[k] ? div(mul(gap(distance), lower[k]), gap(add(knot(k + 1) - knot(k + 1 - d)))) : ZERO;
    shapes = range(0, d).map((k) => expand(add(share(k - 1, sub(S, knot(k - d))), share(k, sub(knot(k + 1), S)))));
  }
  return shapes;
}

export const bsplineShapes = remembered(
  (degree: number, repeats?: number): Shapes => splineShapes(degree, (cells) => cells, repeats),
);

export const trigonometricShapes = remembered(
  (degree: number): Shapes => splineShapes(degree, (cells) => call("sin", expand(div(mul(cells, H), 2)))),
);

/** `pieces` run from left to right across the function's support; with `mirror`, across its left half. */
export function shapesOfPieces(pieces: readonly Expr[], mirror: boolean): Shapes {
  const reflected = mirror ? pieces.map((piece) => substitute(piece, S, sub(1, S))).reverse() : [];
  return [...pieces, ...reflected].reverse();
}

export const shapeDerivatives: (shapes: Shapes, derivative: number) => Shapes = remembered(
  (shapes: Shapes, derivative: number) =>
    derivative ? shapeDerivatives(shapes, derivative - 1).map((shape) => div(differentiate(shape, S), H)) : shapes,
);

export const shapesAt = remembered(
  (shapes: Shapes, derivative: number, s: Expr): Shapes =>
    shapeDerivatives(shapes, derivative).map((shape) => substitute(shape, S, s)),
);

/** The highest derivative that is continuous at the knots. */
export function smoothnessOf(shapes: Shapes): number {
  const continuous = (derivative: number) => {
    const before = [...shapesAt(shapes, derivative, ONE), ZERO];
    return [ZERO, ...shapesAt(shapes, derivative, ZERO)].every((after, k) => areEqual(after, before[k]));
  };
  if (!continuous(0)) {
    throw new InputError(
      "the pieces do not join into a continuous function that vanishes at both ends of its support.",
      "List them from left to right, each in s from 0 to 1 across its own cell.",
    );
  }
  let smoothness = 0;
  while (smoothness < 2 * shapes.length && continuous(smoothness + 1)) smoothness++;
  return smoothness;
}

/** What is shown of a space of elements: its matrices on one cell, in the basis that textbooks use for it. */

import type { Elements } from "../../../derive/elements/space.ts";
import { bsplineShapes, S, type Shapes, shapeDerivatives, shapesAt } from "../../../derive/space/shapes.ts";
import { fieldSymbol, H, show } from "../../../model/jets.ts";
import { gaussLegendre } from "../../../numerics/mesh/quadrature.ts";
import { differentiate } from "../../../symbolic/differentiate.ts";
import { evaluate } from "../../../symbolic/evaluate.ts";
import { expand } from "../../../symbolic/expand.ts";
import {
  add,
  decimal,
  div,
  type Expr,
  factorial,
  HALF,
  mul,
  num,
  ONE,
  pow,
  sqrt,
  sub,
  ZERO,
} from "../../../symbolic/expr.ts";
import { type Matrix, solve } from "../../../symbolic/linear.ts";
import { range } from "../../../symbolic/lists.ts";
import { integrate } from "../../../symbolic/polynomial.ts";
import { substitute } from "../../../symbolic/traverse.ts";
import { describeMatrix } from "./stencils.ts";

const derivativeAt = (e: Expr, order: number, s: Expr) => substitute(differentiate(e, S, order), S, s);
/** Rodrigues' formula, on a cell. */
const legendre = (n: number) => div(differentiate(expand(pow(mul(S, sub(S, 1)), n)), S, n), factorial(n));

/** Each function has one of these values, and none of the others: derivatives at the two knots, and values between. */
function nodalShapes({ degree, continuity }: Elements): Shapes {
  const inner = degree - 2 * continuity - 1;
  const data = [
    ...range(0, continuity).map((order) => [order, ZERO] as const),
    ...range(1, inner).map((i) => [0, num(i, inner + 1)] as const),
    ...range(0, continuity).map((order) => [order, ONE] as const),
  ];
  const powers = range(0, degree).map((n) => pow(S, n));
  const inverse = solve(
    powers.map((power) => data.map(([order, s]) => derivativeAt(power, order, s))),
    powers.map((power) => [power]),
  );
  return (inverse ?? []).map(([shape]) => expand(shape));
}

function basisOf(elements: Elements): { unknowns: string; shapes: Shapes } {
  const { degree, continuity } = elements;
  if (continuity < 0)
    return { unknowns: "the coefficients of Legendre's polynomials", shapes: range(0, degree).map(legendre) };
  if (degree <= 2 * continuity)
    return { unknowns: "the coefficients of the B-splines", shapes: bsplineShapes(degree, degree - continuity) };
  const derivatives = range(0, continuity).map((x) => show(mul(pow(H, x), fieldSymbol("u", x))));
  const between = degree - 2 * continuity - 1;
  const inner = between ? `, u at ${between > 1 ? `${between} evenly spaced points` : "the centre"},` : "";
  const atKnot = derivatives.join(", ");
  return {
    unknowns: `${atKnot} at the left knot${inner} and the same at the right one`,
    shapes: nodalShapes(elements),
  };
}

/** The Gauss points of a cell. Up to three are roots of a quadratic, and more are rounded. */
function gaussPoints(count: number): Expr[] {
  const rounded = gaussLegendre(count).map(({ node }) => decimal(Number(node.toPrecision(8))));
  if (count < 2 || count > 3) return rounded;
  const [lower, higher] = [count - 2, count].map((order) =>
    div(derivativeAt(legendre(count), order, HALF), factorial(order)),
  );
  const reach = sqrt(div(mul(-1, lower), higher));
  return rounded.map((node) => add(HALF, mul(Math.sign(evaluate(node) - 0.5), reach)));
}

const described = (title: string, x: number, matrix: Matrix) => ({
  title,
  ...describeMatrix(
    x,
    matrix.map((row) => row.map(expand)),
  ),
});

export function describeElements(elements: Elements) {
  const { degree, continuity, weighting } = elements;
  const { unknowns, shapes } = basisOf(elements);
  const integrals = (test: number, trial: number) =>
    shapeDerivatives(shapes, test).map((a) =>
      shapeDerivatives(shapes, trial).map((b) => integrate(mul(H, a, b), S, ONE)),
    );
  const collocated = (x: number) => {
    const exact = degree - continuity <= 3;
    const shown = (e: Expr) =>
      exact ? e : div(decimal(Number(evaluate(substitute(e, H, ONE)).toPrecision(6))), pow(H, x));
    return gaussPoints(degree - continuity).map((s) => shapesAt(shapes, x, s).map(shown));
  };
  const matrices =
    weighting === "gauss"
      ? range(0, Math.min(continuity + 1, 2)).map((x) => described("At each Gauss point,", x, collocated(x)))
      : [
          ...range(0, Math.min(degree, 1)).map((x) => described("Test function times", x, integrals(0, x))),
          ...(degree
            ? [{ ...described("Slope of the test function times", 1, integrals(1, 1)), byParts: true as const }]
            : []),
        ];
  return { elementUnknowns: unknowns, elementMatrices: matrices };
}

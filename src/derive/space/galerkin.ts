/** Galerkin weights: exact element matrices, quadrature for what they cannot hold, and the jumps at the knots. */
import { H, isJet, jetName, jetOf, jetSymbol, jetsIn, mapJets, X } from "../../model/jets.ts";
import { InputError } from "../../numerics/errors.ts";
import { collect, linearIn } from "../../symbolic/expand.ts";
import { type Expr, HALF, mul, num, ONE, sum, ZERO } from "../../symbolic/expr.ts";
import type { Matrix } from "../../symbolic/linear.ts";
import { coefficientsIn, integrate } from "../../symbolic/polynomial.ts";
import { contains, remembered } from "../../symbolic/traverse.ts";
import type { SiteGroup } from "../boundary/layout.ts";
import { S, type Shapes, shapeDerivatives } from "./shapes.ts";
import type { Site } from "./sites.ts";
import type { Space } from "./space.ts";
import { combine, type Stencil, shifted, stencilOf } from "./stencil.ts";

export const isPolynomial = (shapes: Shapes): boolean => shapes.every((shape) => coefficientsIn(shape, S));

/** Entry (i, j) is the integral over one cell of shape i times that derivative of shape j. */
export const elementMatrix = remembered(
  (shapes: Shapes, derivative: number): Matrix =>
    shapes.map((test) => shapeDerivatives(shapes, derivative).map((trial) => integrate(mul(H, test, trial), S, ONE))),
);

/** The terms that are one jet times a coefficient that is constant in x; or else all the others. */
function select(e: Expr, linear: boolean): Expr {
  const isLinear = ([monomial, coefficient]: [Expr, Expr]) => Boolean(jetOf(monomial)) && !contains(coefficient, X);
  return sum([...collect(e, isJet)].filter((term) => isLinear(term) === linear).map((term) => mul(...term)));
}

/** A derivative one past the basis's last is a spike at each knot, as strong as the jump of the last one. */
function jumpSite(space: Space): Site {
  const knot = num(0);
  const jump = combine([
    [ONE, space.stencil(knot, space.derivatives)],
    [num(-1), space.stencil(knot, space.derivatives, "right")],
  ]);
  return {
    position: knot,
    test: space.stencil(knot, 0),
    stencil: ({ x }) => (x > space.derivatives ? jump : space.stencil(knot, x)),
  };
}

/** The terms with such a spike. Taking them at the knots is the same as integrating them by parts. */
function spikes(e: Expr, space: Space): Expr {
  const terms = jetsIn(e)
    .filter((jet) => jet.x > space.derivatives)
    .map((jet) => {
      const slope = linearIn(e, jetSymbol(jet))?.slope;
      if (slope && jetsIn(slope).every(({ x }) => x <= space.smoothness)) return mul(slope, jetSymbol(jet));
      throw new InputError(
        `${jetName(jet)} is multiplied by a derivative that ${space.description} leave discontinuous.`,
        "Use a basis of higher degree.",
      );
    });
  return sum(terms);
}

export function galerkinGroups(space: Space, shapes: Shapes, points: number, periodic: boolean): SiteGroup[] {
  const cells = { from: 0, to: -1 };
  const jumps: SiteGroup = {
    title: "Jumps at the knots",
    sites: [jumpSite(space)],
    from: periodic ? 0 : 1,
    to: -1,
    part: (e) => spikes(e, space),
  };
  const quadrature = (part: SiteGroup["part"]): SiteGroup => ({
    title: "Gauss quadrature",
    sites: [],
    points,
    part,
    ...cells,
  });
  // Inside a cell, a B-spline has no derivative past its degree.
  const smooth = (e: Expr) =>
    space.kind === "bspline" ? mapJets(e, ({ x }) => (x > space.derivatives ? ZERO : undefined)) : e;
  if (space.knots || !isPolynomial(shapes)) return [quadrature(smooth), jumps];
  const first = space.padding - space.centre;
  const sites = shapes.map(
    (_, i): Site => ({
      position: HALF,
      test: { first: first + i, weights: [ONE] },
      stencil: ({ x }) => stencilOf(first, elementMatrix(shapes, x)[i]),
    }),
  );
  return [
    { title: "Element matrices", sites, part: (e) => select(smooth(e), true), ...cells },
    quadrature((e) => select(smooth(e), false)),
    jumps,
  ];
}

/** The interior row of the matrix for one derivative, assembled from all the cells under a test function. */
export function assembledRow(space: Space, shapes: Shapes, derivative: number): Stencil {
  const parts = elementMatrix(shapes, derivative).map((row, i) => [ONE, stencilOf(-i, row)] as const);
  if (derivative <= space.derivatives) return combine(parts);
  const site = jumpSite(space);
  const { first, weights } = space.stencil(site.position, 0);
  return combine([
    ...parts,
    ...weights.map((weight, k) => [weight, shifted(site.stencil({ x: derivative }), -first - k)] as const),
  ]);
}

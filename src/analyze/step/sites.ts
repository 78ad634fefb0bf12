/** The sites of a group in symbols. A quadrature is one site, at the point s of a cell, and an integral over s. */

import type { SiteGroup } from "../../derive/boundary/layout.ts";
import type { LocalProgram } from "../../derive/program/program.ts";
import { S, shapeDerivatives } from "../../derive/space/shapes.ts";
import type { Site } from "../../derive/space/sites.ts";
import type { Space } from "../../derive/space/space.ts";
import { H } from "../../model/jets.ts";
import { gaussLegendre } from "../../numerics/mesh/quadrature.ts";
import { cached } from "../../symbolic/cache.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { distribute } from "../../symbolic/expand.ts";
import {
  baseOf,
  decimal,
  div,
  type Expr,
  exponentOf,
  factorsOf,
  mul,
  num,
  ONE,
  product,
  sum,
} from "../../symbolic/expr.ts";
import { type Accumulator, addTo, type Polynomial, polynomialOf } from "../../symbolic/sparse.ts";
import { contains, substitute } from "../../symbolic/traverse.ts";

export type AnySite = Omit<Site, "position"> & { position: Expr };

const quadratureSite = cached(({ shapes = [], padding, centre }: Space): AnySite => {
  const first = padding - centre;
  const stencil = ({ x }: { x: number }) => ({ first, weights: shapeDerivatives(shapes, x) });
  return { position: S, stencil, test: { first, weights: stencil({ x: 0 }).weights.map((shape) => mul(shape, H)) } };
});

export const symbolicSites = ({ sites, points }: SiteGroup, { space }: LocalProgram): readonly AnySite[] =>
  points ? [quadratureSite(space)] : sites;

/** Gauss's rule over s, which is exact on the low powers. */
export function integrated(p: Polynomial, points: number): Polynomial {
  const total: Accumulator = new Map();
  for (const [monomial, coefficient] of p) {
    const inCell = product(factorsOf(monomial).filter((factor) => contains(factor, S)));
    const degree = inCell === ONE ? 0 : baseOf(inCell) === S ? evaluate(exponentOf(inCell)) : -1;
    const mean =
      Number.isInteger(degree) && degree >= 0 && degree < 2 * points
        ? num(1, degree + 1)
        : sum(
            gaussLegendre(points).map(({ node, weight }) => mul(decimal(weight), substitute(inCell, S, decimal(node)))),
          );
    addTo(total, polynomialOf(distribute(div(monomial, inCell), mean)), coefficient);
  }
  return total;
}

/** Where a rule in time is stable, in the plane of z = lambda*dt. */

import type { Complex } from "../../../analyze/algebra/complex.ts";
import { turned } from "../../../analyze/algebra/complex.ts";
import type { TestPolynomial } from "../../../analyze/stability/test-equation.ts";
import { polynomialOfTableau } from "../../../analyze/stability/test-equation.ts";
import type { TableauReport } from "../../../analyze/tableau/describe.ts";
import { growthOf } from "../../../analyze/tableau/multistep.ts";
import { constantOf } from "../../../model/settings.ts";
import { add } from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import { type RegionReport, rounded } from "./report.ts";

/** The intervals of the region's lattice, along each side. */
const LATTICE = 80;

/** Each point z with its mirror image in the real axis, and each only once. */
function mirrored(points: readonly Complex[]): Complex[] {
  const all = points.flatMap(([re, im]) =>
    [im, -im].map((each): Complex => [rounded(re, 6), Math.abs(each) < 1e-12 * Math.abs(re) ? 0 : rounded(each, 6)]),
  );
  return [...new Map(all.map((point) => [point.join(), point])).values()];
}

/** `points` are the z of a grid's waves. */
export function regionOf(polynomial: TestPolynomial, points: readonly Complex[] = []): RegionReport {
  const growth = growthOf(polynomial);
  // The lattice reaches a little beyond where stability last changes along any ray, if that is near.
  const edges = range(0, 12).flatMap((ray) => {
    const stable = (r: number) => growth(turned((ray * Math.PI) / 12, r)) <= 1 + 1e-9;
    return range(2, 100).filter((k) => stable(k / 5) !== stable((k - 1) / 5));
  });
  const reach = edges.length ? Math.ceil((1.2 * Math.max(...edges)) / 5) : 4;
  const axis = range(0, LATTICE).map((k) => rounded(reach * ((2 * k) / LATTICE - 1)));
  const modulus = axis.map((im) => axis.map((re) => rounded(growth([re, im]), 6)));
  return { status: "numerical", re: axis, im: axis, modulus, points: mirrored(points) };
}

export function regionOfTableau({ name, A, Gamma, b, c }: TableauReport): RegionReport {
  const read = (row: readonly string[]) => row.map((entry) => constantOf(entry));
  const whole = A.map((row, i) => read(row).map((entry, j) => add(entry, constantOf(Gamma?.[i][j] ?? 0))));
  return regionOf(polynomialOfTableau({ name, A: whole, b: read(b), c: read(c) }));
}

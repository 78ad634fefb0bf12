import fc from "fast-check";
import { Matrix, solve } from "ml-matrix";
import { expect, test } from "vitest";
import { BSplines, cn, dn, ellipticK, erf, erfc, gaussLegendre, sn } from "../../src/numerics/index.ts";
import { BandSystem } from "../../src/numerics/linear/band-system.ts";
import { Mesh } from "../../src/numerics/mesh/mesh.ts";
import { distance, largest } from "../support.ts";

test("a band system, periodic or not, is solved as a dense one is, zero diagonals too", () => {
  const width = fc.integer({ min: 1, max: 4 });
  fc.assert(
    fc.property(
      fc.integer({ min: 10, max: 25 }),
      width,
      width,
      fc.boolean(),
      fc.nat(),
      (size, lower, upper, periodic, seed) => {
        const period = periodic ? size - lower - upper : size;
        const system = new BandSystem({ block: 1, lower, upper }, size, periodic ? period : 0);
        const [dense, right] = [Matrix.zeros(period, period), Matrix.zeros(period, 1)];
        const random = (n) => Math.sin(1 + seed + n * n);
        for (let i = 0; i < size; i++) {
          system.residual[i] = random(i);
          right.set(i % period, 0, right.get(i % period, 0) + random(i));
          for (let j = Math.max(i - lower, 0); j <= Math.min(i + upper, size - 1); j++) {
            const entry = i === j && i % 3 === 0 ? 0 : random(31 * i + j);
            system.jacobian[i * (lower + upper) + lower + j] = entry;
            dense.set(i % period, j % period, dense.get(i % period, j % period) + entry);
          }
        }
        const wanted = solve(dense, right).getColumn(0);
        fc.pre(largest(wanted) < 1e5);
        expect(system.factor()).toBe(-1);
        system.solve();
        expect(distance(wanted, system.residual)).toBeLessThan(1e-8 * largest(wanted));
      },
    ),
  );
});

test("a singular band matrix is noticed", () => {
  const system = new BandSystem({ block: 1, lower: 1, upper: 1 }, 3);
  system.jacobian.set([0, -1, 1, 1, -2, 1, 1, -1, 0]);
  expect(system.factor()).toBe(2);
});

test("B-splines on any knots reproduce a straight line from its Greville values", () => {
  const widths = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 7, maxLength: 7 });
  fc.assert(
    fc.property(widths, fc.integer({ min: 1, max: 6 }), fc.integer({ min: 0, max: 70 }), (gaps, degree, tenths) => {
      const knots = [0, ...gaps].map((_, j) => gaps.slice(0, j).reduce((a, b) => a + b, 0));
      const mesh = new Mesh(0, knots[7], 7, false, knots);
      const mean = (i) => Array.from({ length: degree }, (_, k) => mesh.at(i - k)).reduce((a, b) => a + b) / degree;
      const line = new Float64Array(7 + degree).map((_, i) => mean(i));
      const at = (derivative) => new BSplines(mesh, degree).stencil(0, tenths / 10, derivative).apply(line, 0);
      expect(at(0)).toBeCloseTo(mesh.at(tenths / 10), 11);
      expect(at(1)).toBeCloseTo(1, 11);
    }),
  );
});

test.each([1, 2, 5, 20])("Gauss quadrature with %i points has its full degree", (points) => {
  const integral = gaussLegendre(points).reduce(
    (total, { node, weight }) => total + weight * node ** (2 * points - 1),
    0,
  );
  expect(integral).toBeCloseTo(1 / (2 * points), 14);
});

test("special functions have their tabulated values", () => {
  expect(erf(1)).toBeCloseTo(0.8427007929497149, 15);
  expect(erfc(3) / 2.209049699858544e-5).toBeCloseTo(1, 13);
  expect(ellipticK(0.5)).toBeCloseTo(1.8540746773013719, 14);
});

test("the Jacobi functions have their quarter period, and sn' = cn dn", () => {
  for (const m of [0, 0.3, 0.99]) expect(sn(ellipticK(m), m)).toBeCloseTo(1, 13);
  for (const m of [-0.5, 0.3, 1, 2.5])
    expect((sn(0.70001, m) - sn(0.69999, m)) / 2e-5).toBeCloseTo(cn(0.7, m) * dn(0.7, m), 8);
});

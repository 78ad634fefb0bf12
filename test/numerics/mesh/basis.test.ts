import fc from "fast-check";
import { expect, test } from "vitest";
import { BSplines, gaussLegendre } from "../../../src/numerics/index.ts";
import { Mesh } from "../../../src/numerics/mesh/mesh.ts";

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

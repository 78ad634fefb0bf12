// The functions through rows, against polynomials and dense sampling.
import fc from "fast-check";
import { expect, test } from "vitest";
import { breaksOf } from "../../../src/numerics/functions/scan.ts";
import { interpolant } from "../../../src/numerics/functions/table.ts";

const SEEDED = { seed: 19, numRuns: 60 };
const between = (lo, hi) => fc.integer({ min: 0, max: 1000 }).map((k) => lo + ((hi - lo) * k) / 1000);
const knots = (minLength) =>
  fc
    .array(between(0.1, 1), { minLength, maxLength: 30 })
    .map((gaps) => [0, ...gaps].map((_, k) => gaps.slice(0, k).reduce((a, b) => a + b, -1)));

test("a spline gives back a cubic, or through three rows a parabola, with its derivatives", () => {
  fc.assert(
    fc.property(
      knots(2),
      fc.array(between(-1, 1), { minLength: 4, maxLength: 4 }),
      between(0, 1),
      (by, [a, b, c, top], share) => {
        const d = by.length > 3 ? top : 0;
        const curve = interpolant({ by, values: by.map((z) => a + z * (b + z * (c + z * d))) }, { between: "spline" });
        const z = by[0] + share * (by.at(-1) - by[0]);
        expect(curve.at(z)).toBeCloseTo(a + z * (b + z * (c + z * d)), 8);
        expect(curve.derivative.at(z)).toBeCloseTo(b + z * (2 * c + 3 * z * d), 7);
        expect(curve.derivative.derivative.at(z)).toBeCloseTo(2 * c + 6 * z * d, 6);
      },
    ),
    SEEDED,
  );
});

test("bounds hold every value of an interval, and are reached", () => {
  const kinds = fc.record({
    between: fc.constantFrom("linear", "step", "spline"),
    outside: fc.constantFrom("refuse", "hold"),
  });
  fc.assert(
    fc.property(knots(1), kinds, between(-2, 5), between(0, 9), (by, kind, lo, length) => {
      const curve = interpolant({ by, values: by.map((z) => Math.sin(7 * z * z)) }, kind);
      const places = [
        ...Array.from({ length: 2001 }, (_, k) => lo + (length * k) / 2000),
        ...by.filter((z) => z > lo && z < lo + length),
      ];
      const values = places.map(curve.at);
      const [least, most] = curve.bounds([lo, places[2000]]);
      for (const gap of [Math.min(...values) - least, most - Math.max(...values)]) {
        expect(gap).toBeGreaterThan(-1e-9);
        expect(gap).toBeLessThan(0.01);
      }
    }),
    SEEDED,
  );
});

test("breaks are the rows with a corner, wherever the argument meets them", () => {
  const g = interpolant({ by: [0, 1, 2, 4, 9, 16], values: [0, 1, 2, 0, 3, 3] }, {});
  const breaks = (...entries) =>
    breaksOf(
      { entries, results: [entries.length - 1], tables: { g } },
      [
        [0, 3.5],
        [0, 1],
      ],
      0,
    );
  expect(breaks(["var", 0], ["g", 0])).toEqual([2]);
  const squared = breaks(["var", 0], 2, ["^", 0, 1], ["g", 2]);
  expect(squared).toEqual([Math.SQRT2, 2, 3].map((t) => expect.closeTo(t, 12)));
  // Of t + x, the corners move through the domain.
  expect(breaks(["var", 0], ["var", 1], ["+", 0, 1], ["g", 2])).toEqual([]);
});

// The features of data are judged by the widths and the places that the formulas were written with.
import fc from "fast-check";
import { expect, test } from "vitest";
import { featuresOf } from "../../../src/analyze/problem/features/features.ts";
import { readProblem } from "../../../src/model/problem/problem.ts";
import { ALL } from "../../support.ts";

const AXES = ["x", "y", "z"];

function finest(dimensions, axis, overrides) {
  const problem = readProblem({
    name: "data",
    equations: "u_t = laplacian(u)",
    domain: Object.fromEntries(AXES.slice(0, dimensions).map((name) => [name, [0, 1]])),
    time: [0, 1],
    initial: { u: 1 },
    boundary: { all: "u_n = 0" },
    ...overrides,
  });
  const along = featuresOf(problem, 1, 1e-4).filter((feature) => feature.axis === axis);
  return along.reduce((a, b) => (b.count > a.count ? b : a), { count: 0 });
}

const ROLES = [
  (datum) => ({ initial: { u: `cos(x) + ${datum}` } }),
  (datum) => ({ equations: `u_t = laplacian(u) + t*${datum}` }),
  (datum) => ({ equations: `u_t = (1 + ${datum})*laplacian(u)` }),
];
/** Of the square of the distance from the centre, in widths. */
const BUMPS = [
  (r2) => `exp(-${r2})`,
  (r2) => `1/(1 + ${r2})`,
  (r2) => `(${r2} < 1 ? 1 : 0)`,
  (r2) => `max(0, 1 - ${r2})`,
];

test("a bump is found wherever it lies and however narrow it is, in one to three dimensions", () => {
  const centres = fc.array(fc.integer({ min: 1000, max: 9000 }), { minLength: 1, maxLength: 3 });
  const property = fc.property(
    centres,
    fc.integer({ min: 2, max: 6 }),
    fc.constantFrom(...BUMPS),
    fc.constantFrom(...ROLES),
    (centre, digits, bump, role) => {
      const squares = centre.map((each, axis) => `(${AXES[axis]} - ${each / 1e4})^2`);
      const axis = centre.length - 1;
      const { at, count } = finest(centre.length, axis, role(bump(`(${squares.join(" + ")})*1e${2 * digits}`)));
      expect(Math.abs(at - centre[axis] / 1e4) * 10 ** digits).toBeLessThan(3);
      expect(count / 10 ** digits).toSatisfy((cellsInWidth) => cellsInWidth > 0.45 && cellsInWidth < 8);
    },
  );
  fc.assert(property, { seed: 12, numRuns: ALL ? 300 : 16, endOnFailure: true });
});

test("a bump is found where the terms of its argument cancel", () => {
  const { at, count } = finest(1, 0, { initial: { u: "1 + exp(-1e8*(x^2 - 0.8274*x + 0.4137^2))" } });
  expect([at, count > 5e3]).toEqual([expect.closeTo(0.4137, 3), true]);
});

test("a faint ripple asks for over four cells a period, unless it is far below the tolerance", () => {
  const cells = (height) => finest(1, 0, { initial: { u: `1 + x + ${height}*cos(128*pi*x)` } }).count;
  expect(cells(1e-3) / 64).toSatisfy((each) => each > 3.5 && each < 6);
  expect(cells(1e-7)).toBe(0);
});

test("a patch on a side is found along that side and in time", () => {
  const boundary = { all: "u_n = (abs(y - 0.57) < 1e-3 and abs(t - 0.3) < 1e-5 ? 1 : 0)" };
  expect(finest(2, 1, { boundary })).toMatchObject({ count: expect.closeTo(1000), jump: 1 });
  expect(finest(2, 2, { boundary })).toMatchObject({ count: expect.closeTo(1e5, 0), at: expect.closeTo(0.3) });
});

test.each(["sin(pi*x)*exp(-x)", "sqrt(x)", "x < 0.37 ? 1 : 10"])("%s asks for no fine grid", (u) => {
  expect(finest(1, 0, { initial: { u } }).count).toBeLessThan(16);
});

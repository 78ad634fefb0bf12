// Polynomial systems that are built from their solutions.
import { expect, test } from "vitest";
import { designSymbol } from "../../../src/analyze/design/family.ts";
import { solutionsOf } from "../../../src/analyze/design/systems.ts";
import { parse } from "../../../src/symbolic/parse.ts";

const unknowns = ["x", "y"].map(designSymbol);

const solve = (...texts) => [
  ...solutionsOf({
    equations: texts.map((text) => parse(text, { names: [], lookup: designSymbol })),
    unknowns,
    values: () => Number.NaN,
    declared: new Map(),
  }),
];

test.each([1, 2, 3, 4, 5, 6])("every real solution is found, and no other (seed %i)", (seed) => {
  let state = seed;
  const next = () => {
    state = (state * 48271) % 2147483647;
    return 1 + (state % 9);
  };
  const [a, b, c, d, e] = [next(), next(), next(), next(), next()];
  // In p = x + a y and q = x - y, one equation has three real roots in p, and the other then gives q.
  const [p, q] = [`(x + ${a}*y)`, "(x - y)"];
  const [f, g] = [`(${p}^2 - ${b} - 1/2)*(${p} - ${c})*(${p}^2 + ${d})`, `${q} - ${e}*${p}^2`];
  const found = solve(`${f} + x*(${g})`, g).map(({ at }) => unknowns.map(at));
  const roots = [-Math.sqrt(b + 0.5), Math.sqrt(b + 0.5), c].sort((u, v) => u - v);
  expect(found.map(([x, y]) => [x + a * y, x - y]).sort(([u], [v]) => u - v)).toEqual(
    roots.map((root) => [expect.closeTo(root, 9), expect.closeTo(e * root ** 2, 9)]),
  );
});

test("a line and a point beside it are both found, and a zero of a denominator is not", () => {
  expect(
    solve("x*(x - 1)", "x*(y - 2)")
      .map(({ free }) => free.size)
      .sort(),
  ).toEqual([0, 1]);
  expect(solve("(x^2 - 1)/(y - 1)", "x - y").map(({ at }) => unknowns.map(at))).toEqual([[-1, -1]]);
});

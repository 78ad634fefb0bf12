import fc from "fast-check";
import { expect, test } from "vitest";
import { boundsOf, valuesOf } from "../../../src/numerics/functions/interval.ts";
import { breaksOf } from "../../../src/numerics/functions/scan.ts";
import { evaluate } from "../../../src/symbolic/evaluate.ts";
import { sym } from "../../../src/symbolic/expr.ts";
import { FUNCTIONS } from "../../../src/symbolic/functions.ts";
import { parse, scopeOf } from "../../../src/symbolic/parse.ts";
import { tapeOf } from "../../../src/symbolic/tape.ts";
import { formulas } from "../../symbolic/formulas.ts";

const [a, b] = [sym("a"), sym("b")];
const read = (text) => parse(text, scopeOf(Object.entries({ a, b, u: sym("u") })));
const tape = (text) => tapeOf([read(text)], [a, b]);

const number = (min, max) => fc.integer({ min: min * 1000, max: max * 1000 }).map((n) => n / 1000);
const side = fc.tuple(number(-4, 4), number(0, 3), number(0, 1));

function expectEnclosed(text, ...sides) {
  const point = sides.map(([from, width, share]) => from + share * width);
  const value = evaluate(read(text), (symbol) => point[symbol === a ? 0 : 1]);
  if (!Number.isFinite(value)) return;
  const box = sides.map(([from, width]) => [from, from + width]);
  const [[lo, hi]] = boundsOf(tape(text), box);
  const slack = 1e-12 * (1 + Math.abs(value));
  expect(value).toBeGreaterThanOrEqual(lo - slack);
  expect(value).toBeLessThanOrEqual(hi + slack);
  expect(Math.abs(valuesOf(tape(text), point)[0] - value)).toBeLessThanOrEqual(slack);
}

test("the bounds of a random formula hold its values", () => {
  fc.assert(
    fc.property(formulas, side, side, ({ text }, p, q) => expectEnclosed(text, p, q)),
    { seed: 12, numRuns: 200 },
  );
});

const CALLS = [...FUNCTIONS]
  .filter(([, { internal }]) => !internal)
  .map(([name, { arity }]) => (arity === 1 ? `${name}(a)` : `${name}(a, ${name === "atan2" ? "b" : 0.6})`));

test.each([...CALLS, "a^b", "a^-2", "a^-3", "a^5", "sqrt(a)", "a < b ? a : -b", "a >= 0 and b <= 1 or a > b ? 1 : 0"])(
  "the bounds of %s hold its values",
  (text) => {
    fc.assert(
      fc.property(side, side, (p, q) => expectEnclosed(text, p, q)),
      { seed: 12, numRuns: 60 },
    );
  },
);

test("bounds see a pulse that is a billionth of the interval wide, and only where it is", () => {
  const pulse = tape("exp(-((a - 0.7)/1e-9)^2)");
  expect(boundsOf(pulse, [[0, 1]])).toEqual([[0, 1]]);
  expect(boundsOf(pulse, [[0, 0.69]])).toEqual([[0, 0]]);
});

test.each([
  ["a > 6 and a < 6.2 ? 1 : 0", [6, 6.2]],
  ["abs(a - 3) < 1e-11 ? u : 0", [3 - 1e-11, 3 + 1e-11]],
  ["exp(-((a - 7)/1e-6)^2) > exp(-1) ? 1 : 0", [7 - 1e-6, 7 + 1e-6]],
  ["sign(sin(a))", [Math.PI, 2 * Math.PI, 3 * Math.PI]],
  ["mod(a, 4) < 1 ? 1 : 0", [1, 4, 5, 8, 9]],
  ["a < 2.5 ? floor(a) : 0", [1, 2, 2.5]],
  ["b < 0.5 and a > 6 ? 1 : 0", [6]],
  ["b < a - 3 ? 1 : 0", [3, 4]],
  ["u > a ? 1 : 0", []],
  ["a*a - 2*a + 1 < -1e-12 ? 1 : sin(a)", []],
])("the breaks of %s", (text, breaks) => {
  const box = [
    [0, 10],
    [0, 1],
  ];
  expect(breaksOf(tape(text), box, 0)).toEqual(breaks.map((at) => expect.closeTo(at, 13)));
});

test("too many breaks are reported as such", () => {
  expect(breaksOf(tape("floor(1e9*a)"), [[0, 1]], 0)).toBeUndefined();
});

// A formula with branches is zero only if it is so on all of them.
import { expect, test } from "vitest";
import { sym } from "../../src/symbolic/expr.ts";
import { parse, scopeOf } from "../../src/symbolic/parse.ts";
import { isZero } from "../../src/symbolic/simplify.ts";

const scope = scopeOf(["a", "b"].map((name) => [name, sym(name)]));

test.each([
  ["abs(a) - a", false],
  ["sign(a) - 1", false],
  ["floor(a)", false],
  ["ceil(a) - 1", false],
  ["min(a, 1) - a", false],
  ["a > 1e6 ? 1 : 0", false],
  ["sin(a)^2 + cos(a)^2 - 1 + (abs(a - 5) < 1e-3 ? b : 0)", false],
  ["sign(a)*a - abs(a)", true],
  ["max(a, b) + min(a, b) - a - b", true],
  ["abs(a*b) - abs(a)*abs(b)", true],
])("whether %s is zero: %s", (text, expected) => {
  expect(isZero(parse(text, scope))).toBe(expected);
});

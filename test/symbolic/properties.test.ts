// Every transformation keeps the value at random points. The oracle is a plain closure, built beside each text.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { factor } from "../../src/analyze/algebra/factored.ts";
import { differentiate } from "../../src/symbolic/differentiate.ts";
import { evaluate } from "../../src/symbolic/evaluate.ts";
import { collect, expand } from "../../src/symbolic/expand.ts";
import { add, dot, mul, num, sub, sum, sym, ZERO } from "../../src/symbolic/expr.ts";
import { solve } from "../../src/symbolic/linear.ts";
import { parse, scopeOf } from "../../src/symbolic/parse.ts";
import { print } from "../../src/symbolic/print.ts";
import { series } from "../../src/symbolic/series.ts";
import { areEqual, simplify } from "../../src/symbolic/simplify.ts";
import { substitute } from "../../src/symbolic/traverse.ts";
import { formulas } from "./formulas.ts";

const [a, b] = [sym("a"), sym("b")];
const scope = scopeOf(Object.entries({ a, b, lambda: a }));
const read = (text) => parse(text, scope);
const coordinate = fc.integer({ min: 30, max: 130 }).map((n) => n / 100);
const at = (e, p, q) => evaluate(e, (symbol) => (symbol === a ? p : q));
function near(found, wanted, tolerance = 1e-9) {
  expect(Math.abs(found - wanted)).toBeLessThan(tolerance * (1 + Math.abs(wanted)));
}

describe("the value is kept by", () => {
  test.each(
    Object.entries({
      parsing: (e) => e,
      expanding: expand,
      simplifying: simplify,
      factoring: factor,
      collecting: (e) => sum([...collect(e, (symbol) => symbol === a)].map((term) => mul(...term))),
    }),
  )("%s", (_, transform) => {
    fc.assert(
      fc.property(formulas, coordinate, coordinate, ({ text, value }, p, q) =>
        near(at(transform(read(text)), p, q), value(p, q)),
      ),
    );
  });

  test("substitution", () => {
    fc.assert(
      fc.property(formulas, coordinate, ({ text, value }, q) =>
        near(at(substitute(read(text), a, read("b/2")), 0, q), value(q / 2, q)),
      ),
    );
  });
});

test("what is printed reads back with the same value", () => {
  fc.assert(
    fc.property(formulas, coordinate, ({ text, value }, p) => near(at(read(print(read(text))), p, 0.7), value(p, 0.7))),
  );
});

test("a derivative matches a difference quotient", () => {
  fc.assert(
    fc.property(formulas, coordinate, ({ text, value }, p) => {
      near(at(differentiate(read(text), a), p, 0.7), (value(p + 1e-5, 0.7) - value(p - 1e-5, 0.7)) / 2e-5, 1e-5);
    }),
  );
});

test("sums and products are canonical", () => {
  fc.assert(
    fc.property(formulas, formulas, formulas, (...texts) => {
      const [x, y, z] = texts.map(({ text }) => read(text));
      expect(add(add(x, y), z)).toBe(add(z, add(y, x)));
      expect(mul(x, y)).toBe(mul(y, x));
      expect(sub(x, x)).toBe(ZERO);
    }),
  );
});

test("a solved linear system holds exactly", () => {
  const row = fc.array(
    fc.integer({ min: -5, max: 5 }).map((n) => num(n)),
    { minLength: 3, maxLength: 3 },
  );
  fc.assert(
    fc.property(fc.tuple(row, row, row), row, (rows, right) => {
      const A = rows.map((entries, i) => entries.map((entry, j) => (i === j ? add(entry, read("sqrt(2)*7")) : entry)));
      const x = solve(
        A,
        right.map((entry) => [entry]),
      ).flat();
      for (const [i, entries] of A.entries()) expect(simplify(dot(entries, x))).toBe(right[i]);
    }),
    { numRuns: 30 },
  );
});

test.each([
  ["tan(a)", 5, "a + a^3/3 + 2*a^5/15"],
  ["1/sin(a)^2", 2, "1/a^2 + 1/3 + a^2/15"],
  ["a/(exp(a) - 1)", 4, "1 - a/2 + a^2/12 - a^4/720"],
  ["sqrt(1 + b*a)", 2, "1 + b*a/2 - b^2*a^2/8"],
])("the series of %s", (text, highest, wanted) => {
  const terms = series(read(text), a, highest).map(({ power, coefficient }) => mul(coefficient, read(`a^(${power})`)));
  expect(areEqual(sum(terms), read(wanted))).toBe(true);
});

test("results that other libraries get wrong", () => {
  expect(substitute(simplify(read("(1 - a/2)/(1 + a/2)")), a, num(1))).toBe(num(1, 3));
  expect(at(simplify(read("1/2 - (a + 1)/(a - 1)")), 3)).toBe(-1.5);
  expect(print(simplify(read("1/2 - sqrt(3)/6")))).toBe("1/2 - sqrt(3)/6");
  expect(substitute(differentiate(read("(a^(1/2) + a)^3"), a), a, num(9))).toBe(num(504));
  expect(differentiate(read("1e-16*a^2"), a)).toBe(read("2e-16*a"));
  expect(at(simplify(read("(a^2)^(1/2)")), -2)).toBe(2);
});

test("factoring finds the factors", () => {
  expect(factor(read("(a^2 + a - 2)/24"))).toBe(mul(num(1, 24), read("a - 1"), read("a + 2")));
});

// Formulas are read back by mathjs, which shares no algebra with their writer.
import fc from "fast-check";
import { expect, test } from "vitest";
import { concise } from "../../../src/analyze/algebra/concise.ts";
import { areIdentical } from "../../../src/analyze/algebra/identities.ts";
import { expand } from "../../../src/symbolic/expand.ts";
import { sym } from "../../../src/symbolic/expr.ts";
import { parse, scopeOf } from "../../../src/symbolic/parse.ts";
import { math } from "../support.ts";

const SCOPES = { w: "scheme", v: "scheme", a: "problem", nu: "number", h: "grid", theta: "wave", G: "wave" };
const scope = scopeOf(Object.entries(SCOPES).map(([name, owner]) => [name, sym(name, owner)]));
const read = (text) => expand(parse(text, scope));

test.each([
  "1 - 4*nu^2*(1 - nu^2)*sin(theta/2)^4",
  "1 - 4*abs(nu)*(1 - abs(nu))*sin(theta/2)^2",
  "(w - 1/2)*a*h",
  "1/(2*(v - 2*w))",
  "(3 + sqrt(3))/6",
  "(G + w)^3",
  "(G - 1)*(G^2 - 2*nu*G + 1)",
  "sqrt(6)*h/abs(a)",
  "h/sqrt(w*(1 - v))",
])("%s is found again once it is multiplied out", (text) => {
  expect(concise(read(text))).toBe(text);
});

test.each([
  ["4*(1 - nu^2)*sin(theta/2)^2*(1 - sin(theta/2)^2)", "(1 - nu^2)*sin(theta)^2"],
  ["nu*(1 - 2*sin(theta/2)^2)", "nu*cos(theta)"],
  ["1/(2 + sqrt(3)) + 1", "3 - sqrt(3)"],
  ["(1 - w^2)/(1 + w)", "1 - w"],
  ["nu*abs(nu)^2", "nu^3"],
])("%s is written %s", (given, wanted) => {
  expect(concise(read(given))).toBe(wanted);
});

test("the check of a form tells apart what differs only for a negative speed or by the angle", () => {
  expect(areIdentical(read("abs(nu)^3"), read("nu^3"))).toBe(false);
  expect(areIdentical(read("cos(theta)"), read("1 - sin(theta/2)^2"))).toBe(false);
  expect(areIdentical(read("sin(theta)^2"), read("4*sin(theta/2)^2 - 4*sin(theta/2)^4"))).toBe(true);
});

test("any formula keeps its value", () => {
  const atoms = [
    ...Object.keys(SCOPES).slice(0, 5),
    "G",
    "abs(nu)",
    "sqrt(3)",
    "sin(theta/2)",
    "cos(theta/2)",
    "sqrt(h)",
  ];
  const whole = fc.integer({ min: -4, max: 4 }).filter(Boolean);
  const term = fc
    .tuple(whole, fc.integer({ min: 1, max: 3 }), fc.array(fc.constantFrom(...atoms), { maxLength: 3 }))
    .map(([top, bottom, factors]) => [`(${top}/${bottom})`, ...factors].join("*"));
  const sum = fc.array(term, { minLength: 1, maxLength: 3 }).map((terms) => `(${terms.join(" + ")})`);
  const at = { w: 0.37, v: -1.21, a: -0.83, nu: -0.59, h: 0.71, theta: 2.3, G: 1.13 };
  fc.assert(
    fc.property(sum, sum, sum, (p, q, r) => {
      fc.pre(Math.abs(math.evaluate(r, at)) > 1e-6);
      for (const text of [`${p}*${q}`, `${p}*${q}/${r}`, `${p} - ${q}/${r}`]) {
        const ratio = math.evaluate(`(${concise(read(text))} - (${text}))/(1 + abs(${text}))`, at);
        expect(ratio, text).toBeCloseTo(0, 8);
      }
    }),
    { seed: 7, numRuns: 60 },
  );
});

// A formula is zero only if it is so on all its branches, and also where no function has levelled off.

import { run } from "schemegen";
import { expect, test } from "vitest";
import { sym } from "../../src/symbolic/expr.ts";
import { parse, scopeOf } from "../../src/symbolic/parse.ts";
import { isZero } from "../../src/symbolic/simplify.ts";

const scope = scopeOf([
  ["a", sym("a")],
  ["b", sym("b")],
  ["x", sym("x", "variable")],
]);

test.each([
  ["abs(a) - a", false],
  ["sign(a) - 1", false],
  ["floor(a)", false],
  ["ceil(a) - 1", false],
  ["min(a, 1) - a", false],
  ["a > 1e6 ? 1 : 0", false],
  ["sin(a)^2 + cos(a)^2 - 1 + (abs(a - 5) < 1e-3 ? b : 0)", false],
  ["1 - tanh(200*x)", false],
  ["1 - tanh(200*a)", false],
  ["1 + tanh(200*(x - 1000))", false],
  ["tanh(200*(x - 5)) - tanh(200*(x - 5.1))", false],
  ["erf(100*(a - 3)) + 1", false],
  ["exp(-1e5*x^2)", false],
  ["exp(-30*(a - 8)^2)", false],
  ["sin(x)^2 + cos(x)^2 - 1 + exp(-300*(x - 1000)^2)", false],
  ["sqrt(x^2) - x", false],
  ["acos(cos(x)) - x", false],
  ["(x > 1000 ? 0 : 1) - 1", false],
  ["abs(x - 1000) + x - 1000", false],
  ["sin(3*x) - 3*sin(x) + 4*sin(x)^3", true],
  ["tanh(20*x)^2 + sech(20*x)^2 - 1", true],
  ["exp(a*x)*exp(b*x) - exp((a + b)*x)", true],
  ["sign(x)*x - abs(x)", true],
  ["sqrt(a*b)/b - sqrt(a/b)", true],
  ["sin(pi/6) - 1/2", true],
  ["sign(a)*a - abs(a)", true],
  ["max(a, b) + min(a, b) - a - b", true],
  ["abs(a*b) - abs(a)*abs(b)", true],
])("whether %s is zero: %s", (text, expected) => {
  expect(isZero(parse(text, scope))).toBe(expected);
});

test("elements keep a coefficient that has levelled off to zero over much of the domain", async () => {
  const problem = {
    name: "absorber",
    equations: "u_t = -(1 - tanh(200*x))*u",
    domain: { x: [-1, 1] },
    time: [0, 1],
    boundary: { all: [] },
    initial: { u: 1 },
    exact: { u: "exp(-(1 - tanh(200*x))*t)" },
  };
  expect((await run("p2-galerkin", problem, { cells: 800, dt: 0.05 })).errors.u.max).toBeLessThan(0.01);
});

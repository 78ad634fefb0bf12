// Probes that integrate over a part of the domain, against the exact integral of exp(x).
import { compile, run } from "schemegen";
import { expect, test } from "vitest";
import { THOROUGH } from "../../support.ts";

const rod = (part, rest = {}) => ({
  name: "rod",
  equations: "u_t = u_xx",
  domain: { x: [0, 1] },
  time: [0, 0.01],
  initial: { u: "exp(x)" },
  boundary: { all: "u = exp(x + t)" },
  probes: { part },
  ...rest,
});
const PART = "integral(x < 0.37 ? u : 0)";

test.each([
  ["fd4-rk4", 1e-7],
  ...(THOROUGH
    ? [
        ["muscl-ssp2", 1e-3],
        ["hermite-gauss", 1e-6],
      ]
    : []),
])("%s parts the cell that holds the edge", async (scheme, bound) => {
  const { createSolver } = await compile(scheme, rod(PART));
  expect(Math.abs(createSolver({ cells: 16, dt: 1e-4 }).probes().part - Math.expm1(0.37))).toBeLessThan(bound);
});

test.runIf(THOROUGH).each([
  ["chebyshev-radau", rod(PART)],
  ["fd2-cn", rod("integral(x < 0.37 + t ? u : 0)")],
  ["fd2-cn", rod("at(u, 0)", { equations: "u_t = u_xx + integral(x < 0.37 + t ? u : 0)" })],
])("%s warns of an edge that it cannot follow", async (scheme, problem) => {
  const { warnings } = await run(scheme, problem, { cells: 8, dt: 0.01 });
  expect(warnings.join()).toMatch(/a jump that the quadrature cannot follow/);
});

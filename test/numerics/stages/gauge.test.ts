import { compile } from "schemegen";
import { expect, test } from "vitest";
import { manufactured, THOROUGH } from "../../support.ts";

// The exact p has the mean 0.
const floating = manufactured({
  equations: ["u_t = u_xx + p", "p_xx = u_xx"],
  domain: { x: [0, 1] },
  exact: { u: "exp(x - t)", p: "exp(-t)*(exp(x) - exp(1) + 1)" },
  boundary: { all: ["u = exact", "p_x = exact"] },
});
const uneven = {
  name: "uneven",
  extends: "fd4-esdirk4",
  space: { differences: { order: 4 }, mesh: { map: "s*(1 + s)/2" } },
};

test.runIf(THOROUGH).each([
  ["on an uneven mesh", uneven],
  ["at the midpoints of cells", "qsc-gauss"],
])("the mean of a floating field keeps the order 4 %s", async (_, scheme) => {
  const { createSolver } = await compile(scheme, floating);
  const [coarse, fine] = [10, 20].map((cells) => createSolver({ cells, dt: 0.002 }).advance(0.02).errors().p.max);
  expect(Math.log2(coarse / fine)).toBeGreaterThan(3.4);
});

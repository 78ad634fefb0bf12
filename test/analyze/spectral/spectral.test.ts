// What is analyzed of a scheme with a global basis.
import { converge, inspect } from "schemegen";
import { expect, test } from "vitest";
import { declare, ENDS, expectOrder, manufactured } from "../../support.ts";
import { model } from "../support.ts";

test("the error of a splitting shows where the flux is a square", async () => {
  expect((await inspect("fourier-strang", "kuramoto-sivashinsky")).order.time).toBe(2);
});

test("a tableau has its limit, its factor and its region", async () => {
  const { stepLimit, amplification, region } = await inspect(
    declare({ fourier: true }, "rk4"),
    model("u_t + u_x = 0"),
    { cells: 16, dt: 0.01 },
  );
  // It is stable on the imaginary axis up to sqrt(8), and the shortest wave has k = 16 pi.
  expect(stepLimit.dt * 16 * Math.PI).toBeCloseTo(Math.sqrt(8), 2);
  expect(amplification.factor).toBe("1 + z + z^2/2 + z^3/6 + z^4/24");
  expect(Math.max(...region.points.map(([, im]) => im))).toBeCloseTo(0.16 * Math.PI, 5);
});

test("other steps say what does not apply", async () => {
  const { stepLimit, amplification, region, stepError } = await inspect("fourier-etdrk4", model("u_t = u_xx"));
  for (const part of [stepLimit, amplification, region, stepError]) expect(part.status).toBe("not applicable");
});

test("the ends cost a tableau the same order as with stencils", async () => {
  const problem = manufactured({ equations: ["u_t = u_xx"], time: [0, 1], boundary: ENDS.Neumann });
  const { order } = await converge("chebyshev-radau", problem, { cells: 32, dt: 1 / 8, refine: "time", levels: 2 });
  expect(order.expected).toBe(4.5);
  expectOrder(order.observed, 4.5);
});

test("no order in h is expected, and an ill-posed equation gets its warning", async () => {
  const { order, warnings } = await converge("fourier-etdrk4", model("u_t = -u_xx/1000"), {
    cells: 4,
    dt: 0.1,
    refine: "space",
    levels: 2,
  });
  expect(order.expected).toBe("spectral");
  expect(warnings.join()).toMatch("ill posed");
});

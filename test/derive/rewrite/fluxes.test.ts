// Differences in flux form, against conservation and against solutions with kinks and fronts.
import { compile, inspect } from "schemegen";
import { expect, test } from "vitest";
import { prepare } from "../../../src/study/load/prepare.ts";
import {
  declare,
  ENDS,
  expectOrder,
  failure,
  manufactured,
  maxError,
  periodic,
  spaceOrder,
  WITH_VELOCITY,
} from "../../support.ts";

const whole = (order) => ({ differences: { order, conservative: true } });
const equations = "u_t + diff(u^2/2, x) = diff((2 + sin(x) + u^2/4)*u_x, x)/4";
const layers = {
  name: "layers",
  equations: "u_t = diff(k*u_x, x)",
  definitions: { k: "x < 0 ? 1 : 4" },
  domain: { x: [-1, 1] },
  time: [0, 0.25],
  initial: { u: "exact" },
  boundary: { all: "u = exact" },
  // The value and the flux are continuous at x = 0.
  exact: { u: "exp(-4*t)*(x < 0 ? sin(2*x) + cos(2*x) : sin(x)/2 + cos(x))" },
};
const square = { domain: { x: [0, 1], y: [0, 1] }, exact: { u: "sin(2*x - t)*cos(y + t)" } };
const leapfrog = { name: "waves", extends: "fd2-leapfrog", space: whole(2) };

test.each([
  ["with Robin ends", "fd2-flux", manufactured({ equations, boundary: ENDS.Robin }), 2],
  ["of fourth order with Neumann ends", declare(whole(4)), manufactured({ equations, boundary: ENDS.Neumann }), 4],
  ["with a stored quantity", "fd2-flux", periodic({ equations: "2*diff(u + u^3, t) = diff(exp(u)*u_x, x)" }), 2],
  ["across a jump", "fd2-flux", layers, 2],
  ["for waves", leapfrog, manufactured({ ...WITH_VELOCITY, equations: "u_tt = diff((1 + x)*u_x, x)" }), 2],
  [
    "in a plane",
    "fd2-flux",
    manufactured({ ...square, equations: "u_t = diff((1 + y)*u_x + u_y/4, x) + laplacian(u^3)" }),
    2,
  ],
])("the order holds %s", async (_, scheme, problem, order) => {
  expectOrder(await spaceOrder(scheme, problem, problem.domain.y ? 10 : 32, (n) => 1 / (4 * n)), order);
});

test.each([2, 4])("order %i keeps the mass to round-off, also through a definition", async (order) => {
  const problem = periodic({
    equations: "u_t = gain",
    definitions: { gain: "diff((2 + sin(x))*u*u_x - u^3, x)" },
    manufactured: false,
    invariants: { mass: "u" },
    initial: { u: "2 + sin(x) + cos(3*x)/2" },
    exact: undefined,
  });
  const solver = (await compile(declare(whole(order)), problem)).createSolver({ cells: 12, dt: 0.05 }).advance();
  expect(solver.invariants().mass).toBeCloseTo(4 * Math.PI, 12);
});

test("the front of a degenerate diffusion moves at its true speed", async () => {
  // Barenblatt's solution.
  const problem = {
    ...layers,
    equations: "u_t = diff(2*u*u_x, x)",
    domain: { x: [-6, 6] },
    time: [1, 3],
    exact: { u: "max(0, 1 - x^2/(12*t^(2/3)))/t^(1/3)" },
  };
  const solver = (await compile("fd2-flux", problem)).createSolver({ cells: 240, dt: 0.02 }).advance();
  expect(maxError(solver)).toBeLessThan(5e-3);
});

test("the analysis expects the full order with a condition on the slope", async () => {
  const report = await inspect(declare(whole(4)), manufactured({ equations, boundary: ENDS.Neumann }));
  expect(report.order.expected.space).toBe(4);
});

test.each([
  ["fd2-cn", layers, /equations\[0\]: .* may jump in x.* conservative: true/],
  ["chebyshev-radau", layers, /may jump in x/],
  ["fd2-cn", { ...layers, equations: "u_t = laplacian(k*u)" }, /may jump in x/],
  ["fd2-flux", { ...layers, equations: "u_t = -laplacian(diff(k*u_x, x))" }, /may jump in x/],
  ["fd2-flux", { ...layers, equations: "u_t = u_xx + diff(k, x)*u_x" }, /may jump in x/],
  ["fd2-flux", { ...layers, equations: "u_t = diff(k*u_x, x) + q" }, /unknown name "q"/],
  [declare(whole(2), "euler", { rewrite: { highestDerivative: 1 } }), layers, /plain central differences/],
  [declare({ ...whole(2), collocate: "midpoints" }), manufactured({ equations }), /conservative/],
  [declare({ differences: { compact: [-1, 0, 1], conservative: true } }), periodic(), /plain central differences/],
])("refusal %#", async (scheme, problem, message) => {
  expect((await failure(prepare(scheme, problem))).message).toMatch(message);
});

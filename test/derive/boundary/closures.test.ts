// The default closures add no growth: the step's spectrum with its end rows, and a long run of a wave.
import { compile } from "schemegen";
import { describe, expect, test } from "vitest";
import { eigenvalues } from "../../../src/analyze/algebra/eigenvalues.ts";
import { State } from "../../../src/analyze/problem/state.ts";
import { FrozenStep } from "../../../src/analyze/step/frozen.ts";
import { prepare } from "../../../src/study/load/prepare.ts";
import { declare, expectOrder, largest, manufactured, spaceOrder, splines, timeOrder } from "../../support.ts";

const problem = (equation, left, right) => ({
  name: "linear",
  equations: [equation],
  domain: { x: [0, 1] },
  time: [0, 1],
  initial: { u: "exp(-100*(x - 1/2)^2)", ...(equation.includes("u_tt") && { u_t: 0 }) },
  boundary: { left, right },
});

/** The midpoint rule maps the left half-plane onto the unit disc, so this tells of the operator in space. */
async function spectralRadius(space, declared, cells, dt) {
  const { program } = await prepare(declare(space, "midpoint"), declared);
  const state = new State(program);
  const step = new FrozenStep(state, [1 / cells]).onGrid([cells], () => state.places[0], dt);
  return Math.max(...eigenvalues(step).map((z) => Math.hypot(...z)));
}

describe.each([
  ...[2, 3, 4, 5, 7].map((degree) => splines(degree)),
  ...[2, 4, 6, 8].map((order) => ({ differences: { order } })),
  splines(3, { galerkin: true }),
  splines(2, { cancel: { errorOf: "u_xx" } }),
  splines(5, { cancel: { errorOf: "u_xx" } }),
  {
    basis: {
      knots: {
        offsets: [-2, -1, 0, 1, 2],
        u: [1, 26, 66, 26, 1],
        u_x: ["-5/h", "-50/h", 0, "50/h", "5/h"],
        u_xx: ["20/h^2", "40/h^2", "-120/h^2", "40/h^2", "20/h^2"],
      },
    },
  },
])("%j", (space) => {
  describe.each(["u = 0", "u_x = 0"])("with %s", (condition) => {
    test.each(["u_t = u_xx", "u_tt = u_xx"])("is stable on %s", async (equation) => {
      expect(await spectralRadius(space, problem(equation, [condition], ["u = 0"]), 24, 0.02)).toBeLessThan(1 + 1e-7);
    });
  });
});

test.each([splines(3), splines(5), ...[2, 4, 6].map((order) => ({ differences: { order } }))])(
  "%j is stable on advection",
  async (space) => {
    expect(await spectralRadius(space, problem("u_t + u_x = 0", ["u = 0"], []), 24, 0.02)).toBeLessThan(1 + 1e-7);
  },
);

test.each(["u = 0", "u_x = 0"])("differences of order 8 are stable on Schrödinger's equation with %s", async (end) => {
  const stated = problem("i*u_t + u_xx = 0", [end], ["u = 0"]);
  expect(await spectralRadius({ differences: { order: 8 } }, stated, 20, 2e-4)).toBeLessThan(1 + 1e-7);
});

const wave = (boundary) =>
  manufactured({ equations: ["u_tt = u_xx"], initial: { u: "exact", u_t: "exact" }, boundary });

test.each([1, 3])("Galerkin splines of degree %i keep their order with a condition on the velocity", async (degree) => {
  const absorbing = wave({ left: ["u = exact"], right: ["u_x + u_t = exact"] });
  expectOrder(await spaceOrder(declare(splines(degree, { galerkin: true })), absorbing, 16), degree + 1);
});

test("on a basis between ends, short steps do not magnify the misfit of a start value", async () => {
  const time = { form: "u_tt = F", formula: "u[n+1] = 2*u[n] - u[n-1] + dt^2*F[n]", start: { taylor: 2 } };
  expectOrder(await timeOrder(declare(splines(5), time), wave({ all: ["u = exact"] }), 12, 1 / 128), 2);
});

describe.each([2, 4, 6, 8])("differences of order %i on a third derivative", (order) => {
  const space = { differences: { order } };
  test.each([
    ["u_t + u_xxx = 0", ["u = 0"], ["u = 0", "u_x = 0"]],
    ["u_t + u_xxx = 0", ["u = 0"], ["u = 0", "u_xx = 0"]],
    ["u_t + 20*u_x = u_xxx", ["u = 0", "u_x = 0"], ["u = 0"]],
  ])("are stable on %s with %j and %j", async (...stated) => {
    expect(await spectralRadius(space, problem(...stated), 25, 2e-5)).toBeLessThan(1);
  });
});

test("differences of order 6 keep their order on the equation of Korteweg and de Vries", async () => {
  const boundary = { left: ["u = exact"], right: ["u = exact", "u_x = exact"] };
  const kdv = manufactured({ equations: ["u_t + u*u_x + u_xxx = 0"], boundary, time: [0, 0.05] });
  expectOrder(await spaceOrder(declare({ differences: { order: 6 } }), kdv, 20, () => 0.001), 6);
});

test.each([splines(5), { differences: { order: 6 } }])(
  "%j brings a pulse back after fifty round trips",
  async (space) => {
    const { createSolver } = await compile(declare(space, "gauss2"), problem("u_tt = u_xx", ["u = 0"], ["u = 0"]));
    const solver = createSolver({ cells: 80, dt: 0.005 }).advance(100);
    expect(largest(solver.values())).toBeCloseTo(1, 1);
  },
);

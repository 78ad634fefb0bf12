// Observed orders on manufactured problems, beside the classical ones.

import { compile, inspect, list } from "schemegen";
import { describe, expect, test } from "vitest";
import { judge } from "../../src/analyze/verdict.ts";
import { prepare } from "../../src/study/load/prepare.ts";
import {
  declare,
  distance,
  ENDS,
  expectOrder,
  manufactured,
  maxError,
  periodic,
  receding,
  spaceOrder,
  splines,
  thinned,
  timeOrder,
} from "../support.ts";

const knots = {
  offsets: [-1, 0, 1],
  u: ["1", "4", "1"],
  u_x: ["-3/h", "0", "3/h"],
  u_xx: ["6/h^2", "-12/h^2", "6/h^2"],
};
const pieces = [
  "(4*(1 - k*h^2)*s^3 + 3*k*h^2*s^4)/24",
  "(4 - k*h^2 + 12*s + 6*(2 + k*h^2)*s^2 - 12*s^3 - 3*k*h^2*s^4)/24",
];
const SPACES = [
  ["quadratic", splines(2), 2],
  ["cubic", splines(3), 2],
  ["quintic", splines(5), 4],
  ["trigonometric", { basis: { trigonometric: 3 } }, 2],
  ["pieces", { basis: { pieces, mirror: true } }, 2],
  ["table", { basis: { knots }, collocate: "knots" }, 2],
  ["differences 2", { differences: { order: 2 } }, 2],
  ["differences 6", { differences: { order: 6 } }, 6],
  ["Galerkin", splines(3, { galerkin: true }), 4],
];
const parameters = { k: -0.1 };

describe.each(SPACES)("%s, periodic", (name, space, order) => {
  const TABLEAUX = [
    ["euler", 1, 1 / 64],
    ["rk4", 4, 1 / 64],
    ["trapezoid", 2, 1 / 32],
    ["sdirk3", 3, 1 / 128],
    ["gauss2", 4, 1 / 32],
    ["radau3", 5, 1 / 32],
  ];

  test.each(
    thinned(
      TABLEAUX,
      2,
      SPACES.findIndex(([each]) => each === name),
    ),
  )("with %s has order %i in time", async (tableau, classical, dt) => {
    expectOrder(await timeOrder(declare(space, tableau, { parameters }), periodic(), 12, dt), classical);
  });

  test(`has order ${order} in space`, async () => {
    expectOrder(await spaceOrder(declare(space, "radau3", { parameters }), periodic(), 32), order);
  });
});

test.each([
  ["backward-euler", 1],
  ["midpoint", 2],
  ["explicit-midpoint", 2],
  ["heun", 2],
  ["sdirk2", 2],
  ["ssp3", 3],
  ["radau2", 3],
  ["gauss3", 6],
])("%s has order %i", async (tableau, order) => {
  expectOrder(await timeOrder(declare(splines(3), tableau), periodic(), 12, order === 6 ? 1 / 16 : 1 / 64), order);
});

const graded = { mesh: { map: "s + sin(2*pi*s)/20" } };
describe.each(
  [
    ...SPACES,
    ["quartic", splines(4), 4],
    ["septic", splines(7), 6, 16],
    ["differences 4", { differences: { order: 4 } }, 4],
    ["linear Galerkin", splines(1, { galerkin: true }), 2],
    ["corrected quadratic", splines(2, { cancel: { errorOf: ["u_x", "u_xx"] } }), 4],
    ["corrected cubic", splines(3, { cancel: { errorOf: "u_xx" } }), 4],
    ["corrected quintic", splines(5, { cancel: { errorOf: "u_xx" } }), 6, 16],
    ["graded cubic", splines(3, graded), 2],
    ["graded quintic", splines(5, graded), 4, 64],
    ["graded differences", { differences: { order: 4 }, ...graded }, 4],
  ].map(([name, space, order, cells = 32], k) => [name, space, order, cells, k]),
)("%s", (_, space, order, cells, k) => {
  test.each(thinned(Object.entries(ENDS), 3, k))(`keeps order ${order} with %s ends`, async (_, boundary) => {
    const scheme = declare(space, "radau3", { parameters });
    const problem = manufactured({ boundary, time: [0, 0.1] });
    // An end row of differences can be better than the interior on grids this coarse.
    expect(await spaceOrder(scheme, problem, cells, () => 1 / 640)).toBeGreaterThan(order - 0.25);
    expect(judge((await prepare(scheme, problem)).program).order.expected.space).toBe(order);
  });
});

describe("each catalogue scheme shows the orders that it claims, on a problem of no paper", () => {
  const problems = {
    "optimal-cubic-gauss": periodic({ equations: ["u_t + (1 + cos(x)/2)*u_x = (1 + sin(x)/4)*u_xx/2 - u/5"] }),
    "quartic-quasilinear": manufactured({
      equations: ["u_t + u^3*u_x + (1 + x/4)*u_xxx = 0"],
      boundary: { left: ["u = exact"], right: ["u = exact", "u_x = exact"] },
    }),
    "cubic-galerkin-4": periodic({
      equations: ["u_tt = (1 + sin(x)/4)*u_xx - sin(u)"],
      initial: { u: "exact", u_t: "exact" },
    }),
  };
  // Those with several levels, an energy or a moving boundary have tests of their own.
  const names = list()
    .schemes.map(({ name }) => name)
    .filter((name) => /cubic|quartic|quintic|qsc|keller|fd2-cn|fd4/.test(name) && name !== "cubic-stefan");

  test.each(thinned(names, 2))("%s", async (name) => {
    const problem = problems[name] ?? periodic();
    const { order, warnings } = await inspect(name, problem, { cells: 16, dt: 0.001 });
    expect(warnings).toEqual([]);
    const step = (cells) => (order.time === 1 ? 0.01 : 0.5) / cells ** Math.max(order.space / order.time, 2);
    expectOrder(await spaceOrder(name, problem, 24, step), order.space);
    // These two have an error term h^2 dt, as their notes say, so only a fine grid shows their order in dt.
    const [cells, dt] = ["qsc-cn0", "keller-box"].includes(name) ? [256, 1 / 16] : [12, 1 / 32];
    expectOrder(await timeOrder(name, problem, cells, order.time === 1 ? dt / 8 : dt), order.time);
  });

  test("cubic-stefan", async () => {
    expectOrder(await spaceOrder("cubic-stefan", receding, 80, () => undefined), 2);
  });

  test.each([
    ["optimal-cubic-gauss", "u_t + 3*u_x = (1 + x/4)*u_xx - u", 4],
    ["cubic-galerkin-cn", "u_t = u_xx - u^3", 4],
    ["modified-cubic-cn", "u_t + u*u_x = u_xx", 4],
    ["qsc-cn0", "u_t = u_xx", 4],
    ["keller-box", "diff((2 + sin(x + t))*u, t) = u_xx - u^2", 2],
    ["cubic-cn-nonuniform", "diff((2 + sin(x + t))*u, t) = u_xx - u^2", 2],
  ])("%s with Dirichlet ends, on %s", async (name, equation, order) => {
    expectOrder(
      await spaceOrder(name, manufactured({ equations: [equation], time: [0, 0.05] }), 24, (cells) => 0.3 / cells ** 2),
      order,
    );
  });
});

describe("linearization", () => {
  test.each([
    ["taylor", 2],
    [{ rule: "taylor", corrections: 1 }, 4],
    ["lagged", 1],
    [{ rule: "lagged", corrections: 1 }, 2],
    [{ rule: "lagged", corrections: 2 }, 3],
    ["explicit", 1],
    [{ rule: "explicit", corrections: 1 }, 2],
    ["fixed-point", 4],
  ])("%j leaves two-stage Gauss with order %i, as inspect says", async (linearize, order) => {
    const scheme = declare(splines(3), "gauss2", { linearize });
    expectOrder(await timeOrder(scheme, periodic(), 12, 1 / 64), order);
    expect((await inspect(scheme, periodic())).order.time).toBe(order);
  });
});

describe("classes of problems", () => {
  const second = { initial: { u: "exact", u_t: "exact" } };
  const clamped = { boundary: { all: ["u = exact", "u_x = exact"] } };
  const pair = { initial: { u: "exact", v: "exact" }, exact: { u: "2 + sin(2*x - t)", v: "cos(x + t)" } };
  const CASES = [
    [
      "cross-diffusion",
      {
        ...pair,
        equations: ["u_t = diff(u*u_x, x) + v_xx/4", "v_t = v_xx + diff(v*u_x, x)/3 - u*v"],
        boundary: { left: ["u = exact", "v_x = exact"], right: ["u_x + v = exact", "v = exact"] },
      },
      4,
    ],
    ["a nonlinear highest derivative", { equations: ["u_t = u_xx + atan(u_xx)/2"] }, 4],
    ["a nonlinear condition", { boundary: { left: ["u_x - u^3 = exact"], right: ["u = exact"] } }, 4],
    ["a damped wave", { ...second, equations: ["u_tt + u_t = u_xx - sin(u)"], boundary: ENDS.Robin }, 4],
    ["a mixed derivative", { equations: ["u_t - u_xxt + u_x + u*u_x = 0"] }, 4],
    ["a nonlinear stored quantity", { equations: ["diff(u + u^3/3, t) = u_xx"] }, 4],
    [
      "an elliptic constraint",
      { ...pair, equations: ["u_t = u_xx - v_x", "v_xx - v = u"], boundary: { all: ["u = exact", "v = exact"] } },
      4,
    ],
    ["advection", { equations: ["u_t + (1 + x)*u_x = 0"], boundary: { left: ["u = exact"], right: [] } }, 4],
    [
      "a third derivative",
      {
        equations: ["u_t + u*u_x + u_xxx = 0"],
        boundary: { left: ["u = exact"], right: ["u = exact", "u_x = exact"] },
      },
      3,
    ],
    ["a fourth derivative", { ...clamped, equations: ["u_t + u*u_x + u_xx + u_xxxx = 0"] }, 2],
    ["a beam", { ...second, equations: ["u_tt + u_xxxx = 0"], boundary: { all: ["u = exact", "u_xx = exact"] } }, 2],
  ];

  describe.each([
    ["quintic splines", splines(5)],
    ["differences of order 4", { differences: { order: 4 } }],
  ])("%s converge on", (_, space) => {
    test.each(CASES)("%s", async (_, overrides, order) => {
      const observed = await spaceOrder(
        declare(space),
        manufactured({ ...overrides, time: [0, 0.1] }),
        24,
        () => 1 / 640,
      );
      expect(observed).toBeGreaterThan(order - 0.3);
    });
  });

  test("a sixth derivative, with septic splines", async () => {
    expectOrder(await spaceOrder(declare(splines(7)), periodic({ equations: ["u_t = u_xxxxxx - u^3"] }), 24), 2);
  });

  test.each([
    ["reduction of order", declare(splines(3), "radau2", { rewrite: { highestDerivative: 2 } }), 2],
    ["Galerkin weights", declare(splines(3, { galerkin: true }), "radau3"), 4],
  ])("cubic splines take a fourth derivative by %s", async (_, scheme, order) => {
    const equations = ["u_t + u*u_x + u_xxxx = 0"];
    expectOrder(await spaceOrder(scheme, periodic({ equations }), 24), order);
    expectOrder(
      await spaceOrder(
        scheme,
        manufactured({ equations, boundary: { all: ["u = exact", "u_xx = exact"] } }),
        16,
        () => 1 / 512,
      ),
      order,
    );
  });
});

test.each([
  [
    "differences",
    declare(
      { differences: { order: 4 } },
      { formula: "u[n+1] = u[n] + dt/2*(u_t[n] + u_t[n+1]) + dt^2/12*(u_tt[n] - u_tt[n+1])" },
    ),
  ],
  ["Galerkin weights", "cubic-galerkin-4"],
])("a formula in u_tt keeps its order on diffusion with ends, with %s", async (_, scheme) => {
  expectOrder(await spaceOrder(scheme, manufactured(), 20, (cells) => 0.2 / cells), 4);
});

test.each([
  ["a wave, by the box scheme", "keller-box", { equations: ["u_tt = u_xx"], initial: { u: "exact", u_t: "exact" } }, 2],
  [
    "conditions that join two fields",
    declare({ differences: { order: 4 } }),
    {
      equations: ["u_t = u_xx", "v_t = v_xx"],
      initial: { u: "exact", v: "exact" },
      exact: { u: "sin(x + t)", v: "cos(2*x - t)" },
      boundary: { all: ["u - v = exact", "u_x + v_x = exact"] },
    },
    4,
  ],
  [
    "fields that differ by 10^18",
    "fd2-cn",
    {
      equations: ["u_t = u_xx - u*v", "v_t = v_xx + u/1e18 - v"],
      initial: { u: "exact", v: "exact" },
      exact: { u: "1e18*(2 + cos(x + t))", v: "cos(x - t)" },
      boundary: { all: ["u_x = exact", "v_x = exact"] },
    },
    2,
  ],
  [
    "nodes that are cosines",
    declare(splines(3), { tableau: { nodes: ["(1 - cos(pi/5))/2", "(1 - cos(3*pi/5))/2", 1] } }),
    {},
    2,
  ],
])("%s", async (_, scheme, overrides, order) => {
  expect(await spaceOrder(scheme, manufactured(overrides), 20, (cells) => 0.2 / cells)).toBeGreaterThan(order - 0.25);
});

test("a plain quintic declaration is fourth order on sin(pi x)", async () => {
  expectOrder(await spaceOrder(declare(splines(5, { collocate: "knots" })), "heat-sine", 20), 4);
});

test("the words that lift cubic splines with the equation lift quintic ones to sixth order", async () => {
  const scheme = declare(splines(5, { cancel: { errorOf: "u_xx", using: "equation" } }));
  expectOrder(await spaceOrder(scheme, periodic({ equations: ["u_t = u_xx - u_x"] }), 24), 6);
});

test("a weight for each class of term makes an implicit-explicit method", async () => {
  const scheme = declare({ differences: { order: 4 } }, { tableau: { theta: 1 }, terms: { nonlinear: { theta: 0 } } });
  const problem = periodic({ equations: ["u_t + u*u_x = u_xx"] });
  expect((await inspect(scheme, problem)).stages[0]).toMatchObject({ solves: "1", constantMatrix: true });
  expectOrder(await timeOrder(scheme, problem, 16, 1 / 64), 1);
});

test("a list of equal knots gives the uniform solution", async () => {
  const knots = Array.from({ length: 13 }, (_, j) => 0.2 + j / 8);
  for (const scheme of ["quintic-radau", "fd2-cn", "keller-box", "cubic-galerkin-cn"]) {
    const uniform = (await compile(scheme, manufactured())).createSolver({ cells: 12, dt: 0.05 }).advance();
    const listed = (await compile(scheme, manufactured(), { set: { knots } })).createSolver({ dt: 0.05 }).advance();
    expect(distance(uniform.values(), listed.values())).toBeLessThan(1e-6 * maxError(uniform));
  }
});

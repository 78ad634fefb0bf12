// The same declarations in two and three dimensions.
import { compile, converge, inspect, run } from "schemegen";
import { describe, expect, test } from "vitest";
import { prepare } from "../../src/study/load/prepare.ts";
import { declare, distance, expectOrder, manufactured, plane, spaceOrder, splines, WITH_VELOCITY } from "../support.ts";

const sides = { left: ["u = exact"], right: ["u_x + u = exact"], bottom: ["u_y = exact"], top: ["u_y + 2*u = exact"] };
const mixed = { ...plane, boundary: sides };
const torus = {
  ...plane,
  equations: ["u_t + u*u_x = u_xx + u_xy + u_yy"],
  domain: { x: [0, "2*pi"], y: [0, "2*pi"] },
  boundary: "periodic",
  exact: { u: "sin(x - t)*cos(y + t) + cos(x + 2*y)/3" },
};
const channel = {
  ...torus,
  boundary: { left: "periodic", right: "periodic", bottom: ["u = exact"], top: ["u_y = exact"] },
};
const box = { domain: { ...plane.domain, z: [0, 1] }, exact: { u: "sin(2*x - t)*cos(y + t)*exp(z/2)" } };
const solid = {
  ...plane,
  ...box,
  equations: ["u_t = laplacian(u) + u_xz/3 + u_yz/4 - u^2"],
  boundary: { ...sides, front: ["u_z = exact"], back: ["u = exact"] },
};
const pair = {
  ...plane,
  equations: ["u_t = laplacian(u) + v_xx/3 - u*v", "v_t = laplacian(v) + u_y"],
  initial: { u: "exact", v: "exact" },
  exact: { ...plane.exact, v: "cos(x + y - t)" },
  boundary: {
    left: ["u = exact", "v_x = exact"],
    right: ["u_x = exact", "v = exact"],
    bottom: ["u = exact", "v = exact"],
    top: ["u_y = exact", "v_y + u = exact"],
  },
};
const wave = {
  ...plane,
  ...WITH_VELOCITY,
  time: [0, 0.25],
  equations: ["u_tt = (1 + x/4 + y^2/5)*laplacian(u) - u^3"],
};
const plate = {
  ...plane,
  equations: ["u_t + laplacian(laplacian(u)) = 0"],
  boundary: {
    all: ["u = exact"],
    left: ["u_x = exact"],
    right: ["u_x = exact"],
    bottom: ["u_yy = exact"],
    top: ["u_yy = exact"],
  },
};

const [likeH, likeH2] = [(cells) => 0.2 / cells, (cells) => 0.1 / cells ** 2];

test.each([
  ["a different condition on each side", "fd2-cn", mixed, 12, likeH, 2],
  ["a torus", "fd2-cn", torus, 16, likeH, 2],
  ["a periodic channel", "fd2-cn", channel, 24, likeH, 2],
  ["a coupled pair", "fd2-cn", pair, 12, likeH, 2],
  ["a fourth-order equation", "fd2-cn", plate, 12, (cells) => 0.02 / cells, 2],
  ["three dimensions", "fd2-cn", solid, 8, likeH, 2],
  ["two steps", "fd2-bdf2", mixed, 12, (cells) => 0.1 / cells, 2],
  ["three levels", "three-level-linearized", mixed, 12, (cells) => 0.1 / cells, 2],
  ["a wave", "fd2-leapfrog", { ...wave, boundary: sides }, 12, likeH, 2],
  ["a wave in three dimensions", "fd2-leapfrog", { ...wave, ...box }, 10, likeH, 2],
  ["explicit stages", "fd4-rk4", pair, 10, likeH2, 4],
  [
    "explicit stages in three dimensions",
    "fd4-rk4",
    {
      ...solid,
      ...torus,
      equations: solid.equations,
      domain: { ...torus.domain, z: [0, "2*pi"] },
      exact: { u: "sin(x - t)*cos(y + z)" },
    },
    10,
    () => 0.01,
    4,
  ],
  ["coupled stages", declare({ differences: { order: 4 } }, "radau2"), mixed, 12, () => 0.005, 4],
  [
    "compact differences",
    "compact4-conservative",
    { ...torus, ...WITH_VELOCITY, equations: ["u_tt = laplacian(u) - u^3"] },
    12,
    (cells) => 2 / cells ** 2,
    4,
  ],
  [
    "compact differences with sides",
    declare({ differences: { compact: [-1, 0, 1] } }, "radau2"),
    mixed,
    12,
    () => 0.005,
    4,
  ],
  ["cubic splines", "cubic-cn-newton", mixed, 12, likeH, 2],
  ["trigonometric splines", "trig-cubic-cn", torus, 12, likeH, 2],
  ["corrected quadratic splines", "qsc-gauss", { ...plane, time: [0, 0.02] }, 12, () => 0.0025, 4],
  ["quintic splines", declare(splines(5), "radau2"), { ...mixed, time: [0, 0.02] }, 10, () => 0.0025, 4],
])("%s", async (_, scheme, problem, cells, step, order) => {
  expect(await spaceOrder(scheme, problem, cells, step)).toBeGreaterThan(order - 0.3);
});

describe("on a wave that tells the axes apart", () => {
  test.each([
    ["adi-compact4", wave, 12, 4],
    ["adi-compact4", { ...wave, ...box, time: [0, 0.4] }, 8, 4],
    ["lod-compact4-2d", wave, 24, 1],
    ["lod-compact4-3d", { ...wave, ...box }, 16, 1],
  ])("%s has its true order, case %#", async (scheme, problem, cells, order) => {
    expectOrder(await spaceOrder(scheme, problem, cells, (n) => 0.4 / n), order);
  });
});

test.each([
  ["fd2-leapfrog", wave, "diagonal"],
  ["fd4-rk4", pair, "diagonal"],
  ["lod-compact4-2d", wave, "lines"],
  ["adi-compact4", wave, "lines"],
  ["lod-compact4-2d", { ...wave, boundary: sides }, "bands"],
  ["fd2-cn", plane, "sparse"],
])("%s gets the cheapest solve that its structure allows, case %#", async (scheme, problem, solver) => {
  const { program } = await prepare(scheme, problem);
  for (const stage of program.step) expect(stage.matrix.solver).toBe(solver);
});

test("factors that are not iterated get a warning where they cost the order", async () => {
  const once = { name: "once", extends: "adi-compact4", linearize: "taylor" };
  expect((await inspect(once, wave, { cells: 8 })).warnings.join()).toMatch("the factors");
});

test("a problem that does not vary in y gives the solution in one dimension", async () => {
  const line = manufactured({ boundary: { left: ["u = exact"], right: ["u_x + u = exact"] } });
  const strip = {
    ...line,
    domain: { ...line.domain, y: [0, 1] },
    boundary: { ...line.boundary, bottom: "periodic", top: "periodic" },
  };
  const [one, two] = [
    await run("fd2-cn", line, { cells: 16, dt: 0.05 }),
    await run("fd2-cn", strip, { cells: "16,3", dt: 0.05 }),
  ];
  expect(two.cells).toEqual([16, 3]);
  expect(distance(one.solver.values(), two.solver.values().subarray(34))).toBeLessThan(1e-13);
  expect(two.errors.u.l2).toBeCloseTo(one.errors.u.l2, 12);
});

test.each(["fd4-rk4", "quintic-radau"])("%s gives derivatives at any point, and integrals", async (scheme) => {
  const solver = (await compile(scheme, { ...plane, invariants: { slope: "u_y" } })).createSolver({
    cells: [40, 30],
    dt: 1,
  });
  expect(solver.evaluate("u", [0.77, 0.013], [1, 1])).toBeCloseTo(1 - 2 * Math.cos(1.54) * Math.sin(0.013), 4);
  expect(solver.invariants().slope).toBeCloseTo(((Math.cos(1) - 1) * (Math.cos(0.4) - Math.cos(2.8))) / 2 + 0.96, 3);
});

test("a stiff step on a fine grid is solved to round-off", async () => {
  const mode = {
    ...plane,
    equations: ["u_t = laplacian(u)"],
    manufactured: false,
    domain: { x: [0, 1], y: [0, 1] },
    boundary: { all: ["u = 0"] },
    exact: undefined,
    initial: { u: "sin(pi*x)*sin(2*pi*y)" },
  };
  const solver = (await compile(declare({ differences: { order: 2 } }, "backward-euler"), mode))
    .createSolver({ cells: 160, dt: 10 })
    .step();
  const rate = 4 * 160 ** 2 * (Math.sin(Math.PI / 320) ** 2 + Math.sin(Math.PI / 160) ** 2);
  expect(solver.evaluate("u", [0.5, 0.25])).toBeCloseTo(1 / (1 + 10 * rate), 12);
});

test("a point source puts in its amplitude, on a node or between nodes", async () => {
  const source = {
    ...torus,
    equations: ["u_t = laplacian(u)"],
    manufactured: false,
    exact: undefined,
    initial: { u: 0 },
    invariants: { mass: "u" },
  };
  for (const at of [
    ["pi", "pi"],
    [2, 3.3],
  ]) {
    const { invariants } = await run(
      "fd2-cn",
      { ...source, pointSources: [{ field: "u", at, amplitude: "2*t" }] },
      { cells: [8, 12], dt: 0.05 },
    );
    expect(invariants.mass.final).toBeCloseTo(0.01, 12);
  }
});

test("the step limit of leapfrog falls with the root of the dimension", async () => {
  const square = { ...wave, equations: ["u_tt = laplacian(u)"], domain: { x: [0, 1], y: [0, 1] } };
  expect((await inspect("fd2-leapfrog", square, { cells: 10, dt: 0.1 })).stability.stepLimit * 10).toBeCloseTo(
    Math.SQRT1_2,
    2,
  );
});

test("converge refines every axis, against a finer run too", async () => {
  const { runs, order } = await converge("fd2-cn", plane, { cells: [8, 6], dt: 0.025, levels: 2, finer: true });
  expect(runs.map(({ cells }) => cells)).toEqual([
    [8, 6],
    [16, 12],
  ]);
  expectOrder(order.observed, order.expected);
});

test("an axis that only advects is closed as for advection, although another one diffuses", async () => {
  const problem = manufactured({
    equations: ["u_t + u_x = u_yy/10000"],
    domain: plane.domain,
    time: [0, 10],
    boundary: { left: ["u = exact"], right: [], bottom: "periodic", top: "periodic" },
    exact: { u: "sin(2*x - 3*t)" },
  });
  const { createSolver } = await compile(declare({ differences: { order: 6 } }, "rk4"), problem);
  const solver = createSolver({ cells: [40, 20], dt: 0.01 }).advance();
  expect(distance(solver.values("u"), solver.exact("u"))).toBeLessThan(1e-5);
});

test("at order 2, such an axis carries a parabola out exactly", async () => {
  const problem = manufactured({
    equations: ["u_t + u_x = u_yy/10000"],
    domain: plane.domain,
    boundary: { left: ["u = exact"], right: [], bottom: "periodic", top: "periodic" },
    exact: { u: "(x - t)^2" },
  });
  const solver = (await compile("fd2-cn", problem)).createSolver({ cells: 8, dt: 0.1 }).advance();
  expect(distance(solver.values("u"), solver.exact("u"))).toBeLessThan(1e-12);
});

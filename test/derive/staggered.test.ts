// Staggered grids in space and in time.
import { compile, inspect } from "schemegen";
import { describe, expect, test } from "vitest";
import { declare, distance, expectOrder, failure, largest, manufactured, spaceOrder, THOROUGH } from "../support.ts";

const staggered = (order, time = "rk4", more = {}, space = {}) =>
  declare({ differences: { order, staggered: true, ...more }, ...space }, time);

const system = (equations, exact, boundary, more = {}) =>
  manufactured({
    equations,
    exact,
    boundary,
    initial: Object.fromEntries(Object.keys(exact).map((name) => [name, "exact"])),
    ...(boundary === "periodic" && { domain: { x: [0, "2*pi"] } }),
    ...more,
  });

const WAVES = { p: "2 + sin(2*x - t)/2", u: "cos(x + 2*t)/3" };
const acoustics = (boundary) => system(["p_t = -(2 + sin(x))*u_x", "u_t = -p_x/(2 + cos(x))"], WAVES, boundary);
const water = (boundary) => system(["p_t + diff(p*u, x) = 0", "u_t + diff(u^2/2 + p, x) = 0"], WAVES, boundary);
const MIXED = { left: ["p = exact"], right: ["u = exact"] };
const step = (cells) => 0.1 / cells;

describe("the order is observed", () => {
  const leapfrog = { formula: "u[n+1] = u[n-1] + 2*dt*u_t[n]", start: "exact" };
  test.each([
    ["yee on a nonlinear system", "yee", water({ all: ["u = exact"] }), 2],
    ["yee with impedances", "yee", acoustics({ left: ["p + 2*u = exact"], right: ["p - u = exact"] }), 2],
    ["order 6", staggered(6), water("periodic"), 6],
    ["order 4 with a condition on each field", staggered(4), acoustics(MIXED), 4],
    ["an uneven mesh", staggered(4, "rk4", {}, { mesh: { map: "s + sin(pi*s)/8" } }), acoustics(MIXED), 4],
    ["an exact start", staggered(2, leapfrog), acoustics(MIXED), 2],
  ])("%s", async (_, scheme, problem, order) => {
    expect(Math.abs((await spaceOrder(scheme, problem, 48, step)) - order)).toBeLessThan(0.25);
  });

  test("with the shares of a composition, on a Fourier basis", async () => {
    const shares = ["a/2", "a", "(1 - a)/2", "1 - 2*a", "(1 - a)/2", "a", "a/2"];
    const scheme = declare({ fourier: true }, { staggered: shares }, { parameters: { a: "1/(2 - 2^(1/3))" } });
    expectOrder(await spaceOrder(scheme, acoustics("periodic"), 32, (cells) => 1 / cells), 4);
  });

  test.each(THOROUGH ? [2, 4] : [2])("in an elastic body with free sides, at order %i", async (order) => {
    const [across, along] = [
      ["a = exact", "c = exact"],
      ["b = exact", "c = exact"],
    ];
    const body = system(
      ["u_t = a_x + c_y", "v_t = c_x + b_y", "a_t = 3*u_x + v_y", "b_t = u_x + 3*v_y", "c_t = u_y + v_x"],
      {
        u: "sin(6*x + 2*y - t)",
        v: "cos(5*x - y + t)",
        a: "sin(4*x - t)*cos(y)",
        b: "cos(x + 3*y)",
        c: "sin(x + y*t)",
      },
      { left: across, right: across, bottom: along, top: along },
      { domain: { x: [0, 1], y: [0.2, 1.3] } },
    );
    expect(await spaceOrder(staggered(order), body, 14, (cells) => 0.2 / cells)).toBeGreaterThan(order - 0.4);
  });
});

test.each([1, 2, 3])("yee is the leapfrog of the textbook, on random data %i", async (seed) => {
  const random = (k) => Number((1.2 + Math.sin(100 * seed + 17 * k)).toFixed(3));
  const [a, b, damping, cells, dt, steps] = [random(1), random(2), random(3), 11 + seed, 0.01, 30];
  const { createSolver } = await compile("yee", {
    name: "lossy",
    equations: ["E_t = -(a + x)*H_x - sigma*E + sin(5*t*x)", "H_t = -E_x/(b + x^2)"],
    parameters: { a: 1, b: 1, sigma: 1 },
    domain: { x: [0, 1] },
    time: [0, dt * steps],
    initial: { E: "sin(7*x)*(1 - x)", H: "cos(3*x)" },
    boundary: { left: ["E = t"], right: ["E = 0"] },
  });
  const solver = createSolver({ cells, dt, parameters: { a, b, sigma: damping } }).advance();

  const h = 1 / cells;
  let E = Array.from({ length: cells + 1 }, (_, j) => Math.sin(7 * j * h) * (1 - j * h));
  const moved = (H, by) => H.map((value, j) => value - (by * (E[j + 1] - E[j])) / h / (b + ((j + 0.5) * h) ** 2));
  let H = moved(
    Array.from({ length: cells }, (_, j) => Math.cos(3 * (j + 0.5) * h)),
    dt / 2,
  );
  for (let n = 0; n < steps; n++) {
    E = E.map((value, j) => {
      const rate = (-(a + j * h) * (H[j] - H[j - 1])) / h + Math.sin(5 * (n + 0.5) * dt * j * h);
      const inside = (value * (1 - (damping * dt) / 2) + dt * rate) / (1 + (damping * dt) / 2);
      return j === 0 ? (n + 1) * dt : j === cells ? 0 : inside;
    });
    H = moved(H, n + 1 < steps ? dt : dt / 2);
  }
  expect(distance(solver.own("E").values, E)).toBeLessThan(1e-13);
  expect(distance(solver.own("H").values, H)).toBeLessThan(1e-13);
  expect(solver.own("H").points[0][0]).toBeCloseTo(h / 2, 14);
});

test.each([
  ["periodic", "p"],
  [{ all: ["u = exact"] }, "u"],
  [{ all: ["p_x = exact"] }, "u"],
  [MIXED, "p"],
])("with the sides %j, %s lies on the nodes", async (boundary, name) => {
  const solver = (await compile("yee", acoustics(boundary))).createSolver({ cells: 8, dt: 0.01 });
  expect(["p", "u"].filter((field) => solver.own(field).points[0][0] === solver.x[0])).toEqual([name]);
});

test("yee keeps the discrete divergence of Maxwell's equations in a box", async () => {
  const [x, y, z] = [
    ["Ey = 0", "Ez = 0"],
    ["Ex = 0", "Ez = 0"],
    ["Ex = 0", "Ey = 0"],
  ];
  const { createSolver } = await compile("yee", {
    name: "box",
    equations: [
      ...["Ex_t = Hz_y - Hy_z", "Ey_t = Hx_z - Hz_x", "Ez_t = Hy_x - Hx_y"],
      ...["Hx_t = Ey_z - Ez_y", "Hy_t = Ez_x - Ex_z", "Hz_t = Ex_y - Ey_x"],
    ],
    domain: { x: [0, 1], y: [0, 1], z: [0, 1] },
    time: [0, 2],
    initial: { Ex: "exp(x)*sin(pi*y)*sin(pi*z)", Ey: "y^2*sin(pi*x)*sin(2*pi*z)", Ez: 0, Hx: 0, Hy: "x*z", Hz: 0 },
    boundary: { left: x, right: x, bottom: y, top: y, front: z, back: z },
    invariants: { divergence: "(Hx_x + Hy_y + Hz_z)^2", slope: "Hx_x^2" },
  });
  const { divergence, slope } = createSolver({ cells: [6, 7, 8], dt: 0.05 })
    .advance()
    .invariants();
  expect(slope).toBeGreaterThan(1e-3);
  expect(divergence).toBeLessThan(1e-26);
});

test("the flux form keeps the mass between walls, and a tableau of Gauss keeps the energy", async () => {
  const walls = { boundary: { all: ["u = 0"] }, manufactured: false, exact: undefined, time: [0, 0.5] };
  const initial = { p: "2 + exp(-9*(x - 1)^2)", u: 0 };
  const drift = async (scheme, problem, density) => {
    const solver = (await compile(scheme, { ...problem, ...walls, initial, invariants: { density } })).createSolver({
      cells: 20,
      dt: 0.01,
    });
    return solver.invariants().density - solver.advance().invariants().density;
  };
  expect(await drift("yee", water(MIXED), "p")).toBeCloseTo(0, 12);
  const energy = "(p^2/(2 + sin(x)) + (2 + cos(x))*u^2)/2";
  expect(await drift(staggered(2, "gauss2"), acoustics(MIXED), energy)).toBeCloseTo(0, 12);
});

test("order 8 has no growing mode between two different ends", async () => {
  const pipe = { ...acoustics({ left: ["p = 0"], right: ["u = 0"] }), manufactured: false, exact: undefined };
  const { createSolver } = await compile(staggered(8, "midpoint"), { ...pipe, initial: { p: "sin(99*x^2)", u: 0 } });
  expect(largest(createSolver({ cells: 24, dt: 0.05 }).advance(100).values())).toBeLessThan(4);
});

test.each([["acoustic-pipe", 1], ...(THOROUGH ? [["maxwell-cavity", 2]] : [])])(
  "inspect derives and checks the orders and the step limit of yee on %s",
  async (problem, dimensions) => {
    const report = await inspect("yee", problem, { cells: 16, dt: 0.02 });
    expect(report.order).toMatchObject({ space: 2, time: 2, expected: { space: 2, time: 2 } });
    expect(report.stepLimit.dt * 16).toBeCloseTo(1 / Math.sqrt(dimensions), 5);
    expect(report.evidence).toMatchObject({ order: "checked", stepError: "checked", stepLimit: "checked" });
  },
);

test.each([
  ["yee", manufactured(), /two groups of fields that drive each other/],
  [staggered(2, { staggered: ["1/2", 1] }), acoustics(MIXED), /must add up to 1/],
  ["yee", acoustics({ all: ["p = exact", "u = exact"] }), /no effect/],
  [{ name: "flux", extends: "maccormack", space: staggered(2).space }, water("periodic"), /every field on the nodes/],
])("%j is refused where it cannot work", async (scheme, problem, message) => {
  expect((await failure(compile(scheme, problem))).message).toMatch(message);
});

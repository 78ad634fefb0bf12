// Finite volumes, against hand-written solvers, exact solutions and what they must conserve.
import fc from "fast-check";
import { compile, converge, inspect, run } from "schemegen";
import { describe, expect, test } from "vitest";
import {
  declare,
  distance,
  expectOrder,
  failure,
  manufactured,
  maxError,
  periodic,
  spaceOrder,
  TAU,
  THOROUGH,
} from "../support.ts";

const volumes = (reconstruct, flux = "rusanov", time = "ssp3", more = {}, space = {}) =>
  declare({ volumes: { reconstruct, flux, ...more }, ...space }, time);
const scalar = (equations, initial, rest = {}) => ({
  name: "scalar",
  equations,
  domain: { x: [0, 1] },
  time: [0, 1],
  initial: { u: initial },
  boundary: "periodic",
  invariants: { mass: "u" },
  ...rest,
});
const some = (quick, slow) => (THOROUGH ? [...quick, ...slow] : quick);
const LINEAR = { limiter: "(1 + r)/2" };

describe("one step agrees with a hand-written solver", () => {
  const slope = (phi) => (v) => (v(1) === v(0) ? 0 : phi((v(0) - v(-1)) / (v(1) - v(0))) * (v(1) - v(0)));
  const limited = (phi) => (v, sign) => v(0) + (sign * slope(phi)(v)) / 2;
  const weno = (v, sign) => {
    const [a, b, c, d, e] = [-2, -1, 0, 1, 2].map((k) => v(sign * k));
    const values = [2 * a - 7 * b + 11 * c, -b + 5 * c + 2 * d, 2 * c + 5 * d - e];
    const betas = [
      (13 / 12) * (a - 2 * b + c) ** 2 + (a - 4 * b + 3 * c) ** 2 / 4,
      (13 / 12) * (b - 2 * c + d) ** 2 + (b - d) ** 2 / 4,
      (13 / 12) * (c - 2 * d + e) ** 2 + (3 * c - 4 * d + e) ** 2 / 4,
    ];
    const weights = [0.1, 0.6, 0.3].map((share, k) => share / (1e-6 + betas[k]) ** 2);
    return weights.reduce((total, w, k) => total + w * values[k], 0) / (6 * weights.reduce((x, y) => x + y));
  };
  const flux = ([h, q]) => [q, (q * q) / h + (h * h) / 2];
  const speeds = ([h, q]) => [q / h - Math.sqrt(h), q / h + Math.sqrt(h)];
  const rusanov = (L, R) => {
    const s = Math.max(...[...speeds(L), ...speeds(R)].map(Math.abs));
    return flux(L).map((f, i) => (f + flux(R)[i] - s * (R[i] - L[i])) / 2);
  };
  const hll = (L, R) => {
    const [low, high] = [Math.min, Math.max].map((pick) => pick(...speeds(L), ...speeds(R)));
    if (low >= 0 || high <= 0) return flux(low >= 0 ? L : R);
    return flux(L).map((f, i) => (high * f - low * flux(R)[i] + low * high * (R[i] - L[i])) / (high - low));
  };
  const water = {
    ...scalar(["h_t + q_x = 0", "q_t + diff(q^2/h + h^2/2, x) = 0"]),
    initial: { h: "x < 0.52 ? 2 + sin(7*x) : 1", q: "2*sin(2*pi*x)" },
    invariants: {},
  };

  test.each([
    ["weno5", "rusanov", weno, rusanov],
    ["superbee", "hll", limited((r) => Math.max(0, Math.min(2 * r, 1), Math.min(r, 2))), hll],
    [
      { limiter: "max(0, min(2*r, (2 + r)/3, 2))" },
      "rusanov",
      limited((r) => Math.max(0, Math.min(2 * r, (2 + r) / 3, 2))),
      rusanov,
    ],
  ])("%j with %s", async (reconstruct, name, face, numerical) => {
    const [cells, dt] = [20, 0.004];
    const solver = (await compile(volumes(reconstruct, name, "euler"), water)).createSolver({ cells, dt });
    const old = ["h", "q"].map((field) => solver.values(field));
    const state = (j, sign) => old.map((u) => face((k) => u[(j + k + cells) % cells], sign));
    const through = (j) => numerical(state(j, 1), state(j + 1, -1));
    solver.step();
    for (const [i, field] of ["h", "q"].entries()) {
      const expected = old[i].map((u, j) => u - dt * cells * (through(j)[i] - through(j - 1)[i]));
      expect(distance(solver.values(field), expected)).toBeLessThan(1e-13);
    }
  });
});

test("data are averaged exactly, across a jump inside a cell too", async () => {
  const problem = scalar("u_t + u_x = 0", "exact", { exact: { u: "x - t < 0.33 ? exp(x - t) : 0" } });
  const solver = (await compile(volumes("weno5"), problem)).createSolver({ cells: 10 });
  const integral = (x) => Math.exp(Math.min(x, 0.33));
  expect(
    distance(
      solver.values(),
      solver.x.map((x) => 10 * (integral(x + 0.05) - integral(x - 0.05))),
    ),
  ).toBeLessThan(1e-12);
  expect(maxError(solver)).toBeLessThan(1e-14);
});

describe("the order that is observed, and the one that inspect expects", () => {
  const exact = { u: "2 + sin(x - t)" };
  const wave = (equations, rest) => periodic({ equations, exact, ...rest });
  const open = (equations, boundary) => manufactured({ equations, exact, boundary, domain: { x: [0.2, 1.3] } });
  const plane = (equations) =>
    wave(equations, { domain: { x: [0, "2*pi"], y: [0, "2*pi"] }, exact: { u: "2 + sin(x - t)*cos(y)" } });
  const pipe = wave(["p_t + v_x = 0", "v_t + 4*p_x = 0"], {
    manufactured: false,
    domain: { x: [0, "pi"] },
    initial: { p: "exact", v: "exact" },
    exact: { p: "cos(x)*cos(2*t)", v: "2*sin(x)*sin(2*t)" },
    boundary: { all: "v = 0" },
  });
  const burgers = wave("u_t + u*u_x = 0");
  const stretched = { mesh: { map: "s + sin(2*pi*s)/12" } };
  const multistep = (start) => ({ formula: "u[n+1] = u[n] + dt/12*(23*u_t[n] - 16*u_t[n-1] + 5*u_t[n-2])", start });

  test.each(
    some(
      [
        ["WENO5 with a source", "weno5-ssp3", burgers, 5],
        ["inflow and outflow", "muscl-ssp2", open("u_t + u*u_x = 0", { left: "u = exact", right: [] }), 2],
        ["walls", volumes("weno5", "roe", "ssp3", { variables: "characteristic" }), pipe, 5],
        [
          "Robin ends, implicitly",
          volumes(LINEAR, "hll", "radau2"),
          open("u_t + u*u_x = u_xx/2", { left: "u_x - u = exact", right: "u_x = exact" }),
          2,
        ],
      ],
      [
        ["a source in u", "weno5-ssp3", wave("u_t + u_x = -u^2"), 2],
        ["an uneven mesh", volumes("weno5", "hll", "ssp3", {}, stretched), burgers, 5],
        ["no slope", volumes("constant"), burgers, 1],
        ["seven cells", volumes({ weno: 7, weight: "d" }, "hll", "rk4"), burgers, 7],
        ["a linear flux in a plane", "weno5-ssp3", plane("u_t + u_x - 2*u_y = 0"), 5],
        ["one flux point", "weno5-ssp3", plane("u_t + u*u_x - 2*u_y = 0"), 2],
        [
          "diffusion on an uneven mesh",
          volumes(LINEAR, "rusanov", "sdirk2", {}, stretched),
          wave("u_t + u*u_x = diff(u*u_x, x)/9"),
          2,
        ],
        ["an exact start", volumes("weno5", "rusanov", multistep("exact")), burgers, 5],
        ["a Taylor start", volumes("weno5", "rusanov", multistep({ taylor: 3 })), burgers, 5],
      ],
    ),
  )("%s", async (_, scheme, problem, order) => {
    const cells = problem.domain.y ? 24 : 32;
    expect(Math.abs((await spaceOrder(scheme, problem, cells, (n) => 0.1 / n)) - order)).toBeLessThan(0.35);
    expect((await inspect(scheme, problem, { dt: 1e-3 })).order.expected.space).toBe(order);
  });

  test("a class of terms takes no part of a numerical flux", async () => {
    const problem = wave("u_t + u_x = u_xx/5");
    const [byStiffness, byRank] = await Promise.all(
      ["stiff", "u_xx"].map((name) =>
        compile(volumes("mc", "rusanov", { tableau: { theta: 0 }, terms: { [name]: { theta: 1 } } }), problem),
      ),
    );
    const [a, b] = [byStiffness, byRank].map((each) => each.createSolver({ cells: 16, dt: 0.05 }).advance().values());
    expect(distance(a, b)).toBeLessThan(1e-13);
  });
});

describe("shocks", () => {
  const tvd = some(["weno5"], ["minmod", "van-leer"]);
  const expectWithin = (values, expected) => {
    for (const [k, value] of values.entries()) expect(Math.abs(value / expected[k] - 1)).toBeLessThan(0.01);
  };

  test.each(tvd)("%s gives the plateaus of Sod's tube, with no overshoot", async (name) => {
    const solver = (await compile(volumes(name), "sod-tube")).createSolver({ cells: 400, cfl: 0.4 }).advance();
    const [rho, m, E] = ["rho", "m", "E"].map((field) => solver.values(field));
    const [u, p] = [m.map((each, j) => each / rho[j]), m.map((each, j) => 0.4 * (E[j] - each ** 2 / (2 * rho[j])))];
    expectWithin(
      [rho[236], u[236], p[236], rho[308], u[308], p[308]],
      [0.42632, 0.92745, 0.30313, 0.26557, 0.92745, 0.30313],
    );
    const behind = (values) => Math.max(...values.slice(290));
    expectWithin(
      [Math.max(...u), behind(rho), behind(p), ...solver.range("rho")],
      [0.92745, 0.26557, 0.30313, 0.125, 1],
    );
    expect(solver.x[rho.findLastIndex((each) => each > 0.195)]).toBeCloseTo(0.5 + 0.2 * 1.75216, 2);
    expect(solver.invariants()).toEqual({ mass: expect.closeTo(0.5625, 13), energy: expect.closeTo(1.375, 13) });
  });

  test.each(tvd)("%s gives the plateau of a dam break, and the walls keep the water", async (name) => {
    const solver = (await compile(volumes(name), "test/cases/dam.yaml"))
      .createSolver({ cells: 400, cfl: 0.4 })
      .advance();
    const [h, q] = [solver.values("h"), solver.values("q")];
    // Stoker's solution.
    const depth = 1.4538409;
    const discharge = 2 * depth * (Math.sqrt(2 * 9.81) - Math.sqrt(9.81 * depth));
    expectWithin(
      [h[220], q[220], Math.max(...h.slice(180)), Math.max(...q), ...solver.range("h")],
      [depth, discharge, depth, discharge, 1, 2],
    );
    expect(
      solver
        .advance(2)
        .values("h")
        .reduce((a, b) => a + b),
    ).toBeCloseTo(600, 10);
  });

  test.each(some([["u = 0", "h = 1.5"]], [["diff(u, x) = 0", "u = 0.3"]]))(
    "%s and %s hold alike for a field that an equation gives",
    async (left, right) => {
      const water = {
        ...scalar(["h_t + q_x = 0", "q_t + diff(q*u + h^2/2, x) = 0"]),
        initial: { h: "x < 0.5 ? 2 : 1.5", q: 0 },
        boundary: { left, right },
        invariants: {},
      };
      const problems = [
        { ...water, definitions: { u: "q/h" } },
        { ...water, equations: [...water.equations, "u = q/h"], initial: { ...water.initial, u: 0 } },
      ];
      const modules = await Promise.all(problems.map((problem) => compile("muscl-ssp2", problem)));
      const [defined, solved] = modules.map((each) => each.createSolver({ cells: 20, dt: 0.01 }).advance().values("h"));
      expect(distance(defined, solved)).toBeLessThan(1e-10);
    },
  );

  test("a depth stays positive on a dry bed, if that is asked for", async () => {
    const options = { cells: 200, cfl: 0.4, set: { downstream: 1e-6 } };
    expect((await failure(run("weno5-ssp3", "dam-break", options))).message).toMatch(/--set positive=yes/);
    const { solver, warnings } = await run("weno5-ssp3", "dam-break", {
      ...options,
      set: { ...options.set, positive: "yes" },
    });
    const ritter = solver.x.map((x) => Math.min(2, Math.max(0, 2 * Math.sqrt(2 * 9.81) - x / 0.5) ** 2 / (9 * 9.81)));
    expect(solver.range("h")[0]).toBeGreaterThan(0);
    expect(distance(solver.values("h"), ritter)).toBeLessThan(0.05);
    expect(warnings).toEqual([]);
  });

  test("a Riemann problem in a plane keeps its symmetry, and its plane shocks their speed", async () => {
    const cells = 30;
    const solver = (await compile("muscl-ssp2", "riemann-quadrants")).createSolver({ cells, cfl: 0.4 }).advance(0.15);
    const rho = solver.values("rho");
    expect(
      distance(
        rho,
        rho.map((_, k) => rho[(k % cells) * cells + Math.floor(k / cells)]),
      ),
    ).toBeLessThan(1e-12);
    // Mass enters the top row at the rate 0.7276, and none leaves it.
    expect(rho.slice(-cells).reduce((a, b) => a + b) / cells).toBeCloseTo((1 + 0.5313) / 2 + 0.15 * 0.7276, 4);
  });

  test("a limiter adds no variation and conserves, on any data", async () => {
    const steps = "x < 0.2 ? a : x < 0.45 ? b : x < 0.7 ? c*sin(9*x) : 0";
    const problem = scalar("u_t + u*u_x = 0", steps, { parameters: { a: 1, b: 1, c: 1 }, time: [0, 0.3] });
    const modules = await Promise.all(["mc", "superbee"].map((name) => compile(volumes(name, "hll", "heun"), problem)));
    const variation = (u) => u.reduce((total, value, j) => total + Math.abs(value - u.at(j - 1)), 0);
    const level = fc.integer({ min: -9, max: 9 }).map((k) => k / 3);
    const property = fc.property(fc.constantFrom(...modules), level, level, level, (module, a, b, c) => {
      const solver = module.createSolver({ cells: 30, cfl: 0.5, parameters: { a, b, c } });
      let before = variation(solver.values());
      const { mass } = solver.invariants();
      solver.advance(undefined, () => {
        expect(variation(solver.values())).toBeLessThanOrEqual(before + 1e-12);
        before = variation(solver.values());
      });
      expect(solver.invariants().mass).toBeCloseTo(mass, 13);
    });
    fc.assert(property, { seed: 14, numRuns: 20 });
  });

  test("a speed that jumps, at the periodic ends too, loses nothing", async () => {
    const problem = scalar("u_t + diff((x < 0.5 ? 1 : 2)*u, x) = 0", 1);
    const solver = (await compile(volumes("mc"), problem)).createSolver({ cells: 30, cfl: 0.4 }).advance();
    expect(solver.invariants().mass).toBeCloseTo(1, 13);
  });

  test("a reactor with almost no diffusion stays within its bounds", async () => {
    const { createSolver } = await compile("muscl-ssp2", "test/cases/reactor.yaml", { set: { Pe: 1e5 } });
    const solver = createSolver({ cells: 50, cfl: 0.4 });
    solver.advance(undefined, () => expect(solver.range().every((c) => c >= 0 && c <= 1)).toBe(true));
    expect(solver.evaluate("c", 0.5)).toBeCloseTo(Math.exp(-1), 3);
  });
});

describe("a Courant number", () => {
  test("sums over the axes, and serves any scheme", async () => {
    const problem = scalar("u_t + 2*u_x - u_y = 0", "sin(2*pi*x)", { domain: { x: [0, 1], y: [0, 1] } });
    const { dt, steps } = await run("fd4-rk4", problem, { cells: [10, 20], cfl: 0.5 });
    expect([dt, steps]).toEqual([expect.closeTo(0.5 / 40, 14), 80]);
    const string = { ...scalar("u_tt = 9*u_xx"), initial: { u: "sin(2*pi*x)", u_t: 0 } };
    expect((await run("fd2-leapfrog", string, { cells: 10, cfl: 0.6 })).steps).toBe(50);
  });

  test("follows an inflow into a fluid at rest", async () => {
    const problem = scalar("u_t + u*u_x = 0", 0, { boundary: { left: "u = 1", right: [] } });
    const { solver, courant } = await run("muscl-ssp2", problem, { cells: 50, cfl: 0.4 });
    expect(solver.invariants().mass).toBeCloseTo(0.5, 2);
    expect(solver.range()[1]).toBeLessThan(1.01);
    expect(courant.shortest).toBeLessThan(0.4 / 50);
  });

  test("sets the steps of a refinement", async () => {
    const { order, runs } = await converge("weno5-ssp3", "test/cases/adv.yaml", { cells: 32, cfl: 0.9, levels: 2 });
    expect(runs[1].dt).toBeCloseTo((0.9 * TAU) / 64, 12);
    expectOrder(order.observed, 3);
  });

  test.each([
    ["heat-sine", { cfl: 1 }, /no real wave speeds/],
    ["burgers-front", { cfl: 0 }, /positive number/],
    ["burgers-front", { cfl: 1, tol: 1e-3 }, /cannot both/],
  ])("is refused on %s with %j", async (problem, options, message) => {
    expect((await failure(run("fd2-cn", problem, { cells: 20, ...options }))).message).toMatch(message);
  });
});

describe("inspect", () => {
  test("derives the weights, the error and the step limit of WENO5", async () => {
    const report = await inspect("weno5-ssp3", "test/cases/adv.yaml");
    expect(report.volumes.weno.linearWeights).toEqual(["1/10", "3/5", "3/10"]);
    expect(report.stepError.equations[0].modified).toContain("abs(a)*h^5*u_xxxxxx/60");
    expect((report.stepLimit.dt * 64) / TAU).toBeCloseTo(1.435, 3);
    expect(new Set(Object.values(report.evidence))).toEqual(new Set(["checked"]));
    expect((await inspect(volumes("weno7"))).volumes.weno.linearWeights).toEqual(["1/35", "12/35", "18/35", "4/35"]);
  });

  test.each([
    ["van-leer", { tvd: true, courantLimit: 0.5, secondOrder: true, inRegion: true, symmetric: true }],
    ["minmod", { tvd: true, courantLimit: expect.closeTo(2 / 3, 5), inRegion: true }],
    ["constant", { tvd: true, courantLimit: 1, secondOrder: false, inRegion: false }],
    [LINEAR, { tvd: false, secondOrder: true, inRegion: false }],
    [{ limiter: "max(0, min(2*r, 1))" }, { tvd: true, symmetric: false }],
  ])("judges the limiter %j", async (limiter, facts) => {
    expect((await inspect(volumes(limiter))).volumes.limiter).toMatchObject(facts);
  });
});

test.each([
  [volumes("minmd"), /Did you mean "minmod"/],
  [volumes({ weno: 4, weight: "d" }), /order of WENO is odd/],
  [volumes({ weno: 5, weight: "1/beta" }), /multiple of the linear weight/],
  [volumes("mc", { formula: "f(uL) + f(uR)" }), /another equation/],
  [volumes("mc", { formula: "f(uL) + speed" }), /belongs to one wave/],
  [volumes("mc", "hll", "heun", { positive: ["c"] }), /no field that evolves/],
  [volumes("mc", "hll", "heun", {}, { basis: { bspline: 3 } }), /does not go with finite volumes/],
])("a wrong declaration is refused, case %#", async (scheme, message) => {
  expect((await failure(compile(scheme, "test/cases/burg.yaml"))).message).toMatch(message);
});

test.runIf(THOROUGH)(
  "a fixed-point iteration leaves WENO's weights whole, and finds the level that Newton's method does",
  async () => {
    const problem = scalar("u_t + diff(u^2/2, x) = 0", "1 + sin(2*pi*x)/2");
    const solve = async (linearize) => {
      const { createSolver } = await compile({ ...volumes("weno7", "rusanov", "midpoint"), linearize }, problem);
      return createSolver({ cells: 16, dt: 0.005 }).step().values("u");
    };
    const [iterated, newton] = [await solve("fixed-point"), await solve("newton")];
    for (const [j, value] of newton.entries()) expect(iterated[j]).toBeCloseTo(value, 10);
  },
);

// Layered media in flux form, against exact solutions whose value and flux are continuous at each interface.
import fc from "fast-check";
import { compile, generate, inspect, run } from "schemegen";
import { expect, test } from "vitest";
import { judge } from "../../../src/analyze/verdict.ts";
import { sourceOf } from "../../../src/study/compile/source.ts";
import { prepare } from "../../../src/study/load/prepare.ts";
import { withSoundScheme } from "../../../src/study/run/advice.ts";
import {
  ALL,
  declare,
  expectOrder,
  failure,
  largest,
  manufactured,
  maxError,
  thinned,
  WITH_VELOCITY,
} from "../../support.ts";

const WHOLE = { differences: { order: 2, conservative: true } };

/** Two layers that meet at a. Any smooth function of the resistance r has a continuous flux. */
const layers = (overrides = {}, definitions = {}) =>
  manufactured({
    equations: "c*u_t = diff(k*u_x, x)",
    parameters: { a: 0.37 },
    definitions: { k: "x < a ? 1 : 5", c: "x < a ? 2 : 7", r: "x < a ? x : a + (x - a)/5", ...definitions },
    domain: { x: [0, 1] },
    exact: { u: "sin(2*r + 2*t + 1)" },
    ...overrides,
  });
const steady = (overrides, definitions) =>
  layers({ manufactured: false, time: [0, 1e4], initial: { u: 0 }, ...overrides }, definitions);
const FLUXES = { left: "k*u_x - 2*u = exact", right: "u_x = exact" };
const SQUARE = { domain: { x: [0, 1], y: [0, 1] } };
const PAIR = { initial: { u: "exact", p: "exact" }, boundary: { all: ["u = exact", "p = exact"] } };

/** The interface lies at another place in its cell on each grid, which first order would not survive. */
async function orderOf(problem, scheme = "fd2-flux", steps = (_) => 16) {
  const { createSolver } = await compile(scheme, problem);
  const grids = problem.domain.z ? [6, 19] : problem.domain.y ? [11, 41] : [41, 333];
  const span = problem.time[1] - problem.time[0];
  const [coarse, fine] = grids.map((cells) => maxError(createSolver({ cells, dt: span / steps(cells) }).advance()));
  return Math.log(coarse / fine) / Math.log(grids[1] / grids[0]);
}

/** The orders and the warnings that `inspect` gives, without its slower checks. */
async function verdictOn(scheme, problem) {
  const { program } = await prepare(scheme, problem);
  const verdict = judge(program);
  return { order: verdict.order, warnings: withSoundScheme(program, verdict) };
}

const KINDS = [
  ["with the capacity as a divisor", layers({ equations: "u_t = diff(k*u_x, x)/c - c*u^3" })],
  [
    "where each layer has its own law",
    layers(
      { equations: "u_t = diff((x < a ? 1 : u)*u_x, x)", exact: { u: "x < a ? g : sqrt(2*(g - ga) + ga^2)" } },
      { g: "3 + sin(2*x + t)", ga: "3 + sin(2*a + t)" },
    ),
  ],
  [
    "with a drift that jumps",
    layers({
      equations: "u_t + diff((x < a ? 1 : 3)*u, x) = u_xx",
      exact: { u: "exp(-t)*(cos(x - a) + (x < a ? 0 : 2*sin(x - a)))" },
    }),
  ],
  [
    "in a plane",
    layers({
      ...SQUARE,
      equations: "c*u_t = div(k*grad(u))",
      boundary: { all: "k*u_n + u = exact" },
      exact: { u: "sin(2*r + t)*cos(y)" },
    }),
  ],
  [
    "with sign and floor",
    layers(
      { boundary: FLUXES },
      { k: "1 + floor(3*x)", c: "2 + sign(x - a)", r: "min(x, min(1/6 + x/2, 5/18 + x/3))" },
    ),
  ],
  ["with abs", layers({}, { k: "3 + 2*abs(x - a)/(x - a)" })],
  [
    "with mod",
    layers(
      { exact: { u: "exp(-t)*sin(2*r)" } },
      { k: "mod(x/0.23, 2) < 1 ? 1 : 5", q: "floor(x/0.46)", m: "x - 0.46*q", r: "0.276*q + min(m, 0.184 + m/5)" },
    ),
  ],
  ["in a ring", layers({ equations: "c*u_t = diff((1 + x)*k*u_x, x)/(1 + x)" })],
  ["with advection", layers({ equations: "c*u_t + u_x + diff(u^2/2, x) = diff(k*u_x, x)", boundary: FLUXES })],
  [
    "with a stored quantity",
    layers({ equations: "diff(c*(u + u^3/3), t) = diff(k*(1 + u^2)*(1 + t)*u_x, x)", boundary: FLUXES }),
  ],
  [
    "where one layer changes in time",
    layers({
      equations: "u_t = diff((x < a ? 1 : 2 + t)*u_x, x)",
      exact: { u: "sin(t + 2*(x - a)/(x < a ? 1 : 2 + t))" },
    }),
  ],
  ["outside a divergence", layers({ equations: "u_t = k*u_xx", exact: { u: "sin(2*x + t) + max(x - a, 0)^2" } })],
  ["with a source alone", layers({ equations: "u_t = u_xx", exact: { u: "sin(2*x + t) + (x < a ? 0 : (x - a)^2)" } })],
  ["on a circle", layers({ boundary: "periodic", exact: { u: "sin(2*pi*r/(a + (1 - a)/5) + t)" } })],
  [
    "beside an insulator",
    layers(
      {
        equations: "u_t = diff(k*u_x, x)",
        manufactured: false,
        time: [0, 0.01],
        boundary: { all: "u_x = 0" },
        exact: { u: "x < a ? exp(-(pi/a)^2*t)*cos(pi*x/a) : 0" },
      },
      { k: "x < a ? 1 : 0" },
    ),
  ],
  [
    "with heat from a current through the layers",
    layers(
      {
        ...PAIR,
        equations: ["c*u_t = diff(k*u_x, x) + s*p_x^2", "0 = diff(s*p_x, x)"],
        exact: { u: "sin(2*r + 2*t + 1)", p: "sin(t + max(x, 3*x - 2*a))" },
      },
      { s: "x < a ? 1 : 1/3" },
    ),
  ],
  [
    "in a stepped beam",
    layers({
      equations: "u_t = -diff(k*u_xx, x, 2)",
      boundary: { all: ["u = exact", "u_x = exact"] },
      exact: { u: "exp(-t)*(1 + x + (exp(x - a) - 1 - x + a)/k)" },
    }),
  ],
  [
    "in a cube",
    layers(
      {
        domain: { x: [0, 1], y: [0, 1], z: [0, 1] },
        equations: "c*u_t = div(k*grad(u))",
        exact: { u: "sin(2*r + t)*cos(x + y)" },
      },
      { k: "z < a ? 1 : 5", c: "z < a ? 2 : 7", r: "z < a ? z : a + (z - a)/5" },
    ),
  ],
];

test.each([...KINDS.slice(0, 4), ...(ALL ? KINDS.slice(4) : [])])("the order is 2 %s", async (_, problem) => {
  expect(await orderOf(problem)).toBeGreaterThan(1.75);
});

test("the order is 2 for waves, with a formula and its start", async () => {
  const problem = layers({ ...WITH_VELOCITY, equations: "c*u_tt = diff(k*u_x, x)", boundary: FLUXES });
  expectOrder(await orderOf(problem, { name: "waves", extends: "fd2-leapfrog", space: WHOLE }, (cells) => cells), 2);
});

test("a flux keeps its class of terms, so that an implicit class stays stable at long steps", async () => {
  const scheme = declare(WHOLE, { tableau: { theta: 0 }, terms: { u_xx: { theta: 1 } } });
  const problem = layers({ equations: "c*u_t + u_x = diff(k*u_x, x)", boundary: FLUXES });
  const { createSolver } = await compile(scheme, problem);
  expect(maxError(createSolver({ cells: 200, dt: 1 / 64 }).advance())).toBeLessThan(0.02);
});

test("the error is below one multiple of h^2, wherever the interface lies", async () => {
  const { createSolver } = await compile("fd2-flux", layers({ boundary: FLUXES }));
  // In the first or the last cell, on a node or a half node, within round-off of one, or anywhere.
  const onGrid = fc.tuple(fc.constantFrom(0, 1e-13, 1e-7, 0.3, 0.5), fc.constantFrom(0.001, 1, 17, -1));
  const place = fc.oneof(onGrid, fc.tuple(fc.double({ min: 0.01, max: 0.99, noNaN: true }), fc.nat(39)));
  const check = fc.property(fc.integer({ min: 40, max: 200 }), place, (cells, [share, cell]) => {
    const a = (((cell + cells) % cells) + share) / cells;
    expect(maxError(createSolver({ cells, dt: 1 / 64, parameters: { a } }).advance()) * cells ** 2).toBeLessThan(1);
  });
  fc.assert(check, { seed: 12, numRuns: ALL ? 200 : 15 });
});

test("a steady flux through layers that are thinner than a cell is exact, also after they are moved", async () => {
  const problem = steady(
    { parameters: { a: 0.37, w: 1e-4 }, boundary: { left: "u = 0", right: "k*u_x = 1" }, exact: undefined },
    { k: "x < a ? 1 : x < a + w ? w : x < a + 3*w ? w/2 : 1" },
  );
  const solver = (await compile("fd2-flux", problem)).createSolver({ cells: 7, dt: 100 }).advance(5000);
  expect(solver.values().at(-1)).toBeCloseTo(6 - 3e-4, 8);
  expect(solver.evaluate("u", 0.5)).toBeCloseTo(5.5 - 3e-4, 8);
  solver.setParameters({ a: 0.8, w: 0.01 }).advance();
  expect(solver.evaluate("u", 0.5)).toBeCloseTo(0.5, 8);
  expect(solver.values().at(-1)).toBeCloseTo(6 - 0.03, 8);
});

test("two layers give their steady values at the nodes and between them, as does a steep ramp", async () => {
  const solver = (await compile("fd2-flux", "test/cases/two-layers.yaml"))
    .createSolver({ cells: 16, dt: 0.1 })
    .advance();
  expect(solver.evaluate("u", 0.25)).toBeCloseTo(0.577367, 6);
  expect(solver.evaluate("u", 0.369)).toBeCloseTo(0.369 / 0.433, 8);
  expect(solver.evaluate("u", 0.371, 1)).toBeCloseTo(0.1 / 0.433, 8);
  const ramp = steady({ exact: { u: "r" } }, { k: "1 + 4*min(1, max(0, 1e9*(x - a)))" });
  expect(maxError((await compile("fd2-flux", ramp)).createSolver({ cells: 9, dt: 100 }).advance())).toBeLessThan(1e-8);
});

test("a point source on an interface is shared by resistance", async () => {
  const problem = steady({
    pointSources: [{ field: "u", at: ["a"], amplitude: 1 }],
    exact: { u: "min(x*(1 - a), a*(1 - x))/(1 + 4*a)" },
  });
  expect(maxError((await compile("fd2-flux", problem)).createSolver({ cells: 9, dt: 100 }).advance())).toBeLessThan(
    1e-7,
  );
});

test("two bodies that touch keep their heat, and meet at the temperature of their effusivities", async () => {
  const problem = layers(
    {
      manufactured: false,
      domain: { x: [-2, 3] },
      time: [0, 0.02],
      initial: { u: "x < a ? 1 : 0" },
      boundary: { all: "u_x = 0" },
      exact: { u: "x < a ? 1/5 + 4/5*erf((a - x)/sqrt(4*t)) : erfc((x - a)/sqrt(16*t))/5" },
      invariants: { heat: "c*u" },
    },
    { k: "x < a ? 1 : 8", c: "x < a ? 1 : 2" },
  );
  const { createSolver } = await compile("fd2-flux", problem);
  const [coarse, fine] = [170, 680].map((cells) => createSolver({ cells, dt: 5e-4 }).advance());
  expectOrder(Math.log2(maxError(coarse) / maxError(fine)) / 2, 2);
  expect(coarse.invariants().heat).toBeCloseTo(2.37, 8);
});

test("a wall of two layers is second order, and warns of no jump", async () => {
  const { createSolver } = await compile("fd2-flux", "test/cases/wall-sin.yaml");
  const [a, b, c] = [30, 60, 120].map((cells) => createSolver({ cells, dt: 600 }).advance().values());
  const gap = (coarse, fine) => largest(coarse.map((value, j) => value - fine[2 * j]));
  expectOrder(Math.log2(gap(a, b) / gap(b, c)), 2);
  expect(b.at(-1)).toBeCloseTo(18.95285, 4);
  const report = await verdictOn("fd2-flux", "test/cases/wall-sin.yaml");
  expect(report.order.expected.space).toBe(2);
  expect(report.warnings.join()).not.toMatch(/jump/);
});

test("a module has tables of means only if its data break in space", async () => {
  const source = async (k) => sourceOf((await prepare("fd2-flux", steady({ exact: { u: "x" } }, { k, c: 1 }))).program);
  expect(await source("2 + tanh(50*(x - a)) + (t < 1 ? 0 : 1) + abs(u)")).not.toMatch(/Layers|Means/);
  expect(await source("2 + sign(x - a)")).toMatch(/new Means/);
});

test.runIf(ALL)("the module passes the type check", async () => {
  const problem = layers({ ...SQUARE, equations: "c*u_t = div((x^2 + y^2 < a ? 1 : k)*grad(u))" });
  expect(await generate("fd2-flux", problem, { standalone: true })).toMatch(/class Means/);
});

const plain = (equations, overrides = {}) =>
  steady({ equations, time: [0, 0.1], boundary: { all: "u = 0" }, exact: undefined, ...overrides });

test.each([
  ["fd2-cn", plain("u_t = u_xx + c"), /source jumps at x = 0.37.*fd2-flux is sound here, with order 2/],
  [declare({ differences: { order: 4, conservative: true } }), plain("u_t = diff(k*u_x, x)"), /jumps at x = 0.37/],
  ["fd2-flux", plain("u_t = diff((x < a + t ? 1 : 5)*u_x, x)"), /a place that moves/],
  ...thinned(
    [
      ["chebyshev-radau", plain("u_t = k*u_xx"), /jumps at x = 0.37.*fd2-flux is sound/],
      ["fd2-cn", plain("u_t = u_xx", { initial: { u: "x < a ? x : 0" } }), /initial data jump at x = 0.37/],
      ["fd2-flux", plain("u_t = diff((u < 1 ? 1 : 5)*u_x, x)"), /where the solution passes/],
      ["fd2-flux", plain("u_t + k*u_x = 0", { boundary: "periodic" }), /no diffusion across/],
      ["fd2-flux", plain(["u_t = u_xx + v", "v_t = -v"], { initial: { u: 0, v: "c" } }), /no diffusion across/],
      ["fd2-flux", plain("u_t = diff(k*u, x, 2)"), /cannot be averaged/],
      ["fd2-flux", plain("u_t = div((hypot(x - a, y - a) < 0.01 ? 1 : 5)*grad(u))", SQUARE), /curved/],
      ["fd2-flux", plain("u_t = div((x < a and y < a ? 1 : 5)*grad(u))", SQUARE), /corner/],
    ],
    5,
  ),
])("a jump that is not kept at second order is warned of, %#", async (scheme, problem, warning) => {
  const report = await verdictOn(scheme, problem);
  expect(report.warnings.join("\n")).toMatch(warning);
  expect(report.order.expected.space).toBe(1);
});

test("branches that meet, and a jump outside the domain, lower no order", async () => {
  const report = await inspect("fd2-cn", plain("u_t = u_xx + (x < a ? 0 : (x - a)^2) + (x < 2 ? 0 : 1)"));
  expect(report.order.expected.space).toBe(2);
});

test("a flux that jumps is refused by other schemes, with the name of one that suits", async () => {
  expect((await failure(prepare("fd2-cn", layers()))).message).toMatch(/fd2-flux takes layered media/);
});

test("a smooth layer that the cells do not resolve is warned of, by the width of its resistance", async () => {
  const problem = plain("u_t = diff((1 - 0.999*exp(-((x - a)/0.1)^2))*u_x, x)");
  const warningsOn = async (cells) => (await run("fd2-flux", problem, { cells, dt: 0.05 })).warnings.join("\n");
  expect(await warningsOn(50)).toMatch(/near x = 0.3\d+ .* within less than a cell/);
  expect(await warningsOn(1000)).not.toMatch(/less than a cell/);
});

test("data that vary in time are no thin layer of an uneven mesh", async () => {
  const problem = plain("u_t = diff(u_x, x)", { interfaces: [{ x: 0.3, resistance: "0.1*(1 + t)" }] });
  const { warnings } = await run("fd2-layers", problem, { cells: 32, dt: 0.05 });
  expect(warnings.join("\n")).not.toMatch(/less than a cell/);
});

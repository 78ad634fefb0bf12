// Probes and conditions to stop, against exact solutions.
import { compile, converge, generate, run, solve } from "schemegen";
import { expect, test } from "vitest";
import { workspace } from "../../cli/shell.ts";
import { THOROUGH } from "../../support.ts";
import { bisected, slab } from "../slab.ts";

const COOLED = bisected((t) => 0.25 - slab(t).centre, 0, 3);
const near = (values, digits) =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [name, expect.closeTo(value, digits)]));

const wave = (probes, overrides = {}) => ({
  name: "wave",
  equations: "u_t = u_xx",
  domain: { x: [0, "2*pi"] },
  time: [0, 1],
  initial: { u: "sin(x)" },
  boundary: "periodic",
  probes,
  ...overrides,
});

test("the example stops when its series does, and records its probes in each kind of file", async () => {
  const { path, read } = workspace();
  const files = { out: path("a.json"), history: path("a.csv"), plot: path("a.svg") };
  const result = await run("fd2-cn", "quenched-slab", { cells: 200, tol: 1e-6, at: [0.5, 2], ...files });
  expect(result.stopped).toEqual({ t: expect.closeTo(COOLED, 4), condition: "centre <= cool" });
  expect([result.t, result.probes]).toEqual([result.stopped.t, near(slab(COOLED), 4)]);
  const { history } = JSON.parse(read("a.json"));
  expect(history.t).toHaveLength(result.steps + 1);
  expect(history.flux[history.t.indexOf(0.5)]).toBeCloseTo(slab(0.5).flux, 4);
  const rows = read("a.csv").trim().split("\n");
  expect([rows[0], rows.at(-1)]).toEqual(["t,centre,flux,heat", [result.t, ...Object.values(result.probes)].join()]);
  expect(read("a.svg")).toMatch(/>flux</);
});

test.each([
  ["fourier-etdrk4", { cells: 8, dt: 0.3 }, 11],
  ["fd2-bdf3", { cells: 400, dt: 0.02 }, 4],
])("%s finds the moment within its step, and goes on from there", async (scheme, grid, digits) => {
  const problem = wave({ top: "largest(u)" }, { parameters: { level: 0.5 }, stop: "top < level and t > 0.1" });
  const { createSolver } = await compile(scheme, problem);
  const solver = createSolver(grid).advance();
  expect(solver.stopped).toBeCloseTo(Math.LN2, digits);
  expect([solver.advance().t, solver.stopped]).toEqual([1, undefined]);
  expect(solver.probes().top).toBeCloseTo(Math.exp(-1), digits);
  expect(createSolver({ ...grid, parameters: { level: 0.1 } }).advance().stopped).toBeUndefined();
});

test("a probe is any formula in derivatives, reductions and earlier probes", async () => {
  const probes = {
    rate: "at(u_t, 1)",
    twist: "at(u_xt, 1)*exp(t)",
    energy: "integral(u_x^2)/pi",
    spread: "integral((u + 1 - at(u + 1, pi/2))^2)/pi",
    ratio: "least(u)/energy",
  };
  const solver = (await compile("fourier-etdrk4", wave(probes))).createSolver({ cells: 8, dt: 0.5 }).advance();
  const [a, e] = [Math.exp(-1), Math.exp(-2)];
  expect(solver.probes()).toEqual(
    near({ rate: -a * Math.sin(1), twist: -Math.cos(1), energy: e, spread: 3 * e, ratio: -a / e }, 11),
  );
});

test("an integral has the order of the space", async () => {
  const problem = wave({ p: "integral(u)" }, { domain: { x: [0, 1] }, boundary: { all: "u = exp(-t)*sin(x)" } });
  const { createSolver } = await compile("fd4-rk4", problem);
  const [coarse, fine] = [32, 64].map((cells) => createSolver({ cells, dt: 1 }).probes().p - 1 + Math.cos(1));
  expect(Math.log2(coarse / fine)).toBeGreaterThan(3.7);
});

test.runIf(THOROUGH).each([
  ["fd2-cn", true],
  ["fourier-etdrk4", false],
])("the module of %s, with tables and probes under awkward names, type-checks", async (scheme, plain) => {
  const probes = { a: "at(class(u), read)*t", b: "t > 0.5 ? a*integral(u) : 0", c: "2", constructor: "largest(u)*t" };
  const tables = {
    class: {
      points: [
        [-2, 0],
        [2, 1],
      ],
      between: "spline",
    },
    g_t: {
      points: [
        [0, 0],
        [1, 1],
      ],
    },
  };
  const rest = { equations: "u_t = u_xx + class(u) + g_t(t)", parameters: { read: 1 }, tables, stop: "b > 1" };
  expect(await generate(scheme, wave(probes, rest), { plain })).toContain('probe: "a" | "b" | "c" | "constructor"');
});

const SWINGING = { equations: "u_tt = u_xx", initial: { u: "sin(x)", u_t: 0 } };
const TURNING = { equations: "u_t = i*u_xx", initial: { u: "exp(i*x)" } };
const PLANE = {
  equations: "u_t = laplacian(u)",
  domain: { x: [0, "2*pi"], y: [0, "2*pi"] },
  initial: { u: "sin(x + y)" },
};
test.runIf(THOROUGH).each([
  ["fd2-leapfrog", "at(u_t, 1)", SWINGING, -(Math.sin(1) ** 2)],
  ["fd4-rk4", "integral(u_t^2 + u_x^2)", SWINGING, Math.PI],
  ["fd2-cn", "at(im(u_x), 2)", TURNING, Math.cos(1)],
  ["fourier-etdrk4", "at(re(u_t), 2)", TURNING, Math.sin(1)],
  ["peaceman-rachford", "at(u_y, 0.1, 0.2)", PLANE, Math.exp(-2) * Math.cos(0.3)],
])("%s reads %s", async (scheme, p, overrides, exact) => {
  const { createSolver } = await compile(scheme, wave({ p }, overrides));
  expect(createSolver({ cells: 100, dt: 0.02 }).advance().probes().p).toBeCloseTo(exact, 2);
});

test.each([
  [{ probes: { p: "u" } }, /probes.p: u varies in space/],
  [{ probes: { u: "integral(u)" } }, /probes.u: the name "u" has another meaning/],
  [{ probes: { p: "at(i*u, 1)" } }, /probes.p: this is complex/],
  [{ stop: "at(u, 1) == 0" }, /stop: this is no inequality/],
  [{ stop: "u > 1" }, /stop: u varies in space/],
])("%j is refused", async (overrides, message) => {
  await expect(compile("fd2-cn", wave({}, overrides))).rejects.toThrow(message);
});

test.runIf(THOROUGH)("converge gives the order and the error of each probe", async () => {
  const { probes } = await converge("fd2-cn", wave({ slope: "at(u_x, pi)" }), { cells: 16, dt: 0.1 });
  expect(probes.slope.order).toBeCloseTo(2, 1);
  expect(probes.slope.error / Math.abs(probes.slope.value + Math.exp(-1))).toBeCloseTo(1, 1);
});

test.runIf(THOROUGH)("solve holds a small probe to its own size, and tells of one that is 0", async () => {
  const problem = wave({ small: "1e-9*(at(u, pi/2) - 0.36)", nothing: "integral(u)" });
  const { probes, met, warnings } = await solve(problem, { schemes: ["fd2-cn"], until: 1, tol: 1e-3 });
  expect(met).toBe(true);
  expect(Math.abs(1e9 * probes.small - (Math.exp(-1) - 0.36))).toBeLessThan(1e-3 * 0.64);
  expect(warnings).toEqual([expect.stringMatching(/probe nothing cannot be told from 0/)]);
  const cooled = await solve("quenched-slab", { tol: 1e-5 });
  expect(Math.abs(cooled.stopped.t / COOLED - 1)).toBeLessThan(1e-5);
  expect(Math.abs(cooled.probes.flux - slab(COOLED).flux)).toBeLessThan(1e-5 * cooled.sizes.flux);
});

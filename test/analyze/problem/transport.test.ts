import { run } from "schemegen";
import { expect, test } from "vitest";
import { carriageOf } from "../../../src/analyze/problem/fronts.ts";
import { loadProblem } from "../../../src/study/load/prepare.ts";

const warningsOf = async (...args) => (await run(...args)).warnings.join("\n");
const carried = (overrides) => ({
  name: "carried",
  equations: "u_t + u_x = d*u_xx",
  parameters: { d: 1e-4 },
  domain: { x: [0, 1] },
  time: [0, 0.2],
  initial: { u: "abs(x - 0.5) < 0.2 ? 1 : 0" },
  boundary: "periodic",
  ...overrides,
});

test("a front that enters at a high cell Péclet number is warned of, with the cells that would do", async () => {
  const options = { set: { Pe: 1e5 }, cells: 200, tol: 1e-4, until: 0.5 };
  expect(await warningsOf("fd2-flux", "test/cases/reactor.yaml", options)).toMatch(
    /cell Péclet number along x is 500.*50000 cells.*such as upwind-euler/,
  );
});

test("a jump in a hyperbolic system is warned of", async () => {
  expect(await warningsOf("fd2-flux", "test/cases/dam.yaml", { cells: 100, tol: 1e-3 })).toMatch(
    /initial h jumps at x = 0.*hyperbolic/,
  );
});

test.each([
  ["a small disc", "(x - 0.43)^2 + (y - 0.61)^2 < 0.003 ? 1 : 0", true],
  ["a step too low to matter", "sin(2*pi*x) + (abs(x - 0.5) < 0.2 ? 0.001 : 0)", false],
])("the jump of %s is judged by its height", async (_, u, warned) => {
  const problem = carried({ equations: "u_t + u_x + u_y = 0", domain: { x: [0, 1], y: [0, 1] }, initial: { u } });
  expect(/initial u jumps at x/.test(await warningsOf("fd2-cn", problem, { cells: 12, dt: 0.1 }))).toBe(warned);
});

test("the warning goes once the cell Péclet number is 2, and so do the wiggles", async () => {
  const set = { d: 0.005 };
  expect(await warningsOf("fd2-cn", carried(), { cells: 50, dt: 0.002, set })).toMatch(/Péclet number along x is 4/);
  const { warnings, solver } = await run("fd2-cn", carried(), { cells: 101, dt: 0.002, set });
  expect(warnings.join()).not.toMatch(/Péclet/);
  expect(solver.range()[0]).toBeGreaterThanOrEqual(0);
});

test.each([
  ["a shock", "test/cases/burg.yaml", { until: 2 }, /zigzags.*hyperbolic/],
  ["a layer at the outflow", "test/cases/layer.yaml", {}, /zigzags.*Péclet number along x is 100/],
])("%s that forms in the run is noticed", async (_, problem, options, warning) => {
  expect(await warningsOf("fd2-flux", problem, { cells: 100, dt: 0.01, ...options })).toMatch(warning);
});

test("smooth data and upwind schemes get no such warning", async () => {
  const grid = { cells: 50, dt: 0.01 };
  expect(await warningsOf("fd2-cn", carried({ initial: { u: "sin(2*pi*x)" } }), grid)).toBe("");
  const upwind = {
    name: "upwind",
    space: { differences: { order: 2 } },
    time: { formula: "u[n+1] = u - dt/h*(u - u[j-1])" },
  };
  expect(await warningsOf(upwind, carried({ equations: "u_t + u_x = 0" }), grid)).not.toMatch(/wiggles/);
});

test("Robin ends with a uniform start get one short note", async () => {
  const boundary = { left: "u_x = 5*(u - 1)", right: "u_x = -u" };
  const problem = carried({ equations: "u_t = u_xx", initial: { u: 3 }, boundary });
  expect((await run("fd2-cn", problem, { cells: 20, dt: 0.001 })).warnings).toEqual([
    "the solution starts with a kink (left, right), which can lower the order.",
  ]);
});

test("a jump across the ends of a periodic axis is found off the middle of the side too", async () => {
  const { problem } = await loadProblem({
    name: "seam",
    equations: "u_t + u_x + u_y = 0",
    domain: { x: [0, 1], y: [0, 1] },
    time: [0, 1],
    boundary: "periodic",
    initial: { u: "x*sin(2*pi*y)" },
  });
  expect(carriageOf(problem, 1, 0.01).jump).toBeDefined();
});

// Steps chosen by a tolerance. The exact solutions are polynomials in x that the grids hold exactly, so all error is in time.
import { compile, run } from "schemegen";
import { describe, expect, test } from "vitest";
import { declare, distance, failure, manufactured, maxError } from "../../support.ts";

const FD2 = { differences: { order: 2 } };
const quadratic = (equation, exact, rest = {}) =>
  manufactured({ equations: [equation], domain: { x: [0, 1] }, time: [0, 2], exact: { u: exact }, ...rest });
const PROBLEMS = {
  // It has a sharp turn at t = 1, and boundary data that vary.
  stiff: quadratic("u_t = u_xx - 10^4*(u^3 + u)", "tanh(20*(t - 1))*(1 + x^2)/2"),
  mild: quadratic("u_t = u_xx/100 - u^2", "sin(5*t)*(1 + x^2)/2"),
};

describe.each([
  ["dopri5", "mild", "embedded pair"],
  ["bs3", "mild", "embedded pair"],
  ["esdirk4", "mild", "embedded pair"],
  ["esdirk4", "stiff", "embedded pair"],
  ["rk4", "mild", "step doubling"],
  ["trapezoid", "mild", "step doubling"],
  ["radau2", "stiff", "step doubling"],
])("%s on the %s problem", (tableau, problem, method) => {
  test(`meets the tolerance by ${method}, and not by far too much`, async () => {
    const { createSolver } = await compile(declare(FD2, tableau), PROBLEMS[problem]);
    const ratios = [1e-3, 1e-5, 1e-7].map((tol) => {
      let worst = 0;
      const solver = createSolver({ cells: 6, tol }).advance(2, (each) => (worst = Math.max(worst, maxError(each))));
      expect([solver.t, solver.adaptive.method]).toEqual([2, method]);
      return worst / tol;
    });
    expect(Math.max(...ratios)).toBeLessThan(10);
    expect(Math.min(...ratios)).toBeGreaterThan(1e-3);
  });
});

test("steps gather at a sharp turn, stop at the times asked for, and keep below dt", async () => {
  const [levels, outputs] = [[], []];
  const watch = { onStep: ({ t }) => levels.push(t), onOutput: ({ t }) => outputs.push(t) };
  const options = { cells: 6, tol: "1e-6", dt: 0.1, at: "1/3,1.5", ...watch };
  const { adaptive, dt, steps } = await run(declare(FD2, "radau2"), PROBLEMS.stiff, options);
  expect([outputs, dt, steps]).toEqual([[1 / 3, 1.5, 2], null, levels.length - 1]);
  expect(adaptive.longest).toBeCloseTo(0.1, 9);
  const within = (from, to) => levels.filter((t) => from < t && t < to).length;
  expect(within(0.9, 1.1)).toBeGreaterThan(5 * within(1.7, 1.9));
});

const ode = (rate, initial, end) => ({
  name: "ode",
  equations: [`u_t = u_xx + ${rate}`],
  domain: { x: [0, 1] },
  time: [0, end],
  initial: { u: initial },
  boundary: "periodic",
});

test("an iteration that fails shortens the step", async () => {
  // Fixed-point iteration converges only for dt below about 2/50, long after accuracy would allow more.
  const scheme = declare(FD2, "trapezoid", { linearize: "fixed-point" });
  const { createSolver } = await compile(scheme, ode("25*(1 - u^2)", 0, 4));
  expect(() => createSolver({ cells: 4, dt: 0.4 }).advance()).toThrow(/not converge|not finite/);
  const solver = createSolver({ cells: 4, tol: 1e-3 }).advance();
  expect(solver.adaptive.rejected).toBeGreaterThan(0);
  expect(solver.values()[0]).toBeCloseTo(1, 3);
});

test("a solution that blows up stops the run at that time", async () => {
  const error = await failure(run(declare(FD2, "bs3"), ode("u^2", 1, 2), { cells: 4, tol: 1e-6 }));
  expect(error.message).toMatch(/step has shrunk.*blows up/);
  expect(error.t).toBeCloseTo(1, 4);
});

test("the tolerance is relative, so the units of a field change no step", async () => {
  const { createSolver } = await compile(declare(FD2, "bs3"), { ...ode("-u", "a", 3), parameters: { a: 1 } });
  const [small, large] = [2 ** -30, 2 ** 30].map((a) =>
    createSolver({ cells: 4, tol: 1e-7, parameters: { a } }).advance(),
  );
  expect(small.steps).toBe(large.steps);
  expect(small.values()[0] * 2 ** 30).toBeCloseTo(Math.exp(-3), 6);
});

test("round-off in a field that is a derivative of another does not stall the steps", async () => {
  const { steps } = await run("quintic-radau", "cahn-hilliard", { cells: 24, tol: 1e-12, until: 1e-3 });
  expect(steps).toBeLessThan(200);
});

test.each([
  ["step doubling", "quintic-cn"],
  ["a pair", { name: "paired", extends: "quintic-cn", time: { tableau: "esdirk4" }, linearize: "newton" }],
])("a mode that the end rows hide from the knots does not stall %s", async (_, scheme) => {
  const { createSolver } = await compile(scheme, "heat-sine");
  const [chosen, fine] = [{ tol: 1e-4 }, { dt: 1e-4 }].map((steps) => createSolver({ cells: 16, ...steps }).advance());
  expect(distance(chosen.values(), fine.values())).toBeLessThan(1e-4);
});

test("at its limit of stability, an explicit pair rejects few steps", async () => {
  const { steps, adaptive } = await run("fd4-dopri5", "heat-sine", { cells: 48, tol: 1e-4 });
  expect(adaptive.rejected).toBeLessThan(steps / 20);
});

test("a module of the first release takes a tolerance too", async () => {
  const { createSolver } = await import("../../released/modules/cubic-cn-newton.ts");
  const [chosen, fine] = [{ tol: 1e-5 }, { dt: 1e-3 }].map((steps) => createSolver({ cells: 16, ...steps }).advance());
  expect(chosen.values()[8]).toBeCloseTo(fine.values()[8], 4);
});

test.each([
  ["fd2-bdf2", "heat-sine", { tol: 1e-4 }, /^tol: .*multistep.*Give dt instead/],
  ["taylor-explicit-3", "encinas-quadratic", { tol: 1e-4 }, /^tol: .*one ratio.*Leave tol out/],
  ["fd2-cn", "heat-sine", { tol: 0 }, /^tol: the tolerance is 0/],
  ["fd2-cn", "heat-sine", { tol: 1e-4, dt: [0.05, 0.05] }, /^tol: the steps are listed/],
  [
    declare(FD2, { tableau: { A: [[0]], b: [1], embedded: { b: ["2/2"] } } }),
    "heat-sine",
    {},
    /embedded.b: .*b itself/,
  ],
])("refusal %#", async (scheme, problem, options, message) => {
  expect((await failure(run(scheme, problem, { cells: 16, ...options }))).message).toMatch(message);
});

import { compile, InputError, RunError } from "schemegen";
import { expect, test } from "vitest";
import { declare, manufactured, maxError, periodic, splines } from "../../support.ts";

test.each(["quintic-radau", "qsc-gauss", "fd4-rk4"])(
  "%s gives values and derivatives between the knots",
  async (scheme) => {
    for (const problem of [manufactured(), periodic()]) {
      const solver = (await compile(scheme, problem)).createSolver({ cells: 96, dt: 1e-4 }).advance(0.01);
      for (const x of [0.2, 0.2031, 0.777, 1.7]) {
        expect(solver.evaluate("u", x)).toBeCloseTo(Math.sin(2 * x - 0.01) + Math.cos(x + 0.02) / 2, 4);
        expect(solver.evaluate("u", x, 1)).toBeCloseTo(2 * Math.cos(2 * x - 0.01) - Math.sin(x + 0.02) / 2, 2);
      }
    }
  },
);

test("single steps and one advance agree", async () => {
  const { createSolver } = await compile("cubic-theta", "heat-sine");
  const stepped = createSolver({ cells: 16, dt: 0.01 });
  for (let n = 0; n < 10; n++) stepped.step();
  expect(stepped.values()).toEqual(createSolver({ cells: 16, dt: 0.01 }).advance().values());
  expect(stepped.steps).toBe(10);
});

test("parameters change without regenerating, also in mid-run", async () => {
  const solver = (await compile("quintic-radau", "heat-sine")).createSolver({
    cells: 32,
    dt: 0.005,
    parameters: { kappa: 2 },
  });
  solver.advance(0.05).setParameters({ kappa: 0.5 }).advance(0.1);
  expect(solver.evaluate("u", 0.5)).toBeCloseTo(Math.exp(-(Math.PI ** 2) * (0.1 + 0.025)), 6);
});

test("the velocity of a second-order field can be read", async () => {
  const wave = manufactured({ equations: ["u_tt = u_xx - sin(u)"], initial: { u: "exact", u_t: "exact" } });
  const solver = (await compile("quintic-radau", wave)).createSolver({ cells: 32, dt: 0.01 }).advance();
  expect(solver.evaluate("u_t", 1)).toBeCloseTo(-Math.cos(1.75) - Math.sin(1.5), 5);
});

test.each([
  [{ cells: 2.5, dt: 0.1 }, /cannot run on 2.5 cells/],
  [{ cells: 8, dt: -1 }, /positive/],
  [{ cells: 8, dt: 0.1, parameters: { kapa: 1 } }, /no parameter "kapa".*kappa/],
  [{ cells: 8, dt: 0.1, parameters: { kappa: Number.NaN } }, /finite/],
  [{ dt: 0.1, schemeParameters: { knots: [0, 0.6, 0.4, 1] } }, /increase/],
  [{ dt: 0.1, schemeParameters: { knots: [0, 0.4, 0.9] } }, /span the domain/],
])("the options %j are refused", async (options, message) => {
  const { createSolver } = await compile("cubic-cn-nonuniform", "heat-sine");
  expect(() => createSolver(options)).toThrow(InputError);
  expect(() => createSolver(options)).toThrow(message);
});

test.each([
  splines(2),
  splines(5),
  splines(3, { galerkin: true }),
  { differences: { order: 6 } },
  splines(3, { cancel: { errorOf: "u_xx" } }),
])("%j runs on its fewest cells", async (space) => {
  const { about, createSolver } = await compile(declare(space, "radau2"), "heat-sine");
  expect(maxError(createSolver({ cells: about.minimumCells, dt: 0.01 }).advance())).toBeLessThan(0.1);
});

test("a failed step gives its time and cause, and keeps the last good level", async () => {
  const blowUp = periodic({ equations: ["u_t = u_xx + u^2"], manufactured: false, initial: { u: 1 }, time: [0, 2] });
  const solver = (await compile("fd2-cn", blowUp)).createSolver({ cells: 8, dt: 0.05 });
  expect(() => solver.advance()).toThrow(/stopped at t = 0\.9.*did not converge.*smaller dt/);
  expect(solver.values().every(Number.isFinite)).toBe(true);
  const explicit = (await compile("fd4-rk4", blowUp)).createSolver({ cells: 8, dt: 0.05 });
  expect(() => explicit.advance()).toThrow(RunError);
  expect(() => explicit.advance()).toThrow(/not finite/);
});

test.each([
  ["backwards", [3, 2]],
  ["from a late start", [1e6, 1e6 + 1]],
])("a failure outside a step has the problem's time: %s", async (_, time) => {
  const problem = {
    name: "pole",
    equations: [time[0] > time[1] ? "u_t = -u_xx" : "u_t = u_xx"],
    parameters: { a: 1 },
    domain: { x: [0, 1] },
    time,
    initial: { u: "sqrt(a + x)" },
    boundary: { all: "u_x = 0" },
    exact: { u: "1/x" },
  };
  const { createSolver } = await compile("fd2-cn", problem);
  const atStart = expect.objectContaining({ name: "RunError", t: time[0] });
  expect(() => createSolver({ cells: 8, dt: 0.1 }).errors()).toThrow(atStart);
  expect(() => createSolver({ cells: 8, dt: 0.1, parameters: { a: -2 } })).toThrow(atStart);
});

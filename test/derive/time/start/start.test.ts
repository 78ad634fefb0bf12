import { compile, inspect, run } from "schemegen";
import { expect, test } from "vitest";
import {
  declare,
  distance,
  expectOrder,
  failure,
  manufactured,
  maxError,
  periodic,
  plane,
  splines,
  thinned,
  timeOrder,
  WITH_VELOCITY,
} from "../../../support.ts";

const FD2 = { differences: { order: 2 } };
const bdf3 = (start) => ({ formula: "11*u[n+1] - 18*u[n] + 9*u[n-1] - 2*u[n-2] = 6*dt*u_t[n+1]", start });
const stormer = (start) => ({
  form: "u_tt = f",
  formula: "u[n+1] - 2*u[n] + u[n-1] = dt^2*(13*f[n] - 2*f[n-1] + f[n-2])/12",
  start,
});
const wave = (make) => make({ equations: ["u_tt = u_xx - u^3"], ...WITH_VELOCITY });

test.each([
  ["rk4", bdf3, FD2, manufactured()],
  ["radau2", bdf3, splines(3), manufactured()],
  ["gauss2", stormer, FD2, wave(manufactured)],
  ...thinned(
    [
      ["rk4", stormer, { fourier: true }, wave(periodic)],
      ["ros3p", bdf3, { chebyshev: true }, manufactured()],
      ["sdirk2", bdf3, FD2, plane],
    ],
    2,
  ),
])("the two missing levels are steps of %s, in case %#", async (tableau, formula, space, problem) => {
  const [started, alone] = await Promise.all(
    [formula({ tableau }), { tableau }].map(async (time) => {
      const solver = (await compile(declare(space, time), problem)).createSolver({ cells: 8, dt: 0.01 });
      return [1, 2, 3].map(() => solver.step().values().slice());
    }),
  );
  expect(distance(started[1], alone[1])).toBeLessThan(1e-13);
  expect(distance(started[2], alone[2])).toBeGreaterThan(1e-11);
});

test.each(["fd2-ab3", "fd2-bdf3"])("%s has order 3 on a fixed grid", async (name) => {
  expectOrder(await timeOrder(name, periodic(), 16, 1 / 64), 3);
});

test("inspect derives the errors and the limits of the three-step formulas", async () => {
  const explicit = await inspect("fd2-ab3", "heat-sine", { cells: 16, dt: 1e-4 });
  expect([explicit.truncation.time, explicit.stepLimit.formula]).toEqual(["3*dt^3/8 * u_tttt", "3*h^2/(22*kappa)"]);
  expect(explicit.evidence.stepLimit).toBe("checked");
  const advection = await inspect("fd2-ab3", periodic({ equations: ["u_t + u_x = 0"] }), { cells: 64 });
  expect(advection.stepLimit.dt / ((2 * Math.PI) / 64)).toBeCloseTo(0.7236, 4);
  expect((await inspect("fd2-bdf3", "heat-sine")).truncation.time).toBe("-dt^3/4 * u_tttt");
});

test("a start of too low an order shows in the run, and is warned of", async () => {
  const scheme = declare(FD2, bdf3({ tableau: "backward-euler" }));
  expectOrder(await timeOrder(scheme, periodic(), 16, 1 / 128), 2);
  const { warnings } = await run(scheme, periodic(), { cells: 16, dt: 1 / 64 });
  expect(warnings.join()).toMatch(/start values lower the order in time from 3 to 2/);
});

test("an explicit start of a stiff formula is warned of", async () => {
  const { warnings } = await run(declare(FD2, bdf3({ tableau: "rk4" })), "heat-sine", { cells: 100, dt: 0.01 });
  expect(warnings.join()).toMatch(/start by rk4 is unstable/);
});

test("an exact start takes the velocity from the exact solution too", async () => {
  const { createSolver } = await compile(declare({ fourier: true }, bdf3("exact")), wave(periodic));
  const [coarse, fine] = [32, 64].map((steps) => createSolver({ cells: 32, dt: 1 / steps }));
  expect(maxError(coarse.step().step())).toBeLessThan(1e-13);
  const [large, small] = [coarse, fine].map((solver) => maxError(solver.advance(1)));
  expectOrder(Math.log2(large / small), 3);
});

test("a start by a tableau takes no other key", async () => {
  const error = await failure(compile(declare(FD2, bdf3({ tableau: "rk4", taylor: 2 })), periodic()));
  expect(error.message).toMatch(/start.taylor: the tableau finds every start value/);
});

test("a formula in u_tt needs no form to have its order derived", async () => {
  const time = { formula: "u[n+1] = 2*u[n] - u[n-1] + dt^2*u_tt[n]", start: { tableau: "rk4" } };
  const wave = periodic({ equations: "u_tt = u_xx", initial: { u: "exact", u_t: "exact" } });
  const { order, warnings } = await inspect(declare({ differences: { order: 2 } }, time), wave, { cells: 8 });
  expect([order.space, order.time, warnings]).toEqual([2, 2, []]);
});

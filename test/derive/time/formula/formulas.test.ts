// Schemes that are written as formulas, on problems that are in none of their papers.
import { compile, inspect, run } from "schemegen";
import { describe, expect, test } from "vitest";
import {
  declare,
  distance,
  ENDS,
  expectOrder,
  failure,
  largest,
  manufactured,
  maxError,
  periodic,
  spaceOrder,
  splines,
  thinned,
  timeOrder,
  WITH_VELOCITY,
} from "../../../support.ts";

const wave = (equation, rest = {}) => manufactured({ ...WITH_VELOCITY, equations: [equation], ...rest });
const circle = { domain: { x: [0, "2*pi"] }, boundary: "periodic" };
const threePoint = { differences: { order: 2 } };

describe("at Courant number 1", () => {
  const problem = wave("u_tt = 4*u_xx + sin(u) - u*x", { domain: { x: [0, 2] }, time: [0, 0.5] });

  test.each(
    thinned(
      [
        ["taylor-explicit-3", "taylor", 3],
        ["taylor-explicit-4", "taylor", 4],
        ["taylor-implicit-4", "taylor", 4],
        ["chain-explicit-3", "taylor", 3],
        ["chain-explicit-4", "taylor", 4],
        ["chain-implicit-4", "taylor", 4],
        ["taylor-explicit-6", "taylor", 5],
        ["taylor-implicit-6", "taylor", 5],
        ["taylor-explicit-6", "exact", 6],
        ["taylor-implicit-6", "exact", 6],
      ],
      2,
      1,
    ),
  )("%s from a %s start has order %i, as inspect expects", async (name, start, order) => {
    const scheme = { name, extends: name, parameters: { start } };
    expectOrder(await spaceOrder(scheme, problem, order === 3 ? 512 : 64, () => undefined), order);
    expect((await inspect(scheme, problem)).order.expected).toEqual({ space: order, time: order });
  });

  test("the same rule gives order 8", async () => {
    const formula = "u[n+1] = u[j-1] + u[j+1] - u[n-1] + dt^2*diamond(q, 8, n)";
    const scheme = { name: "eighth", extends: "taylor-implicit-4", parameters: { start: "exact" }, time: { formula } };
    expect(await spaceOrder(scheme, { ...problem, time: [0, 1] }, 20, () => undefined)).toBeGreaterThan(7.5);
  });

  test("any other step, and a span that the step does not divide, are refused", async () => {
    expect((await failure(run("taylor-explicit-4", problem, { cells: 16, dt: 0.05 }))).message).toMatch(
      "here makes dt = 0.0625",
    );
    expect((await failure(run("taylor-explicit-4", problem, { cells: 16, until: 0.3 }))).message).toMatch(
      "does not divide",
    );
    expect(await run("taylor-explicit-4", problem, { cells: 16, dt: "1/16" })).toMatchObject({ dt: 0.0625, steps: 8 });
  });
});

test.each([
  ["fd2-leapfrog", wave("u_tt + u_t/2 = (1 + x)*u_xx - sin(u)", { boundary: ENDS.Robin }), 2],
  ["fd2-leapfrog", periodic({ equations: ["u_t + u*u_x = 0"] }), 2],
  ["fd2-bdf2", manufactured({ boundary: ENDS.Robin }), 2],
  ["fd2-bdf2", manufactured({ equations: ["diff(u + u^3, t) = u_xx"] }), 2],
  ["three-level-linearized", manufactured({ equations: ["u_t = u_xx + u*(1 - u^2)"], boundary: ENDS.Neumann }), 2],
  ["compact4-semi-implicit", wave("2*u_tt = 3*u_xx - u - u^5", circle), 4],
  ["compact4-semi-implicit", wave("u_tt = u_xx + u_x - u^3", { boundary: ENDS.Robin }), 4],
  ["compact4-conservative", wave("u_tt = u_xx - sin(u)", circle), 4],
])("%s has its order in space and 2 in time, case %#", async (scheme, problem, order) => {
  expectOrder(await spaceOrder(scheme, problem, 32, (cells) => (order === 4 ? 1 / cells ** 2 : 0.25 / cells)), order);
  expect((await inspect(scheme, problem)).order).toMatchObject({
    space: order,
    time: 2,
    expected: { space: order, time: 2 },
  });
  expectOrder(await timeOrder(scheme, problem, problem.boundary === "periodic" ? 512 : 256, 1 / 512), 2);
});

test("a multistep formula serves splines too", async () => {
  const scheme = declare(splines(5), {
    formula: "11*u[n+1] - 18*u[n] + 9*u[n-1] - 2*u[n-2] = 6*dt*u_t[n+1]",
    start: { taylor: 2 },
  });
  expectOrder(await timeOrder(scheme, periodic(), 128, 1 / 64), 3);
  expect((await inspect(scheme, periodic())).order).toMatchObject({ time: 3, startup: 3 });
});

test("compact differences of five points are eighth order, with a tableau", async () => {
  expectOrder(await spaceOrder(declare({ differences: { compact: [-2, -1, 0, 1, 2] } }), periodic(), 16), 8);
});

test("Du Fort-Frankel is consistent only if dt shrinks faster than h, and Lax-Friedrichs only if it does not", async () => {
  const hopscotch = declare(threePoint, {
    form: "u_t = d*u_xx + q",
    formula: "u[n+1] - u[n-1] = 2*dt*(d*(u[j-1] + u[j+1] - u[n+1] - u[n-1])/h^2 + q)",
    start: { taylor: 1 },
  });
  expect((await inspect(hopscotch, "heat-sine")).warnings.join()).toMatch("a term in dt^2 * h^-2");
  expectOrder(await spaceOrder(hopscotch, "heat-sine", 20, (cells) => 1 / cells ** 2), 2);
  const averaged = declare(threePoint, { formula: "u[n+1] = (u[j-1] + u[j+1])/2 + dt*u_t" });
  expectOrder(await spaceOrder(averaged, periodic({ equations: ["u_t + u_x = 0"] }), 128, (cells) => 2 / cells), 1);
});

test("a change of step is refused, since the past levels would be wrong", async () => {
  const solver = (await compile("fd2-bdf2", "heat-sine")).createSolver({ cells: 8, dt: 0.01 }).advance(0.05);
  expect(() => solver.step(0.02)).toThrow(/needs equal steps/);
  expect(solver.advance(0.1).steps).toBe(10);
});

test("rough data are differenced for the start values, with a warning", async () => {
  const spike = manufactured({
    equations: ["u_t = u_xx"],
    manufactured: false,
    exact: undefined,
    domain: { x: [0, 1] },
    boundary: { all: ["u_x = 0"] },
    initial: { u: "abs(x - 1/2) < 0.01 ? 1 : 0" },
  });
  const { solver, warnings } = await run("three-level-linearized", spike, { cells: 10, dt: 0.001, until: 0.001 });
  expect(distance(solver.values(), [0, 0, 0, 0, 0.1, 0.8, 0.1, 0, 0, 0, 0])).toBeLessThan(1e-14);
  expect(warnings.join()).toMatch("not smooth");
  expect(
    (await inspect("three-level-linearized", { ...spike, initial: { u: "sqrt(2 + cos(pi*x))" } })).warnings,
  ).toEqual([]);
});

test("an invariant with u_t is second order where no field carries it", async () => {
  const problem = wave("u_tt = u_xx", {
    ...circle,
    exact: { u: "sin(x)*cos(t)" },
    time: [0, 1],
    invariants: { kinetic: "u_t^2" },
  });
  const { kinetic } = (await run("fd2-leapfrog", problem, { cells: 1000, dt: 0.005 })).invariants;
  expect(kinetic).toEqual({ initial: 0, final: expect.closeTo(Math.PI * Math.sin(1) ** 2, 4) });
});

describe("over 10,000 steps the discrete energy keeps to 1e-12", () => {
  const data = { u: "3*sin(x) + cos(2*x)", velocity: "2*cos(x)" };
  const bare = { name: "conservative", ...circle, time: [0, 500] };
  const FORCES = [
    ["u^3", "u^4/4"],
    ["sin(u)", "1 - cos(u)"],
    ["abs(u)*u", "abs(u)^3/3"],
  ];

  async function drift(scheme, problem, cells = 24) {
    const solver = (await compile(scheme, problem)).createSolver({ cells, dt: 0.05 }).step();
    const initial = solver.invariants().energy;
    return largest(
      Array.from({ length: 100 }, (_, k) => solver.advance(5 * (k + 1)).invariants().energy / initial - 1),
    );
  }

  test.each(FORCES)("compact4-conservative with the force %s", async (force) => {
    expect(
      await drift("compact4-conservative", {
        ...bare,
        equations: [`u_tt = u_xx - ${force}`],
        initial: { u: data.u, u_t: data.velocity },
      }),
    ).toBeLessThan(1e-12);
  });

  describe.each(["structure-preserving-narrow", "structure-preserving-wide"])("%s", (scheme) => {
    test.each(FORCES)("with the force %s", async (force, potential) => {
      const hamiltonian = { coordinate: "u", momentum: "w", density: `(w^2 + u_x^2)/2 + ${potential}` };
      expect(
        await drift(scheme, {
          ...bare,
          equations: ["u_t = w", `w_t = u_xx - ${force}`],
          initial: { u: data.u, w: data.velocity },
          hamiltonian,
        }),
      ).toBeLessThan(1e-12);
    });
  });

  test("in two dimensions, with a variable coefficient", async () => {
    const problem = {
      ...bare,
      domain: { x: [0, "2*pi"], y: [0, "2*pi"] },
      equations: ["u_t = w", "w_t = diff((2 + sin(x))*u_x, x) + u_yy - u^3"],
      initial: { u: "sin(x)*cos(y)", w: "cos(x + y)" },
      hamiltonian: { coordinate: "u", momentum: "w", density: "(w^2 + (2 + sin(x))*u_x^2 + u_y^2)/2 + u^4/4" },
    };
    expect(await drift("structure-preserving-narrow", problem, [5, 4])).toBeLessThan(1e-12);
  });
});

test("a discrete gradient does not cancel where two levels agree", async () => {
  const still = {
    name: "still",
    ...circle,
    time: [0, 1],
    equations: ["u_tt = u_xx - sin(u)"],
    initial: { u: "pi + 1e-11", u_t: 0 },
  };
  const solver = (await compile("compact4-conservative", still)).createSolver({ cells: 4, dt: 0.01 }).advance();
  expect((solver.values()[0] - Math.PI) / 1e-11).toBeCloseTo(Math.cosh(1), 2);
});

test.each(["structure-preserving-narrow", "structure-preserving-wide"])(
  "%s is second order on a travelling wave",
  async (scheme) => {
    const problem = {
      name: "travelling",
      ...circle,
      time: [0, 1],
      equations: ["u_t = w", "w_t = u_xx - 3*u"],
      initial: { u: "exact", w: "exact" },
      exact: { u: "sin(x - 2*t)", w: "-2*cos(x - 2*t)" },
      hamiltonian: { coordinate: "u", momentum: "w", density: "(w^2 + u_x^2 + 3*u^2)/2" },
    };
    expectOrder(await spaceOrder(scheme, problem, 32, (cells) => 1 / cells), 2);
  },
);

describe("absorbing sides", () => {
  const pulse = {
    name: "pulse",
    equations: ["u_tt = 4*u_xx"],
    domain: { x: [-6, 6] },
    time: [0, 6],
    ...WITH_VELOCITY,
    boundary: "absorbing",
    exact: { u: "exp(-(x - 2*t)^2) + exp(-(x + 2*t)^2)/2" },
  };

  test("let two pulses out, at first order in dt and second in h", async () => {
    expect(
      maxError((await compile("absorbing-three-level", pulse)).createSolver({ cells: 600, dt: 0.001 }).advance()),
    ).toBeLessThan(0.01);
    expectOrder(
      await spaceOrder("absorbing-three-level", { ...pulse, time: [0, 3] }, 120, (cells) => 50 / cells ** 2),
      2,
    );
    expect((await inspect("absorbing-three-level", pulse)).order).toMatchObject({
      time: 2,
      startup: 1,
      expected: { space: 2, time: 1 },
    });
  });

  test("let a ball of waves out of a box", async () => {
    const ball = {
      ...pulse,
      equations: ["u_tt = laplacian(u)"],
      domain: { x: [-3, 3], y: [-3, 3], z: [-3, 3] },
      exact: undefined,
      initial: { u: "exp(-2*(x^2 + y^2 + z^2))", u_t: 0 },
    };
    const solver = (await compile("absorbing-three-level", ball)).createSolver({
      cells: 20,
      dt: 0.1,
      schemeParameters: { cos1: 1, cos2: 0.7 },
    });
    expect(largest(solver.advance(8).values())).toBeLessThan(0.02);
  });
});

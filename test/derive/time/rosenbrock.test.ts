import fc from "fast-check";
import { compile, generate, inspect, run } from "schemegen";
import { expect, test } from "vitest";
import {
  declare,
  distance,
  expectOrder,
  failure,
  manufactured,
  periodic,
  plane,
  splines,
  THOROUGH,
  thinned,
  timeOrder,
  WITH_VELOCITY,
} from "../../support.ts";

const FD2 = { differences: { order: 2 } };
const CELLS = 8;

/** Burgers' equation with a source, between ends that move. */
const burgers = {
  name: "burgers",
  equations: ["u_t + u*u_x = u_xx/2 + sin(3*t)*u^2"],
  domain: { x: [0, 1] },
  time: [0, 0.3],
  initial: { u: "cos(2*x)" },
  boundary: { left: ["u = cos(4*t)"], right: ["u = cos(2 + t)"] },
};

/** Its inner nodes as ordinary equations. */
function slopes(t, inner) {
  const u = [Math.cos(4 * t), ...inner, Math.cos(2 + t)];
  return inner.map(
    (v, j) => ((u[j] - 2 * v + u[j + 2]) * CELLS ** 2 - v * (u[j + 2] - u[j]) * CELLS) / 2 + Math.sin(3 * t) * v * v,
  );
}

const plus = (u, weights, vectors) =>
  u.map((v, j) => vectors.reduce((total, each, i) => total + weights[i] * each[j], v));
const total = (row) => row.reduce((a, b) => a + b);

/** The definition, with central differences for the Jacobian and the time derivative, and an iteration for each solve. */
function referenceStep({ A, Gamma, b }, t, u, dt) {
  const derivative = (time, along) => {
    const [ahead, behind] = [1e-5, -1e-5].map((e) => slopes(t + e * time, plus(u, [e], [along])));
    return ahead.map((v, j) => (v - behind[j]) / 2e-5);
  };
  const ks = [];
  for (const [i, row] of Gamma.entries()) {
    const F = slopes(t + total(A[i]) * dt, plus(u, A[i], ks));
    const zeros = u.map(() => 0);
    let k = zeros;
    for (let round = 0; round < 200; round++)
      k = plus(zeros, [dt, dt], [F, derivative(total(row) * dt, plus(zeros, row, [...ks, k]))]);
    ks.push(k);
  }
  return plus(u, b, ks);
}

test("any Rosenbrock tableau takes the steps of its definition, with moving boundary data", async () => {
  const entries = fc.array(
    fc.integer({ min: -8, max: 8 }).map((k) => k / 8),
    { minLength: 8, maxLength: 8 },
  );
  const diagonals = [
    [0.5, 0.5, 0.5],
    [0.25, 0.5, 0.25],
    [0, 0.5, 0.5],
  ];
  for (const [k, e] of fc.sample(entries, { seed: 7, numRuns: 3 }).entries()) {
    const [g1, g2, g3] = diagonals[k];
    const tableau = {
      A: [
        [0, 0, 0],
        [e[0], 0, 0],
        [e[1], e[2], 0],
      ],
      Gamma: [
        [g1, 0, 0],
        [e[3], g2, 0],
        [e[4], e[5], g3],
      ],
      b: [e[6], e[7], 1 - e[6] - e[7]],
    };
    const solver = (await compile(declare(FD2, { tableau }), burgers)).createSolver({ cells: CELLS, dt: 0.01 });
    let u = [...solver.values()].slice(1, -1);
    for (let n = 0; n < 5; n++, solver.step()) u = referenceStep(tableau, solver.t, u, 0.01);
    expect(distance(u, solver.values().slice(1, -1))).toBeLessThan(1e-9);
    expect(solver.values()[0]).toBeCloseTo(Math.cos(4 * solver.t), 13);
  }
});

const constrained = periodic({
  equations: ["u_t = u*v_x + v", "v + v^3/8 = u_xx"],
  exact: { u: "sin(x - t)/2", v: "cos(x + t)" },
});

test.each([
  ["differences, with the factors shared on a long line", FD2, periodic(), 100],
  ["a nonlinear constraint", FD2, constrained, 16],
  ...thinned(
    [
      ["Fourier modes", { fourier: true }, periodic(), 16],
      ["Galerkin's mass matrix", splines(2, { galerkin: true }), periodic(), 16],
      ["Chebyshev points", { chebyshev: true }, manufactured(), 8],
      ["a nonlinear condition", FD2, manufactured({ boundary: { all: ["u_x - u^3/4 = exact"] } }), 16],
      ["a nonlinear quantity", FD2, periodic({ equations: ["diff(u + u^3/9 + t*u, t) = u_xx"] }), 16],
      ["a wave", splines(3), periodic({ equations: ["u_tt = u_xx - u^3"], ...WITH_VELOCITY }), 16],
      ["a rectangle", FD2, plane, 5],
    ],
    2,
  ),
])("ros3p has order 3 with %s", async (_, space, problem, cells) => {
  expectOrder(await timeOrder(declare(space, "ros3p"), problem, cells, 1 / 160), 3);
});

test("a step of fd2-ros3p factors one matrix and does not iterate", async () => {
  const { stages, order, evidence } = await inspect("fd2-ros3p", "burgers-front");
  expect(stages.map(({ solves }) => solves)).toEqual(stages.map(() => "1"));
  expect(stages.filter(({ constantMatrix, matrixOf }) => !constantMatrix && !matrixOf)).toHaveLength(1);
  expect([order.expected.time, evidence.order]).toEqual([3, "checked"]);
});

test("ros3p damps the stiffest mode by sqrt(3) - 1", async () => {
  const { stability } = await inspect("fd2-ros3p", "heat-sine", { cells: 20000, dt: 0.01 });
  expect(stability.shortestWave).toBeCloseTo(1 - Math.sqrt(3), 5);
});

test.each([
  ["rodas3", "embedded pair"],
  // Its published second weights give the same result as b on a linear problem.
  ["ros3p", "step doubling"],
])("%s meets a tolerance by %s", async (name, method) => {
  const { errors, adaptive } = await run(declare({ differences: { order: 6 } }, name), "heat-sine", {
    cells: 32,
    tol: 1e-6,
  });
  expect(adaptive.method).toBe(method);
  expect(errors.u.max).toBeLessThan(1e-6);
});

test.each([
  [{ tableau: { A: [[1]], Gamma: [[1]], b: [1] } }, /A\[0\]: this row uses a stage/],
  [{ tableau: { A: [[0]], Gamma: [[1], [1]], b: [1] } }, /2 rows for 1 stages/],
  [{ tableau: { A: [[0]], Gamma: [[1]], b: [1], c: [1] } }, /row sums of A/],
  [{ tableau: "ros2", terms: { nonlinear: "heun" } }, /Jacobian of the whole equation/],
])("%j is refused", async (time, message) => {
  expect((await failure(compile(declare(FD2, time), burgers))).message).toMatch(message);
});

test.each([
  ["fd2-ars222", 2],
  ["fd2-ars443", 3],
])("%s has order %i", async (name, order) => {
  expectOrder(await timeOrder(name, periodic(), 16, 1 / 64), order);
  expect((await inspect(name)).coupling.order).toBe(order);
});

test("an A-stable step is not blamed for a wave that the equation begins to make grow within it", async () => {
  const problem = {
    ...burgers,
    equations: "u_t + (1 + t)*u*u_x/2 = (1 + sin(3*t)/2)*u_xx/3",
    domain: { x: [0, "2*pi"] },
    time: [0, 1],
    initial: { u: "exp(sin(x))" },
    boundary: "periodic",
  };
  const scheme = declare(FD2, { tableau: { A: [[0]], Gamma: [["1/2"]], b: [1] } });
  expect((await run(scheme, problem, { cells: CELLS, dt: 0.1 })).warnings).toEqual([]);
});

test.runIf(THOROUGH)(
  "a method for algebraic equations keeps its order with moving boundary data, and solves only for its stages",
  async () => {
    const scheme = { name: "rodas", space: { differences: { order: 2 } }, time: { tableau: "rodas5p" } };
    // Differences are exact on a parabola, so only the steps err.
    const problem = manufactured({
      equations: ["u_t + u*u_x = u_xx/100"],
      exact: { u: "sin(3*t)*(1 + x + x^2)/2" },
    });
    const errors = [];
    for (const dt of [1 / 32, 1 / 64])
      errors.push((await run(scheme, problem, { cells: 4, dt, until: 0.5 })).errors.u.max);
    expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(4.6);
    expect(await generate(scheme, problem)).not.toMatch(/the argument of stage|the embedded solution/);
  },
);

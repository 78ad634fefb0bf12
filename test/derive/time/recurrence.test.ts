import fc from "fast-check";
import { compile, inspect, run, tableau } from "schemegen";
import { expect, test } from "vitest";
import {
  declare,
  distance,
  expectOrder,
  failure,
  largest,
  manufactured,
  periodic,
  plane,
  splines,
  thinned,
  timeOrder,
} from "../../support.ts";

const FD2 = { differences: { order: 2 } };
const rkc2 = (space, stages) => ({
  name: "rkc",
  extends: "fd2-rkc2",
  parameters: { stages },
  space: { differences: undefined, ...space },
});

/** Runge-Kutta-Legendre of order 1 (Meyer, Balsara and Aslam, 2014). */
const LEGENDRE = [
  "w = 2/(s^2 + s);  mu[j] = (2*j - 1)/j",
  "u[j] = mu[j]*u[j-1] + (1 - j)/j*u[j-2] + mu[j]*w*dt*u_t[j-1]",
];

/** Chebyshev's polynomial, and its first two derivatives above 1, in closed form. */
const chebyshev = (s, x) => (x > 1 ? Math.cosh(s * Math.acosh(x)) : Math.cos(s * Math.acos(x)));
function slopesOf(s, x) {
  const first = (s * Math.sinh(s * Math.acosh(x))) / Math.sqrt(x * x - 1);
  return [first, (s * s * chebyshev(s, x) - x * first) / (x * x - 1)];
}

test("a step multiplies a mode by the shifted Chebyshev polynomial, for any number of stages", async () => {
  const { createSolver } = await compile("fd2-rkc2", "heat-sine");
  const cases = fc.tuple(fc.integer({ min: 2, max: 400 }), fc.integer({ min: 1, max: 60 }));
  for (const [s, percent] of fc.sample(cases, { seed: 3, numRuns: 12 })) {
    // The shortest wave of eight cells is 25 times as fast as the longest, and must be stable too.
    const [w0, z] = [1 + 2 / 13 / s ** 2, (-percent / 3000) * s ** 2];
    const [first, second] = slopesOf(s, w0);
    const factor = 1 + (second / first ** 2) * (chebyshev(s, w0 + (first / second) * z) - chebyshev(s, w0));
    const dt = -z / (256 * Math.sin(Math.PI / 16) ** 2);
    const solver = createSolver({ cells: 8, dt, schemeParameters: { stages: s } });
    expect(solver.step().values()[4]).toBeCloseTo(factor, 7);
  }
});

test("the stable intervals are those of the literature", async () => {
  const intervals = async (scheme) =>
    Object.fromEntries((await tableau(scheme)).intervals.map(({ stages, interval }) => [stages, interval]));
  const [second, legendre] = [await intervals("fd2-rkc2"), await intervals(declare(FD2, { recurrence: LEGENDRE }))];
  expect(second[5]).toBeCloseTo(16.6, 1);
  expect(second[100] / 100 ** 2).toBeCloseTo(0.653, 3);
  expect(legendre[10]).toBeCloseTo(110, 4);
});

test("a last stage of its own gives Heun's method", async () => {
  const recurrence = ["u[j] = u[j-1] + dt/(s - 1)*u_t[j-1]", "u[s] = (u[0] + (s - 1)*u[s-1] + dt*u_t[s-1])/s"];
  const [own, heun] = await Promise.all(
    [{ recurrence, stages: 2 }, "heun"].map(async (time) =>
      (await compile(declare(splines(3), time), manufactured()))
        .createSolver({ cells: 8, dt: 0.005 })
        .advance()
        .values(),
    ),
  );
  expect(distance(own, heun)).toBeLessThan(1e-12);
});

test.each([
  ["moving boundary data", FD2, manufactured(), 16],
  ["Fourier modes", { fourier: true }, periodic(), 16],
  ...thinned(
    [
      ["Galerkin's mass matrix", splines(2, { galerkin: true }), manufactured(), 8],
      ["Chebyshev points", { chebyshev: true }, manufactured(), 8],
      ["a nonlinear condition", splines(3), manufactured({ boundary: { all: ["u_x - u^3/4 = exact"] } }), 8],
      ["a rectangle", FD2, plane, 8],
    ],
    2,
  ),
])("Runge-Kutta-Chebyshev has order 2 with %s", async (_, space, problem, cells) => {
  expectOrder(await timeOrder(rkc2(space, 9), problem, cells, 1 / 80), 2);
});

test("Runge-Kutta-Legendre has order 1", async () => {
  expectOrder(await timeOrder(declare(FD2, { recurrence: LEGENDRE, stages: 6 }), manufactured(), 16, 1 / 64), 1);
});

test("the stages follow the spectral radius into the hundreds", async () => {
  const { findings, errors, warnings } = await run("fd2-rkc2", "heat-sine", { cells: 1000, dt: 0.01 });
  const needed = Math.sqrt((0.01 * 4e6) / 0.653);
  expect(findings.stages / needed).toBeGreaterThan(1);
  expect(findings.stages / needed).toBeLessThan(1.12);
  expect([errors.u.max < 1e-3, warnings]).toEqual([true, []]);
});

test("the stages keep up with a diffusivity that grows in one small place", async () => {
  const problem = {
    name: "hot spot",
    equations: ["u_t = (0.01 + 20*t^2*exp(-(100*(x - 0.7))^2))*u_xx"],
    domain: { x: [0, 1] },
    time: [0, 1],
    initial: { u: "sin(pi*x)" },
    boundary: { all: ["u = 0"] },
  };
  const [own, implicit] = await Promise.all(
    ["fd2-rkc2", declare(FD2, "radau2")].map(async (scheme) =>
      (await compile(scheme, problem)).createSolver({ cells: 100, dt: 0.02 }).advance().values(),
    ),
  );
  expect(distance(own, implicit)).toBeLessThan(1e-4 * largest(implicit));
});

test("with five stages, inspect finds and checks the limit 16.6 h^2/4", async () => {
  const { stepLimit, evidence, order } = await inspect("fd2-rkc2", "heat-sine", {
    cells: 16,
    dt: 0.01,
    set: { stages: 5 },
  });
  expect(stepLimit.dt * 4 * 16 ** 2).toBeCloseTo(16.6, 1);
  expect([order.time, evidence.order, evidence.amplification, evidence.stepLimit]).toEqual([
    2,
    "checked",
    "checked",
    "checked",
  ]);
});

test("a step that needs too many stages stops the run", async () => {
  const { createSolver } = await compile("fd2-rkc2", "heat-sine");
  expect(() => createSolver({ cells: 2000, dt: 0.1 }).step()).toThrow(/even with 1000 stages/);
});

test.each([
  [["u[j] = u[j-3] + dt/s*u_t[j-1]"], /cannot take u\[j - 3\]/],
  [["u[j] = u[j-1]/2 + dt/s*u_t[j-1]"], /add up to 0.5|not its end/],
  [["u[j] = u[j-1] + dt/2/s*u_t[j-1]"], /reaches 0.5 of the step/],
  [["w[j] = w[j+1]", "u[j] = u[j-1] + w[j]*dt*u_t[j-1]"], /not finite/],
  [["w = dt", "u[j] = u[j-1] + w*dt*u_t[j-1]"], /depends on dt/],
  [["w = 1"], /no line gives u\[j\]/],
])("%j is refused", async (recurrence, message) => {
  expect((await failure(compile(declare(FD2, { recurrence }), "heat-sine"))).message).toMatch(message);
});

test("a nonlinear quantity is refused", async () => {
  const error = await failure(compile("fd2-rkc2", periodic({ equations: ["diff(u + u^3, t) = u_xx"] })));
  expect(error.message).toMatch(/Write the equation for u_t/);
});

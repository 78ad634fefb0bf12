// Data that change quickly in time, late starts and odd units. Every answer is an integral in closed form.
import fc from "fast-check";
import { compile, run } from "schemegen";
import { describe, expect, test } from "vitest";
import { ALL, declare, failure, largest, maxError, thinned } from "../../support.ts";

const rod = (equation, rest = {}) => ({
  name: "rod",
  equations: [equation],
  parameters: { when: 6, w: 0.1, size: 1 },
  domain: { x: [0, 1] },
  time: [0, 10],
  initial: { u: "size" },
  boundary: { all: ["u_x = 0"] },
  ...rest,
});
const mean = (solver) =>
  solver.values().reduce((a, b, j, { length }) => a + (j % (length - 1) ? b : b / 2), 0) / solver.cells;

/** Each has area 1, to within the tails that the span cuts off. */
const PULSES = {
  box: "(t > when and t < when + w ? 1/w : 0)",
  "closed box": "(t >= when and t <= when + w ? 1/w : 0)",
  "box by a square": "((t - when)^2 < w^2 ? 1/(2*w) : 0)",
  "box by signs": "(sign(t - when) - sign(t - when - w))/(2*w)",
  triangle: "max(0, 1 - abs(t - when)/w)/w",
  Gaussian: "exp(-((t - when)/w)^2)/(w*sqrt(pi))",
  "two fronts": "(tanh((t - when)/w) - tanh((t - when)/w - 8))/(16*w)",
  "sech^2": "sech((t - when)/w)^2/(2*w)",
  "on a slope": "exp(-((t - when)/w)^2)/(w*sqrt(pi)) + (t - 5)/10",
  "in a decay": "exp(-3*t)*exp(-((t - when)/w)^2)*exp(3*when - 9*w^2/4)/(w*sqrt(pi))",
};
const PLACES = {
  source: (pulse) => [rod(`u_t = u_xx/100 + size*(${pulse})`), 2],
  "source from rest": (pulse) => [rod(`u_t = u_xx/100 + size*(${pulse})`, { initial: { u: 0 } }), 1],
  coefficient: (pulse) => [rod(`u_t = u_xx/100 - u*(${pulse})`), Math.exp(-1)],
  condition: (pulse) => [rod("u_t = u_xx", { boundary: { left: ["u_x = 0"], right: [`u_x = size*(${pulse})`] } }), 2],
};
const RULES = ["trapezoid", "esdirk4", "radau2", "gauss2", "dopri5"];

test.each(
  thinned(
    Object.keys(PULSES).flatMap((shape) => Object.keys(PLACES).map((place) => [shape, place])),
    3,
  ).map((row, k) => [...row, RULES[k % RULES.length]]),
)("a tolerance sees a pulse (%s) in a %s, with %s", async (shape, place, tableau) => {
  const [problem, answer] = PLACES[place](PULSES[shape]);
  const { createSolver } = await compile(declare({ differences: { order: 2, conservative: true } }, tableau), problem);
  const power = (min, max) => fc.integer({ min, max }).map((k) => 10 ** k);
  fc.assert(
    fc.property(fc.integer({ min: 100, max: 900 }), power(-6, -2), power(-9, 9), (when, w, size) => {
      const solver = createSolver({ cells: 6, tol: 1e-5, parameters: { when: when / 100, w, size } });
      let most = 0;
      solver.advance(10, () => (most = Math.max(most, largest(solver.values()))));
      expect(Math.abs(mean(solver) - answer * size) / most).toBeLessThan(1e-4);
    }),
    { seed: 12, numRuns: ALL ? 20 : 3, endOnFailure: true },
  );
});

test("the heater warms the rod by 0.2, in few steps, which stop where it switches", async () => {
  const levels = [];
  const { solver } = await run("fd2-cn", "test/cases/heater.yaml", {
    cells: 8,
    tol: 1e-6,
    onStep: ({ t }) => levels.push(t),
  });
  expect(solver.evaluate("u", 0.3)).toBeCloseTo(1.2, 11);
  expect(levels).toEqual(expect.arrayContaining([6, 6.2]));
  expect(levels.length).toBeLessThan(60);
});

test("a pulse is seen between outputs, past the problem's end, after new parameters, and on a Fourier basis", async () => {
  const problem = rod(`u_t = u_xx/100 + ${PULSES.Gaussian}`, { boundary: "periodic" });
  for (const scheme of ["fd4-esdirk4", "fourier-etdrk4"]) {
    const { createSolver } = await compile(scheme, problem);
    const solver = createSolver({ cells: 8, tol: 1e-7, parameters: { when: 6, w: 1e-4 } });
    for (const t of [1, 5.9, 10]) solver.advance(t);
    solver.setParameters({ when: 33 }).advance(50);
    expect(solver.values()[0]).toBeCloseTo(3, 5);
  }
});

test("a thermostat's timetable is followed through 200 switches", async () => {
  const { solver } = await run("fd4-esdirk4", rod("u_t = u_xx + (mod(t, 0.1) < 0.003 ? 1 : 0)"), {
    cells: 8,
    tol: 1e-6,
  });
  expect(solver.values()[0]).toBeCloseTo(1.3, 9);
});

test.each(["fd2-cn", "fd4-esdirk4", "quintic-radau"])("%s follows a brief jump of a boundary value", async (scheme) => {
  const boundary = { left: ["u = 0"], right: ["u = (t > 0.9 and t < 0.91 ? 1 : 0)"] };
  const { solver } = await run(scheme, rod("u_t = u_xx", { boundary, time: [0, 1], initial: { u: 0 } }), {
    cells: 64,
    tol: 1e-5,
  });
  let series = 0;
  for (let n = 1; n < 20; n += 2) {
    const decay = (t) => Math.exp(-((n * Math.PI) ** 2) * t);
    series += (2 / (n * Math.PI)) * Math.sin((n * Math.PI) / 2) * (decay(0.09) - decay(0.1));
  }
  expect(solver.evaluate("u", 0.5) / series).toBeCloseTo(1, 2);
});

test("fixed steps warn of a pulse or a jump that they cannot follow, and of nothing else", async () => {
  const warnings = async (source, dt) =>
    (await run("fd2-cn", rod(`u_t = u_xx + ${source}`), { cells: 8, dt })).warnings;
  for (const pulse of [PULSES.box, PULSES.Gaussian, "sin(8*pi*t)"])
    expect(await warnings(pulse, 1)).toEqual([expect.stringMatching(/within less than a step of 1/)]);
  expect(await warnings(PULSES.box, 0.01)).toEqual([expect.stringMatching(/jump at t = 6,/)]);
  for (const smooth of [PULSES.Gaussian, PULSES.triangle, "sin(8*pi*t)", "t^0.05", "exp(-(x - t)^2)"])
    expect(await warnings(smooth, 0.02)).toEqual([]);
});

describe("a span that starts at 1.7e9", () => {
  const from = (start, span = 0.125) => ({
    name: "late",
    parameters: { t0: start },
    equations: ["diff(u, t) = u_xx"],
    domain: { x: [0, 1] },
    time: [start, `${start} + ${span}`],
    exact: { u: `exp(-4*(t - ${start}))*cos(2*x)` },
    initial: { u: "exact" },
    boundary: { all: ["u = exact"] },
  });

  test.each([
    ["quintic-radau", { tol: 1e-10 }],
    ["fd2-cn", { dt: 0.001 }],
    ["fd2-bdf2", { dt: 0.001 }],
  ])("gives %s the numbers of a start at 0", async (scheme, steps) => {
    const [early, late] = await Promise.all(
      [0, 1.7e9].map((start) => {
        const times = [];
        const options = { cells: 32, ...steps, at: [start + 0.05, start + 0.051], onOutput: ({ t }) => times.push(t) };
        return run(scheme, from(start, 0.1), options).then((result) => ({ ...result, times }));
      }),
    );
    expect([late.steps, late.warnings]).toEqual([early.steps, early.warnings]);
    expect(late.times).toEqual([1.7e9 + 0.05, 1.7e9 + 0.051, 1.7e9 + 0.1]);
    expect(largest(late.solver.values().map((u, j) => u - early.solver.values()[j]))).toBeLessThan(1e-13);
  });

  test("may be set by a parameter, and dates its failures", async () => {
    const { solver } = await run(
      "quintic-radau",
      { ...from("t0"), parameters: { t0: 0 } },
      { cells: 32, tol: 1e-10, set: { t0: 1.7e9 } },
    );
    expect([solver.t, maxError(solver) < 1e-8]).toEqual([1.7e9 + 0.125, true]);
    const pole = rod("u_t = u_xx + u^2", { time: [1.7e9, 1.7e9 + 2] });
    expect((await failure(run("fd4-esdirk4", pole, { cells: 8, tol: 1e-6 }))).t - 1.7e9).toBeCloseTo(1, 3);
  });
});

test("a solver refuses an option that it does not have", async () => {
  const { createSolver } = await compile("fd2-cn", "heat-sine");
  expect(() => createSolver({ cells: 8, dt: 0.1, initial: { u: [] } })).toThrow(/no option "initial"/);
});

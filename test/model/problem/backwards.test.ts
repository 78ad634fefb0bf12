import { compile, converge, run, semidiscrete, solve } from "schemegen";
import { expect, test } from "vitest";
import { distance, maxError, THOROUGH } from "../../support.ts";

/** A damped wave in the time that is left, s = 2 - t, with a table and a condition to stop. */
const wave = (t, sign, time) => ({
  name: "wave",
  equations: `u_tt + ${sign}*diff(u^3, t) = u_xx + g(${t})`,
  tables: {
    g: {
      points: [
        [0, 0],
        [0.37, 2],
        [2, 1],
      ],
    },
  },
  domain: { x: [0, 1] },
  time,
  initial: { u: "sin(pi*x)", u_t: `${sign}*x*(1 - x)` },
  boundary: { left: "u = 0", right: `u = (${t})^2` },
  probes: { speed: "at(u_t, 0.5)" },
  stop: "at(u, 0.5) < 0",
});

test("a problem that runs backwards is its mirror image, in its own time", async () => {
  const solverOf = async (problem) => (await compile("fd2-cn", problem)).createSolver({ cells: 16, dt: 0.05 });
  const [forwards, backwards] = [
    await solverOf(wave("t", "(1)", [0, 2])),
    await solverOf(wave("2 - t", "(-1)", [2, 0])),
  ];
  forwards.advance(0.3);
  expect([backwards.advance(1.7).t, backwards.endTime, backwards.direction]).toEqual([1.7, 0, -1]);
  expect(distance(backwards.values(), forwards.values())).toBeLessThan(1e-12);
  expect(backwards.probes().speed).toBeCloseTo(-forwards.probes().speed, 10);
  expect(backwards.evaluate("u_t", 0.5)).toBeCloseTo(backwards.probes().speed, 10);
  expect(() => backwards.advance(1.8)).toThrow(/at t = 1.7 and cannot reach 1.8.*earlier/);
  const resumed = backwards.clone();
  resumed.setValues({ u: backwards.values(), u_t: backwards.values("u_t") });
  expect(resumed.advance().stopped).toBeCloseTo(2 - forwards.advance().stopped, 8);
});

test("a put is priced from its expiry, with output at the times that are asked for", async () => {
  const times = [];
  const onOutput = ({ t }) => void times.push(t);
  const { t, history, errors } = await run("fd2-bdf2", "european-put", {
    cells: 200,
    dt: 0.01,
    at: [0.3, 0.9],
    until: 0.1,
    onOutput,
  });
  expect([t, times, history.t[0], history.t.at(-1)]).toEqual([0.1, [0.9, 0.3, 0.1], 1, 0.1]);
  expect(errors.V.max).toBeLessThan(0.02);
});

test.runIf(THOROUGH)("solve, converge and semidiscrete follow time backwards", async () => {
  // The value in the textbooks.
  expect((await solve("european-put")).probes.price).toBeCloseTo(5.5735, 2);
  expect((await converge("fd2-bdf2", "european-put", { cells: 40, dt: 0.1 })).order.observed).toBeCloseTo(2, 1);
  const problem = {
    name: "adjoint",
    equations: "u_t + u_xx = 0",
    domain: { x: [0, "pi"] },
    time: [1, 0],
    initial: { u: "exact" },
    boundary: { all: "u = 0" },
    exact: { u: "exp(t)*sin(x)" },
  };
  const { time, initial, rate, jacobian, solution } = await semidiscrete("fd2-cn", problem, { cells: 32 });
  expect(time).toEqual([1, 0]);
  expect(distance(rate(1, initial), initial)).toBeLessThan(3e-3);
  expect(jacobian().values[0]).toBeCloseTo(2 * (32 / Math.PI) ** 2, 8);
  expect(
    maxError(
      solution(
        0,
        initial.map((value) => value / Math.E),
      ),
    ),
  ).toBeLessThan(1e-12);
});

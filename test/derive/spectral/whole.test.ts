// Steps that cover the whole span of time show their progress, and stop with a result.
import { compile, run } from "schemegen";
import { expect, test } from "vitest";
import { declare, distance, failure, periodic } from "../../support.ts";

const wave = (m) =>
  periodic({
    equations: [`u_tt = u_xx - ${m}*u - u^3`],
    time: [0, 1],
    initial: { u: "sin(x) + cos(2*x)/2", u_t: 0 },
    manufactured: false,
    exact: undefined,
  });
const heat = periodic({ equations: ["u_t = u_xx"], time: [0, 1], manufactured: false, exact: { u: "exp(-t)*sin(x)" } });
const inRounds = (loop, whole = true) => declare({ fourier: true }, { whole, steps: [loop] });
const DECAY = ["u = exp(span/10*L)*u", "t = t + span/10"];

/** Asks for a stop once a share of the work is done. The result has the shares that were shown. */
function stopAt(solver, share) {
  const [stop, shares] = [{ aborted: false }, []];
  for (const { progress } of solver.stepsTo(undefined, undefined, stop)) {
    if (progress !== undefined) shares.push(progress);
    stop.aborted ||= progress >= share;
  }
  return shares;
}

test.each([3, 400, 40000])("a stop leaves the solution at the time that it names, with the mass term %i", async (m) => {
  const { createSolver } = await compile("multiscale-fourier", wave(m));
  const solver = createSolver({ cells: 16, schemeParameters: { macroSteps: 12 } });
  stopAt(solver, 0.4);
  expect(solver.t).toBeGreaterThan(0.35);
  expect(solver.t).toBeLessThan(0.6);
  const other = (await compile(declare({ fourier: true }, "rk4"), wave(m))).createSolver({ cells: 16, dt: 1e-4 });
  expect(distance(solver.values(), other.advance(solver.t).values())).toBeLessThan(2e-3);
});

test("the progress runs evenly to 1, and a loop with no `stop` keeps the last level", async () => {
  const { createSolver } = await compile(inRounds({ repeat: 10, steps: DECAY }), heat);
  const [finished, stopped] = [0, 1].map(() => createSolver({ cells: 8 }));
  expect(stopAt(finished, 2)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10].map((k) => k / 10));
  expect(stopAt(stopped, 0.3)).toHaveLength(3);
  expect([finished.t, finished.steps, stopped.t, stopped.steps]).toEqual([1, 1, 0, 0]);
  for (const solver of [finished, stopped]) expect(solver.errors().u.max).toBeLessThan(1e-14);
});

test("a run that is aborted within the step says so, and has a result", async () => {
  let asked = 0;
  const signal = Object.defineProperty(new AbortController().signal, "aborted", { get: () => ++asked > 8 });
  const result = await run(inRounds({ repeat: 10, steps: DECAY, stop: [] }), heat, { cells: 8, signal });
  expect([result.interrupted, result.t > 0.1, result.t < 0.9]).toEqual([true, true, true]);
  expect(result.errors.u.max).toBeLessThan(1e-14);
});

test.each([
  [inRounds({ repeat: 10, steps: DECAY.slice(0, 1), stop: [] }), /how far a round gets/],
  [inRounds({ repeat: 2, steps: ["u = exp(dt/2*L)*u", "t = t + dt/2"], stop: [] }, false), /cover the whole span/],
])("a stop that cannot work is refused (%#)", async (scheme, message) => {
  expect((await failure(compile(scheme, heat))).message).toMatch(message);
});

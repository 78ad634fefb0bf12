import { compile, inspect } from "schemegen";
import { describe, expect, test } from "vitest";
import { loadSource, sourceOf } from "../../../../src/study/compile/source.ts";
import { prepare } from "../../../../src/study/load/prepare.ts";
import {
  declare,
  distance,
  expectOrder,
  failure,
  manufactured,
  periodic,
  plane,
  splines,
  timeOrder,
} from "../../../support.ts";

const FD2 = { differences: { order: 2 } };
const HEUN = {
  levels: { star: "n+1" },
  formula: ["u[star] = u[n] + dt*u_t[n]", "u[n+1] = (u[n] + u[star] + dt*u_t[star])/2"],
};
const MIDPOINT = { formula: ["u[n+1/2] = u[n] + dt/2*u_t[n+1/2]", "u[n+1] = u[n] + dt*u_t[n+1/2]"] };

async function solution(scheme, problem, cells, { plain = false } = {}) {
  const { createSolver } = await loadSource(sourceOf((await prepare(scheme, problem)).program, plain));
  return createSolver({ cells, dt: 1 / 1024 })
    .advance(1 / 64)
    .values();
}

describe("a list of formulas", () => {
  test.each([
    ["differences", FD2, manufactured(), HEUN, "heun"],
    ["splines", splines(3), manufactured(), MIDPOINT, "midpoint"],
    ["Fourier modes", { fourier: true }, periodic(), HEUN, "heun"],
    ["a plane", FD2, plane, MIDPOINT, "midpoint"],
  ])("is the method of its tableau, on %s", async (_, space, problem, time, tableau) => {
    const expected = await solution(declare(space, tableau), problem, 8);
    for (const plain of [false, true])
      expect(distance(await solution(declare(space, time), problem, 8, { plain }), expected)).toBeLessThan(1e-10);
  });

  test("may read earlier levels: Adams's predictor and corrector have order 3", async () => {
    const scheme = declare(FD2, {
      levels: { p: "n+1" },
      formula: ["u[p] = u[n] + dt/2*(3*u_t[n] - u_t[n-1])", "u[n+1] = u[n] + dt/12*(5*u_t[p] + 8*u_t[n] - u_t[n-1])"],
      start: { formula: "u[n+1] = u[n] + dt*u_t[n+1/2]" },
    });
    expectOrder(await timeOrder(scheme, periodic(), 8, 1 / 64), 3);
    const [tuned, plain] = await Promise.all([false, true].map((plain) => solution(scheme, periodic(), 8, { plain })));
    expect(distance(tuned, plain)).toBeLessThan(1e-13);
    expect((await inspect(scheme, "heat-sine")).order.time).toBe(3);
  });

  test.each([
    [{ formula: ["u[n+1] = u[n]", "u[n+1] = u[n]"] }, /no new level inside the step/],
    [{ formula: ["u[n+1/2] = u[n+1]", "u[n+1] = u[n]"] }, /level n\+1 is read before it is found/],
    [{ ...MIDPOINT, levels: { star: "n+1" } }, /no formula finds this level/],
    [{ ...HEUN, levels: { j: "n+1" } }, /the name "j" is taken/],
  ])("refuses %j", async (time, message) => {
    expect((await failure(compile(declare(FD2, time), periodic()))).message).toMatch(message);
  });
});

test("a fault in a definition is placed there, and not in the formula that uses it", async () => {
  const time = { formula: "u[n+1] = u[n] + dt*θ", definitions: { θ: "slope", slope: "u_t + stray" } };
  const error = await failure(compile(declare({ differences: { order: 2 } }, time), "heat-sine"));
  expect(error.path).toEqual(["time", "definitions", "slope"]);
});

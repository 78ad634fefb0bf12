// A grid that outgrows the cache takes several steps in a pass. Nothing but the time may show that.
import { compile, run } from "schemegen";
import { expect, test } from "vitest";
import { THOROUGH } from "../../../support.ts";

const wave = (equation, axes) => ({
  name: "wave",
  equations: [equation],
  domain: Object.fromEntries(axes.map((axis) => [axis, [0, 1]])),
  time: [0, 1],
  initial: { u: axes.map((axis) => `sin(pi*${axis}^2)`).join("*"), u_t: "0" },
  boundary: { all: ["u = 0"] },
});
const PLANE = wave("u_tt = (1 + x*y/9)*laplacian(u) - u^3", ["x", "y"]);
const isSame = (a, b) => Buffer.from(a.values().buffer).equals(Buffer.from(b.values().buffer));

test.each([
  [PLANE, [1030, 1033]],
  ...(THOROUGH
    ? [
        [PLANE, [300, 4001]],
        [wave("u_tt = laplacian(u)", ["x", "y", "z"]), [60, 61, 290]],
      ]
    : []),
])("passes of several steps give the bits of single ones (%#)", async (problem, cells) => {
  const { createSolver } = await compile("fd2-leapfrog", problem);
  const [leaping, stepping] = [0, 1].map(() => createSolver({ cells, dt: 1e-4 }));
  const pauses = [...leaping.stepsTo(0.0037, undefined, undefined, true)].length;
  expect(pauses).toBeLessThan(12);
  stepping.advance(0.0037, () => {});
  expect([leaping.t, leaping.steps]).toEqual([stepping.t, 37]);
  expect(isSame(leaping, stepping)).toBe(true);
});

test.runIf(THOROUGH)("a pass that overflows stops at the last good level", async () => {
  const { createSolver } = await compile("fd2-leapfrog", PLANE);
  const [leaping, stepping] = [0, 1].map(() => createSolver({ cells: 1030, dt: 0.002 }));
  expect(() => leaping.advance()).toThrow(/not finite/);
  expect(() => stepping.advance(1, () => {})).toThrow(/not finite/);
  expect(leaping.t).toBe(stepping.t);
  expect(isSame(leaping, stepping)).toBe(true);
});

test.runIf(THOROUGH)("`onStep` sees every step, unless it allows leaps", async () => {
  const seen = [];
  for (const leaps of [undefined, true]) {
    let calls = 0;
    await run("fd2-leapfrog", PLANE, { cells: 1030, dt: 1e-4, until: 0.003, leaps, onStep: () => calls++ });
    seen.push(calls);
  }
  expect(seen[0]).toBe(31);
  expect(seen[1]).toBeLessThan(10);
});

// Growth that is slow, and growth that is not the scheme's.
import { inspect } from "schemegen";
import { describe, expect, test } from "vitest";
import { gridOf } from "../../../src/analyze/grid.ts";
import { dispersionOf } from "../../../src/analyze/problem/dispersion.ts";
import { waveLimit } from "../../../src/analyze/stability/step-limit.ts";
import { wavesOn } from "../../../src/analyze/stability/waves.ts";
import { prepare } from "../../../src/study/load/prepare.ts";
import { declare } from "../../support.ts";
import { differences, file, formula } from "../support.ts";

describe("slow growth", () => {
  test.each([
    ["WENO", file("weno"), file("burg"), {}],
    ["central differences", formula("u[n+1] = u + dt*u_t"), file("adv"), { dt: 1e-4 }],
    [
      "Heun's method",
      declare(differences(2), {
        tableau: {
          A: [
            [0, 0],
            [1, 0],
          ],
          b: [0.5, 0.5],
        },
      }),
      file("adv"),
      {},
    ],
  ])("of %s has one verdict", async (_, scheme, problem, grid) => {
    const { stability, stepLimit, warnings } = await inspect(scheme, problem, grid);
    expect(stepLimit.verdict).toBe("unstable for every step");
    expect(stability).toMatchObject({ unstable: { mode: "wave", slow: true }, stepLimit: null });
    expect(warnings).toEqual([]);
  });

  test.each([
    ["the averaging of neighbours on a slope", file("lf"), file("burg")],
    ["terms of lower order at Courant number 1", "taylor-explicit-4", "encinas-quadratic"],
    ["a coefficient that varies between neighbours", "lod-compact4-2d", "wu-sine-gordon-forced-2d", 0.02],
  ])("is not read into %s", async (_, scheme, problem, dt?) => {
    const { program } = await prepare(scheme, problem);
    const { state } = dispersionOf(program);
    const span = state.end - state.start;
    const cells = state.domain.map(() => 64);
    const step = program.requiredStep ? (state.domain[0].right - state.domain[0].left) / 64 : (dt ?? span / 100);
    const waves = wavesOn(program, gridOf(program, cells, step, span));
    expect(waveLimit(waves).verdict).toMatch(/^stable/);
  });

  test("just beyond a limit has one verdict", async () => {
    const dt = 0.50005 * (Math.PI / 8) ** 2;
    const { stability } = await inspect(formula("u[n+1] = u + dt*u_t"), file("heatp"), { cells: 16, dt });
    expect(stability.unstable.slow).toBe(true);
    expect(stability.stepLimit).toBeLessThan(dt);
  });
});

test("a step too long for a reaction gets no verdict, and the limit is the first unstable step", async () => {
  const { stable, stepLimit, evidenceNotes } = await inspect("three-level-linearized", "wang-bai-turing-waves");
  expect([stable, stepLimit.verdict]).toEqual([null, "stable up to a limit"]);
  expect(evidenceNotes.stable).toMatch("the equation's own growth");
  // A uniform state makes the matrix of u singular at dt = 1/(uv - 1), and the data have uv up to 2.91.
  expect(stepLimit.dt).toBeLessThan(1 / 1.91);
  expect(stepLimit.dt).toBeGreaterThan(0.8 / 1.91);
});

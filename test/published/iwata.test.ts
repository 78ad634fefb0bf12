import { compile, inspect } from "schemegen";
import { describe, expect, test } from "vitest";
import { gap } from "../derive/spectral/support.ts";
import { ALL, periodic, TAU } from "../support.ts";
import { expectFigure } from "./spectral.ts";

describe("Iwata and Takei", async () => {
  const [linear, sineGordon] = [
    await compile("fourier-theta", "iwata-linear-klein-gordon"),
    await compile("fourier-theta", "iwata-sine-gordon"),
  ];
  const runOf = (module, modes, dt, theta = 0.5, cells = 4 * modes) =>
    module.createSolver({ cells, dt, schemeParameters: { modes, theta } });
  const omega = Math.hypot(1, Math.PI / 4);

  test("a cubic has no aliasing on 4N + 1 points, and has on 4N", async () => {
    const cubic = {
      ...periodic({ equations: ["u_t = u^3"], initial: { u: "cos(8*x)" } }),
      manufactured: false,
      exact: undefined,
    };
    const { createSolver } = await compile("fourier-theta", cubic);
    const [exact, aliased] = [33, 32].map(
      (cells) =>
        createSolver({ cells, schemeParameters: { modes: 8, theta: 0 } })
          .step(1)
          .values()[0] - 1,
    );
    expect([exact, aliased].map((value) => value.toFixed(13))).toEqual(["0.7500000000000", "1.0000000000000"]);
  });

  test("the mass of a mode is L/2, and the symbol of u_xx is -k^2", async () => {
    const wave = {
      ...periodic({ equations: ["u_t = u_xx"], initial: { u: "1 + sin(3*x)" }, invariants: { square: "u^2" } }),
      manufactured: false,
      exact: undefined,
    };
    const solver = (await compile("fourier-theta", wave)).createSolver({ cells: 16, schemeParameters: { theta: 0 } });
    expect(solver.invariants().square).toBeCloseTo(TAU + TAU / 2, 13);
    expect(solver.step(0.01).evaluate("u", Math.PI / 6)).toBeCloseTo(2 - 0.09, 14);
  });

  test.each([0, 0.3, 0.5, 1])(
    "theta = %d: |g|^2 = (1 + (1 - theta)^2 w^2)/(1 + theta^2 w^2), and the verdict",
    async (theta) => {
      const solver = runOf(linear, 4, 0.25, theta);
      const [before, w] = [solver.invariants().energy, 0.25 * omega];
      expect(solver.step().invariants().energy / before).toBeCloseTo(
        (1 + ((1 - theta) * w) ** 2) / (1 + (theta * w) ** 2),
        13,
      );
      const { order, stability } = await inspect("fourier-theta", "iwata-linear-klein-gordon", {
        set: { theta },
        dt: 0.1,
      });
      expect([order.time, Boolean(stability.unstable)]).toEqual([theta === 0.5 ? 2 : 1, theta < 0.5]);
    },
  );

  test("the phase lags by omega^3 dt^2 t/12", () => {
    const dt = 2 ** -10;
    expect(runOf(linear, 4, dt).advance().values("u_t")[0]).toBeCloseTo(
      Math.cos(omega - (omega ** 3 * dt ** 2) / 12),
      11,
    );
  });

  test.each([[32, 4], ...(ALL ? [[1024, 9]] : [])])(
    "lagging every term converges for %d modes at dt = 2^-%d, and not at twice that",
    async (modes, power) => {
      for (const [module, problem] of [
        [linear, "iwata-linear-klein-gordon"],
        [sineGordon, "iwata-sine-gordon"],
      ]) {
        const plain = await compile("fourier-theta", problem, { set: { lag: "all" } });
        const dt = 2 ** -power;
        expect(gap(runOf(plain, modes, dt).advance(), runOf(module, modes, dt).advance())).toBeLessThan(1e-11);
        expect(() => runOf(plain, modes, 2 * dt).advance()).toThrow(/did not converge/);
      }
    },
  );

  test("Figure 8: the error falls with the modes, and levels off", () => {
    for (const [modes, figure] of [
      [4, 6.97e-5],
      [8, 1.56e-8],
      [16, 3.52e-9],
    ])
      expectFigure(
        runOf(sineGordon, modes, 2 ** -13)
          .advance()
          .errors().u.max,
        figure,
        0.005,
      );
  });

  test("the fewest points that hold the modes hardly change the error", () => {
    expectFigure(
      runOf(sineGordon, 32, 2 ** -8, 0.5, 65)
        .advance()
        .errors().u.max,
      3.6077e-6,
      3e-5,
    );
  });
});

import { compile, inspect } from "schemegen";
import { describe, expect, test } from "vitest";
import { gap, solved } from "../derive/spectral/support.ts";
import { ALL, expectOrder, largest } from "../support.ts";
import { expectFigure, onSmallerBox, slow, vortices } from "./spectral.ts";

describe("Mauser, Zhang and Zhao: the uniformly accurate schemes", async () => {
  const [ewi, multiscale] = [
    await compile("ewi-fourier", "mauser-accuracy-box"),
    await compile("multiscale-fourier", "mauser-accuracy-box"),
  ];
  const cells = ALL ? 64 : 16;
  const composed = (eps, macroSteps, n = cells) =>
    multiscale.createSolver({ cells: n, parameters: { eps }, schemeParameters: { macroSteps } });
  const stepped = (eps, count) => ewi.createSolver({ cells, dt: Math.PI / 4 / count, parameters: { eps } });

  test.each([1, 4, 16, 64, 256])("Figures 3 and 4: orders 1 and 2 at eps = 1/%d, with the charge kept", (inverse) => {
    const eps = 1 / inverse;
    const [coarse, middle, fine] = [16, 32, 64].map((N) => composed(eps, N));
    const { charge } = fine.invariants();
    const [a, b] = [coarse, middle].map((solver, k) => gap(solver.advance(), [middle, fine][k].advance()));
    // At eps = 1/16 the finer runs no longer compose revolutions, and gain more.
    expect(Math.log2(a / b)).toBeGreaterThan(1.75);
    expect(b).toBeLessThan(5e-6);
    expect(Math.abs(fine.invariants().charge - charge)).toBeLessThan(1e-12);
    const [c, d] = [64, 128].map((count) => gap(stepped(eps, count).advance(), fine));
    expectOrder(Math.log2(c / d), 1);
    expect(c).toBeLessThan(ALL ? 9.05e-5 : 2e-4);
    if (ALL) expect(c).toBeGreaterThan(4.25e-5);
  });

  test("the error of the composition falls like eps^2 until a macro step holds a whole period, and then levels off", () => {
    const error = (eps) => gap(composed(eps, 16).advance(), composed(eps, 48).advance());
    const [early, late] = [
      [4, 8],
      [64, 256],
    ].map(([a, b]) => error(1 / a) / error(1 / b));
    expectOrder(Math.log2(early), 2);
    expectFigure(late, 1, 0.2);
  });

  test("the exponential integrator loses charge and energy at first order", () => {
    const drift = (count) => {
      const solver = stepped(0.5, count);
      const [before, after] = [solver.invariants(), solver.advance().invariants()];
      return ["charge", "energy"].map((name) => after[name] - before[name]);
    };
    // Differences leave out what the coarse grid itself loses.
    const [a, b, c] = [32, 64, 128].map(drift);
    for (const k of [0, 1]) expectOrder(Math.log2((a[k] - b[k]) / (b[k] - c[k])), 1);
  });

  test("a large potential makes it blow up once dt exceeds eps^2, as inspect foretells", async () => {
    const problem = onSmallerBox("mauser-vortex-pairs-anisotropic");
    const { createSolver } = await compile("ewi-fourier", problem);
    const options = (eps) => ({ cells: 64, dt: Math.PI / 1000, parameters: { eps } });
    if (ALL)
      expect(
        largest(
          createSolver(options(1 / 4))
            .advance()
            .values("abs(u)"),
        ),
      ).toBeLessThan(50);
    expect(() => createSolver(options(1 / 256)).advance()).toThrow(/not finite/);
    expect(
      (await inspect("ewi-fourier", problem, { ...options(), parameters: undefined, set: { eps: 1 / 256 } })).warnings,
    ).toEqual([expect.stringMatching(/unstable/)]);
  });

  test("the accuracy test has no charge at eps = 1, and no second component in the limit", async () => {
    expect(Math.abs(composed(1, 8, 128).invariants().charge)).toBeLessThan(1e-13);
    const limit = await solved("limit-strang", "mauser-accuracy-limit", { cells: 16, dt: 0.1 });
    expect(largest(limit.values("abs(q)"))).toBeLessThan(1e-16);
  });

  test("Figure 5: spectral in space", () => {
    const finest = composed(1, 8, 256).advance();
    const parts = ["re(u)", "im(u)"].map((part) => finest.values(part));
    for (const [n, figure] of [
      [32, 8.7e-3],
      [64, 9.8e-6],
      [128, 5.3e-11],
    ]) {
      const solver = composed(1, 8, n).advance();
      const [re, im] = ["re(u)", "im(u)"].map((part, p) =>
        solver.values(part).map((value, j) => value - parts[p][(256 / n) * ((j % n) + 256 * Math.floor(j / n))]),
      );
      expectFigure(largest(re.map((value, j) => Math.hypot(value, im[j]))), figure);
    }
  });

  test("Table 3: the Gautschi scheme blows up at eps = 1/16 with 8, 16 and 32 steps", async () => {
    const { createSolver } = await compile("gautschi4-fourier", "mauser-accuracy-box");
    const size = (count) => {
      try {
        return largest(
          createSolver({ cells: 128, dt: Math.PI / 4 / count, parameters: { eps: 1 / 16 } })
            .advance()
            .values("abs(u)"),
        );
      } catch {
        return Number.POSITIVE_INFINITY;
      }
    };
    expectFigure(size(8), 6.6e89);
    expect([size(16), size(32)]).toEqual([Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY]);
  });
});

describe("Mauser, Zhang and Zhao: bound states and vortices", async () => {
  const flow = await compile("normalized-gradient-flow", "mauser-bound-state");
  const state = (parameters, tolerance, cells = 64) =>
    flow.createSolver({ cells, parameters, schemeParameters: { tolerance } }).advance();
  const givenBy = (solver) => Object.fromEntries(solver.components.map((name) => [name, solver.values(name)]));

  test("with no interaction, the ground state of the trap", () => {
    const solver = state({ trap: 0.5, Omega: 0.3, lambda: 0 }, 1e-7, 32);
    expect(solver.invariants().energy).toBeCloseTo(Math.SQRT2, 8);
    expect(solver.findings["mu(p)"]).toBeCloseTo(Math.SQRT1_2, 8);
  });

  slow("the sharp check with interaction", () => {
    const solver = state({ trap: 0.5, Omega: 0.3 }, 1e-8);
    expect(solver.invariants().energy).toBeCloseTo(4.294704, 6);
    for (const name of ["mu(p)", "mu(q)"]) expect(solver.findings[name]).toBeCloseTo(2.978849, 6);
  });

  slow("Figures 1, 7 and 8: the components separate, and the waves keep nearer to them as eps falls", async () => {
    const solver = state({}, 7e-5);
    const [p, q] = ["abs(p)", "abs(q)"].map((name) => solver.values(name));
    expectFigure(p.reduce((total, value, j) => total + value * q[j], 0) / 16, 0.16);
    expectFigure(solver.invariants().energy, 4.29, 2e-4);
    expectFigure(solver.findings["mu(p)"], 2.77, 0.01);
    expect(new Set([...vortices(solver, "p", 0.05), ...vortices(solver, "q", 0.05)])).toEqual(new Set([-1]));

    const { createSolver } = await compile("multiscale-fourier", "mauser-bound-state-dynamics");
    const given = givenBy(solver);
    const t = Math.PI / 1.8;
    for (const [eps, figure, share] of [
      [1, 2.0, 0.1],
      [1 / 8, 0.9, 0.1],
      [1 / 32, 0.07, 0.15],
    ]) {
      const wave = createSolver({
        cells: 64,
        given,
        parameters: { eps },
        schemeParameters: { macroSteps: 128 },
      }).advance();
      const [a, b] = ["p", "q"].map((name) => (1 / eps ** 2 + solver.findings[`mu(${name})`]) * t);
      const [re, im] = ["re(u)", "im(u)"].map((name) => wave.values(name));
      let [miss, size] = [0, 0];
      for (const j of re.keys()) {
        // The grid has made a quarter turn, so its nodes are nodes again.
        const k = Math.floor(j / 64) + 64 * ((64 - (j % 64)) % 64);
        const [pr, pi, qr, qi] = ["re(p)", "im(p)", "re(q)", "im(q)"].map((name) => given[name][k]);
        const x = pr * Math.cos(a) - pi * Math.sin(a) + qr * Math.cos(b) - qi * Math.sin(b);
        const y = pr * Math.sin(a) + pi * Math.cos(a) - qr * Math.sin(b) - qi * Math.cos(b);
        [miss, size] = [Math.max(miss, Math.hypot(re[j] - x, im[j] - y)), Math.max(size, Math.hypot(x, y))];
      }
      expectFigure(miss / size, figure, share);
    }
  });

  describe("Figures 9 to 11: vortex pairs", async () => {
    const problem = onSmallerBox("mauser-vortex-pairs");
    const { createSolver } = await compile("multiscale-fourier", problem);
    const pairs = (eps, macroSteps) =>
      createSolver({ cells: 192, parameters: { eps }, schemeParameters: { macroSteps } });

    test.each([
      [1, 2854.607],
      [1 / 4, 6267.983],
    ])("at the start, for eps = %d", (eps, energy) => {
      const solver = pairs(eps, 1);
      expect(solver.invariants().energy).toBeCloseTo(energy, 3);
      expect(solver.invariants().charge).toBeCloseTo(-48 * Math.PI * eps ** 2, 10);
      expect(vortices(solver, "u", 1e-3)).toEqual([1, 1, 1, 1]);
    });

    test.each([
      [1, 128, 5.0e-3],
      ...(ALL
        ? [
            [1, 256, 1.2e-3],
            [1 / 4, 32, 6.9e-4],
          ]
        : []),
    ])("at t = pi, for eps = %d and N = %d", (eps, N, drift) => {
      const solver = pairs(eps, N);
      const [before, after] = [solver.invariants(), solver.advance().invariants()];
      expectFigure(after.charge, before.charge, 1e-13);
      expectFigure(Math.abs(after.energy / before.energy - 1), drift);
    });
  });
});

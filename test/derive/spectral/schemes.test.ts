// The catalogue's spectral schemes on problems that are not their papers'.

import { compile, converge, inspect } from "schemegen";
import { describe, expect, test } from "vitest";
import { inspectionReport } from "../../../src/report/document/inspection/inspection.ts";
import { textOf } from "../../../src/report/print/text.ts";
import { ENDS, expectOrder, manufactured, maxError, periodic, spaceOrder, WITH_VELOCITY } from "../../support.ts";
import { disk, gap, quintic, ring, smooth, solved, waves } from "./support.ts";

const coupled = {
  name: "coupled",
  equations: ["i*u_t + u_xx + (cos(x + t) + abs(u)^2 + 3*abs(v)^2)*u = 0", "i*v_t - v_xxxx/10 + abs(u)^4*v = 0"],
  domain: { x: [0, "2*pi"] },
  time: [0, 0.25],
  initial: { u: "1 + exp(i*x)/2", v: "cos(x)/2" },
  boundary: "periodic",
};
const cahnHilliard = periodic({
  equations: ["u_t = w_xx", "w = u^3 - u - u_xx/10"],
  exact: { u: "sin(x - t)/2", w: "(sin(x - t)/2)^3 - 9*sin(x - t)/20" },
});
const bbm = periodic({ equations: ["u_t - u_xxt + u_x + u*u_x = 0"] });
const beam = manufactured({
  equations: ["u_tt + u_xxxx + u^3 = 0"],
  boundary: { all: ["u = exact", "u_x = exact"] },
  ...WITH_VELOCITY,
});

describe("the order in time is the one that is observed, and the one that inspect finds", () => {
  test.each([
    ["fourier-theta", "variable diffusion", periodic(), 2],
    ["fourier-etdrk4", "variable diffusion", periodic(), 4],
    ["fourier-etdrk4", "coupled waves", waves, 4],
    ["fourier-etdrk4", "Cahn-Hilliard", cahnHilliard, 4],
    ["fourier-etdrk4", "BBM", bbm, 4],
    ["fourier-strang", "BBM", bbm, 2],
    ["fourier-strang", "coupled Schrödinger", coupled, 2],
    ["limit-strang", "coupled Schrödinger", coupled, 2],
    ["ewi-fourier", "coupled waves", waves, 1],
    ["ewi-fourier", "a quintic wave", quintic, 1],
    ["gautschi4-fourier", "coupled waves", waves, 4],
    ["polar-chebyshev", "a ring", ring, 2],
  ])("%s on %s", async (scheme, _, problem, order) => {
    const { createSolver } = await compile(scheme, problem);
    const [a, b, c] = [64, 128, 256].map((n) => createSolver({ cells: 16, dt: 1 / n }).advance());
    expectOrder(Math.log2(gap(a, b) / gap(b, c)), order);
    if (problem.exact) expect(maxError(c)).toBeLessThan(2 * gap(b, c) + 1e-11);
    const { order: found, warnings } = await inspect(scheme, problem, { cells: 16, dt: 1 / 64 });
    expect({ ...found.expected, warnings }).toEqual({ space: "spectral", time: order, warnings: [] });
  });
});

describe("convergence in space is spectral", () => {
  test.each([
    ["fourier-etdrk4", smooth, [8, 16, 32]],
    ["chebyshev-radau", smooth, [9, 17, 33]],
    ...Object.values(ENDS).map((boundary) => ["chebyshev-radau", manufactured({ boundary }), [4, 8, 16]]),
    ["chebyshev-radau", beam, [6, 10, 16]],
  ])("%s, case %#", async (scheme, problem, cells) => {
    const { createSolver } = await compile(scheme, problem);
    const errors = cells.map((n) => maxError(createSolver({ cells: n, dt: 1 / 512 }).advance(1 / 16)));
    // At a fixed order, each doubling would gain the same factor.
    expect(errors[1] / errors[2]).toBeGreaterThan(3 * (errors[0] / errors[1]));
    expect(errors[2]).toBeLessThan(2e-9);
  });
});

test("cell-centred differences are second order on a ring and on a disk", async () => {
  for (const problem of [ring, disk]) {
    const { createSolver } = await compile("polar-semi-implicit", problem);
    const [coarse, fine] = [16, 32].map((n) => maxError(createSolver({ cells: [n, 8], dt: 1 / 512 }).advance()));
    expectOrder(Math.log2(coarse / fine), 2);
  }
  expectOrder(
    await spaceOrder(
      "polar-semi-implicit",
      manufactured({ equations: ["u_tt = u_xx - u^3"], ...WITH_VELOCITY }),
      16,
      () => 1 / 1024,
    ),
    2,
  );
});

test("multiscale-fourier on a quintic wave: second order, by revolutions and without", async () => {
  const { createSolver } = await compile("multiscale-fourier", quintic);
  for (const m of [3, 4000]) {
    const [coarse, fine] = [16, 32].map((macroSteps) => {
      const solver = createSolver({ cells: 8, parameters: { m }, schemeParameters: { macroSteps } });
      return solver.advance().errors().u.max;
    });
    expectOrder(Math.log2(coarse / fine), 2);
  }
});

test("converge refines a scheme that plans its steps by their count", async () => {
  const { runs, order } = await converge("multiscale-fourier", quintic, { cells: 8, refine: "time", levels: 2 });
  expect(runs.map(({ set }) => set)).toEqual([{ macroSteps: 32 }, { macroSteps: 64 }]);
  expectOrder(order.observed, order.expected);
});

test("normalized-gradient-flow finds the soliton of its mass, for either sign of i", async () => {
  for (const i of ["i", "-i"]) {
    const soliton = {
      name: "soliton",
      equations: [`${i}*u_t + u_xx/2 + abs(u)^2*u = 0`],
      domain: { x: [-24, 24] },
      boundState: { masses: { u: 2 } },
      initial: { u: "exp(-x^2)" },
      boundary: "periodic",
    };
    const solver = await solved("normalized-gradient-flow", soliton, {
      cells: 192,
      schemeParameters: { tolerance: 1e-10 },
    });
    expect(solver.findings.mu).toBeCloseTo(-0.5, 8);
    expect(solver.evaluate("abs(u)", 0.7)).toBeCloseTo(1 / Math.cosh(0.7), 7);
  }
});

describe("the example problems", () => {
  test("solitons keep their shape and their invariants", async () => {
    const kdv = await solved("fourier-etdrk4", "kdv-soliton", { cells: 256, dt: 0.001 });
    expect(kdv.errors().u.max).toBeLessThan(2e-8);
    expect(kdv.invariants().energy).toBeCloseTo(-32 / 5, 7);
    const nls = await solved("fourier-strang", "schrodinger-soliton", { cells: 256, dt: 0.01 });
    expect(nls.errors().u.max).toBeLessThan(2e-5);
    expect(nls.invariants().mass).toBeCloseTo(2, 12);
  });

  test.each([
    ["kuramoto-sivashinsky", 256, 0.25],
    ["gray-scott-2d", 16, 1],
  ])("two unlike schemes converge to one solution of %s", async (problem, cells, dt) => {
    const implicit = await solved("chebyshev-radau", problem, { cells, dt: dt / 4 }, 4);
    const { createSolver } = await compile("fourier-etdrk4", problem);
    const [coarse, fine] = [dt, dt / 2].map((each) => gap(createSolver({ cells, dt: each }).advance(4), implicit));
    expectOrder(Math.log2(coarse / fine), 4);
  });
});

test("a wave keeps its direction in the report, after its branch has met another", async () => {
  const text = textOf(inspectionReport(await inspect("fourier-strang", "schrodinger-soliton")).blocks);
  expect(Number(/^ +2 +\S+ +\S+ +(\S+)$/m.exec(text)[1])).toBeCloseTo(1, 3);
});

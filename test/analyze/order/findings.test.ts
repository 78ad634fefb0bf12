// What the papers' schemes lack. Each is found from a declaration with no name, notes or claims, and borne out by a run.

import { readFileSync } from "node:fs";
import { compile, converge, inspect, run } from "schemegen";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { findFile } from "../../../src/host/node/locate.ts";
import { expectOrder, manufactured, maxError, periodic } from "../../support.ts";
import { ALL, math, model } from "../support.ts";

function bare(name) {
  const { description, source, notes, order, ...rest } = parse(readFileSync(findFile("scheme", name), "utf8"));
  return { ...rest, name: "anonymous" };
}

test("a fixed lambda makes extended cubic splines inconsistent", async () => {
  const [scheme, set] = [bare("extended-cubic-cn"), { lambda: -0.01 }];
  expect((await inspect(scheme, "heat-sine")).order.space).toBe(2);
  const { order, warnings } = await converge(scheme, "heat-sine", { set, cells: 64, dt: 1e-3, levels: 2 });
  expect(order).toEqual({ observed: expect.closeTo(0, 1), expected: 0 });
  expect(warnings.join()).toMatch(/inconsistent in space: it leaves kappa\*u_xx\/200.* is sound here/);
});

test.each([["u_tt = u_xx + u_yy", 4 / 5], ...(ALL ? [["u_tt = u_xx + u_yy + u_zz", 6 / 11]] : [])])(
  "sweeps are not fourth order on %s, and have a step limit",
  async (equation, square) => {
    const problem = model(equation, equation.includes("_z") && { domain: { x: [0, 1], y: [0, 1], z: [0, 1] } });
    const { order, stepLimit } = await inspect(bare("lod-compact4-2d"), problem, { cells: 8 });
    expect(order).toMatchObject({ space: 4, time: 2, expected: { time: 1 } });
    expect(math.evaluate(stepLimit.formula, { h: 1, hy: 1, hz: 1 })).toBeCloseTo(Math.sqrt(square), 12);
  },
);

test("in three dimensions, a step past the limit of the sweeps gets a safe one", async () => {
  const problem = model("u_tt = u_xx + u_yy + u_zz", { domain: { x: [0, 1], y: [0, 1], z: [0, 1] } });
  const { stability } = await inspect("lod-compact4-3d", problem, { cells: 10, dt: 0.08 });
  expect(10 * stability.stepLimit).toBeCloseTo(Math.sqrt(6 / 11), 4);
});

test("the quartic scheme as printed is unstable for every step", async () => {
  const [scheme, problem] = [bare("quartic-quasilinear"), "azizi-gardner-kink"];
  for (const dt of [1e-2, 1e-5]) {
    const { stability, stepLimit } = await inspect(scheme, problem, { set: { theta: 0 }, cells: 20, dt });
    expect(stability).toMatchObject({ unstable: { mode: "wave" }, stepLimit: null });
    expect(stepLimit.verdict).toBe("unstable for every step");
  }
  expect((await inspect(scheme, problem, { cells: 20 })).stability.unstable).toBeUndefined();
});

describe("corrected cubic splines between Dirichlet ends", () => {
  const scheme = bare("modified-cubic-cn");
  const problem = manufactured({
    equations: ["u_t + u_x = rho*u_xx"],
    parameters: { rho: 1 },
    domain: { x: [0, 1] },
    time: [0, 1],
  });

  test.each([
    [40, 4, false],
    [40, 5, true],
    [200, 5, true],
    [200, 8, false],
  ])("on %i cells at cell Peclet number %i have a growing mode: %s", async (cells, peclet, grows) => {
    const [dt, parameters] = [0.2 / cells, { rho: 1 / cells / peclet }];
    const { stability } = await inspect(scheme, problem, { cells, dt, set: parameters });
    expect(stability.amplification).toBeLessThan(1 + 1e-9);
    expect([stability.unstable?.mode, stability.stepLimit]).toEqual(grows ? ["right", null] : [undefined, undefined]);
    const solver = (await compile(scheme, problem)).createSolver({ cells, dt, parameters });
    for (let n = 0; n < (grows ? 40 / Math.log(stability.unstable.factor) : 1000); n++) solver.step();
    expect(maxError(solver) > 1).toBe(grows);
  });
});

describe("quintic splines with u_x = 0 as an end row", () => {
  const scheme = bare("quintic-cn");

  test("are first order where the ends are not flat", async () => {
    expect((await inspect(scheme, "sahin-ozmen-wave")).order.boundary).toBe(4);
    const { order, warnings } = await converge(scheme, "heat-sine", {
      cells: 128,
      dt: 1e-3,
      refine: "space",
      levels: 2,
    });
    expect(order.expected).toBe(1);
    expectOrder(order.observed, 1);
    expect(warnings.join()).toMatch(/from 4 to 1: the row "u_x = 0/);
  });

  test.each([
    [0, 1],
    [1, 2],
  ])("with %i corrections have order %i in time", async (corrections, expected) => {
    const options = { set: { corrections }, cells: 16, dt: 1 / 128, refine: "time", finer: true, levels: 2 };
    const { order } = await converge(scheme, periodic({ equations: ["u_t = u_xx + u*(1 - u)"] }), options);
    expect(order.expected).toBe(expected);
    expectOrder(order.observed, expected);
  });

  test("as the catalogue has them, are told that their claim then fails", async () => {
    const { warnings } = await inspect("quintic-cn", "sahin-ozmen-wave", { set: { corrections: 0 } });
    expect(warnings.join()).toMatch(/claims order 2 in time and has order 1 here, because of the linearization/);
  });
});

test.each([
  ["structure-preserving-wide", true],
  ["structure-preserving-narrow", false],
])("%s decouples the odd and the even nodes: %s", async (name, decoupled) => {
  const problem = model("", {
    equations: ["u_t = w", "w_t = u_xx - u^3"],
    initial: { u: "abs(x - 1/2) < 0.01 ? 1 : 0", w: 0 },
    hamiltonian: { coordinate: "u", momentum: "w", density: "w^2/2 + u_x^2/2 + u^4/4" },
  });
  const { solver, warnings } = await run(bare(name), problem, { cells: 16, dt: 0.05 });
  expect(/decouples the odd and the even nodes/.test(warnings.join())).toBe(decoupled);
  expect(solver.values("u").every((value, j) => j % 2 === 0 || Math.abs(value) < 1e-13)).toBe(decoupled);
});

// Figures that the papers, or the corrections to them, give outside their tables.
import { compile, run } from "schemegen";
import { expect, test } from "vitest";
import { load } from "../../src/study/load/catalogue.ts";

const within = (found, wanted, share = 0.01) =>
  expect(Math.abs(found / wanted - 1), `found ${found}`).toBeLessThan(share);
/** Without the analysis that `run` adds, which these figures do not need. */
const solve = async (scheme, problem, { set, until, ...grid }) =>
  (await compile(scheme, problem, { set })).createSolver(grid).advance(until);
const error = async (scheme, problem, options) => (await solve(scheme, problem, options)).errors().u.max;

test("Rashidinia: the knot values of the heat equation are exactly g^n sin(pi x)", async () => {
  const solver = (await compile("cubic-cn-newton", "heat-sine")).createSolver({ cells: 8, dt: 0.025 }).advance();
  const [s, sigma] = [Math.sin(Math.PI / 16) ** 2, 0.025 * 64];
  expect(solver.evaluate("u", 0.5)).toBeCloseTo(
    ((1 - (2 * s) / 3 - 2 * sigma * s) / (1 - (2 * s) / 3 + 2 * sigma * s)) ** 4,
    14,
  );
});

test("Sahin and Ozmen: the errors with 0, 1 and 2 corrections, and with ends that are not flat", async () => {
  for (const [corrections, wanted] of [2.87e-2, 3.52e-3, 3.78e-3].entries()) {
    within(
      await error("quintic-cn", "sahin-ozmen-wave", { cells: 128, dt: 0.2, until: 5, set: { corrections } }),
      wanted,
    );
  }
  within(await error("quintic-cn", "heat-sine", { cells: 40, dt: 1e-3 }), 8.7e-3);
});

test("Hepson: a fixed lambda does not converge, and the three waves of Figure 5", async () => {
  const wide = { ...(await load("problem", "hepson-gardner-pulse")).data, domain: { x: [-70, 80] } };
  within(await error("extended-cubic-cn", wide, { cells: 1200, dt: 0.1 }), 3.01e-6);
  within(await error("extended-cubic-cn", wide, { cells: 1200, dt: 0.1, set: { lambda: -0.0084 } }), 3.06e-5);
  const solver = await solve("extended-cubic-cn", "hepson-gardner-generation", { cells: 400, dt: 0.01, until: 10 });
  for (const [x, height] of [
    [28.75, 0.6871],
    [18.25, 0.3913],
    [9.75, 0.1736],
  ])
    expect(solver.evaluate("u", x)).toBeCloseTo(height, 4);
});

test("Korkmaz: the energy and momentum of the kink", async () => {
  const { invariants } = await run("extended-cubic-cn", "korkmaz-klein-gordon-kink", {
    cells: 1200,
    dt: 0.01,
    until: 0.01,
  });
  expect(invariants.E.initial).toBeCloseTo(-15 + (4 * Math.sqrt(6)) / 9, 6);
  expect(invariants.P.initial).toBeCloseTo((-2 * Math.sqrt(6)) / 9, 6);
});

test("Anisha and Rohila: a periodic run keeps its mass to round-off", async () => {
  const problem = {
    ...(await load("problem", "anisha-periodic-sine")).data,
    initial: { u: "exp(sin(2*pi*x))" },
    invariants: { mass: "u" },
  };
  const { mass } = (await run("modified-cubic-cn", problem, { cells: 40, dt: 0.01, until: 1 })).invariants;
  expect(mass.final).toBeCloseTo(mass.initial, 13);
});

test("Azizi: the repaired scheme is first order in time and second in space", async () => {
  within(await error("quartic-quasilinear", "azizi-gardner-kink", { cells: 20, dt: 0.001 }), 3.88e-10);
  within(await error("quartic-quasilinear", "azizi-gardner-kink", { cells: 160, dt: 0.1 }), 1.99e-9);
});

test("Irk: the orders in time, which no table of the paper shows", async () => {
  for (const [dt, fourth, second] of [
    [0.2, 5.0435e-7, 7.8305e-4],
    [0.05, 1.9893e-9, 4.7853e-5],
  ]) {
    within(await error("cubic-galerkin-4", "irk-klein-gordon-cosine", { cells: 10, dt, until: 1 }), fourth);
    within(await error("cubic-galerkin-cn", "irk-klein-gordon-cosine", { cells: 10, dt, until: 1 }), second);
  }
  expect(
    await error("cubic-galerkin-4", "irk-klein-gordon-cubic-polynomial", { cells: 10, dt: 0.1, until: 1 }),
  ).toBeLessThan(1e-13);
});

test("Doedel: second order once dt is not h, and an exact Stefan solution", async () => {
  const { errors } = await run("cubic-cn-nonuniform", "doedel-exponential", {
    cells: 20,
    dt: 1 / 40,
    trackError: true,
  });
  within(errors.u.maxOverSteps, 8.16e-5);
  const { front, errors: moving } = await run("cubic-stefan", "doedel-stefan-quadratic", { cells: 10 });
  expect(Math.max(front.error, moving.u.max)).toBeLessThan(1e-12);
});

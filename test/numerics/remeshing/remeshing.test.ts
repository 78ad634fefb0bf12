import fc from "fast-check";
import { compile, run } from "schemegen";
import { describe, expect, test } from "vitest";
import { equidistributed } from "../../../src/numerics/remeshing/knots.ts";
import { THOROUGH } from "../../support.ts";

const adaptive = (basis, weights) => ({
  name: "adaptive",
  space: { basis, ...weights, mesh: "adaptive" },
  time: { tableau: "rodas5p" },
});
const HERMITE = adaptive({ bspline: 5, continuity: 1 }, { collocate: "gauss" });
const SPACES = {
  "Hermite collocation": HERMITE,
  "ordinary splines": adaptive({ bspline: 5 }, { collocate: "knots" }),
  "Lagrange elements": adaptive({ bspline: 4, continuity: 0 }, { galerkin: true }),
};

const FRONT = {
  name: "front",
  equations: "u_t + u*u_x = nu*u_xx",
  parameters: { nu: 0.002 },
  domain: { x: [0, 1] },
  time: [0, 0.4],
  initial: { u: "exact" },
  boundary: { all: "u = exact" },
  exact: { u: "(1 - tanh((x - t/2 - 1/4)/(4*nu)))/2" },
};
const front = (x, t) => (1 - Math.tanh((x - t / 2 - 0.25) / 0.008)) / 2;

/** A bump that is carried across the ends of a ring. */
const RING = {
  name: "ring",
  equations: "u_t + u_x = 1e-4*u_xx",
  domain: { x: [0, 1] },
  time: [0, 0.4],
  initial: { u: "exp(-((x - 0.8)/0.02)^2)" },
  boundary: "periodic",
  invariants: { mass: "u" },
};
const spread = 0.02 ** 2 + 4e-4 * 0.4;
const bump = (x) => (0.02 / Math.sqrt(spread)) * Math.exp(-((x - 0.2) ** 2) / spread);

const errorOf = (solver, answer) =>
  Math.max(...Array.from({ length: 1001 }, (_, i) => Math.abs(solver.evaluate("u", i / 1000) - answer(i / 1000))));

test("knots keep their pins, give each zone its width, and change by degrees", () => {
  const share = fc.integer({ min: 1, max: 999 }).map((k) => k / 1000);
  const zone = fc.tuple(share, fc.integer({ min: 1, max: 7 }), fc.integer({ min: 1, max: 30 }));
  fc.assert(
    fc.property(fc.array(zone, { maxLength: 5 }), fc.uniqueArray(share, { maxLength: 3 }), (drawn, inner) => {
      const zones = drawn.map(([from, digits, cells]) => [from, from + cells * 10 ** -digits, 10 ** -digits]);
      const pins = [0, ...inner.toSorted((a, b) => a - b), 1];
      const knots = equidistributed(zones, pins, false, 1e4);
      const widths = knots.slice(1).map((x, j) => x - knots[j]);
      expect(knots).toEqual(expect.arrayContaining(pins));
      for (const [j, width] of widths.entries()) {
        for (const [from, to, most] of zones)
          if (knots[j] >= from && knots[j + 1] <= to) expect(width).toBeLessThan(1.001 * most);
        if (j) expect(Math.abs(Math.log(width / widths[j - 1]))).toBeLessThan(Math.log(3.5));
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});

describe.each(Object.entries(SPACES).slice(0, THOROUGH ? 3 : 2))("%s", (_, scheme) => {
  test("follows a front with few cells, and a tighter tolerance lessens the error", async () => {
    const errors = [];
    for (const tol of [1e-3, 1e-5]) {
      const { solver, remeshing } = await run(scheme, FRONT, { tol });
      errors.push(errorOf(solver, (x) => front(x, 0.4)));
      expect(remeshing.meshes).toBeGreaterThan(1);
      expect(remeshing.most).toBeLessThan(200);
      expect(solver.x.filter((x) => Math.abs(x - 0.45) < 0.1).length).toBeGreaterThan(solver.cells / 2);
    }
    expect(errors[1]).toBeLessThan(Math.min(errors[0] / 10, scheme.space.collocate === "knots" ? 1e-3 : 1e-5));
  });

  test.runIf(THOROUGH || scheme === HERMITE)("carries a bump across the ends of a ring", async () => {
    const { solver, remeshing, invariants } = await run(scheme, RING, { tol: 1e-5 });
    expect(remeshing.meshes).toBeGreaterThan(1);
    expect(errorOf(solver, bump)).toBeLessThan(scheme.space.collocate === "knots" ? 3e-3 : 5e-5);
    // These spaces conserve the mass in a step, so only a transfer could lose it.
    if (scheme.space.collocate !== "knots") expect(invariants.mass.final).toBeCloseTo(invariants.mass.initial, 13);
  });
});

test("a saved state goes on to the same bits, on the same meshes", async () => {
  const { createSolver } = await compile(HERMITE, FRONT);
  const solver = createSolver({ tol: 1e-4 });
  const states = [];
  solver.advance(0.2, () => solver.steps % 7 === 0 && states.push(JSON.parse(JSON.stringify(solver.save()))));
  expect(solver.remeshing.meshes).toBeGreaterThan(1);
  for (const state of states) {
    const other = createSolver({ tol: 1e-4 }).restore(state).advance(0.2);
    expect([other.values("u"), other.remeshing]).toEqual([solver.values("u"), solver.remeshing]);
  }
  expect(solver.clone().setParameters({ nu: 0.001 }).advance(0.3).cells).toBeGreaterThan(8);
  expect(solver.reset().advance(0.2).steps).toBeGreaterThan(7 * states.length - 1);
});

test.runIf(THOROUGH)("a run stops when a front reaches a probe", async () => {
  const problem = { ...FRONT, probes: { here: "at(u, 0.4)" }, stop: "here >= 0.5" };
  const { stopped, probes } = await run(HERMITE, problem, { tol: 1e-6 });
  expect(stopped.t).toBeCloseTo(0.3, 7);
  expect(probes.here).toBeCloseTo(0.5, 8);
});

test.runIf(THOROUGH)("a natural condition keeps its flux from mesh to mesh", async () => {
  const phase = "((3/4 - t/2)/(4*nu))";
  const right = `u_x = 100*((1 - tanh${phase})/2 - u) - sech${phase}^2/(8*nu)`;
  const problem = { ...FRONT, time: [1.2, 1.5], boundary: { left: "u = 1", right } };
  const { solver, remeshing } = await run(SPACES["Lagrange elements"], problem, { tol: 1e-6 });
  expect(remeshing.meshes).toBeGreaterThan(1);
  expect(errorOf(solver, (x) => front(x, 1.5))).toBeLessThan(1e-5);
});

test("a detail may give breaks alone", async () => {
  const { createSolver } = await compile(HERMITE, FRONT);
  expect(createSolver({ tol: 1e-2, detail: { lasting: { breaks: [0.77] } } }).remeshing.knots).toContain(0.77);
});

test("what cannot adapt is refused", async () => {
  await expect(run("fd2-cn", FRONT, { adapt: true, tol: 1e-3 })).rejects.toThrow(/only continuous B-splines/);
  await expect(run(HERMITE, "heat-plate", { tol: 1e-3 })).rejects.toThrow(/one dimension only/);
  await expect(run(HERMITE, FRONT, { adapt: true, cells: 8, dt: 0.1 })).rejects.toThrow(/adapts to a tolerance/);
});

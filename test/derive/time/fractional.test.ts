// Caputo's derivative by the L1 rule.
import { compile, converge, inspect, run, solve } from "schemegen";
import { erfc, Gamma, Memory, mittagLeffler } from "schemegen/numerics";
import { expect, test } from "vitest";
import {
  declare,
  distance,
  ENDS,
  failure,
  manufactured,
  maxError,
  periodic,
  splines,
  THOROUGH,
  timeOrder,
  WITH_VELOCITY,
} from "../../support.ts";

const L1 = { l1: true };
const FOURIER = declare({ fourier: true }, L1);
const smooth = (equations, more = {}) =>
  periodic({ equations, time: [0, 1], exact: { u: "(1 + t^3)*sin(x) + t^2/2" }, ...more });
const near = (observed, order) => expect(Math.abs(observed - order), `observed ${observed}`).toBeLessThan(0.1);

/** One mode u' = -rate u, by the sums of Lin and Xu (2007) and of Sun and Wu (2006), as those papers write them. */
function byHand(alpha, rate, steps, velocity) {
  const [dt, m] = [1 / steps, Math.ceil(alpha)];
  const b = (k) => (k + 1) ** (m - alpha) - k ** (m - alpha);
  const scale = dt ** -alpha / Gamma(m + 1 - alpha);
  const u = [1];
  for (let n = 1; n <= steps; n++) {
    let past = m === 2 ? -b(n - 1) * velocity * dt : 0;
    for (let k = 1; k < n; k++) past += (m === 2 ? b(n - k) - b(n - k - 1) : b(n - k)) * (u[k] - u[k - 1]);
    const [now, before] = m === 2 ? [rate / 2, rate / 2] : [rate, 0];
    u.push(((scale - before) * u[n - 1] - scale * past) / (scale + now));
  }
  return u[steps];
}

test.each([0.3, 0.85, 1.2, 1.75])("cubic-l1 takes the papers' steps at alpha = %f", async (alpha) => {
  const { createSolver } = await compile("cubic-l1", {
    name: "mode",
    equations: [`caputo(u, ${alpha}) = u_xx`],
    domain: { x: [0, "2*pi"] },
    time: [0, 1],
    initial: { u: "cos(x)", ...(alpha > 1 && { u_t: "cos(x)/3" }) },
    boundary: "periodic",
  });
  const h = Math.PI / 8;
  const expected = byHand(alpha, (6 * (1 - Math.cos(h))) / (h * h * (2 + Math.cos(h))), 50, 1 / 3);
  for (const [tolerance, digits] of [
    [0, 12],
    [1e-10, 9],
  ]) {
    const solver = createSolver({ cells: 16, dt: 1 / 50, schemeParameters: { tolerance } });
    expect(solver.advance().values()[0]).toBeCloseTo(expected, digits);
  }
});

const NONLINEAR = "caputo(u, 0.4) + diff(u^2/2, x) = u_xx";
const bounded = { boundary: ENDS.Robin, domain: { x: [0.2, 1.7] } };
const SPACES = [
  ["Fourier modes", { fourier: true }],
  ["Chebyshev points", { chebyshev: true }, bounded],
  ["the flux form", { differences: { order: 4, conservative: true } }, bounded],
  ["Galerkin weights", splines(2, { galerkin: true }), bounded],
  ["Gauss collocation", { basis: { bspline: 3, continuity: 1 }, collocate: "gauss" }, bounded],
  ["finite volumes", { volumes: { reconstruct: "weno5", flux: "rusanov" } }],
  ["upwinding", { differences: { order: 2 }, stencils: { u_x: { offsets: [-2, -1, 0, 1], upwind: true } } }],
];

test.each(SPACES)("the order is 2 - alpha with %s", async (_, space, ends) => {
  const { createSolver } = await compile(declare(space, L1), smooth([NONLINEAR], ends));
  const [a, b, c] = [32, 64, 128].map((steps) => createSolver({ cells: 24, dt: 1 / steps }).advance());
  near(Math.log2(distance(a.values(), b.values()) / distance(b.values(), c.values())), 1.6);
  expect(maxError(c)).toBeLessThan(0.02);
});

test("a correction by the equation, and a Dirichlet knot, keep the derivative fractional", async () => {
  const problem = smooth(["caputo(u, 0.4) = u_xx"], { ...bounded, boundary: ENDS.Dirichlet });
  const compact = declare({ differences: { order: 2 }, cancel: { errorOf: "u_xx", using: "equation" } }, L1);
  const atKnots = declare(splines(3, { collocate: "knots" }), L1, { boundary: { dirichlet: "rate" } });
  const [corrected, plain, papers] = await Promise.all(
    [compact, atKnots, "cubic-l1"].map((each) => compile(each, problem)),
  );
  const solved = ({ createSolver }) => createSolver({ cells: 8, dt: 1 / 2000 }).advance();
  expect(maxError(solved(corrected))).toBeLessThan(3e-6);
  expect(distance(solved(plain).values(), solved(papers).values())).toBeLessThan(1e-12);
});

test.each([
  ["u_t beside it", ["u_t + (1 + t)*caputo(u, 0.7) = u_xx"], {}, {}, 1],
  ["u_t beside it, centred", ["u_t + caputo(u, 0.7) = u_xx + caputo(u_xx, 0.2)"], {}, { centred: true }, 1.3],
  ["orders on both sides of 1", ["caputo(u, 1.6) + u_t + u^2*caputo(u, 0.3) = u_xx"], WITH_VELOCITY, {}, 1.4],
  ["a complex field", ["i*caputo(u, 0.5) + u_xx = abs(u)^2*u"], { exact: { u: "(1 + t^2)*exp(i*x)/2" } }, {}, 1.5],
  [
    "a system from a later start",
    ["caputo(u, 0.3) = u_xx - u*w", "(2 + u^2)*caputo(w, 0.6) = w_xx + u"],
    { time: [2, 3], initial: { u: "exact", w: "exact" }, exact: { u: "exp(2 - t)*sin(x)", w: "cos(x - t)" } },
    {},
    1.4,
  ],
])("with %s, the derived order is observed", async (_, equations, more, l1, order) => {
  const [scheme, problem] = [declare({ fourier: true }, { l1 }), smooth(equations, more)];
  const study = await converge(scheme, problem, { cells: 16, dt: 1 / 100, refine: "time", levels: 2 });
  expect(study.order.expected).toBe(order);
  near(study.order.observed, order);
  expect(study.warnings).toEqual([]);
});

test.each([
  [0.4, 1, 1],
  [0.4, 1.3, 1.3],
  [0.4, 4, 1.6],
  [1.3, 1, 1.7],
  [1.3, 3, 1.7],
])("at alpha = %f, a solution like t^alpha has with grading %f the order %f", async (alpha, grading, order) => {
  const problem = periodic({
    equations: ["caputo(u, alpha) = u_xx"],
    parameters: { alpha },
    time: [0, 1],
    manufactured: false,
    initial: { u: "exact", ...(alpha > 1 && { u_t: 0 }) },
    exact: { u: "mittagLeffler(-t^alpha, alpha)*sin(x)" },
  });
  const scheme = declare({ fourier: true }, { l1: { grading } });
  const study = await converge(scheme, problem, { cells: 8, dt: 1 / 200, refine: "time", levels: 2 });
  expect(study.order.expected).toBe(order);
  near(study.order.observed, order);
  expect(study.warnings.join()).toMatch(order < 1.6 ? /starts like t\^0.4.*`grading` of 1.6/ : /^$/);
});

test("a wave equation converges in a box, where its velocity starts from 0", async () => {
  const box = manufactured({
    equations: ["caputo(u, 1.5) = laplacian(u) - u^3"],
    domain: { x: [0, 1], y: [0, 1], ...(THOROUGH && { z: [0, 1] }) },
    time: [0, 1],
    exact: { u: "(1 + t^3)*(x^2 + x*y)" },
    ...WITH_VELOCITY,
  });
  near(await timeOrder(declare({ differences: { order: 2 } }, L1), box, 6, 1 / 32), 1.5);
});

test("graded steps reach the times of output, one at a time too, and survive new parameters", async () => {
  const problem = smooth(["caputo(u, a) = k*u_xx"], { parameters: { a: 0.5, k: 1 } });
  const { createSolver } = await compile(declare({ fourier: true }, { l1: { grading: 2 } }), problem);
  const start = () => createSolver({ cells: 8, dt: 1 / 10 });
  expect([start().step().t, start().step().step().t]).toEqual([0.01, 0.04].map((t) => expect.closeTo(t, 15)));
  const paused = start().advance(0.25).setParameters({ k: 1 }).advance();
  expect(paused.steps).toBe(10);
  expect(distance(paused.values(), start().advance().values())).toBeLessThan(1e-13);
  expect(() => paused.setParameters({ a: 0.6 })).toThrow(/change the order/);
});

test("the exponentials hold their tolerance on any steps, and do not grow in number with them", () => {
  let seed = 7;
  const random = () => {
    seed = (seed * 16807) % 2147483647;
    return seed / 2147483647;
  };
  for (let trial = 0; trial < 12; trial++) {
    const [order, tolerance] = [0.01 + 0.98 * random(), 10 ** (-1 - 11 * random())];
    const [short, whole] = [tolerance, 0].map((each) => {
      const [current, next, history] = [0, 1, 2].map(() => new Float64Array(1));
      return { next, history, memory: new Memory({ order, tolerance: each, span: 1, current, next, history }) };
    });
    for (let n = 0; n < 200; n++) {
      const [dt, increment] = [10 ** (-7 * random()), random()];
      // A step may fail, and be tried again with another length.
      for (const { memory } of [short, whole]) for (const length of [10 ** (-7 * random()), dt]) memory.recall(length);
      expect(Math.abs(short.history[0] - whole.history[0])).toBeLessThanOrEqual(tolerance * whole.history[0]);
      for (const { memory, next } of [short, whole]) {
        next[0] = increment;
        memory.record(dt);
      }
    }
    expect(short.memory.past.modes.length).toBeLessThan(130);
  }
});

test("the gamma function and Mittag-Leffler's have their known values", () => {
  expect([Gamma(6), Gamma(0.5) ** 2, Gamma(-1.5)]).toEqual(
    [120, Math.PI, (4 * Math.sqrt(Math.PI)) / 3].map((value) => expect.closeTo(value, 13)),
  );
  for (const x of [0.3, 1.1, 4.7, 20]) {
    expect(mittagLeffler(-x, 0.5, 1)).toBeCloseTo(Math.exp(x * x) * erfc(x), 12);
    expect(x * mittagLeffler(-x * x, 2, 2)).toBeCloseTo(Math.sin(x), 12);
    expect((x * mittagLeffler(x, 1, 2)) / Math.expm1(x)).toBeCloseTo(1, 12);
  }
});

test("inspect derives the orders and the error term, and checks them", async () => {
  const report = await inspect("cubic-l1", "subdiffusion", { set: { alpha: 0.7 } });
  expect(report.order).toMatchObject({ space: 2, time: 1.3, expected: { space: 2, time: 1 } });
  expect(report.stepError.equations[0].terms.at(-1).formula).toBe(
    "dt^(2 - alpha)*u_tt*zeta(alpha - 1)/Gamma(2 - alpha)",
  );
  expect(report.evidence).toMatchObject({
    order: "checked",
    expectedOrder: "checked",
    stepError: "checked",
    stable: "checked",
  });
  expect([report.stable, report.amplification.status]).toEqual([true, "not applicable"]);
});

test("a step too long for the equation's growth, and a wrong exact solution, get warnings", async () => {
  const growing = smooth(["caputo(u, 0.5) = u_xx + 3*u"], { manufactured: false });
  const { warnings, stable } = await inspect(FOURIER, growing, { cells: 8, dt: 0.1 });
  expect(warnings.join()).toMatch(/does not solve.*too long to follow the growth.*dt <= 0.028/);
  expect(stable).toBeNull();
});

test("solve meets its tolerance", async () => {
  const { met, scheme, errors } = await solve("subdiffusion", { tol: 1e-3 });
  expect([met, scheme]).toEqual([true, "cubic-l1"]);
  expect(errors.u.max).toBeLessThan(1e-3);
});

const of = (equation, more) => smooth([equation], more);
test.each([
  ["fd2-cn", "subdiffusion", {}, /keeps no history. Use cubic-l1/],
  ["fourier-etdrk4", of(NONLINEAR), {}, /keeps no history/],
  ["cubic-l1", "subdiffusion", { tol: 1e-3 }, /Give dt instead/],
  ["cubic-l1", "subdiffusion", { set: { alpha: 1.5 } }, /derived for one between 0 and 1/],
  ["cubic-l1", "subdiffusion", { set: { grading: 0.5 } }, /cannot be graded by 0.5/],
  ["cubic-l1", "subdiffusion", { set: { tolerance: -1 } }, /0 for the exact sum/],
  [FOURIER, of("caputo(u, 2) = u_xx"), {}, /between 0 and 2/],
  [FOURIER, of("caputo(u, 1.5) = u_xx"), {}, /initial values of u_t are missing/],
  [FOURIER, of("caputo(u^2, 0.5) = u_xx"), {}, /field of its own/],
  [FOURIER, of("diff(caputo(u, 0.5), t) = u_xx"), {}, /cannot be differentiated in t/],
  [FOURIER, of(NONLINEAR, { exact: { u: "tanh(x - t)" } }), {}, /not known in closed form/],
  [FOURIER, of(NONLINEAR, { invariants: { m: "caputo(u, 0.4)" } }), {}, /only in an equation/],
  [FOURIER, of("caputo(u, 0.5) = gamma(1 - u)", { parameters: { gamma: 2 } }), {}, /gamma\*\(...\) for a product/],
])("what cannot work is refused (%#)", async (scheme, problem, options, message) => {
  const error = await failure(run(scheme, problem, { cells: 8, dt: 0.1, ...options }));
  expect([error.name, error.message]).toEqual(["InputError", expect.stringMatching(message)]);
});

// Declarations that nobody has seen. The analysis and the compiled step are independent, and must never disagree.
import fc from "fast-check";
import { inspect, stencil } from "schemegen";
import { expect, test } from "vitest";
import { declare, THOROUGH } from "../../support.ts";
import { differences, formula, model } from "../support.ts";
import { CLAIMS } from "./support.ts";

const eighths = (min, max) => fc.integer({ min, max }).map((k) => `(${k}/8)`);
const pick = (...values) => fc.constantFrom(...values);
const about = (equation, rest = {}) => model(equation, { initial: { u: "1 + sin(2*pi*x)/2" }, ...rest });

const LINEAR = ["u_t + u_x = u_xx/20", "u_t = (2 + sin(2*pi*x))*u_xx/20 - u"].map((each) => about(each));
const NONLINEAR = ["u_t + u*u_x = u_xx/20", "u_t = u_xx/20 + u - u^3"].map((each) => about(each));
const SYSTEM = {
  ...about(""),
  equations: ["u_t + v_x = u_xx/30", "v_t + u_x = -u*v"],
  initial: { u: "cos(2*pi*x)", v: 1 },
};
const PLANE = about("u_t + u_y = (u_xx + 2*u_yy)/20");
const SPACE = about("u_t = (u_xx + u_yy + u_zz)/20", { domain: { x: [0, 1], y: [0, 1], z: [0, 2] } });

/** A knot table with the best weights on lopsided offsets. */
function table([left, right]) {
  const offsets = Array.from({ length: left + right + 1 }, (_, k) => k - left);
  const row = (derivative) => stencil({ derivative, offsets }).weights.map((weight) => `(${weight})/h^${derivative}`);
  return { basis: { knots: { offsets, u: offsets.map((k) => Number(k === 0)), u_x: row(1), u_xx: row(2) } } };
}

/** Two stages, of the first order or of the second. */
function tableau([a, g, b, second]) {
  const c = [g, `${a} + ${g}`];
  const weight = second ? `(1/2 - ${g})/${a}` : b;
  return {
    tableau: {
      A: [
        [g, 0],
        [a, g],
      ],
      b: [`1 - ${weight}`, weight],
      c,
    },
  };
}

const tableaux = fc.tuple(eighths(2, 8), pick("0", "1/4", "1/3", "1"), eighths(1, 7), fc.boolean()).map(tableau);
const twoStep = ([a, b, c]) =>
  formula(`u[n+1] = (1 - ${a})*u + ${a}*u[n-1] + dt*(${b}*u_t[n+1] + (1 + ${a} - ${b} - ${c})*u_t + ${c}*u_t[n-1])`, {
    start: { taylor: 2 },
  });

const FAMILIES = {
  stencils: fc.tuple(
    fc
      .tuple(fc.tuple(pick(1, 2, 3), pick(1, 2)).map(table), pick("trapezoid", "rk4", "heun"))
      .map(([space, rule]) => declare(space, rule)),
    pick(...LINEAR, ...NONLINEAR),
  ),
  tableaux: fc.tuple(
    fc
      .tuple(pick(differences(2), differences(4), { basis: { bspline: 3 } }, { fourier: true }), tableaux)
      .map(([space, time]) => declare(space, time)),
    pick(...LINEAR, ...NONLINEAR, SYSTEM),
  ),
  "multistep formulas": fc.tuple(
    fc.tuple(eighths(-3, 4), eighths(0, 8), eighths(-4, 2)).map(twoStep),
    pick(...LINEAR, ...NONLINEAR, SYSTEM),
  ),
  "formulas in offsets": fc.tuple(
    fc
      .tuple(eighths(0, 3), eighths(0, 8))
      .map(([a, b]) => formula(`u[n+1] = u + ${a}*(u[j+1] - 2*u + u[j-1]) + dt*((1 - ${b})*u_t + ${b}*u_t[n+1])`)),
    pick(...LINEAR, ...NONLINEAR),
  ),
  linearizations: fc.tuple(
    fc
      .tuple(tableaux, pick("taylor", "lagged"), pick(0, 1, 2))
      .map(([time, rule, corrections]) => declare(differences(2), time, { linearize: { rule, corrections } })),
    pick(...NONLINEAR, SYSTEM),
  ),
  "factors in the plane and in space": fc.tuple(
    fc.tuple(eighths(4, 8), pick("taylor", "newton")).map(([b, linearize]) => ({
      ...formula(`u[n+1] = u + dt*((1 - ${b})*u_t + ${b}*u_t[n+1])`, { directions: "factors" }),
      linearize,
    })),
    THOROUGH ? pick(PLANE, PLANE, SPACE) : pick(PLANE),
  ),
};

test.each(Object.entries(FAMILIES))("random %s", async (_, family) => {
  const draws = fc.sample(fc.noBias(fc.tuple(family, pick(1e-4, 2e-3, 0.03))), {
    seed: 12,
    numRuns: THOROUGH ? 6 : 1,
  });
  const found = [];
  for (const [[scheme, problem], dt] of draws) {
    const report = await inspect(scheme, problem, { cells: 32, dt });
    const about = JSON.stringify({ scheme, equations: problem.equations, dt, notes: report.evidenceNotes });
    const evidence = CLAIMS(report).map((claim) => report.evidence[claim]);
    expect(evidence, about).not.toContain("measured");
    const { verdict, dt: limit = Number.POSITIVE_INFINITY } = report.stepLimit;
    if (verdict) expect(report.stable, about).toBe(verdict !== "unstable for every step" && dt <= limit);
    found.push(...evidence);
  }
  expect(found.filter((each) => each === "checked").length).toBeGreaterThan(0.8 * found.length);
});

// A start excites the parasitic modes, which these formulas damp slowly or not at all.
test.each([
  ["Milne-Simpson", "u[n+1] = u[n-1] + dt/3*(u_t[n+1] + 4*u_t + u_t[n-1])", "u_t + u_x = 0", 4],
  ["three roots of unity", "u[n+1] = u[n-2] + 3*dt/2*(u_t + u_t[n-1])", "u_t + u_x = 0", 2],
])("a poor start does not refute the order of a formula: %s", async (_, rule, equation, time) => {
  const { order } = await inspect(formula(rule, { start: { taylor: 1 } }), model(equation));
  expect(order).toMatchObject({ space: 2, time });
});

// Formulas with limiters and other branches, and weights that are rounded decimals.
import { compile, converge, inspect, run, stencil } from "schemegen";
import { describe, expect, test } from "vitest";
import { ALL, declare, expectOrder, largest, thinned } from "../support.ts";
import { formula, math, model } from "./support.ts";

const file = (name) => `test/cases/${name}.yaml`;
const H = Math.PI / 32;
const conservative = (definitions, form?) =>
  formula("u[n+1] = u - dt/h*(F - F[j-1])", { definitions, ...(form && { form }) });
const limited = (s, F = "-c*(u + (1 + c*dt/h)*s/2)") =>
  conservative({ dl: "u - u[j-1]", dr: "u[j+1] - u", s, F }, "u_t = c*u_x");

/** The derived terms over the residual that one step of the solver leaves, in each quarter of the wave. */
async function againstOneStep(scheme, problem, { stepError }, exact: (x: number, t: number) => number) {
  const [cells, h] = [4096, Math.PI / 2048];
  const dt = 0.2 * h;
  const values = (await compile(scheme, problem)).createSolver({ cells, dt }).advance(dt).values();
  for (const j of [400, 1660, 2500, 3600]) {
    const [s, c] = [Math.sin(j * h), Math.cos(j * h)];
    const scope = { h, dt, a: 1, u: exact(j * h, 0), u_x: c, u_xx: -s, u_xxx: -c, u_xxxx: s, u_ttt: c };
    const u_tt = scope.u * (2 * c * c - scope.u * s);
    const derived = math.evaluate(stepError.equations[0].residual, { ...scope, u_tt });
    expect(derived / ((exact(j * h, dt) - values[j]) / dt)).toBeCloseTo(1, 1);
  }
}

describe("a limiter", () => {
  test.each([
    ["minmod", file("muscl")],
    ["superbee, as a guarded ratio", limited("dr*max(max(0, min(2*dl/(dr + 1e-12), 1)), min(dl/(dr + 1e-12), 2))")],
    ["van Leer's, as a conditional", limited("dl*dr > 0 ? 2*dl*dr/(dl + dr) : 0")],
    ...thinned(
      [
        ["van Albada's", limited("dl*dr*(dl + dr)/(dl^2 + dr^2 + 1e-12)")],
        ["van Leer's, in absolute values", limited("(dl*abs(dr) + abs(dl)*dr)/(abs(dl) + abs(dr) + 1e-12)")],
        ["MC, in signs", limited("(sign(dl) + sign(dr))/2*min(abs(dl + dr)/2, 2*min(abs(dl), abs(dr)))")],
        ["ENO", limited("abs(dl) < abs(dr) ? dl : dr")],
      ],
      2,
    ),
  ])("%s has order 2 away from extrema, and is stable up to Courant number 1", async (_, scheme) => {
    const report = await inspect(scheme, file("adv"));
    expect(report.order).toMatchObject({ space: 2, time: 2, awayFromExtrema: true });
    expect(report.stepLimit.dt / H).toBeCloseTo(1, 3);
    expect([report.stability.unstable, report.warnings]).toEqual([undefined, []]);
    expect(report.amplification.status).toBe("not applicable");
    await againstOneStep(scheme, file("adv"), report, (x, t) => Math.sin(x - t));
  });

  test("holds just below its limit, and grows just above", async () => {
    const { createSolver } = await compile(file("muscl"), file("adv"));
    const peak = (dt) =>
      largest(
        createSolver({ cells: 64, dt })
          .advance(300 * dt)
          .values(),
      );
    expect(peak(0.99 * H)).toBeLessThan(1);
    expect(peak(1.1 * H)).toBeGreaterThan(10);
    expect((await inspect(file("muscl"), file("adv"), { dt: 1.1 * H })).stability.stepLimit / H).toBeCloseTo(1, 3);
  });

  test("with a coarse guard keeps its order", async () => {
    const { order } = await inspect(limited("dr*max(0, min(1, dl/(dr + 1e-6)))"), file("adv"));
    expect(order).toMatchObject({ space: 2, time: 2 });
  });

  test("is told from weights that only blend stencils, however small their guard", async () => {
    const weights = { a: "1/(1e-40 + (u - u[j-1])^2)^2", b: "2/(1e-40 + (u[j+1] - u)^2)^2" };
    const F = "-c*(a*(3*u - u[j-1]) + b*(u + u[j+1]))/(2*(a + b))";
    const { order } = await inspect(conservative({ ...weights, F }, "u_t = c*u_x"), file("adv"));
    expect([order.space, order.awayFromExtrema]).toEqual([3, undefined]);
  });

  test("under Euler's method is stable at least as far as Harten's theorem says", async () => {
    const scheme = limited("max(0, min(dl, dr)) + min(0, max(dl, dr))", "-c*(u + s/2)");
    const { errors, warnings } = await run(scheme, file("adv"), { cells: 64, dt: 0.05 });
    expect(errors.u.max).toBeLessThan(0.1);
    expect(warnings).toEqual([]);
    const { stepLimit } = await inspect(scheme, file("adv"));
    expect(stepLimit.dt / H).toBeGreaterThan(2 / 3);
    expect(stepLimit.dt / H).toBeLessThan(1);
  });
});

test.each([
  ["a conditional", formula("u[n+1] = u - dt/h*u*(u > 0 ? u - u[j-1] : u[j+1] - u)")],
  ["Rusanov's flux", conservative({ F: "(u^2 + u[j+1]^2)/4 - max(abs(u), abs(u[j+1]))*(u[j+1] - u)/2" })],
  ["Godunov's flux", conservative({ F: "max(max(u, 0)^2, min(u[j+1], 0)^2)/2" })],
])("upwinding by %s has the right error for both signs of the speed", async (_, scheme) => {
  const report = await inspect(scheme, file("burg"));
  expect(report.order).toMatchObject({ space: 1, time: 1 });
  expect(report.stepLimit.dt / H).toBeCloseTo(1 / 1.5, 3);
  const exact = (x, t) => [1, 2, 3, 4, 5, 6].reduce((u) => 0.5 + Math.sin(x - u * t), 0);
  await againstOneStep(scheme, file("burg"), report, exact);
});

test.each(["max(nu, 0)*(u - u[j-1]) + min(nu, 0)*(u[j+1] - u)", "nu/2*(u[j+1] - u[j-1]) - abs(nu)/2*delta2(u, x)"])(
  "a branch on the Courant number is decided: %s",
  async (change) => {
    const scheme = formula(`u[n+1] = u - (${change})`, { form: "u_t = c*u_x", definitions: { nu: "-c*dt/h" } });
    const { stepError } = await inspect(scheme, model("u_t = 3*u_x"));
    expect(math.evaluate(stepError.equations[0].residual, { h: 1, dt: 0, u_xx: 1, u_tt: 0 })).toBe(-1.5);
  },
);

describe("rounded decimals", () => {
  const table = (rows) => ({ basis: { knots: { offsets: [-2, -1, 0, 1, 2], u: [0, 0, 1, 0, 0], ...rows } } });
  const SECOND = table({ u_xx: ["-0.0833333", "1.3333333", "-2.5", "1.3333333", "-0.0833333"].map((w) => `${w}/h^2`) });
  const first = (a, b) => table({ u_x: [`${b}/h`, `-${a}/h`, 0, `${a}/h`, `-${b}/h`] });
  const THREE_STEPS = "u[n+1] = u + dt*(1.9166667*u_t - 1.3333333*u_t[n-1] + 0.4166667*u_t[n-2])";
  const IN_OFFSETS = "u[n+1] = u - dt/h*(0.333333*u[j+1] + 0.5*u - u[j-1] + 0.1666667*u[j-2])";

  test.each([
    ["a table of 8 digits", file("drp"), "adv", 4, 4],
    ["a table of 12 digits", file("drp2"), "adv", 4, 4],
    ["a second derivative", declare(SECOND, "sdirk3"), "heatp", 4, 3],
    ["an implicit formula", declare(SECOND, { formula: "u[n+1] = u + dt/2*(u_t + u_t[n+1])" }), "heatp", 4, 2],
    ["parameters", declare(first("p", "q"), "rk4", { parameters: { p: 0.6666667, q: 0.0833333 } }), "adv", 4, 4],
    ["a multistep formula", formula(THREE_STEPS, { start: "exact" }), "adv", 2, 3],
    ["a formula in offsets", formula(IN_OFFSETS), "adv", 3, 1],
  ])("in %s have the order that their digits support", async (_, scheme, problem, space, time) => {
    const { order, stepError, findings, warnings } = await inspect(scheme, file(problem), { dt: 1e-4 });
    expect(order).toMatchObject({ space, time });
    expect(stepError.status).toBe("numerical");
    expect(findings.map(({ text }) => text).join()).toMatch("taken to be rounded");
    expect(warnings).toEqual([]);
  });

  test("of seeded stencils, cut to 6 to 12 places, keep the order of the exact weights and no more", async () => {
    let seed = 12;
    const below = (n) => {
      seed = (seed * 16807) % 2147483647;
      return seed % n;
    };
    for (let k = 0; k < (ALL ? 40 : 5); k++) {
      const [behind, ahead, places] = [1 + below(3), 1 + below(2), 6 + below(7)];
      const offsets = Array.from({ length: behind + ahead + 1 }, (_, j) => j - behind);
      const { weights, order } = stencil({ derivative: 1, offsets });
      const u_x = weights.map((weight) => `${math.evaluate(weight).toFixed(places)}/h`);
      const scheme = declare({ basis: { knots: { offsets, u: offsets.map((j) => Number(j === 0)), u_x } } }, "rk4");
      expect((await inspect(scheme, file("adv"))).order.space, u_x.join()).toBe(order);
    }
  });

  test("leave no false term in the stages of a tableau", async () => {
    const rows = { u: [0, 0.166667, 0.666667, 0.166667, 0], u_x: [0, "-0.5/h", 0, "0.5/h", 0] };
    const { stepError } = await inspect(declare(table(rows), "gauss2"), file("adv"));
    expect(stepError.equations[0].terms).toMatchObject([
      { h: 4, dt: 0 },
      { h: 0, dt: 4 },
    ]);
  });

  test("show that order in a refinement, and in the table alone", async () => {
    const { order } = await converge(file("drp2"), file("adv"), { cells: 16, dt: 0.05, levels: 3 });
    expectOrder(order.observed, order.expected);
    const { knotTable, tolerance } = await inspect(file("drp2"));
    expect([knotTable[1].error.match(/h\^\d/)[0], tolerance]).toEqual(["h^4", 1e-12]);
  });

  test("do not hide a slip in a digit, or a small constant that is meant", async () => {
    expect((await inspect(declare(first("0.6666767", "0.0833333"), "rk4"), file("adv"))).order.space).toBe(0);
    const viscous = formula("u[n+1] = u + dt*(u_t + 0.000001*u_xx)");
    expect((await inspect(viscous, file("adv"))).order.time).toBe(0);
  });
});

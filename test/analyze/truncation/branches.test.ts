// Formulas with limiters and other branches.
import { compile, inspect, run } from "schemegen";
import { describe, expect, test } from "vitest";
import { largest, thinned } from "../../support.ts";
import { file, formula, math, model } from "../support.ts";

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
    ...thinned(
      [
        ["superbee, as a guarded ratio", limited("dr*max(max(0, min(2*dl/(dr + 1e-12), 1)), min(dl/(dr + 1e-12), 2))")],
        ["van Leer's, as a conditional", limited("dl*dr > 0 ? 2*dl*dr/(dl + dr) : 0")],
        ["van Albada's", limited("dl*dr*(dl + dr)/(dl^2 + dr^2 + 1e-12)")],
        ["van Leer's, in absolute values", limited("(dl*abs(dr) + abs(dl)*dr)/(abs(dl) + abs(dr) + 1e-12)")],
        ["MC, in signs", limited("(sign(dl) + sign(dr))/2*min(abs(dl + dr)/2, 2*min(abs(dl), abs(dr)))")],
        ["ENO", limited("abs(dl) < abs(dr) ? dl : dr")],
      ],
      4,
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

test.each(
  thinned(
    [
      ["a conditional", formula("u[n+1] = u - dt/h*u*(u > 0 ? u - u[j-1] : u[j+1] - u)")],
      ["Rusanov's flux", conservative({ F: "(u^2 + u[j+1]^2)/4 - max(abs(u), abs(u[j+1]))*(u[j+1] - u)/2" })],
      ["Godunov's flux", conservative({ F: "max(max(u, 0)^2, min(u[j+1], 0)^2)/2" })],
    ],
    2,
  ),
)("upwinding by %s has the right error for both signs of the speed", async (_, scheme) => {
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

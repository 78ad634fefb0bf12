// Amplification factors and step limits, against textbook results and against runs.
import { compile, inspect } from "schemegen";
import { describe, expect, test } from "vitest";
import { declare, splines } from "../../support.ts";
import { differences, formula, math, model, START } from "../support.ts";

const [heat, advection, wave] = ["u_t = u_xx", "u_t + u_x = 0", "u_tt = u_xx"].map((equation) => model(equation));
const central = (tableau) => declare(differences(2), tableau);
const byOffsets = (text) => formula(text, { form: "u_t = c*u_x" });
const adams2 = formula("u[n+1] = u + dt*(3*u_t - u_t[n-1])/2", START);
const acoustics = model("", { equations: ["u_t = v_x", "v_t = 4*u_x"], initial: { u: "sin(2*pi*x)", v: 0 } });

test.each([
  ["cubic splines, theta = 1/4", declare(splines(3), { tableau: { theta: "1/4" } }), heat, "h^2/3"],
  ["RK3 on advection", central("ssp3"), advection, "sqrt(3)*h"],
  [
    "Beam-Warming",
    byOffsets("u[n+1] = u + c*dt/h*(3*u - 4*u[j-1] + u[j-2])/2 + (c*dt/h)^2*(u - 2*u[j-1] + u[j-2])/2"),
    advection,
    "2*h",
  ],
  ["two-step Adams", adams2, heat, "h^2/4"],
  ["Milne-Simpson", formula("u[n+1] = u[n-1] + dt*(u_t[n+1] + 4*u_t + u_t[n-1])/3", START), advection, "sqrt(3)*h"],
  ["a system", "fd2-leapfrog", acoustics, "h/2"],
  ["leapfrog in the plane", "fd2-leapfrog", model("u_tt = u_xx + u_yy"), "1/sqrt(1/h^2 + 1/hy^2)"],
  [
    "a limit that the longest waves set",
    central("euler"),
    model("u_t + a*u_x = nu*u_xx", { parameters: { a: 2, nu: 0.001 } }),
    "2*nu/a^2",
  ],
])("the step limit in closed form: %s", async (_, scheme, problem, expected) => {
  const { stepLimit } = await inspect(scheme, problem, { cells: problem.domain.y ? [20, 30] : 20 });
  expect(stepLimit).toMatchObject({ status: "exact", verdict: "stable up to a limit" });
  const at = (text, scope) => math.evaluate(text, { h: 1 / 20, hy: 1 / 30, ...problem.parameters, ...scope });
  expect(stepLimit.dt / at(expected)).toBeCloseTo(1, 9);
  const elsewhere = { h: 0.3, hy: 0.7, a: 3, nu: 0.01 };
  expect(at(stepLimit.formula, elsewhere) / at(expected, elsewhere)).toBeCloseTo(1, 9);
});

test.each([
  // The real root of z^3 + 4 z^2 + 12 z + 24 is -2.7853.
  ["RK4 on diffusion", central("rk4"), heat, 2.7853 / 4 / 64 ** 2],
  // The pair is stable on the imaginary axis up to 0.9972, and the stencil reaches 1.3722/h.
  ["growth that sets in faintly", "fd4-dopri5", advection, 0.9972 / 1.3722 / 64],
])("a limit with no closed form is called numerical: %s", async (_, scheme, problem, expected) => {
  const { stepLimit } = await inspect(scheme, problem);
  expect(stepLimit.status).toBe("numerical");
  expect(stepLimit.dt / expected).toBeCloseTo(1, 2);
});

test.each([
  ["downwind", byOffsets("u[n+1] = u + c*dt/h*(u[j+1] - u)"), advection, "unstable"],
  ["Heun on advection", central("heun"), advection, "unstable"],
  ["two-step Adams on advection", adams2, advection, "unstable"],
  ["Richardson", "fd2-leapfrog", heat, "unstable"],
  [
    "a rule that fails the root condition",
    formula("u[n+1] = 5*u[n-1] - 4*u + dt*(4*u_t + 2*u_t[n-1])", START),
    heat,
    "unstable",
  ],
  ["a double root, with three levels", "compact4-semi-implicit", wave, "stable"],
  ["a double root, with a tableau", "qsc-gauss", wave, "stable"],
  ["a complex field", "fd2-cn", model("i*u_t + u_xx = 0"), "stable"],
])("the verdict for every step: %s", async (_, scheme, problem, verdict) => {
  expect((await inspect(scheme, problem)).stepLimit.verdict).toBe(`${verdict} for every step`);
});

describe.each([
  ["one stage", declare(differences(2), { tableau: { theta: "2/3" } })],
  ["several stages", declare(splines(5), "radau2")],
])("the formulas are true of the solver that runs, with %s", (_, scheme) => {
  test("for a wave of four cells", async () => {
    const [cells, dt, theta] = [16, 0.05, Math.PI / 2];
    const problem = model("u_t + u_x = u_xx/50", { initial: { u: "cos(8*pi*x)" } });
    const solver = (await compile(scheme, problem)).createSolver({ cells, dt });
    const amplitude = () => math.complex(solver.values()[0], solver.values()[3]);
    const before = amplitude();
    solver.step();
    const observed = math.divide(amplitude(), before);

    const { amplification, waves } = await inspect(scheme, problem, { cells, dt });
    const scope = { h: 1 / cells, dt, theta };
    const z = amplification.z && math.evaluate(amplification.z.value, { ...scope });
    expect(math.abs(math.subtract(math.evaluate(amplification.factor, { ...scope, z }), observed))).toBeLessThan(1e-12);
    const k = waves.theta.findIndex((each) => Math.abs(each - theta) < 1e-9);
    expect(waves.branches[0].modulus[k]).toBeCloseTo(observed.abs(), 7);
    expect(waves.branches[0].phase[k]).toBeCloseTo(-observed.arg(), 7);
    expect(waves.branches[0].exact.phase[k]).toBeCloseTo(8 * Math.PI * dt, 7);
    if (z) return;
    expect(math.evaluate(amplification.dissipation, { ...scope })).toBeCloseTo(observed.abs() ** 2, 12);
    expect(math.evaluate(amplification.dispersion.split(" = ")[1], { ...scope })).toBeCloseTo(
      Math.tan(-observed.arg()),
      10,
    );
  });
});

test("leapfrog has its dispersion relation, and on advection a second mode", async () => {
  const [left, right] = (await inspect("fd2-leapfrog", wave)).amplification.dispersion.split(" = ");
  expect(left).toBe("sin(omega*dt/2)^2");
  expect(math.evaluate(right, { h: 0.5, dt: 0.2, theta: 1 })).toBeCloseTo((0.4 * Math.sin(0.5)) ** 2, 14);
  expect((await inspect("fd2-leapfrog", advection)).findings.map(({ kind }) => kind)).toEqual([
    "checkerboard",
    "parasitic",
  ]);
});

test("frozen coefficients are named once for all the stages", async () => {
  const { amplification } = await inspect("fd4-rk4", model("u_t = (2 + sin(2*pi*x))*u_xx"));
  expect(Object.keys(amplification.coefficients)).toHaveLength(1);
  expect(amplification.note).toMatch("frozen");
});

test.each([
  ["the time span is short", model("u_tt = u_xx", { time: [0, 1e-4] }), 1 / 4],
  ["the equation grows fast", model("u_tt = u_xx + 9*u"), 2 / Math.sqrt(64 - 9)],
])("an explicit step has its limit though %s", async (_, problem, limit) => {
  expect((await inspect("fd2-leapfrog", problem, { cells: 4 })).stepLimit.dt).toBeCloseTo(limit, 4);
});

test("growth that does not depend on h, and fades with dt, is no instability", async () => {
  const problem = model("", { equations: ["u_t = u_xx/100 + v", "v_t = v_xx/100 - u"], initial: { u: 1, v: 0 } });
  const { stepLimit } = await inspect(central("heun"), problem);
  expect(stepLimit.dt / (50 / 64 ** 2)).toBeCloseTo(1, 2);
  expect((await inspect("cubic-galerkin-4", "irk-klein-gordon-tangent")).stepLimit.verdict).toBe(
    "stable for every step",
  );
  expect((await inspect(central("heun"), model("u_tt = u_xx - u"))).stepLimit.verdict).toBe("unstable for every step");
});

// The truncation error of the whole step, against textbook results and against runs.
import { compile, inspect } from "schemegen";
import { expect, test } from "vitest";
import { declare, splines } from "../../support.ts";
import { differences, formula, math, model, START } from "../support.ts";

const JETS = ["u", "u_x", "u_xx", "u_xxx", "u_xxxx", "u_xxxxx", "u_xxxxxx", "u_xxyy", "u_yy", "u_yyyy", "u_y"];
const SCOPE = { h: 0.3, hy: 0.4, dt: 0.2, a: 1.7, ...Object.fromEntries(JETS.map((jet, k) => [jet, Math.sin(k + 1)])) };
const withA = (equation) => model(equation, { parameters: { a: 1 } });
const advection = withA("u_t + a*u_x = 0");

test.each([
  [
    "upwind",
    formula("u[n+1] = u + c*dt/h*(u - u[j-1])", { form: "u_t = c*u_x" }),
    advection,
    "-a*u_x + a*(h - a*dt)/2*u_xx",
  ],
  ["Lax-Friedrichs", formula("u[n+1] = (u[j+1] + u[j-1])/2 + dt*u_t"), advection, "-a*u_x + (h^2/dt - a^2*dt)/2*u_xx"],
  ["Lax-Wendroff", formula("u[n+1] = u + dt*u_t + dt^2/2*u_tt"), advection, "-a*u_x - a*(h^2 - a^2*dt^2)/6*u_xxx"],
  ["forward Euler", declare(differences(2), "euler"), withA("u_t = a*u_xx"), "a*u_xx + a*(h^2/12 - a*dt/2)*u_xxxx"],
  [
    "cubic collocation",
    declare(splines(3), "backward-euler"),
    withA("u_t = a*u_xx"),
    "a*u_xx + a*(a*dt/2 - h^2/12)*u_xxxx",
  ],
  ["leapfrog", "fd2-leapfrog", withA("u_tt = a*u_xx"), "a*u_xx + a*(h^2 - a*dt^2)/12*u_xxxx"],
  [
    "a plane",
    declare(differences(2), "euler"),
    model("u_t = u_xx + u_yy"),
    "u_xx + u_yy + (h^2*u_xxxx + hy^2*u_yyyy)/12 - dt*(u_xxxx + 2*u_xxyy + u_yyyy)/2",
  ],
])("the modified equation of %s", async (_, scheme, problem, expected) => {
  const { stepError } = await inspect(scheme, problem);
  expect(stepError.status).toBe("exact");
  const [, right] = stepError.equations[0].modified.split(" = ");
  expect(math.evaluate(right, { ...SCOPE })).toBeCloseTo(math.evaluate(expected, { ...SCOPE }), 12);
});

test.each(["newton", "taylor", "lagged"])(
  "a run with `%s` is off by what the modified equation says",
  async (linearize) => {
    const scheme = declare(splines(3), "trapezoid", { linearize });
    const problem = model("u_t = u_xx/100 - u^3", { initial: { u: "1/2" } });
    const [{ modified }] = (await inspect(scheme, problem)).stepError.equations;
    const dt = 0.01;
    const rate = math.evaluate(modified.split(" = ")[1], {
      ...Object.fromEntries(JETS.map((jet) => [jet, 0])),
      u: 0.5,
      h: 0.1,
      dt,
    });
    const [after] = (await compile(scheme, problem)).createSolver({ cells: 10, dt }).step().values();
    const error = after - 1 / Math.sqrt(4 + 2 * dt);
    expect(error / (dt * (rate + 0.5 ** 3))).toBeCloseTo(1, 1);
  },
);

test("Du Fort and Frankel's rule is consistent only if dt/h vanishes", async () => {
  const scheme = formula("(u[n+1] - u[n-1])/(2*dt) = d*(u[j+1] - u[n+1] - u[n-1] + u[j-1])/h^2", {
    form: "u_t = d*u_xx",
    ...START,
  });
  const { stepError, warnings } = await inspect(scheme, model("u_t = u_xx"));
  expect(stepError.equations[0].terms).toContainEqual(expect.objectContaining({ h: -2, dt: 2 }));
  expect(warnings.join()).toMatch("dt^2 * h^-2");
});

test("rounded entries leave only the terms in h, and the report says so", async () => {
  const g = 0.2928932188;
  const A = [
    [g, 0],
    [`1 - ${g}`, g],
  ];
  const { stepError, order } = await inspect(declare(differences(2), { tableau: { A, b: A[1] } }), model("u_t = u_xx"));
  expect(stepError.note).toMatch(/Only the terms in h.*rounded/);
  expect(order.time).toBe(2);
});

test("with a moving boundary, what needs a grid does not apply", async () => {
  const { stepLimit, spectrum, stepError } = await inspect("cubic-stefan", "doedel-stefan-quadratic");
  expect([stepLimit.status, spectrum.status, stepError.status]).toEqual(["not applicable", "not applicable", "exact"]);
});

test("a wrong claim is reported, with a problem and without", async () => {
  const scheme = declare(splines(3), "trapezoid", { order: { space: 4, time: 3 } });
  expect((await inspect(scheme)).warnings).toEqual([
    "the scheme claims order 3 in time, and has at most order 2 on any equation.",
  ]);
  expect((await inspect(scheme, model("u_t = u_xx"))).warnings.join()).toMatch(
    /order 4 in space and has order 2.*order 3 in time and has order 2/,
  );
  expect((await inspect(scheme, advection)).warnings.join()).not.toMatch("in space and has");
  const modest = await inspect({ ...scheme, order: { space: 2 } }, advection);
  expect(modest.warnings).toEqual([]);
  expect(modest.findings).toContainEqual({ kind: "order", text: expect.stringMatching("has order 4") });
});

test.each([
  [["5/h^2", "-10/h^2", "5/h^2"], "u_xx/6"],
  [["6/h^2", "-11/h^2", "6/h^2"], "-u/(6*h^2)"],
])("a slip in a knot table shows in what it leaves: %j", async (u_xx, left) => {
  const scheme = declare({ basis: { knots: { offsets: [-1, 0, 1], u: [1, 4, 1], u_xx } } }, "trapezoid");
  const { order, warnings } = await inspect(scheme, model("u_t = u_xx"));
  expect(order.space).toBe(0);
  expect(warnings[0]).toMatch(`it leaves ${left} however`);
});

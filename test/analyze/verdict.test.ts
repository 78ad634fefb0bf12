// What is found before a run, from the declaration alone.
import { inspect, run } from "schemegen";
import { describe, expect, test } from "vitest";
import { ALL, declare, manufactured, periodic, splines } from "../support.ts";

const warningsOf = async (...args) => (await inspect(...args)).warnings.join("\n");

test.each([
  ["cubic-theta", { theta: 0 }, 1 / 6],
  ["cubic-theta", { theta: 0.25 }, 1 / 3],
  [declare({ differences: { order: 2 } }, "euler"), {}, 1 / 2],
])("the limit of dt/h^2 for diffusion, case %#", async (scheme, set, limit) => {
  const { stability } = await inspect(scheme, periodic({ equations: ["u_t = u_xx"], domain: { x: [0, 1] } }), {
    cells: 20,
    dt: 0.01,
    set,
  });
  expect(stability.stepLimit * 400).toBeCloseTo(limit, 3);
});

test("the step limit allows for the end rows, and a run bears it out", async () => {
  const scheme = declare(splines(5), "rk4");
  const problem = manufactured({ equations: ["u_t = u_xx"], domain: { x: [0, 1] } });
  const { stepLimit } = (await inspect(scheme, problem, { cells: 60, dt: 0.01 })).stability;
  expect(stepLimit * 3600).toBeLessThan(2.785 / 10 / 3);
  const options = (share) => ({ cells: 60, dt: share * stepLimit, until: 2000 * share * stepLimit });
  expect((await run(scheme, problem, options(0.98))).warnings).toEqual([]);
  await expect(run(scheme, problem, options(1.02))).rejects.toThrow(/unstable.*Use dt <= /);
});

test.each([
  ["growth by reaction", "quintic-radau", "fisher-wave", { cells: 100, dt: 0.05 }],
  ["a stiff pattern", "trig-cubic-cn", "onarcan-schnakenberg", { cells: 100, dt: 1e-4 }],
  ["a band of growing waves", "quintic-radau", periodic({ equations: ["u_t + u*u_x + 9*u_xx + u_xxxx = 0"] }), {}],
  [
    "a Robin end that feeds heat in",
    "fd2-cn",
    manufactured({ boundary: { left: ["u_x + 5*u = exact"], right: ["u = exact"] } }),
    { cells: 20 },
  ],
  ["a wave", "fd4-rk4", "korkmaz-klein-gordon-kink", { cells: 300, dt: 0.05 }],
])("%s is not taken for instability", async (_, scheme, problem, options) => {
  expect((await inspect(scheme, problem, options)).stability.unstable).toBeUndefined();
});

test.each([
  [{ equations: ["u_t = -u_xx"] }, /ill posed at x/],
  [
    { equations: ["u_t + cos(4*pi*t)*u_x = 0"], boundary: { left: ["u = exact"], right: [] } },
    /by t = .* the right end needs 1 condition/,
  ],
  [
    { equations: ["u_t = diff(u^2*u_x, x)"], manufactured: false, initial: { u: "max(0, 1 - x)" } },
    /coefficient of u_xx vanishes/,
  ],
  [
    {
      equations: ["u_t = u_xx + v", "v_t = v_xx"],
      initial: { u: "exact", v: 0 },
      manufactured: false,
      boundary: { all: ["u = exact", "u_x = exact"] },
    },
    /no condition at the left end involves v/,
  ],
  [{ manufactured: false }, /`exact` does not solve/],
  [{ boundary: { all: ["u = 5"] } }, /initial data miss "u = 5" at the left end/],
  [{ equations: ["u_t + u_x = 0"] }, /right end has 1 condition where the equation takes 0/],
])("a doubtful problem gets a warning: %j", async (overrides, message) => {
  expect(await warningsOf("quintic-radau", manufactured(overrides))).toMatch(message);
});

test("an end where the diffusion vanishes needs no condition", async () => {
  const problem = manufactured({
    equations: ["u_t = x^2*u_xx + x*u_x - u"],
    domain: { x: [0, 1] },
    boundary: { left: [], right: ["u = exact"] },
  });
  const { errors, warnings } = await run("quintic-radau", problem, { cells: 32, dt: 0.0125 });
  expect(warnings).toEqual([]);
  expect(errors.u.max).toBeLessThan(1e-6);
});

test("a coefficient that grows with time is seen", async () => {
  expect(await warningsOf("fd4-rk4", manufactured({ equations: ["u_t = t*u_xx"] }), { cells: 60, dt: 0.02 })).toMatch(
    /unstable/,
  );
});

test("a rough mesh gets a warning, and a blow-up that nothing foretold is not passed off as a result", async () => {
  const layer = manufactured({ equations: ["u_t + u_x = 1e-4*u_xx"], domain: { x: [0, 1] }, time: [0, 5] });
  const heard = [];
  const set = { knots: [0, 0.24975, 0.4995, 0.74925, 0.999, 0.99925, 0.9995, 0.99975, 1] };
  await expect(run("quintic-radau", layer, { dt: 0.01, set, onWarning: (text) => heard.push(text) })).rejects.toThrow(
    /blown up/,
  );
  expect(heard.join()).toMatch(/neighbouring cells differ 999 times/);
});

test("weights that cancel in doubles get a warning", async () => {
  const side = "(sinh(p*h) - p*h)/(2*(p*h*cosh(p*h) - sinh(p*h)))";
  const knots = { offsets: [-1, 0, 1], u: [side, 1, side], u_xx: ["3/(2*h^2)", "-3/h^2", "3/(2*h^2)"] };
  const scheme = declare({ basis: { knots } }, "trapezoid", { parameters: { p: 1 } });
  expect(await warningsOf(scheme, "heat-sine")).toBe("");
  expect(await warningsOf(scheme, "heat-sine", { set: { p: 1e-5 } })).toMatch(/formulas for the weights cancel/);
});

test("a basis that cannot interpolate gets a warning", async () => {
  expect(await warningsOf("extended-cubic-cn", "heat-sine", { set: { lambda: -3 } })).toMatch(/singular for some wave/);
});

describe("u_t = u_xx + u^2, which blows up near t = 0.1", () => {
  const problem = periodic({
    equations: ["u_t = u_xx + u^2"],
    manufactured: false,
    exact: undefined,
    initial: { u: "10 + cos(x)/10" },
  });
  const options = { cells: 16, dt: 0.007 };

  test("a linearized step that jumps the pole gets a warning", async () => {
    const { warnings } = await run("trig-cubic-cn", problem, { ...options, until: 0.21 });
    expect(warnings).toEqual([expect.stringMatching(/at t = 0.0[89].*may blow up in a finite time/)]);
  });

  test("one that stops well before it gets none", async () => {
    expect((await run("trig-cubic-cn", problem, { ...options, until: 0.07 })).warnings).toEqual([]);
  });
});

test.runIf(ALL)("the growth of a large system is not taken for instability, and its step limit is found", async () => {
  const names = [..."abcdfgjklmnpq"];
  const problem = {
    name: "ring",
    equations: names.map((name, k) => `${name}_t = ${name}_xx + 3*${name} - ${names.at(k - 1)}`),
    domain: { x: [0, 1] },
    time: [0, 1],
    boundary: "periodic",
    initial: Object.fromEntries(names.map((name) => [name, 1])),
  };
  const stabilityAt = async (dt) =>
    (await inspect(declare({ differences: { order: 2 } }, "euler"), problem, { cells: 8, dt })).stability;
  expect((await stabilityAt(0.007)).unstable).toBeUndefined();
  expect((await stabilityAt(0.01)).stepLimit).toBeCloseTo(2 / (256 - 2), 4);
});

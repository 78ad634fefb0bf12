// What is found before a run, from the declaration alone.
import { inspect, list, run, tableau } from "schemegen";
import { describe, expect, test } from "vitest";
import { declare, manufactured, periodic, splines } from "../support.ts";

const warningsOf = async (...args) => (await inspect(...args)).warnings.join("\n");

test("a fixed lambda is inconsistent, and lambda = 0 is not", async () => {
  const { order, warnings } = await inspect("extended-cubic-cn", "korkmaz-klein-gordon-kink", {
    set: { lambda: -0.01 },
  });
  expect(order.space).toBe(0);
  expect(warnings.join()).toMatch(/inconsistent in space: it leaves u_xx\/200/);
  expect((await inspect("extended-cubic-cn", "korkmaz-klein-gordon-kink")).order).toMatchObject({ space: 2, time: 2 });
});

test("quintic-cn is first order at ends that are not flat, and in time with no correction", async () => {
  expect((await inspect("quintic-cn", "heat-sine")).order).toMatchObject({
    space: 4,
    boundary: 1,
    expected: { space: 1 },
  });
  expect(await warningsOf("quintic-cn", "heat-sine")).toMatch(/from 4 to 1: the row "u_x = 0/);
  expect((await inspect("quintic-cn", "sahin-ozmen-wave")).order).toMatchObject({ boundary: 4, time: 2 });
  expect(await warningsOf("quintic-cn", "sahin-ozmen-wave", { set: { corrections: 0 } })).toMatch(
    /claims order 2 in time and has order 1/,
  );
});

describe.each([40, 200])("modified-cubic-cn on %i cells", (cells) => {
  test.each([
    [4, false],
    [5, true],
    [6, true],
    [8, false],
  ])("at cell Peclet number %i has a growing mode: %s", async (peclet, grows) => {
    const problem = manufactured({
      equations: ["u_t + u_x = rho*u_xx"],
      parameters: { rho: 1 / cells / peclet },
      domain: { x: [0, 1] },
      time: [0, 1],
    });
    const { stability } = await inspect("modified-cubic-cn", problem, { cells, dt: 0.2 / cells });
    expect(stability.unstable?.mode).toBe(grows ? "right" : undefined);
    expect(stability.stepLimit).toBe(grows ? null : undefined);
  });
});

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

test("boundary data that vary in time lower the order to expect", async () => {
  expect((await inspect("quintic-radau", "burgers-front")).order).toMatchObject({ time: 5, expected: { time: 4 } });
  expect((await inspect("quintic-radau", "heat-sine")).order.expected.time).toBe(5);
});

describe("tableaux", () => {
  test.each([
    ["euler", 1, 1, false, false, false],
    ["backward-euler", 1, 1, true, true, false],
    ["trapezoid", 2, 2, true, false, false],
    ["midpoint", 2, 1, true, false, true],
    ["rk4", 4, 1, false, false, false],
    ["gauss2", 4, 2, true, false, true],
    ["gauss3", 6, 3, true, false, true],
    ["radau2", 3, 2, true, true, false],
    ["radau3", 5, 3, true, true, false],
    ["sdirk2", 2, 1, true, true, false],
    ["sdirk3", 3, 1, true, false, false],
  ])("%s has its classical properties", async (name, order, stageOrder, aStable, lStable, symplectic) => {
    expect(await tableau(name)).toMatchObject({ order, stageOrder, aStable, lStable, symplectic });
  });

  test("every claim in the catalogue holds", async () => {
    for (const { name } of list().tableaux) expect((await tableau(name)).warnings).toEqual([]);
  });

  test("Gauss has the Pade approximant, and nested radicals are no obstacle", async () => {
    expect((await tableau("gauss2")).stabilityFunction).toBe("(1 + z/2 + z^2/12)/(1 - z/2 + z^2/12)");
    const nodes = [-1, 1].flatMap((a) => [-1, 1].map((b) => `1/2 + ${a}*sqrt(3/7 + ${b}*2/7*sqrt(6/5))/2`));
    expect(await tableau({ nodes })).toMatchObject({ order: 8, stageOrder: 4, aStable: true, symplectic: true });
  });

  test("rounded entries are judged to their own precision", async () => {
    const g = 0.2928932188;
    expect(
      await tableau({
        A: [
          [g, 0],
          [`1 - ${g}`, g],
        ],
        b: [`1 - ${g}`, g],
      }),
    ).toMatchObject({ order: 2, lStable: true, tolerance: 1e-8 });
  });

  test("the other root of Crouzeix's method is not A-stable", async () => {
    const g = "1/2 - sqrt(3)/6";
    expect(
      await tableau({
        A: [
          [g, 0],
          ["sqrt(3)/3", g],
        ],
        b: [0.5, 0.5],
      }),
    ).toMatchObject({ order: 3, aStable: false });
  });

  test("nodes that are not the row sums are reported", async () => {
    const { order, warnings } = await tableau({ A: [["1/2"]], b: [1], c: [1] });
    expect(order).toBe(1);
    expect(warnings.join()).toMatch(/row 1 of A sums to 1\/2, but its c is 1/);
  });
});

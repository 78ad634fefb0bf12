// The order to expect, against the one that is observed, for declarations that are not in the catalogue.
import { converge, inspect, run } from "schemegen";
import { describe, expect, test } from "vitest";
import { declare, ENDS, manufactured, splines, WITH_VELOCITY } from "../../support.ts";
import { ALL, differences, formula } from "../support.ts";

const on = (equation, rest) => manufactured({ equations: [equation], domain: { x: [0, 1] }, time: [0, 1], ...rest });
const heat = on("u_t = u_xx");
const neumann = { ...heat, boundary: ENDS.Neumann };
const held = (u) => ({ ...heat, exact: { u }, boundary: { all: ["u = 0"] } });
const inflow = on("u_t + u_x = 0", { boundary: { left: ["u = exact"], right: [] } });
const airy = on("u_t + u_xxx = 0", { boundary: { left: ["u = exact"], right: ["u = exact", "u_x = exact"] } });

async function expectBoth(order, scheme, problem, options) {
  const { observed, expected } = (await converge(scheme, problem, { levels: 2, ...options })).order;
  expect(expected).toBe(order);
  expect(Math.abs(observed - order), `observed ${observed}`).toBeLessThan(0.25);
}

describe("the order that a tableau keeps at the ends", () => {
  // Third order, with stage order 1 and weak stage order 2: Ketcheson, Seibold, Shirokoff and Zhou (2020).
  const A = [
    [0.0190007289, 0, 0, 0],
    [0.40434605601, 0.38435717512, 0, 0],
    [0.06487908412, -0.16389640295, 0.51545231222, 0],
    [0.02343549374, -0.41207877888, 0.96661161281, 0.42203167233],
  ];
  test.each([
    ["gauss2", "Dirichlet data", heat, 2],
    ["radau3", "Neumann data", neumann, 4.5],
    ["gauss3", "steady data and a source", held("x*(1 - x)*exp(x)*cos(3*t)"), 5],
    [{ tableau: { A, b: A[3] } }, "Dirichlet data", heat, 3],
    ...(ALL
      ? [
          ["gauss2", "no stiffness", on("u_t - u_xxt + u_x = 0"), 4],
          ["gauss2", "Neumann data", neumann, 3],
          ["radau3", "Dirichlet data", heat, 4],
          ["sdirk3", "Dirichlet data", heat, 2],
          ["gauss3", "a source that vanishes there", held("sin(pi*x)*cos(3*t)"), 6],
          ["gauss2", "data that are linear in time", { ...heat, exact: { u: "t*x + sin(pi*x)*cos(3*t)" } }, 4],
          ["gauss2", "dispersion", airy, 2],
          ["radau3", "inflow", inflow, 4],
          ["esdirk4", "waves", on("u_tt = u_xx", WITH_VELOCITY), 3],
        ]
      : []),
  ])("%s with %s", (time, _, problem, order) =>
    expectBoth(order, declare(splines(problem === airy ? 4 : 3), time), problem, {
      refine: "time",
      finer: true,
      cells: 256,
      dt: 1 / 16,
    }),
  );

  test("an explicit one loses it only if h shrinks too", async () => {
    expect((await inspect("fd4-rk4", inflow)).order).toMatchObject({ expected: { time: 4 }, withGrid: 2 });
    await expectBoth(2, "fd4-rk4", inflow, { cells: 128, dt: 1 / 128 });
  });

  test("the tail of a front costs nothing", async () => {
    expect((await inspect("quintic-radau", "fisher-wave")).order.expected.time).toBe(5);
  });

  test("a serious loss gets a warning before the run, and a slight one a finding", async () => {
    const { warnings } = await run(declare(splines(3), "gauss2"), heat, { cells: 16, dt: 0.1 });
    expect(warnings).toEqual([expect.stringMatching(/vary in time.*from 4 to about 2.* is sound here/)]);
    const slight = await inspect("quintic-radau", heat);
    expect(slight.warnings).toEqual([]);
    expect(slight.findings).toContainEqual({ kind: "order", text: expect.stringMatching("from 5 to about 4") });
  });
});

test.each([
  ["Galerkin weights and a third derivative", splines(3, { galerkin: true }), airy, 3],
  ...(ALL
    ? [
        ["quadratic Galerkin weights and inflow", splines(2, { galerkin: true }), inflow, 3],
        ["quadratic Galerkin weights and Neumann ends", splines(2, { galerkin: true }), neumann, 3],
        ["cubic collocation and inflow", splines(3), inflow, 4],
        ["a clamped end", splines(6), on("u_t + u_xxxx = 0", { boundary: { all: ["u = exact", "u_x = exact"] } }), 4],
        ["a graded mesh", splines(3, { mesh: { map: "(s + s^2)/2" } }), heat, 2],
      ]
    : []),
])("the order in space, with %s", (_, space, problem, order) =>
  expectBoth(order, declare(space), problem, { refine: "space", cells: 40, dt: 1 / 512, until: 0.25 }),
);

test("a start of low order lowers that of a multistep rule", async () => {
  const scheme = formula(
    "11*u[n+1] - 18*u + 9*u[n-1] - 2*u[n-2] = 6*dt*u_t[n+1]",
    { start: { taylor: 1 } },
    differences(4),
  );
  expect((await inspect(scheme, heat)).order).toMatchObject({ time: 3, startup: 2 });
  await expectBoth(2, scheme, heat, { cells: 128, dt: 1 / 160, until: 0.2 });
});

describe("converge", () => {
  test("keeps dt in proportion to a power of h", async () => {
    const { runs, order } = await converge(declare(differences(2), "euler"), heat, {
      cells: 8,
      dt: 1 / 256,
      power: 2,
      levels: 3,
      until: 0.25,
    });
    expect(runs.map(({ cells, dt }) => dt * cells ** 2)).toEqual([0.25, 0.25, 0.25]);
    expect(order).toEqual({ observed: expect.closeTo(2, 1), expected: 2 });
  });

  test("expects no convergence where a term in dt/h stays", async () => {
    const scheme = formula("(u[n+1] - u[n-1])/(2*dt) = d*(u[j+1] - u[n+1] - u[n-1] + u[j-1])/h^2", {
      form: "u_t = d*u_xx",
      start: { taylor: 1 },
    });
    const problem = { ...held("exp(-pi^2*t)*sin(pi*x)"), manufactured: false };
    await expectBoth(0, scheme, problem, { cells: 64, dt: 1 / 256, until: 0.25 });
  });

  test("says why an order does not show", async () => {
    const { warnings } = await converge("fd2-cn", heat, { cells: 4, dt: 0.01, refine: "time", levels: 2 });
    expect(warnings.join()).toMatch("The error in space may dominate");
  });

  test.each([
    [{ levels: 1 }, /levels: 1 runs show no order/],
    [{ refine: "h" }, /refine: "h" cannot be refined/],
    [{ refine: "time", power: 2 }, /power: dt cannot follow/],
    [{ set: { knots: [0, 0.2, 0.5, 0.7, 1] } }, /a list of knots cannot be refined/],
  ])("refuses %j", async (options, message) => {
    await expect(converge("fd2-cn", heat, { cells: 4, dt: 0.1, ...options })).rejects.toThrow(message);
  });
});

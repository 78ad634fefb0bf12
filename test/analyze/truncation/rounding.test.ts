// Weights that are rounded decimals.
import { converge, inspect, stencil } from "schemegen";
import { describe, expect, test } from "vitest";
import { ALL, declare, expectOrder, thinned } from "../../support.ts";
import { file, formula, math } from "../support.ts";

describe("rounded decimals", () => {
  const table = (rows) => ({ basis: { knots: { offsets: [-2, -1, 0, 1, 2], u: [0, 0, 1, 0, 0], ...rows } } });
  const SECOND = table({ u_xx: ["-0.0833333", "1.3333333", "-2.5", "1.3333333", "-0.0833333"].map((w) => `${w}/h^2`) });
  const first = (a, b) => table({ u_x: [`${b}/h`, `-${a}/h`, 0, `${a}/h`, `-${b}/h`] });
  const THREE_STEPS = "u[n+1] = u + dt*(1.9166667*u_t - 1.3333333*u_t[n-1] + 0.4166667*u_t[n-2])";
  const IN_OFFSETS = "u[n+1] = u - dt/h*(0.333333*u[j+1] + 0.5*u - u[j-1] + 0.1666667*u[j-2])";

  test.each([
    ["a table of 8 digits", file("drp"), "adv", 4, 4],
    ["a table of 12 digits", file("drp2"), "adv", 4, 4],
    ...thinned(
      [
        ["a second derivative", declare(SECOND, "sdirk3"), "heatp", 4, 3],
        ["an implicit formula", declare(SECOND, { formula: "u[n+1] = u + dt/2*(u_t + u_t[n+1])" }), "heatp", 4, 2],
        ["parameters", declare(first("p", "q"), "rk4", { parameters: { p: 0.6666667, q: 0.0833333 } }), "adv", 4, 4],
        ["a multistep formula", formula(THREE_STEPS, { start: "exact" }), "adv", 2, 3],
        ["a formula in offsets", formula(IN_OFFSETS), "adv", 3, 1],
      ],
      4,
    ),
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
    for (let k = 0; k < (ALL ? 40 : 2); k++) {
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

// A factored matrix is analyzed as it runs, and is set against runs and against the literature.

import { compile, converge, inspect, run } from "schemegen";
import { describe, expect, test } from "vitest";
import { declare, expectOrder, splines, thinned, timeOrder } from "../../support.ts";
import { differences, file, math, model, termsOf } from "../support.ts";

describe("a factored matrix", () => {
  const CN = "u[n+1] = u + dt/2*(u_t + u_t[n+1])";
  const factored = (text, linearize, space = differences(2), rest = {}) =>
    declare(space, { formula: text, directions: "factors", ...rest }, { linearize });
  const heat = (exact, domain = { x: [0, 1], y: [0, 1] }) => ({
    name: "heat",
    equations: ["u_t = laplacian(u)"],
    manufactured: true,
    domain,
    time: [0, 0.5],
    initial: { u: "exact" },
    boundary: { all: ["u = exact"] },
    exact: { u: exact },
  });

  test("has Douglas's factor and splitting term, and no warning", async () => {
    const report = await inspect(file("doug"), file("heat2"), { cells: 8 });
    const scope = { dt: 0.3, h: 0.4, hy: 0.7, theta: 1.1, theta_y: 2.3 };
    const [a, b] = [(0.6 * Math.sin(0.55) ** 2) / 0.16, (0.6 * Math.sin(1.15) ** 2) / 0.49];
    expect(math.evaluate(report.amplification.factor, scope)).toBeCloseTo(((1 - a) * (1 - b)) / (1 + a) / (1 + b), 12);
    // On exp(x + 2y + 5t), the trapezoidal rule leaves -u_ttt/12 and the factors u_xxyyt/4.
    const jets = { dt: 1, u_ttt: 125, u_xxxxxx: 1, u_xxxxyy: 4, u_xxyyyy: 16, u_yyyyyy: 64 };
    expect(termsOf(report, jets, ({ dt }) => dt === 2)).toBeCloseTo(-125 / 12 + 20 / 4, 12);
    expect(report.order.expected).toEqual({ space: 2, time: 2 });
    expect(report.warnings).toEqual([]);
  });

  test.each(
    thinned(
      [
        ["in three dimensions", factored(CN, "taylor"), "u_t = u_xx + 2*u_yy + u_zz/2 - 3*u", 3],
        ["with a correction", factored(CN, { rule: "taylor", corrections: 1 }), "u_t = u_xx + u_xy/2 + u_yy", 2],
        ["with splines", factored("u[n+1] = u + dt*u_t[n+1]", "taylor", splines(3)), "u_t = u_xx + u_yy - u", 2],
      ],
      2,
      1,
    ),
  )("multiplies a wave as the solver does, %s", async (_, scheme, equation, axes) => {
    const names = ["x", "y", "z"].slice(0, axes);
    const problem = model(equation, {
      domain: Object.fromEntries(names.map((name) => [name, [0, 1]])),
      initial: { u: `cos(2*pi*(${names.map((name, k) => `${k + 1}*${name}`).join(" + ")}))` },
    });
    const solver = (await compile(scheme, problem)).createSolver({ cells: 8, dt: 0.02 });
    const { amplification } = await inspect(scheme, problem, { cells: 8, dt: 0.02 });
    const angle = Math.PI / 4;
    const scope = { dt: 0.02, h: 1 / 8, hy: 1 / 8, hz: 1 / 8, theta: angle, theta_y: 2 * angle, theta_z: 3 * angle };
    expect(math.re(math.evaluate(amplification.factor, scope))).toBeCloseTo(solver.advance(0.02).values()[0], 10);
  });

  test("loses an order to a mixed derivative, which no factor holds, and names that cause", async () => {
    const [scheme, problem] = [
      factored(CN, "taylor"),
      model("u_t = u_xx + u_xy/2 + u_yy", { time: [0, 0.02], initial: { u: "sin(2*pi*(x + y))" } }),
    ];
    const { warnings } = await run(scheme, problem, { cells: 8, dt: 0.002 });
    expect(warnings.join()).toMatch("falls from 2 to 1, because of the factors");
    expectOrder(await timeOrder(scheme, problem, 8, 0.0002), 1);
  });

  test("does not converge with dt ~ h where the data vary at a corner, and says so", async () => {
    const { order, warnings } = await converge(file("doug"), heat("exp(-t)*cos(x + 2*y)"), { cells: 8, dt: 0.1 });
    expect(order.expected).toBe(0);
    expectOrder(order.observed, 0);
    expect(warnings.join()).toMatch("where two sides meet");
  });

  test("keeps its order where the data vary only between the corners", async () => {
    const problem = heat("cos(3*t)*sin(pi*x)*exp(y)");
    const { order, warnings } = await converge(file("doug"), problem, { cells: 8, dt: 0.1 });
    expectOrder(order.observed, 2);
    expect([order.expected, warnings]).toEqual([2, []]);
  });
});

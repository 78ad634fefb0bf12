// Error terms such as h^2/dt, against refinements along the path that they set.

import { converge, inspect, run } from "schemegen";
import { describe, expect, test } from "vitest";
import { expectOrder, thinned } from "../../support.ts";
import { file, formula } from "../support.ts";

describe("a quotient of h and dt in the error", () => {
  const FILTERED = formula("u[n+1] = u + dt/2*(u_t + u_t[n+1]) - delta2(delta2(u, x), x)/16");
  const DU_FORT = formula("(u[n+1] - u[n-1])/(2*dt) = (u[j+1] - u[n+1] - u[n-1] + u[j-1])/h^2", { start: "exact" });

  test.each(
    thinned(
      [
        ["h^2/dt", file("lf"), "adv", 1, { space: 1, time: 1 }, 0.001, 0.1],
        ["h^4/dt", FILTERED, "adv", 1, { space: 2, time: 2 }, 0.0005, 0.1],
        ["dt^2/h^2", DU_FORT, "heatp", 2, { space: 2, time: 1 }, 0.1, 0.02],
      ],
      2,
    ),
  )(
    "%s sets the path and the orders, and a run warns where it dominates",
    async (_, scheme, name, along, expected, bad, good) => {
      const problem = file(name);
      expect((await inspect(scheme, problem)).order).toMatchObject({ along, expected });
      const { order } = await converge(scheme, problem, { cells: 32, dt: good, power: along, levels: 3 });
      expectOrder(order.observed, expected.space);
      expect(order.expected).toBe(expected.space);
      const warnings = async (dt) => (await run(scheme, problem, { cells: 32, dt })).warnings.join();
      expect(await warnings(bad)).toContain("times the other terms");
      expect(await warnings(good)).not.toContain("times the other terms");
    },
  );
});

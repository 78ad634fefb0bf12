// The error of a law with no time derivative, against a run and against its known constant.
import { compile, inspect } from "schemegen";
import { describe, expect, test } from "vitest";
import { declare, maxError, splines, thinned } from "../../support.ts";
import { file, termsOf } from "../support.ts";

describe("the error of a constraint", () => {
  const inSpace = async (scheme, sign = 1) =>
    termsOf(await inspect(scheme, file("heatp")), { h: 1, u_xxxxx: sign, u_xxxxxx: 1 }, ({ dt }) => dt === 0);

  test("gives the error that a run has", async () => {
    const constant = await inSpace(file("dq-rk4"));
    expect(constant).toBeCloseTo(12 / 1080, 14);
    const solver = (await compile(file("dq-rk4"), file("heatp"))).createSolver({ cells: 64, dt: 0.001 });
    expect(maxError(solver.advance()) / (constant * (Math.PI / 32) ** 4 * Math.exp(-1))).toBeCloseTo(1, 2);
  });

  const RULES = ["sdirk3", "gauss2", { formula: "u[n+1] = u + dt*u_t[n+1]" }, "radau3", "esdirk4"];
  test.each(thinned(RULES, 5).flatMap((time) => ["imposed", "averaged"].map((constraint) => [time, constraint])))(
    "is counted once under %j, %s",
    async (time, constraint) => {
      const scheme = declare(splines(3), time, { rewrite: { highestDerivative: 1, constraint } });
      // An averaged constraint is written with the other sign.
      expect(await inSpace(scheme, constraint === "averaged" ? -1 : 1)).toBeCloseTo(12 / 1080, 14);
    },
  );
});

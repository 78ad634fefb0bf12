// The amplification factors of statements on a global basis, against closed forms.
import { expect, test } from "vitest";
import { dispersionOf } from "../../../src/analyze/problem/dispersion.ts";
import { seriesFactors } from "../../../src/analyze/series/factors.ts";
import { prepare } from "../../../src/study/load/prepare.ts";
import { declare } from "../../support.ts";
import { model } from "../support.ts";

const [K, DT] = [3, 0.2];
const BACKWARD = { formula: "u[n+1] = u[n] + dt*u_t[n+1]" };

async function largestFactor(time, equations, u) {
  const { program } = await prepare(declare({ fourier: true }, time), model("", { equations, initial: { u } }));
  const { state } = dispersionOf(program);
  return Math.max(...seriesFactors(program, state, state.places[0], [K], DT).map((G) => Math.hypot(...G)));
}

test.each([
  // The state goes from 7 to 1, since 1 + 6*1^3 = 7, and the wave is damped by the slope there.
  ["a solve that moves far from its start", BACKWARD, ["u_t = u_xx - 30*u^3"], 7, 1 / (1 + DT * (K * K + 90))],
  [
    "a field with a free constant",
    BACKWARD,
    ["u_t = u_xx + w_x", "w_xx = u"],
    0,
    1 / Math.hypot(1 + DT * K * K, DT / K),
  ],
  ["a function with no complex form", BACKWARD, ["u_t = -atan(u)*u_x"], 1, 1 / Math.hypot(1, (DT * K * Math.PI) / 4)],
  ["a modulus at zero", BACKWARD, ["i*u_t + u_xx + abs(u)*u = 0"], 0, 1 / Math.hypot(1, DT * K * K)],
  // That is exp(-dt*u) - 1 + u, whose slope is taken.
  ["phi of a field", { steps: ["u = u - dt*u*phi1(-dt*u)"] }, ["u_t = -u"], 2, 1 - DT * Math.exp(-2 * DT)],
])("the factor of %s", async (_, time, equations, u, factor) => {
  expect(await largestFactor(time, equations, u)).toBeCloseTo(factor, 10);
});

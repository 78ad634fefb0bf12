/**
 * The order at which the compiled step converges on one wave. It needs no differences of a run, so it reaches orders whose
 * terms are hidden in those. It speaks for linear problems with constant coefficients, and it can only confirm.
 */

import { type Complex, distance, modulus } from "../../algebra/complex.ts";
import type { Grid } from "../../grid.ts";
import { OFF_CENTRE } from "../../problem/state.ts";
import { hasConstantCoefficients } from "../../volumes/limits.ts";
import { type Conjecture, unchecked } from "../claim.ts";
import type { CompiledStep } from "../step.ts";
import { FrozenTwin } from "../twin/frozen.ts";

/** An order in h, in dt, or in h with dt a function of it. An infinite one says that the step is exact. */
export interface Refinement {
  order: number;
  along: "space" | "time" | ((h: number) => number);
}

/** The values of kh over pi on grids that halve, which fit on the twin in one dimension and in more. */
const ANGLES = [
  [1 / 2, 1 / 4, 1 / 8, 1 / 16],
  [2 / 3, 1 / 3, 1 / 6],
];
/** The values of dt times the wave's rate, on one grid. */
const REACHES = [0.4, 0.2, 0.1, 0.05, 0.025];
/** A change of a factor below this is round-off. */
const FLOOR = 1e-13;
/** An observed order may be this far from the derived one. */
const MARGIN = 0.25;

function observedOrder({ along }: Refinement, step: CompiledStep, { spacings }: Grid): number {
  const { dispersion } = step;
  const place = dispersion.state.within(OFF_CENTRE);
  const angles = ANGLES[Math.min(spacings.length - 1, 1)].map((share) => share * Math.PI);
  const numbers = spacings.map((h) => angles[2] / (typeof along === "function" ? spacings[0] : h));
  const ofEquation = dispersion.rates(place, numbers);
  const exact = ofEquation(1).reduce((a, b) => (modulus(b) > modulus(a) ? b : a));
  const shortest = numbers.map((k) => (k * Math.PI) / Math.min(...angles));
  const stepAt = (theta: number) =>
    typeof along === "function" ? along(theta / numbers[0]) : 1 / dispersion.fastestRate([place], shortest);
  const runs =
    along === "time"
      ? REACHES.map((reach) => [Math.PI / 2, reach / modulus(exact)])
      : angles.map((theta) => [theta, stepAt(theta)]);
  const rates = runs.map(([theta, dt]) => {
    const widths = numbers.map((k) => theta / k);
    const thetas = numbers.map(() => theta);
    return new FrozenTwin(step, place, widths)
      .response(thetas, dt)
      .factors()
      .map((G): Complex => [Math.log(modulus(G)) / dt, Math.atan2(G[1], G[0]) / dt])
      .reduce((a, b) => (distance(b, exact) < distance(a, exact) ? b : a), [Number.POSITIVE_INFINITY, 0]);
  });
  // Where only h or only dt shrinks, the error of the other stays, and drops out of the difference of two runs.
  const errors = rates.map((rate, k) => distance(rate, typeof along === "function" ? exact : (rates[k - 1] ?? rate)));
  if (!errors.every(Number.isFinite)) return Number.NaN;
  const [coarse, fine] = errors.filter((error, k) => error * runs[k][1] > FLOOR).slice(-2);
  return coarse ? Math.log2(coarse / fine) : Number.POSITIVE_INFINITY;
}

export const waveOrders = (derived: readonly Refinement[], grid: Grid): Conjecture<readonly Refinement[]> => ({
  derived,
  test(step) {
    if (!step.isLinear || !hasConstantCoefficients(step.program.problem)) return unchecked("one wave cannot tell");
    const observed = derived.map((each) => observedOrder(each, step, grid));
    if (!derived.every(({ order }, k) => order === observed[k] || Math.abs(observed[k] - order) < MARGIN))
      return unchecked("no wave shows the order clearly");
    const shown = derived.map(({ along }, k) => `${observed[k].toFixed(1)} in ${along === "time" ? "dt" : "h"}`);
    const result = observed.every(Number.isFinite)
      ? `converges at order ${shown.join(" and ")}`
      : "is exact to round-off";
    return { evidence: "checked", note: `Under the compiled step a wave ${result}.` };
  },
});

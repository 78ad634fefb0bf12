/** What is said of a limiter, compared with the compiled step on linear advection. */

import { inner, range } from "../../../symbolic/lists.ts";
import { brief } from "../../figures.ts";
import type { LimiterFacts } from "../../volumes/limiter.ts";
import { type Conjecture, unchecked } from "../claim.ts";
import { dialName } from "../twin/twin.ts";
import { type CompiledSpace, compileModel, rateOn, WIDTH } from "./model.ts";

const [CELLS, RAMP_CELLS] = [1024, 16];
/** The square of this bend and the round-off of a ramp are alike. */
const BEND = 2e-8;
/** The differences of the rough data have either sign, and sizes that span this many decades. */
const DECADES = 4;
const ROUND_OFF = 1e-6;
/** An observed order above this counts as 2. */
const SECOND_ORDER = 1.5;

type Rate = (values: readonly number[]) => number[];

/** The rates of a wave that moves to the right, and of one that moves to the left as a mirror shows it. */
function advectionOn(space: CompiledSpace, cells: number): [right: Rate, left: Rate] {
  const speed = dialName("Coefficient");
  const model = { equations: `u_t + ${speed}*u_x = 0`, parameters: { [speed]: 1 }, initial: { u: 0 } };
  const solverWith = compileModel(space, model, [cells]);
  return [
    (values) => rateOn(solverWith(), values),
    (values) => rateOn(solverWith({ [speed]: -1 }), values.toReversed()).reverse(),
  ];
}

/**
 * The largest error of the weights that a limiter has on smooth data, for cells of width 1. A ramp that bends slightly upwards
 * has every ratio just below 1, and so takes the first stencil. One that bends downwards takes the last.
 */
export function missOnRamp(space: CompiledSpace, slopes: readonly { offsets: number[]; weights: number[] }[]): number {
  const [rateOf] = advectionOn(space, RAMP_CELLS);
  const bend = (j: number) => j * j + Math.cos(j * j) / 5;
  const misses = [slopes[0], slopes[slopes.length - 1]].flatMap(({ offsets, weights }, k) => {
    const size = k ? -BEND : BEND;
    const rates = rateOf(range(0, RAMP_CELLS - 1).map((j) => j + size * bend(j)));
    return range(RAMP_CELLS / 4, (3 * RAMP_CELLS) / 4).map((j) => {
      const claimed = inner(
        weights,
        offsets.map((offset) => bend(j + offset)),
      );
      return Math.abs((-WIDTH * rates[j] - 1) / size - claimed);
    });
  });
  return Math.max(...misses);
}

/**
 * The least and the greatest C in du[j]/dt = -C (u[j] - u[j-1])/h, on rough data. By Harten's lemma, Euler's method adds no
 * variation while C times the Courant number lies between 0 and 1.
 */
function hartenRange(directions: readonly Rate[]): [least: number, greatest: number] {
  const scattered = (j: number, stride: number) => (stride * j * j) % 1;
  const data = [0];
  for (let j = 1; j < CELLS; j++)
    data.push(data[j - 1] + Math.sign(scattered(j, Math.E) - 0.3) * 10 ** (-DECADES * scattered(j, Math.SQRT2)));
  const all = directions
    .map((rateOf) => rateOf(data))
    .flatMap((rates) => range(1, CELLS - 1).map((j) => (-WIDTH * rates[j]) / (data[j] - data[j - 1])));
  return [Math.min(...all), Math.max(...all)];
}

/** The order of the error in a typical cell, from two sine waves of which one has twice the cells in a period. */
function typicalOrder(rateOf: Rate): number {
  const [coarse, fine] = [2, 1].map((periods) => {
    const theta = (2 * Math.PI * periods) / CELLS;
    const rates = rateOf(range(0, CELLS - 1).map((j) => Math.sin(theta * j)));
    const errors = rates.map((rate, j) => Math.abs((WIDTH * rate) / theta + Math.cos(theta * j)));
    return errors.sort((a, b) => a - b)[CELLS / 2];
  });
  return Math.log2(coarse / fine);
}

/** The probe sees only some ratios, so it can refute that a limiter has a property, but not that it lacks one. */
export const limiterProperties = <Facts extends LimiterFacts>(derived: Facts): Conjecture<Facts, CompiledSpace> => ({
  derived,
  test(space) {
    const directions = advectionOn(space, CELLS);
    const [[least, greatest], order] = [hartenRange(directions), typicalOrder(directions[0])];
    const [tvd, secondOrder, courantLimit] = [least > -ROUND_OFF, order > SECOND_ORDER, 1 / greatest];
    const variation = tvd
      ? `meets Harten's conditions on rough data up to a Courant number of ${brief(courantLimit, 2)}`
      : "breaks Harten's conditions on rough data at any step";
    const shown = `with an upwind flux the compiled step ${variation}, and has order ${brief(order, 2)} in a typical cell`;
    const overstated = derived.tvd && !(tvd && (derived.courantLimit ?? 0) <= courantLimit * (1 + 10 * ROUND_OFF));
    if (overstated || (derived.secondOrder && !secondOrder)) {
      const keeps = derived.tvd && tvd;
      const value = {
        ...derived,
        tvd: keeps,
        courantLimit: keeps ? Math.min(derived.courantLimit ?? 1, Math.floor(1e3 * courantLimit) / 1e3) : undefined,
        secondOrder: derived.secondOrder && secondOrder,
        inRegion: false,
      };
      return { evidence: "measured", value, note: `What was derived of the limiter is wrong, since ${shown}.` };
    }
    return tvd === derived.tvd && secondOrder === derived.secondOrder
      ? { evidence: "checked", note: `On linear advection ${shown}.` }
      : unchecked(`the fault of the limiter is too slight for the probe: ${shown}`);
  },
});

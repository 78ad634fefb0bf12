/** The end block of differences that sum by parts, compared with the rates that the compiled space gives to the first nodes. */

import { inner, range } from "../../../symbolic/lists.ts";
import { type CompiledSpace, compileModel, rateOn, WIDTH } from "./model.ts";

/** The weights on cells of width 1. `rows` has those of the first derivative, and then those of the second. */
export interface EndWeights {
  norm: number[];
  rows: number[][][];
  slope: number[];
}

const CELLS = 48;

/** The first derivative is taken at an outflow end, which has no penalty. The second has that of a condition on the slope. */
const MODELS = [
  { equations: "u_t = u_x", boundary: { left: [], right: ["u = 0"] } },
  { equations: "u_t = u_xx", boundary: { left: ["u_x = 0"], right: ["u = 0"] } },
];

/** The largest error of the weights on rough data of size 1. */
export function missAtEnd(space: CompiledSpace, { norm, rows, slope }: EndWeights): number {
  const data = range(0, CELLS).map((j) => (j < CELLS / 2 ? Math.cos(j * j) : 0));
  const misses = rows.flatMap((own, k) => {
    const solver = compileModel(space, { ...MODELS[k], initial: { u: 0 } }, [CELLS])();
    const rates = rateOn(solver, data).map((rate) => rate * WIDTH ** (k + 1));
    const penalty = k ? inner(slope, data) / norm[0] : 0;
    // In the norm, the sum of a derivative over the grid is minus the value at the end. The penalty cancels that of a slope.
    const total = rates.reduce((sum, rate, j) => sum + (norm[j] ?? 1) * rate, k ? 0 : data[0]);
    return [total, ...own.map((row, j) => inner(row, data) + (j ? 0 : penalty) - rates[j])];
  });
  return Math.max(...misses.map(Math.abs));
}

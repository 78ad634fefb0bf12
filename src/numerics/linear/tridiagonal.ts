/** The Thomas algorithm on many grid lines at once, since each line alone waits for its own divisions. */

import type { Box } from "../mesh/box.ts";
import { PIVOT_GROWTH } from "./band.ts";

/** Lines along x lie far apart in memory, so few are taken together. */
const ROWS_TOGETHER = 16;

/** The lines of a box along an axis, as the first node and the number of lines of each bundle. They lie `across` apart. */
export function bundlesOf({ from, to }: Box, strides: readonly number[], axis: number) {
  const [across, outer] = [0, 1, 2].filter((each) => each !== axis);
  const most = axis ? 8 * ROWS_TOGETHER : ROWS_TOGETHER;
  const bundles = [];
  for (let plane = from[outer]; plane <= to[outer]; plane++) {
    for (let line = from[across]; line <= to[across]; line += most) {
      const node = plane * strides[outer] + line * strides[across] + from[axis] * strides[axis];
      bundles.push(node, Math.min(most, to[across] - line + 1));
    }
  }
  return { bundles: Int32Array.from(bundles), across: strides[across] };
}

export class TridiagonalLines {
  /** For each index along the axis: the entry below times the inverse pivot, that inverse, and the entry above times it. */
  readonly factors: Float64Array;
  private readonly first: number;
  private readonly count: number;
  /** The distance between the nodes of a line, between lines that are taken together, and between bundles of those. */
  private readonly step: number;
  private readonly across: number;
  /** The first node and the number of lines of each bundle. */
  private readonly bundles: Int32Array;

  /** `places` are those of the entry below, on and above the diagonal, among the three of a node. */
  constructor(
    box: Box,
    strides: readonly number[],
    axis: number,
    private readonly places: Int32Array,
  ) {
    const { from, to } = box;
    const { bundles, across } = bundlesOf(box, strides, axis);
    this.factors = new Float64Array(3 * (to[axis] + 1));
    [this.first, this.count] = [from[axis], to[axis] - from[axis] + 1];
    [this.bundles, this.step, this.across] = [bundles, strides[axis], across];
  }

  /** Factors a matrix that all lines share. False if it needs pivoting. */
  factor(jacobian: Float64Array): boolean {
    const { factors, places, first, count } = this;
    let ratio = 0;
    for (let j = first; j < first + count; j++) {
      const below = jacobian[3 * j + places[0]];
      const inverse = 1 / (jacobian[3 * j + places[1]] - below * ratio);
      ratio = jacobian[3 * j + places[2]] * inverse;
      if (!(Math.abs(ratio) + Math.abs(below * inverse) < PIVOT_GROWTH)) return false;
      factors[3 * j] = below * inverse;
      factors[3 * j + 1] = inverse;
      factors[3 * j + 2] = ratio;
    }
    return true;
  }

  /** Solves every line with the `factors`. With `rescale`, each value is then multiplied by the sum of its row. */
  solveAlike(jacobian: Float64Array, values: Float64Array, rescale: boolean): void {
    const { factors, bundles, first, count, step, across } = this;
    // independent
    for (let bundle = 0; bundle < bundles.length; bundle += 2) {
      const span = across * bundles[bundle + 1];
      for (let j = 0; j < count; j++) {
        const row = bundles[bundle] + step * j;
        const multiplier = j ? factors[3 * (first + j)] : 0;
        const inverse = factors[3 * (first + j) + 1];
        const back = j ? step : 0;
        // independent
        for (let node = row; node < row + span; node += across)
          values[node] = inverse * values[node] - multiplier * values[node - back];
      }
      for (let j = count - 1; j >= 0; j--) {
        const row = bundles[bundle] + step * j;
        const entry = 3 * (first + j);
        const sum = rescale ? jacobian[entry] + jacobian[entry + 1] + jacobian[entry + 2] : 1;
        const ratio = j ? factors[entry - 1] : 0;
        const back = j ? step : 0;
        // independent
        for (let node = row; node < row + span; node += across) {
          const value = values[node];
          values[node - back] -= ratio * value;
          values[node] = sum * value;
        }
      }
    }
  }

  /** Solves lines that each have their own matrix, and overwrites that. False, with the values unchanged, if one needs pivoting. */
  solveEach(jacobian: Float64Array, values: Float64Array, rescale: boolean): boolean {
    const { bundles, count, step, across } = this;
    if (!this.factorEach(jacobian)) return false;
    // independent
    for (let bundle = 0; bundle < bundles.length; bundle += 2) {
      const span = across * bundles[bundle + 1];
      const first = bundles[bundle];
      for (let node = first; node < first + span; node += across) values[node] *= jacobian[3 * node + 1];
      for (let row = first + step; row < first + step * count; row += step) {
        // independent
        for (let node = row; node < row + span; node += across)
          values[node] = jacobian[3 * node + 1] * values[node] - jacobian[3 * node] * values[node - step];
      }
      for (let row = first + step * (count - 2); row >= first; row -= step) {
        // independent
        for (let node = row; node < row + span; node += across)
          values[node] -= jacobian[3 * node + 2] * values[node + step];
      }
      // The sum of a row, as the factors give it back
      for (let row = first; rescale && row < first + step * count; row += step) {
        for (let node = row; node < row + span; node += across) {
          const multiplier = jacobian[3 * node];
          const before = row > first ? jacobian[3 * (node - step) + 2] : 0;
          values[node] *= (1 + multiplier * (1 + before) + jacobian[3 * node + 2]) / jacobian[3 * node + 1];
        }
      }
    }
    return true;
  }

  /** Leaves at each node what `factors` holds for an index. */
  private factorEach(jacobian: Float64Array): boolean {
    const { bundles, places, count, step, across } = this;
    const low = places[0];
    const middle = places[1];
    const high = places[2];
    let growth = 0;
    // independent
    for (let bundle = 0; bundle < bundles.length; bundle += 2) {
      const span = across * bundles[bundle + 1];
      const first = bundles[bundle];
      for (let row = first; row < first + step * count; row += step) {
        for (let node = row; node < row + span; node += across) {
          const below = jacobian[3 * node + low];
          const inverse =
            1 / (jacobian[3 * node + middle] - (row > first ? below * jacobian[3 * (node - step) + 2] : 0));
          const ratio = jacobian[3 * node + high] * inverse;
          jacobian[3 * node] = below * inverse;
          jacobian[3 * node + 1] = inverse;
          jacobian[3 * node + 2] = ratio;
          growth = Math.max(growth, Math.abs(ratio), Math.abs(below * inverse));
        }
      }
    }
    return growth < PIVOT_GROWTH;
  }
}

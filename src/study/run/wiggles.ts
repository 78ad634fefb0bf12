/** Notices wiggles at the scale of the grid, which a central scheme leaves at a shock or a layer that forms in the run. */

import { brief } from "../../analyze/figures.ts";
import type { Solver } from "../../numerics/stepping/solver.ts";
import { momentOf } from "./observers.ts";

/** A zigzag of this share of the range of its field leaves about two digits. */
const VISIBLE = 0.01;
/** A field whose range is this much smaller than the largest value of any field may be nothing but round-off. */
const ROUND_OFF = 1e-9;

/** The tallest zigzag along an axis: the least of three successive differences that alternate in sign. */
function zigzag(values: Float64Array, stride: number, count: number): number {
  let tallest = 0;
  for (let i = 0; i + 3 * stride < values.length; i++) {
    const first = values[i + stride] - values[i];
    const second = values[i + 2 * stride] - values[i + stride];
    const third = values[i + 3 * stride] - values[i + 2 * stride];
    if (first * second < 0 && second * third < 0 && (Math.floor(i / stride) % count) + 3 < count)
      tallest = Math.max(tallest, Math.min(Math.abs(first), Math.abs(second), Math.abs(third)));
  }
  return tallest;
}

/** The warning for a solution with wiggles. `cause` is what the analysis knows of them. */
export function wiggleWarning(solver: Solver, cause: string): string | undefined {
  const ranges = solver.components.map((name) => solver.range(name));
  const floor = ROUND_OFF * Math.max(...ranges.flat().map(Math.abs));
  for (const [k, name] of solver.components.entries()) {
    const [values, spread] = [solver.values(name), ranges[k][1] - ranges[k][0]];
    let stride = 1;
    for (const { points } of spread > floor ? solver.axes : []) {
      const share = zigzag(values, stride, points.length) / spread;
      if (share > VISIBLE)
        return `${momentOf(solver)}${name} zigzags from node to node by ${brief(100 * share, 2)}% of its range. ${cause}`;
      stride *= points.length;
    }
  }
  return undefined;
}

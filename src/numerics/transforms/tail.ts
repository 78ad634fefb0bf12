/**
 * The part of a function that lies in the highest modes of an axis. The error of a spectral approximation is of the
 * order of its last coefficients (Boyd 2001, chapter 2), so a large tail shows a grid that is too coarse.
 */
import { largestOf } from "../linear/vectors.ts";
import { ChebyshevAxis, FourierAxis } from "./axis.ts";
import type { SpectralGrid } from "./grid.ts";

/**
 * The lowest mode of the tail: the top eighth, and two at least, since symmetry may empty every other mode.
 * A single wave or a parabola is never a tail, as it is often all of a solution.
 */
const tailFrom = (highest: number, least: number) => Math.max(least, highest + 1 - Math.max(2, highest >> 3));

function fourierTail(grid: SpectralGrid, a: number, axis: FourierAxis, values: Float64Array): number {
  const first = tailFrom(Math.min(axis.highest, axis.nodes.length >> 1), 2);
  const inTail = grid.spread(a, grid.modeCounts, (j) => Number(Math.abs(axis.waves(j)) >= first));
  const [nodal, modes] = [grid.atNodes(), grid.inModes()];
  nodal.set(values);
  grid.forward(nodal, modes);
  for (let j = 0; j < modes.length; j++) modes[j] *= inTail[j % grid.modes];
  grid.inverse(modes, nodal);
  return largestOf(nodal);
}

function chebyshevTail(grid: SpectralGrid, a: number, { angles }: ChebyshevAxis, values: Float64Array): number {
  const { length, stride, lines } = grid.shape(a, grid.nodeCounts);
  // The polynomials are orthogonal in the sum over the nodes where a node on an end counts half.
  const weights = angles.map((angle, j) => (angle === 0 || j === length - 1 ? 0.5 : 1));
  const tail = new Float64Array(values.length);
  for (let degree = tailFrom(length - 1, 3); degree < length; degree++) {
    const shape = angles.map((angle) => Math.cos(degree * angle));
    const norm = shape.reduce((total, value, j) => total + weights[j] * value ** 2, 0);
    for (let line = 0; line < lines; line++) {
      for (let q = line * length * stride; q < (line * length + 1) * stride; q++) {
        let product = 0;
        for (let j = 0; j < length; j++) product += weights[j] * shape[j] * values[q + j * stride];
        for (let j = 0; j < length; j++) tail[q + j * stride] += (product / norm) * shape[j];
      }
    }
  }
  return largestOf(tail);
}

/** For each axis, the largest size of the tail of real values at the nodes. An axis of differences has none. */
export const tailsOf = (grid: SpectralGrid, values: Float64Array): number[] =>
  grid.axes.map((axis, a) => {
    if (axis instanceof FourierAxis) return fourierTail(grid, a, axis, values);
    return axis instanceof ChebyshevAxis ? chebyshevTail(grid, a, axis, values) : 0;
  });

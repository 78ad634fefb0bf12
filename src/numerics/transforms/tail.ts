/**
 * The part of a function that lies in the highest modes of an axis. The error of a spectral approximation is of the
 * order of its last coefficients (Boyd 2001, chapter 2), so a large tail shows a grid that is too coarse.
 */
import { ChebyshevAxis, FourierAxis } from "./axis.ts";
import type { SpectralGrid } from "./grid.ts";

/**
 * The lowest mode of the tail: the top eighth, and two at least, since symmetry may empty every other mode.
 * A single wave or a parabola is never a tail, as it is often all of a solution.
 */
const tailFrom = (highest: number, least: number) => Math.max(least, highest + 1 - Math.max(2, highest >> 3));

/** The entries of an array of modes that lie in the tail of a Fourier axis. They make one run in each line. */
function fourierRuns(grid: SpectralGrid, a: number, { highest, nodes }: FourierAxis, entries: number) {
  const first = tailFrom(Math.min(highest, nodes.length >> 1), 2);
  const { length, stride } = grid.shape(a, grid.modeCounts);
  const end = Math.min(length, nodes.length + 1 - first);
  const runs: [from: number, to: number][] = [];
  for (let line = 0; line < entries; line += length * stride) runs.push([line + first * stride, line + end * stride]);
  return runs;
}

function chebyshevTail(grid: SpectralGrid, a: number, { angles }: ChebyshevAxis, modes: Float64Array): Float64Array {
  const { length, stride } = grid.shape(a, grid.modeCounts);
  // The polynomials are orthogonal in the sum over the nodes where a node on an end counts half.
  const weights = angles.map((angle, j) => (angle === 0 || j === length - 1 ? 0.5 : 1));
  const tail = grid.inModes();
  for (let degree = tailFrom(length - 1, 3); degree < length; degree++) {
    const shape = angles.map((angle) => Math.cos(degree * angle));
    const norm = shape.reduce((total, value, j) => total + weights[j] * value ** 2, 0);
    for (let line = 0; line < modes.length; line += length * stride) {
      for (let q = line; q < line + stride; q++) {
        let product = 0;
        for (let j = 0; j < length; j++) product += weights[j] * shape[j] * modes[q + j * stride];
        for (let j = 0; j < length; j++) tail[q + j * stride] += (product / norm) * shape[j];
      }
    }
  }
  return tail;
}

/**
 * The modes of a function's tail along one axis. There are none on an axis of differences, or where the sum of their
 * sizes shows that the tail is `negligible`. That sum needs no transform.
 */
export function tailAlong(grid: SpectralGrid, a: number, modes: Float64Array, negligible: number) {
  const axis = grid.axes[a];
  if (axis instanceof ChebyshevAxis) return chebyshevTail(grid, a, axis, modes);
  if (!(axis instanceof FourierAxis)) return undefined;
  const runs = fourierRuns(grid, a, axis, modes.length);
  let sum = 0;
  for (const [from, to] of runs) for (let j = from; j < to; j++) sum += Math.abs(modes[j]);
  // A mode of a real function stands for its conjugate too, and the two parts of a complex one may peak at different nodes.
  if (2 * sum <= negligible) return undefined;
  const tail = grid.inModes();
  for (const [from, to] of runs) tail.set(modes.subarray(from, to), from);
  return tail;
}

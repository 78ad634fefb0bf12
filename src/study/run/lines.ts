/** Work along the lines of a grid, on values that have x running fastest. */
import { interpolationWeights } from "../../numerics/mesh/stencil.ts";

/** The points along each axis. */
export type Axes = readonly Float64Array[];

export const pointsOf = ({ axes }: { axes: { points: Float64Array }[] }): Axes => axes.map(({ points }) => points);

/** The largest `measure` of any line along any axis. */
export function largestOnLines(values: Float64Array, axes: Axes, measure: (line: Float64Array) => number): number {
  if (axes.length === 1) return measure(values);
  let [most, stride] = [0, 1];
  for (const { length } of axes) {
    const line = new Float64Array(length);
    for (let block = 0; block < values.length; block += length * stride) {
      for (let first = block; first < block + stride; first++) {
        for (let j = 0; j < length; j++) line[j] = values[first + j * stride];
        most = Math.max(most, measure(line));
      }
    }
    stride *= length;
  }
  return most;
}

/** How values at `from` points along an axis give those at `to` others. */
export interface Interpolation {
  from: number;
  to: number;
  /** The weights for the new point j, which apply to the old points from `first` on. It is asked in the order of j. */
  weightsAt(j: number): { first: number; weights: readonly number[] };
}

/** Values brought to another grid, one axis after another. */
export function interpolated(given: ArrayLike<number>, axes: readonly Interpolation[]): Float64Array {
  let [values, stride] = [given, 1];
  for (const { from, to, weightsAt } of axes) {
    const lines = values.length / (stride * from);
    const result = new Float64Array(stride * to * lines);
    for (let j = 0; j < to; j++) {
      const { first, weights } = weightsAt(j);
      for (let line = 0; line < lines; line++) {
        for (let k = 0; k < weights.length; k++) {
          const [source, target] = [(line * from + first + k) * stride, (line * to + j) * stride];
          for (let i = 0; i < stride; i++) result[target + i] += weights[k] * values[source + i];
        }
      }
    }
    [values, stride] = [result, stride * to];
  }
  return values as Float64Array;
}

/** Lagrange's interpolation through so many `neighbours`. A point that both grids have keeps its value. */
function polynomial(from: Float64Array, to: Float64Array, neighbours: number): Interpolation {
  const count = Math.min(neighbours, from.length);
  let near = 0;
  const weightsAt = (j: number) => {
    const point = to[j];
    while (Math.abs(from[near + 1] - point) < Math.abs(from[near] - point)) near++;
    if (Math.abs(from[near] - point) <= 1e-9 * Math.abs(from[1] - from[0])) return { first: near, weights: [1] };
    const above = from[near] < point ? near + 1 : near;
    const first = Math.max(0, Math.min(above - (count >> 1), from.length - count));
    return { first, weights: interpolationWeights([...from.subarray(first, first + count)], point, 0) };
  };
  return { from: from.length, to: to.length, weightsAt };
}

/** Values on one grid, brought to another. Where their points do not coincide, `neighbours` of them give each value. */
export const resampled = (values: Float64Array, from: Axes, to: Axes, neighbours: number): Float64Array =>
  interpolated(
    values,
    to.map((points, axis) => polynomial(from[axis], points, neighbours)),
  );

/** The piecewise polynomial of some degree that has these values at the points of `withinCells`, at other points. */
export function onPieces(values: Float64Array, from: Float64Array, to: Float64Array, degree: number): Float64Array {
  let first = 0;
  const weightsAt = (j: number) => {
    while (from[first + degree] < to[j] && first + degree < from.length - 1) first += degree;
    return { first, weights: interpolationWeights([...from.subarray(first, first + degree + 1)], to[j], 0) };
  };
  return interpolated(values, [{ from: from.length, to: to.length, weightsAt }]);
}

/** Sizes of solutions, and of the gaps between them. */
import { interpolationWeights } from "../../numerics/mesh/stencil.ts";
import { componentsOf } from "../../numerics/readout/readout.ts";
import type { Solver } from "../../numerics/stepping/solver.ts";

/** The largest size of any component at the output points. */
export const largest = (solver: Solver): number =>
  Math.max(...solver.components.flatMap((name) => solver.range(name).map(Math.abs)));

/** The largest gap in any field between a solution, at its own output points, and another, which is evaluated there. */
export function distance(solver: Solver, other: Solver): number {
  const axes = solver.axes.map(({ points }) => points);
  const point = axes.map(() => 0);
  const gaps = solver.about.fields.map((field) => {
    const parts = componentsOf([field], solver.about.complex);
    const values = parts.map((part) => solver.values(part));
    return values[0].reduce((most, _, index) => {
      let rest = index;
      for (const [axis, points] of axes.entries()) {
        point[axis] = points[rest % points.length];
        rest = Math.floor(rest / points.length);
      }
      return Math.max(most, Math.hypot(...parts.map((part, k) => values[k][index] - other.evaluate(part, point))));
    }, 0);
  });
  return Math.max(...gaps);
}

/** Values at the points `from` along one axis, brought to the points `to`. `stride` is the distance between them. */
function resampledAlong(
  values: Float64Array,
  stride: number,
  from: Float64Array,
  to: Float64Array,
  neighbours: number,
): Float64Array {
  const lines = values.length / (stride * from.length);
  const result = new Float64Array(stride * to.length * lines);
  const count = Math.min(neighbours, from.length);
  let near = 0;
  for (const [j, point] of to.entries()) {
    while (Math.abs(from[near + 1] - point) < Math.abs(from[near] - point)) near++;
    const coincides = Math.abs(from[near] - point) <= 1e-9 * Math.abs(from[1] - from[0]);
    const above = from[near] < point ? near + 1 : near;
    const first = coincides ? near : Math.max(0, Math.min(above - (count >> 1), from.length - count));
    const weights = coincides ? [1] : interpolationWeights([...from.subarray(first, first + count)], point, 0);
    for (let line = 0; line < lines; line++) {
      for (let k = 0; k < weights.length; k++) {
        const [source, target] = [(line * from.length + first + k) * stride, (line * to.length + j) * stride];
        for (let i = 0; i < stride; i++) result[target + i] += weights[k] * values[source + i];
      }
    }
  }
  return result;
}

/** The pieces of some degree that have these values at the points of `withinCells`, at other points in order. */
export function onPieces(values: Float64Array, from: Float64Array, to: Float64Array, degree: number): Float64Array {
  let first = 0;
  return to.map((x) => {
    while (from[first + degree] < x && first + degree < from.length - 1) first += degree;
    const weights = interpolationWeights([...from.subarray(first, first + degree + 1)], x, 0);
    return weights.reduce((total, weight, k) => total + weight * values[first + k], 0);
  });
}

type Axes = readonly Float64Array[];

/** Values on one grid, brought to another. Where their points do not coincide, `neighbours` of them give each value. */
export function resampled(values: Float64Array, from: Axes, to: Axes, neighbours: number): Float64Array {
  let [result, stride] = [values, 1];
  for (const [axis, points] of to.entries()) {
    result = resampledAlong(result, stride, from[axis], points, neighbours);
    stride *= points.length;
  }
  return result;
}

/** The mean over the domain of the gap between two lists of values, or of the size of one. */
export function meanGap(values: Float64Array, others: Float64Array | undefined, axes: Axes): number {
  const [x, y = [1], z = [1]] = axes.map((points) =>
    points.map((at, j) => (points[j + 1] ?? 2 * at - points[j - 1]) - (points[j - 1] ?? 2 * at - points[j + 1])),
  );
  let [total, volume, i] = [0, 0, 0];
  for (const c of z)
    for (const b of y)
      for (const a of x) {
        total += a * b * c * Math.abs(values[i] - (others?.[i] ?? 0));
        volume += a * b * c;
        i++;
      }
  return total / volume;
}

const axesOf = ({ axes }: Solver): Axes => axes.map(({ points }) => points);

/** For each field, the mean gap from some other values. */
const meanGaps = (solver: Solver, names: readonly string[], others: (name: string) => Float64Array | undefined) =>
  names.map((name) => meanGap(solver.values(name), others(name), axesOf(solver)));

/** A way to measure solutions. The largest gap never falls beside a jump, and the mean does. */
export interface Norm {
  name: "max" | "mean";
  size(solver: Solver): number;
  distance(solver: Solver, other: Solver): number;
  /** The error of each field whose exact solution is known, in the order of `Solver.errors`. */
  errors(solver: Solver): number[];
}

export const MAX: Norm = {
  name: "max",
  size: largest,
  distance,
  errors: (solver) => Object.values(solver.errors()).map(({ max }) => max),
};

/** It interpolates by straight lines, since a higher degree would ring at a jump. */
export const MEAN: Norm = {
  name: "mean",
  size: (solver) => Math.max(...meanGaps(solver, solver.components, () => undefined)),
  distance: (solver, other) =>
    Math.max(
      ...meanGaps(solver, solver.components, (name) => resampled(other.values(name), axesOf(other), axesOf(solver), 2)),
    ),
  errors: (solver) => meanGaps(solver, Object.keys(solver.errors()), (name) => solver.exact(name)),
};

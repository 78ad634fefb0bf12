/** Sizes of solutions, and of the gaps between them. */
import { componentsOf } from "../../numerics/readout/readout.ts";
import type { Solver } from "../../numerics/stepping/solver.ts";
import { type Axes, pointsOf, resampled } from "./lines.ts";

/** The largest size of any component at the output points. */
export const largest = (solver: Solver): number =>
  Math.max(...solver.components.flatMap((name) => solver.range(name).map(Math.abs)));

/** The largest gap in any field between a solution, at its own output points, and another, which is evaluated there. */
export function distance(solver: Solver, other: Solver): number {
  const axes = pointsOf(solver);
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

/** For each field, the mean gap from some other values. */
const meanGaps = (solver: Solver, names: readonly string[], others: (name: string) => Float64Array | undefined) =>
  names.map((name) => meanGap(solver.values(name), others(name), pointsOf(solver)));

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
      ...meanGaps(solver, solver.components, (name) =>
        resampled(other.values(name), pointsOf(other), pointsOf(solver), 2),
      ),
    ),
  errors: (solver) => meanGaps(solver, Object.keys(solver.errors()), (name) => solver.exact(name)),
};

/** Sizes of solutions, and of the gaps between them. */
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

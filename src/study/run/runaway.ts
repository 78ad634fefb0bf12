import { brief } from "../../analyze/figures.ts";
import type { Runaway } from "../../analyze/problem/blow-up.ts";
import type { Solver } from "../../numerics/stepping/solver.ts";

/** A check to make at each level. It warns once, when a field has reached a value that the step cannot follow. */
export function runawayWatch(runaways: readonly Runaway[], warn: (warning: string) => unknown) {
  let watched = runaways;
  return (solver: Solver): void => {
    for (const { field, from } of watched) {
      if (!solver.reaches(field, from)) continue;
      const peak = solver.range(field)[from < 0 ? 0 : 1];
      watched = [];
      warn(
        `at t = ${brief(solver.t)}, ${field} is ${brief(peak)}, where its own source grows faster than a step can follow. The solution may blow up in a finite time, and whatever comes after that is meaningless. Repeat with a smaller dt.`,
      );
      return;
    }
  };
}

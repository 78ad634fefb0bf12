/** Notices a global basis with too few modes for the solution. */

import { brief } from "../../analyze/figures.ts";
import type { Solver } from "../../numerics/stepping/solver.ts";
import { axisNames } from "../../report/data/snapshots/snapshot.ts";
import { momentOf } from "./observers.ts";

/** A tail of this share of its field leaves about two digits. */
const COARSE = 0.01;
/** A look at a field costs about one transform, so there are only this many after the start. */
const LOOKS = 8;
/** A field that is this much smaller than another may be nothing but round-off, which fills every mode. */
const ROUND_OFF = 1e-10;

/** Gives a check to make at each level, and with `last` at the end. It warns once. */
export function resolutionWatch(solver: Solver, until: number, warn: (warning: string) => unknown) {
  const { fields, complex = [] } = solver.about;
  const names = fields.map((field) => (complex.includes(field) ? `abs(${field})` : field));
  const interval = (until - solver.t) / LOOKS;
  // Each field is measured against its largest size so far, since it is all error while it passes through zero.
  const sizes = names.map(() => 0);
  // The first guess of a steady state need not be resolved, and its time stands still.
  let due = solver.stepping === "planned" ? solver.t + interval : solver.t;
  let done = !solver.tails(names[0], Number.POSITIVE_INFINITY);
  return (last = false): void => {
    if (done || !(last || solver.direction * (solver.t - due) >= 0)) return;
    due = solver.t + interval;
    for (const [k, name] of names.entries()) sizes[k] = Math.max(sizes[k], ...solver.range(name).map(Math.abs));
    const floor = ROUND_OFF * Math.max(...sizes);
    const [worst] = names
      .map((name, k) => solver.tails(name, COARSE * Math.max(sizes[k], floor)) ?? [])
      .flatMap((each, k) => each.map((tail, a) => ({ share: tail / Math.max(sizes[k], floor), k, a })))
      .filter(({ share }) => share > COARSE)
      .sort((a, b) => b.share - a.share);
    if (!worst) return;
    done = true;
    warn(
      `${momentOf(solver)}the highest modes of ${fields[worst.k]} along ${axisNames(solver)[worst.a]} reach ${brief(100 * worst.share, 2)}% of its size, so the grid may not resolve it. Use more cells. If that does not help, look for a jump, data that are not periodic, or too long a step.`,
    );
  };
}

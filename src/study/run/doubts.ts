/** The checks of a run that keep a wrong result from passing in silence. */
import { brief } from "../../analyze/figures.ts";
import type { Runaway } from "../../analyze/problem/blow-up.ts";
import { RunError } from "../../numerics/errors.ts";
import type { Solver } from "../../numerics/stepping/solver.ts";
import type { RunReport } from "../../report/data/results/run.ts";
import type { Advice } from "../compile/compiled.ts";
import { largest } from "./distance.ts";
import type { Schedule, Timing } from "./schedule.ts";

/** Growth by this factor, in a step known to be unstable, has left no digit worth reporting. */
const BLOWN_UP = 1e8;
/** A Courant number may end this many times above the one that was asked for. */
const COURANT_SLACK = 1.1;

/** Gives a check to make at each level. It warns once, when a field has reached a value that the step cannot follow. */
export function runawayWatch(solver: Solver, runaways: readonly Runaway[], warn: (warning: string) => unknown) {
  let watched = runaways;
  return (): void => {
    const reached = watched.find(({ field, from }) => solver.reaches(field, from));
    if (!reached) return;
    const peak = solver.range(reached.field)[reached.from < 0 ? 0 : 1];
    watched = [];
    warn(
      `at t = ${brief(solver.t)}, ${reached.field} is ${brief(peak)}, where its own source grows faster than a step can follow. The solution may blow up in a finite time, and whatever comes after that is meaningless. Repeat with a smaller dt.`,
    );
  };
}

/** Throws if the solution has plainly blown up, and otherwise says if it may have. `size` is what it started with. */
export function checkGrowth(solver: Solver, size: number, span: number, advice?: Advice): string | undefined {
  const { diagnosis, growthRate = 0 } = advice ?? {};
  const final = largest(solver);
  if (final <= BLOWN_UP * (size || 1)) return undefined;
  const wrong = Object.values(solver.errors()).some(({ max }) => max > 0.999 * final);
  const cause =
    "Likely causes: a step that became unstable as the coefficients changed, a rough mesh, or ill-posed conditions.";
  if (diagnosis || wrong)
    throw new RunError(solver.t, `the solution has blown up to ${brief(final)}.\n${diagnosis ?? cause}`, "blow-up");
  return size && final > size * BLOWN_UP * Math.exp(2 * growthRate * span)
    ? `the solution has grown from ${brief(size)} to ${brief(final)}, more than the linearized equation explains. ${cause}`
    : undefined;
}

/** What is doubtful in the figures of a report. */
export function* doubtsAboutResult({ about, adaptive }: Solver, report: RunReport): Generator<string> {
  const { invariants, probes = {}, stopped, interrupted, steps } = report;
  if (adaptive?.roundOff)
    yield `on this grid, round-off limits the accuracy of some field to about ${brief(adaptive.roundOff, 1)}, whatever the tolerance.`;
  for (const [name, { initial, final }] of Object.entries(invariants))
    if (!Number.isFinite(initial + final))
      yield `the invariant ${name} is not finite. Check that its density is defined for this solution.`;
  for (const [name, value] of Object.entries(probes))
    if (!Number.isFinite(value)) yield `the probe ${name} is not finite. Check that it is defined for this solution.`;
  if (!interrupted && (!stopped || steps === 0)) yield* stopWarning(about, report);
}

/** For a run that its problem's condition to stop has not ended in the ordinary way. */
export const stopWarning = ({ stop }: Solver["about"], { steps, t }: Pick<RunReport, "steps" | "t">): string[] =>
  stop
    ? [`the condition ${stop} ${steps ? `has not come to hold by t = ${brief(t, 10)}` : "holds from the start"}.`]
    : [];

/** Where the steps that were taken over `span` are not those that were asked for. */
export function* doubtsAboutSteps(
  solver: Solver,
  { dt, at, tabulated }: Timing,
  { step }: Schedule,
  span: number,
): Generator<string> {
  const { adaptive, courant, steps } = solver;
  const isFixed = typeof dt === "number" && !adaptive && !courant;
  if (solver.stopsAtRows && isFixed && step && !at && steps > Math.round(span / step))
    yield `steps end at the rows of the tables, so some are shorter than dt${tabulated ? "" : `, and there are ${steps}`}.`;
  if (courant && solver.stepping === "equal" && courant.longest > COURANT_SLACK * courant.step) {
    const reached = brief((courant.cfl * courant.longest) / courant.step, 2);
    yield `a multistep formula keeps its first step, and the Courant number has grown to ${reached}.`;
  }
}

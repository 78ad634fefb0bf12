/** The steps of a run, and the times at which it stops for output. */
import { brief } from "../../analyze/figures.ts";
import { InputError } from "../../numerics/errors.ts";
import { divideSpan, type Solver, timeBetween } from "../../numerics/stepping/solver.ts";

export interface Timing {
  /** The longest step, or a list of uneven steps. */
  dt?: number | readonly number[];
  /** Chooses the steps, none longer than dt. */
  tol?: number;
  /** Takes each step from this Courant number, and none longer than dt. */
  cfl?: number;
  until?: number;
  /** Times for output. */
  at?: readonly number[];
  /** The run is a row of a table that shows its step, so one warning without numbers can serve many rows. */
  tabulated?: boolean;
}

export interface Schedule {
  until: number;
  /** The times to reach, in order. The last is `until`. */
  stops: number[];
  /** The longest step that is taken, where that is known beforehand. */
  step?: number;
  /** Uneven steps that the user has listed. */
  list?: readonly number[];
  warnings: string[];
}

/** To fit the times of output, equal steps may be up to this many times shorter than was asked. */
const MAX_SHORTENING = 4;
const MAX_TRIALS = 1e6;

export function longestStep({ dt }: Timing): number | undefined {
  if (typeof dt !== "object") return dt;
  return dt.reduce((a, b) => Math.max(a, b), 0);
}

/** Times of a run that are closer than this are the same time. */
export const slackOf = (start: number, until: number): number =>
  1e-12 * Math.abs(until - start) + 2 * Number.EPSILON * Math.abs(until);

export function stopsOf(start: number, until: number, at: readonly number[]): number[] {
  const slack = slackOf(start, until);
  const direction = until < start ? -1 : 1;
  const outside = at.find((t) => direction * (start - t) > slack || direction * (t - until) > slack);
  if (outside !== undefined)
    throw new InputError(
      `t = ${outside} is outside the run, which goes from ${start} to ${until}.`,
      "Leave it out, or change `until`.",
      ["at"],
    );
  const sorted = [
    ...at.map((t) => (direction * (t - start) < 0 ? start : t)).toSorted((a, b) => direction * (a - b)),
    until,
  ];
  return sorted.filter((t, k) => k === at.length || direction * (sorted[k + 1] - t) > slack);
}

/** The longest step up to dt that passes through every stop. */
export function commonStep(
  start: number,
  stops: readonly number[],
  dt: number,
  shortening: number,
): number | undefined {
  const span = timeBetween(start, stops[stops.length - 1]);
  const fewest = divideSpan(Math.abs(span), dt);
  for (let steps = fewest.steps; steps <= Math.min(fewest.steps * shortening, fewest.steps + MAX_TRIALS); steps++) {
    const counts = stops.map((t) => (timeBetween(start, t) / span) * steps);
    if (counts.every((count) => Math.abs(count - Math.round(count)) <= 1e-12 * steps))
      return steps === fewest.steps ? fewest.dt : Math.abs(span) / steps;
  }
  return undefined;
}

function listed(solver: Solver, list: readonly number[], { until: given, at = [], tol, cfl }: Timing): Schedule {
  if (tol !== undefined || cfl !== undefined) {
    const [key, chooser] = tol === undefined ? ["cfl", "a Courant number"] : ["tol", "a tolerance"];
    throw new InputError(`the steps are listed, so ${chooser} cannot choose them.`, "Leave one of the two out.", [key]);
  }
  let elapsed = 0;
  const levels = [0, ...list].map((step) => (elapsed += step)).map((since) => solver.t + solver.direction * since);
  const t = levels[list.length];
  const until = given ?? t;
  const near = (a: number, b: number) => Math.abs(a - b) <= slackOf(solver.t, until);
  if (!near(t, until))
    throw new InputError(`the steps end at t = ${t}, not at ${until}.`, "Change the list, or leave `until` out.", [
      "dt",
    ]);
  const stops = stopsOf(solver.t, until, at);
  const missed = stops.find((stop) => !levels.some((level) => near(level, stop)));
  if (missed !== undefined)
    throw new InputError(`none of the listed steps ends at t = ${missed}.`, "Choose times that they reach.", ["at"]);
  return { until, stops, step: longestStep({ dt: list }), list, warnings: [] };
}

export function scheduleOf(solver: Solver, timing: Timing): Schedule {
  if (typeof timing.dt === "object") return listed(solver, timing.dt, timing);
  const { t: start, dt, stepping, about, direction } = solver;
  const { until = solver.endTime, at = [] } = timing;
  const span = direction * timeBetween(start, until);
  const stops = span < 0 ? [until] : stopsOf(start, until, at);
  const inexact = stepping === "front" && at.length > 0;
  const warnings = inexact ? ["with a moving boundary, each output is at the last level up to its time."] : [];
  if (timing.tol !== undefined) return { until, stops, warnings };
  if (solver.courant && stepping === "free")
    return { until, stops, step: Math.min(solver.courant.step, dt ?? Infinity), warnings };
  if (dt === undefined || span <= 0) return { until, stops, step: dt, warnings };

  const shortened = (what: string, step: number) =>
    timing.tabulated
      ? `the given dt does not divide ${what}, so it is shortened.`
      : `dt = ${brief(dt, 8)} does not divide ${what}, so it is shortened to ${brief(step, 8)}.`;
  const even = divideSpan(span, dt).dt;
  const common = commonStep(start, stops, dt, stepping === "equal" ? MAX_SHORTENING : 1);
  if (common !== undefined) {
    if (common !== dt && stepping !== "ratio" && !solver.courant)
      warnings.push(shortened(common === even ? "the time span" : "the times between outputs", common));
    return { until, stops, step: common, warnings };
  }
  if (stepping !== "free")
    throw new InputError(
      `${about.scheme} takes equal steps, and none near dt = ${brief(dt, 8)} reaches all of these times.`,
      "Choose times that are whole numbers of steps apart, or a one-step scheme.",
      ["at"],
    );
  const steps = stops.flatMap((t, k) =>
    t === start ? [] : divideSpan(direction * timeBetween(stops[k - 1] ?? start, t), dt).dt,
  );
  const step = steps.reduce((a, b) => Math.max(a, b));
  const least = steps.reduce((a, b) => Math.min(a, b));
  warnings.push(
    `dt = ${brief(dt, 8)} does not divide the times between outputs, so steps are as short as ${brief(least, 8)}.`,
  );
  return { until, stops, step, warnings };
}

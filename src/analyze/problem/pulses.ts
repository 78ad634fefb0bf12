/** Warns where fixed steps cannot follow the data in time: at a jump, and at a pulse or a ripple that is quicker than a step. */
import { forcingOf } from "../../derive/rewrite/forcing.ts";
import { parameterValues } from "../../model/parameters.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Interval } from "../../numerics/functions/interval.ts";
import { ForcingMonitor } from "../../numerics/stepping/forcing.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { type Expr, ZERO } from "../../symbolic/expr.ts";
import { brief } from "../figures.ts";
import type { Grid } from "../grid.ts";

/** A change below this share of a datum's size is not worth a warning. */
const VISIBLE = 1e-2;
/** After this many stretches of time with nothing quick in them, the rest of the span is not searched. */
const MAX_LOOKS = 2000;

/** The steps of a `oneStep` scheme end at every break of data that have tables. */
export function pulseWarnings(problem: Problem, { dt, span }: Pick<Grid, "dt" | "span">, oneStep = false): string[] {
  const forcing = forcingOf(problem);
  if (!forcing) return [];
  const parameters = parameterValues(problem.parameters);
  const value = (e: Expr) => evaluate(e, parameters);
  const [start, epoch] = [value(problem.time[0]), value(problem.epoch ?? ZERO)];
  const end = start + span;
  const box = forcing.box.map(([lo, hi]): Interval => [value(lo), value(hi)]);
  const lookout = new ForcingMonitor({ ...forcing, box }, [start, end], VISIBLE);
  const when = (t: number) =>
    `t = ${epoch || problem.backwards ? `${epoch} ${problem.backwards ? "-" : "+"} ` : ""}${brief(t - (epoch ? start : 0))}`;
  const remedy = `With \`--tol\`${oneStep ? "" : " and a one-step scheme"} the steps stop at each break of the data, and shorten for a pulse.`;
  const missed = (t: number) => [
    `near ${when(t)} the data change within less than a step of ${brief(dt)}, so the run may miss a pulse or misjudge a ripple. ${remedy}`,
  ];
  const stops = oneStep && Boolean(forcing.tables);
  let jump: number | undefined;
  try {
    // The first steps of a piece are not judged, since data that are singular at its start have no time scale.
    for (let t = start, looks = 0; t < end && looks < MAX_LOOKS; looks++) {
      const piece = lookout.pieceAt(t, end);
      const length = lookout.longestStep(t, piece);
      const enclosed = piece[0] > start && piece[1] < end;
      if (enclosed && !stops && piece[1] - piece[0] < dt * (1 - 1e-9)) return missed(piece[0]);
      if (length < Math.min(dt / 2, piece[1] - t) && t > piece[0] + 2 * dt) return missed(t);
      t = Math.min(t + Math.max(length, dt / 2), piece[1]);
      if (!stops && t === piece[1] && t < end && lookout.jumpsAt(t)) jump ??= t;
    }
  } catch (error) {
    if (error instanceof InputError) return missed(start);
    throw error;
  }
  return jump === undefined
    ? []
    : [`the data jump at ${when(jump)}, where fixed steps are only first order. ${remedy}`];
}

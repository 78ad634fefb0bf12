/** Steps of one length, which divide a span of time. */
import { InputError } from "../errors.ts";
import { simplest } from "../functions/scan.ts";
import type { Grading } from "./graded.ts";
import type { Stepper } from "./stepper.ts";

const MAX_STEPS = 1e10;

/** Even steps no longer than dt that cover a span. Round-off in span/dt neither adds nor drops one. */
export function divideSpan(span: number, dt: number): { steps: number; dt: number } {
  const ratio = span / dt;
  const whole = Math.round(ratio);
  if (ratio > MAX_STEPS) throw new InputError(`this would take ${whole} steps.`, "Use a longer step.", ["dt"]);
  if (whole > 0 && Math.abs(ratio - whole) <= 1e-12 * whole) return { steps: whole, dt };
  const steps = Math.ceil(ratio);
  return { steps, dt: steps ? span / steps : dt };
}

/** The time from one moment to another. Where both are late their difference has few digits, so its simplest value is taken. */
export function timeBetween(from: number, to: number): number {
  const [span, doubt] = [to - from, Number.EPSILON * Math.abs(to)];
  return doubt > 1e-13 * Math.abs(span) && Number.isFinite(span) ? simplest(span - doubt, span + doubt) : span;
}

/** Even steps towards one time. A solver that is stopped on the way goes on with the same ones, and so gives the same bits. */
export interface Leg {
  /** On the clock on which the steps are even. */
  from: number;
  dt: number;
  steps: number;
  /** The steps so far, and the time that they have reached. */
  taken: number;
  reached: number;
  /** The time that it aims at, the longest step that it is allowed, and the grading. */
  course: string;
}

/** Takes the rest of a leg, which ends at `until`, and pauses after each step. With `leaps`, it may take several at once. */
export function* stepsOf(leg: Leg, stepper: Stepper, until: number, grading?: Grading, leaps = false): Generator<void> {
  const { from, dt, steps } = leg;
  const timeAfter = (taken: number) =>
    taken === steps ? until : (grading?.time(from + taken * dt) ?? from + taken * dt);
  while (leg.taken < steps) {
    const step = grading ? timeAfter(leg.taken + 1) - stepper.time : dt;
    leg.taken += stepper.takeSome(step, leaps && !grading ? steps - leg.taken : 1);
    stepper.time = leg.reached = timeAfter(leg.taken);
    yield;
  }
}

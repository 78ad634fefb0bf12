/** A model's clock starts at its epoch and always runs forwards. Users see only the time of their problem. */
import { RunError } from "../errors.ts";
import { simplest } from "../functions/scan.ts";
import type { Model } from "../module/model.ts";

/** The problem's time at a time on the model's clock. A difference has lost digits, so its simplest value is taken. */
export function problemTime({ epoch = 0, backwards }: Model, time: number): number {
  if (!backwards) return epoch + time;
  const doubt = time && Number.EPSILON * Math.max(Math.abs(epoch), time);
  return simplest(epoch - time - doubt, epoch - time + doubt);
}

/** An error with the time of the problem in place of the model's. */
export const inProblemTime = (model: Model, error: unknown): unknown =>
  error instanceof RunError && (model.epoch || model.backwards)
    ? new RunError(problemTime(model, error.t), error.reason, error.code)
    : error;

/** Does some work on a model, and gives any failure the time of the problem. */
export function withProblemTime<T>(model: Model, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw inProblemTime(model, error);
  }
}

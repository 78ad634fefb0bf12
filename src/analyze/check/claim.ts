/** A result of the analysis becomes a claim, which may be printed, only by a comparison with the compiled step. */
import { InputError, RunError } from "../../numerics/errors.ts";
import type { CompiledStep } from "./step.ts";

/** The step agrees; or it disagrees, and what it showed stands in place of the result; or no probe could tell. */
export type Evidence = "checked" | "measured" | "unchecked";

/** `note` says in a sentence what was compared, what was measured, or why nothing could be. */
export type Outcome<T> =
  { evidence: "checked" | "unchecked"; note: string } | { evidence: "measured"; note: string; value: T };

/** A derived result, with the experiment that could refute it. */
export interface Conjecture<T> {
  derived: T;
  test(step: CompiledStep): Outcome<T>;
}

declare const compared: unique symbol;

/** Only `check` can make one. */
export interface Claim<T> {
  readonly value: T;
  readonly evidence: Evidence;
  readonly note: string;
  readonly [compared]: true;
}

/** No experiment applies. The message is the reason, as a clause. */
export class Unprobed extends Error {}

/** The result of an experiment, or the reason why there is none. */
export function tried<T>(experiment: () => T): T | Unprobed {
  try {
    return experiment();
  } catch (error) {
    if (error instanceof Unprobed) return error;
    if (error instanceof RunError || error instanceof InputError)
      return new Unprobed("the solver does not run on the data of the probe");
    throw error;
  }
}

export const unchecked = (reason: string) =>
  ({ evidence: "unchecked", note: `Not checked, since ${reason}.` }) as const;

export function check<T>({ derived, test }: Conjecture<T>, step: CompiledStep): Claim<T> {
  const outcome = tried(() => test(step));
  return { value: derived, ...(outcome instanceof Unprobed ? unchecked(outcome.message) : outcome) } as Claim<T>;
}

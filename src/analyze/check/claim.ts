/** A result of the analysis becomes a claim, which may be printed, only by a comparison with the compiled step. */
import { tried, Unprobed } from "./experiment.ts";
import type { CompiledStep } from "./step.ts";

/** The step agrees; or it disagrees, and what it showed stands in place of the result; or no probe could tell. */
export type Evidence = "checked" | "measured" | "unchecked";

/** `note` says in a sentence what was compared, what was measured, or why nothing could be. */
export type Outcome<T> =
  { evidence: "checked" | "unchecked"; note: string } | { evidence: "measured"; note: string; value: T };

/** A derived result, with the experiment on the compiled code that could refute it. */
export interface Conjecture<T, Compiled = CompiledStep> {
  derived: T;
  test(compiled: Compiled): Outcome<T>;
}

declare const compared: unique symbol;

/** Only `check` can make one. */
export interface Claim<T> {
  readonly value: T;
  readonly evidence: Evidence;
  readonly note: string;
  readonly [compared]: true;
}

export const unchecked = (reason: string) =>
  ({ evidence: "unchecked", note: `Not checked, since ${reason}.` }) as const;

export function check<T, Compiled>({ derived, test }: Conjecture<T, Compiled>, compiled: Compiled): Claim<T> {
  const outcome = tried(() => test(compiled));
  return { value: derived, ...(outcome instanceof Unprobed ? unchecked(outcome.message) : outcome) } as Claim<T>;
}

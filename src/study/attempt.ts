/** Work that may fail, for callers that can go on without it. */
import { InputError, RunError } from "../numerics/errors.ts";

/** What `action` gives, or undefined if it throws. */
export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** A caught error, if it is bad input or a failed run. Any other is a fault of schemegen itself, and is thrown again. */
export function failureOf(error: unknown): InputError | RunError {
  if (error instanceof InputError || error instanceof RunError) return error;
  throw error;
}

/** For `catch` on a promise: gives an error of this kind as the result, and throws any other again. */
export const caught =
  <Kind extends Error>(kind: new (...args: never[]) => Kind) =>
  (error: unknown): Kind => {
    if (error instanceof kind) return error;
    throw error;
  };

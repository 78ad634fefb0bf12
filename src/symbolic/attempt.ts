/** Calculations that may come to nothing, for callers that can do without their result. */
import { InputError } from "../numerics/errors.ts";

/** A calculation has been given up. The message says why, as a clause. */
export class Intractable extends Error {}

/** The result, or undefined if the calculation refuses its input, as it does a division by zero. */
export function unlessRefused<Result>(calculate: () => Result): Result | undefined {
  try {
    return calculate();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The result, or else why there is none. */
export function resultOrReason<Result>(calculate: () => Result): Result | string {
  try {
    return calculate();
  } catch (error) {
    if (error instanceof Intractable) return error.message;
    if (error instanceof InputError) return "a row has no power series in h and dt";
    throw error;
  }
}

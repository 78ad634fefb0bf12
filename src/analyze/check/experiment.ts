/** What every experiment on the compiled step gives: a number with its uncertainty, or the reason why there is none. */

import { InputError, RunError } from "../../numerics/errors.ts";
import type { Solver } from "../../numerics/stepping/solver.ts";

export interface Estimate {
  value: number;
  /** How far off the value may be. */
  doubt: number;
}

/** No experiment applies. The message is the reason, as a clause. */
export class Unprobed extends Error {}

export const NO_RUN = "the solver does not run on the data of the probe";

/** The result of an experiment, or the reason why there is none. */
export function tried<T>(experiment: () => T): T | Unprobed {
  try {
    return experiment();
  } catch (error) {
    if (error instanceof Unprobed) return error;
    if (error instanceof RunError || error instanceof InputError) return new Unprobed(NO_RUN);
    throw error;
  }
}

/** The solver, after some steps of one length. */
export function stepped(solver: Solver, steps: number, dt: number): Solver {
  for (let n = 0; n < steps; n++) solver.step(dt);
  return solver;
}

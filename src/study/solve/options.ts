/** The options that `solve` and `candidates` share, and their checks. */

import type { Numeric, Setting, Settings } from "../../model/settings.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Refinement } from "../../report/data/results/solution.ts";
import type { BackendOptions } from "../compile/backend.ts";
import { optionalNumber } from "../load/numbers.ts";
import type { SchemeInput } from "../load/prepare.ts";
import type { Observers, OutputOptions } from "../run/observers.ts";

export interface CandidateOptions {
  /** Those to choose from; the whole catalogue by default. */
  schemes?: readonly SchemeInput[];
  /** Parameters of the problem; or, as `scheme.name`, of the schemes that are named. */
  set?: Settings;
  /** The error to aim at, as a share of the size of each field; 1e-4 by default. */
  tol?: Numeric;
  /** The end of the problem's span by default. */
  until?: Numeric;
  /** For a problem that starts from another's result, the file of that result. */
  from?: string;
}

export interface SolveOptions
  extends CandidateOptions,
    BackendOptions,
    OutputOptions,
    Pick<Observers, "onWarning" | "onProgress" | "signal"> {
  /** Times for output. The estimate covers them too. */
  at?: Setting;
  /** The seconds of computing after which it gives up refining; 120 by default. */
  budget?: Numeric;
  /** Whether the mesh follows the solution, in one dimension. By default it does where that pays. */
  adapt?: boolean;
  /** Hears of each grid as it is done. */
  onRefinement?: (scheme: string, refinement: Refinement) => void;
}

const DEFAULT_TOL = 1e-4;
const LEAST_TOL = 1e-12;

export function readTolerance(given?: Numeric): number {
  const tol = optionalNumber("tol", given) ?? DEFAULT_TOL;
  if (tol >= LEAST_TOL && tol < 1) return tol;
  throw new InputError(`the tolerance is ${tol}.`, `Give a number from ${LEAST_TOL} to below 1.`, ["tol"]);
}

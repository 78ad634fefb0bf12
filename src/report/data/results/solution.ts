/** The schemes that suit a problem, and what `solve` chose among them. */
import type { Orders } from "../../../analyze/order/orders.ts";
import type { InputCode } from "../../../numerics/errors.ts";

export interface Candidate {
  name: string;
  description: string;
  /** It is consistent, and stable for some step. Otherwise `flaw` says what is wrong. */
  sound: boolean;
  flaw?: string;
  /** What a refinement study on this problem should show. */
  order: Orders["expected"];
  /** What sets the steps. */
  pacing: "tolerance" | "equal steps" | "scheme";
  /** Present if stability, and not accuracy, is likely to limit the step. */
  stepLimit?: { cells: number; dt: number };
  warnings: string[];
}

export interface Candidates {
  /** The tolerance for which they are ranked. */
  tol: number;
  applicable: Candidate[];
  refused: { name: string; reason: string; code: InputCode }[];
}

/** One grid of a refinement. */
export interface Refinement {
  /** Along each axis. Of an adaptive mesh, the most that it had. */
  cells: number;
  steps: number;
  /** The order in space that the grids so far show. */
  order: number | null;
  /** The estimates of the error, as shares of the size of each field. */
  space: number;
  time: number;
  /** Of a run on an adaptive mesh, whose whole estimate stands under `space`. */
  tol?: number;
}

export interface SolutionReport {
  tol: number;
  /** Whether the estimate meets the tolerance. If not, a warning says why, and the result is the best that was found. */
  met: boolean;
  /** Whether an error is the largest over the domain; or, for a discontinuous solution, the mean. */
  norm: "max" | "mean";
  /** Why the solution has a jump or a thin front, if it has. */
  steep?: string;
  /** The largest error of any field at the times of output, as a share of the size of that field. */
  estimate: { total: number; space: number; time: number };
  /** The largest magnitude that each field has had. */
  sizes: Record<string, number>;
  choice: Pick<Candidate, "description" | "order" | "pacing"> & {
    /** The number of schemes that suit the problem, as far as their declarations and the few derivations show. */
    among: number;
    /** Those that were tried first, and failed or proved slow. */
    dropped: { name: string; reason: string }[];
    /** With these, `run` gives the same result. */
    options: { cells: number; dt?: number; tol?: number; cfl?: number; adapt?: boolean; set?: Record<string, number> };
  };
  refinements: Refinement[];
}

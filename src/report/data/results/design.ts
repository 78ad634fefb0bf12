/** What `design` finds, as plain data. Formulas are strings in the syntax of declarations. */
import type { Evidence } from "../../../analyze/check/claim.ts";
import type { Orders } from "../../../analyze/order/orders.ts";
import type { WaveLimit } from "../../../analyze/stability/step-limit.ts";
import type { SchemeDeclaration } from "../../../model/declarations.ts";
import type { RegionReport, StepLimitReport, WavesReport } from "../analysis/report.ts";

/** How a scheme does, before or after the design. */
export interface Merits {
  /** With a tie, `space` is the order in h, and `time` the same order counted in dt. */
  order: Pick<Orders, "space" | "time">;
  /** The leading terms of the truncation error. With a tie there is one, which stands under `space`. */
  error: { space?: string; time?: string };
  /** The numerical factor of each of those that is a single term. */
  errorConstant: { space?: number; time?: number };
  /** Whether some step is stable; with a tie, whether that step is. Null where there is no verdict. */
  stable: boolean | null;
  stability?: WaveLimit["verdict"];
  /** The longest stable step on the grid. Null where there is none, or no limit. */
  stepLimit: number | null;
  /** Present for a tableau. */
  aStable?: boolean;
  /** The integral over the band of the squared error of the modified wavenumber. */
  dispersionError?: number;
  /** How the order, the amplification factors and the stability fared against the compiled step. */
  evidence: Record<"order" | "waves" | "stability", Evidence>;
  evidenceNotes: Record<"order" | "waves" | "stability", string>;
  /** The curves are kept for the scheme before the design and for the best solution. */
  curves?: {
    waves?: WavesReport;
    scan?: StepLimitReport["scan"];
    region?: RegionReport;
    modified?: { theta: number[]; wavenumber: number[] };
  };
}

export interface DesignSolution extends Merits {
  /** Each parameter that the design fixes: exactly, but for the `roots` and the results of a minimization. */
  values: Record<string, string>;
  /** Those of the values that are constants, with the problem's parameters at their values. */
  numbers: Record<string, number>;
  /** Parameters with no short closed form, each with the equation of which it is a root. */
  roots?: Record<string, string>;
  /** The parameters that may still be chosen, with the values at which the solution is judged and written. */
  free: Record<string, string>;
  /** Without a problem, the equation for which the solution holds. */
  equation?: string;
  /** Present where the order in time is higher on linear problems with constant data than on others. */
  linearOnly?: { linear: number; nonlinear: number };
  /** For the longest step: the coefficients of R(z), the lowest first, and a tableau that has it. */
  polynomial?: number[];
  tableau?: { A: number[][]; b: number[] };
  /** The scheme with these values. */
  declaration: SchemeDeclaration;
}

export interface DesignReport {
  scheme: string;
  problem?: string;
  for: "order" | "dispersion" | "step";
  tie?: string;
  band?: number;
  /** The grid of the step limits, and the step of the curves. */
  cells: number[];
  dt: number;
  /** The equation on which `before` is judged, where there is no problem. */
  equation?: string;
  before: Merits;
  /** The stable ones first, and then the best. Empty if the family has none, and `notes` then say why. */
  solutions: DesignSolution[];
  notes: string[];
  /** Where the best solution was written. */
  file?: string;
  warnings: string[];
}

/**
 * The analysis of a scheme on a problem, as plain data. Formulas are strings in the syntax of declarations. In them
 * `theta` (and `theta_y`, `theta_z`) is the wave number times the width of a cell, `G` the factor by which a step
 * multiplies that wave, and `i` the imaginary unit.
 */

import type { Complex } from "../../../analyze/algebra/complex.ts";
import type { Evidence } from "../../../analyze/check/claim.ts";
import type { WaveLimit } from "../../../analyze/stability/step-limit.ts";
import type { Deferred } from "../deferred.ts";

/** How a result was found. `note` says what it assumes, or why there is none. */
export interface Standing {
  status: "exact" | "numerical" | "not applicable";
  note?: string;
}

export interface ErrorTermReport {
  /** The powers of the cell widths, all axes together, and of dt. */
  h: number;
  dt: number;
  /** The whole term, those powers included. Null if it is too long to write. */
  formula: string | null;
}

/** The leading terms that the exact solution leaves in an interior row of the whole step. */
export interface StepErrorReport extends Standing {
  equations: {
    field: string;
    terms: ErrorTermReport[];
    /** The sum of the terms: discrete equation - differential equation. */
    residual: string;
    /** "left = right": what the numerical solution solves more closely than it does the problem. */
    modified: string;
    /** The same in the report's `numbers`, where it has any. */
    dimensionless?: string;
    /** For a family, the same with the derivatives in time that `residual` has. */
    inTime?: string;
  }[];
}

/** One weight of a linearized interior row, on the coefficient of `field` that is `offset` nodes away along each axis. */
export interface StencilEntry {
  field: string;
  offset: number[];
  /** The name of the level, such as "n+1" or a stage's number, and its time in steps from level n. */
  level: string;
  time: number;
  /** The stage solves for it. */
  unknown: boolean;
  weight: string;
  /** On the analyzed grid. */
  value: number;
}

/** The step's interior rows, with frozen coefficients. */
export interface StepStencilReport extends Standing {
  rows: { stage: string; equation: string; entries: StencilEntry[] }[];
}

/** The von Neumann analysis in symbols. */
export interface WaveFormulas {
  /** Its roots in G are the amplification factors. Absent where `z` says the same more briefly. */
  polynomial?: string;
  /** G itself, if there is one root; or, with `z`, each root as a function of z. */
  factor?: string;
  /** dt times an eigenvalue of the discretization in space: its value, or a polynomial in z that it makes zero. */
  z?: { value: string } | { polynomial: string };
  /** |G|^2, and "left = right" for the frequency omega of the wave, where they have a short form. */
  dissipation?: string;
  dispersion?: string;
  /** For several roots, the polynomial that they come to satisfy as dt grows, where that is the same for every wave. */
  longSteps?: string;
}

export interface AmplificationReport extends Standing, WaveFormulas {
  /** The same formulas in the report's `numbers`. */
  dimensionless?: WaveFormulas;
  /** The frozen coefficients that the formulas name, here and in the stencil. */
  coefficients: Record<string, string>;
}

/** For which steps no wave grows, on the analyzed grid. It does not look at the ends. */
export interface StepLimitReport extends Standing {
  verdict: WaveLimit["verdict"];
  /** The longest stable step, and theta along each axis for the wave that grows first beyond it. */
  dt?: number;
  wave?: number[];
  /** The limit in closed form. With the status "numerical", its constant is rounded. */
  formula?: string;
  /** The same in the report's `numbers`, such as "abs(nu) <= 1". */
  condition?: string;
  /** The largest |G| of any wave against dt. */
  scan: { dt: number; amplification: number }[];
}

/** The parameters of the scheme that some formulas hold as symbols. */
export interface InParameters {
  parameters: string[];
}

/** Each part that depends on the scheme's parameters, for any values of them. Its formulas use the report's `numbers`. */
export interface FamilyReport {
  stepError?: InParameters & Pick<StepErrorReport, "equations">;
  /** `renamed` has the letters that stand in for those that a parameter takes, such as `{ theta: "xi" }`. `coefficients` add to the member's. */
  amplification?: InParameters &
    WaveFormulas & {
      renamed: Record<string, string>;
      /** In `longSteps`, these parameters follow from the others as they are declared to. */
      derived: string[];
      coefficients: Record<string, string>;
    };
  /** The limit that one wave sets, where it is positive. A `principal` one leaves out the terms of lower order. */
  stepLimit?: InParameters &
    Pick<StepLimitReport, "condition"> & {
      formula: string;
      wave: number[];
      principal: boolean;
      /** Where the declared values have no limit, the values for which this one was found. */
      member?: { values: Record<string, string>; evidence: Evidence };
    };
}

/** One root G against theta. `phase` is omega*dt, the angle by which a step turns the wave back. */
export interface Branch {
  modulus: number[];
  phase: number[];
  /** The same for the equation itself. Absent for a root that only the scheme has. */
  exact?: { modulus: number[]; phase: number[] };
}

/** Dissipation and dispersion of waves along x, on the analyzed grid. */
export interface WavesReport extends Standing {
  theta: number[];
  branches: Branch[];
}

/** The time rule applied to u_t = lambda*u, in the plane of z = lambda*dt. */
export interface RegionReport extends Standing {
  /** `modulus[j][k]` is the largest |G| at re[k] + i*im[j]. The region is where that is at most 1. */
  re: number[];
  im: number[];
  modulus: number[][];
  /** The z of the waves on the analyzed grid. Some may lie outside the lattice. */
  points: Complex[];
}

/** The eigenvalues of the step with its end rows. */
export interface SpectrumReport extends Standing {
  /** Fewer than the analyzed grid's where that is too large; the cells are as wide. */
  cells: number[];
  eigenvalues: Complex[];
  radius: number;
}

/** Something that a user of the scheme should know, as a sentence. */
export interface Finding {
  kind: "decoupled" | "checkerboard" | "hardly damped" | "parasitic" | "growing" | "order" | "law";
  text: string;
}

export interface AnalysisReport {
  stepError: StepErrorReport;
  stepStencil: StepStencilReport;
  amplification: AmplificationReport;
  stepLimit: StepLimitReport | Standing;
  waves: WavesReport;
  region: RegionReport;
  spectrum: SpectrumReport;
  findings: Finding[];
}

/** Each part as it is where it does not apply. The note gives the reason. */
export function inapplicable(note: string): Omit<AnalysisReport, "findings"> {
  const stepLimit = { status: "not applicable", note } as const;
  return {
    stepError: { ...stepLimit, equations: [] },
    stepStencil: { ...stepLimit, rows: [] },
    amplification: { ...stepLimit, coefficients: {} },
    stepLimit,
    waves: { ...stepLimit, theta: [], branches: [] },
    region: { ...stepLimit, re: [], im: [], modulus: [], points: [] },
    spectrum: { ...stepLimit, cells: [], eigenvalues: [], radius: 0 },
  };
}

type Part = keyof ReturnType<typeof inapplicable>;

/** The same for some parts, as an analysis gives them. */
export function inapplicableParts<Key extends Part>(note: string, ...keys: Key[]): Deferred<Pick<AnalysisReport, Key>> {
  const parts = keys.map((key) => [key, () => inapplicable(note)[key]]);
  return Object.fromEntries(parts);
}

/** The key `note` of a part, from those of the sentences that apply. */
export function noteOf(...sentences: (string | false | 0 | undefined)[]): Pick<Standing, "note"> {
  const note = sentences.filter(Boolean).join(" ");
  return note ? { note } : {};
}

export const BY_STAGES = "It depends on the number of stages, and is written out only where that is given and small.";
export const NO_TABLEAU = "The step is not one tableau applied to the whole equation.";

/** A number that JSON can hold, with the digits that a picture can use. */
export const rounded = (value: number, digits = 9): number =>
  Number.isNaN(value) ? 0 : Number(Math.max(-1e99, Math.min(value, 1e99)).toPrecision(digits)) + 0;

/** The result of fitting parameters to measurements. */

export interface FittedParameter {
  value: number;
  /** From the scatter of the measurements. It is null if they do not determine the parameter. */
  standardError: number | null;
  /** How far the value would move on a finer grid with shorter steps. */
  gridError: number | null;
  start: number;
}

export interface FittedProbe {
  /** The times, or whatever else the report is `against`. */
  t: number[];
  measured: number[];
  computed: number[];
  /** Of the differences between the two. */
  rms: number;
}

export interface FitReport {
  problem: string;
  scheme: string;
  /** With these, `run` gives the computed values. */
  options: { cells?: number | number[]; dt?: number; tol?: number; cfl?: number };
  /** For a steady problem: the parameter that varies from row to row, or else "reading", which counts the rows. */
  against?: string;
  parameters: Record<string, FittedParameter>;
  /** Between the parameters, in their order. */
  correlation: (number | null)[][];
  probes: Record<string, FittedProbe>;
  /** The measurements, less the parameters. */
  degreesOfFreedom: number;
  converged: boolean;
  runs: number;
  warnings: string[];
}

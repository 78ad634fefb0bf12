/** The step as a paper prints it, as plain data. In its formulas u[j+1,n] is the unknown j + 1 of u at level n. */

/** Entries side by side, from the column of the unknown with this index. That is counted from 0, from j or from N. */
export interface MatrixRow {
  first: number;
  entries: string[];
}

export interface BandMatrix {
  /** The factor of all its entries. */
  scale: string;
  /** The indices of its first and last columns, the last counted from N. */
  columns: [number, number];
  /** The row for each j from `from` to N + `to`. With no ends, an index is taken modulo N. */
  inner: MatrixRow & { from: number; to: number };
  /** The rows before those, and after them. */
  left: MatrixRow[];
  right: MatrixRow[];
}

export interface SolveReport {
  name: string;
  /** For each field, at an inner node or for an inner test function. */
  equations: string[];
  /** The same between vectors, with the end rows. Where there is an `iteration`, it is one solve of that. */
  system?: string[];
  /** `iterate` names the latest iterate, which begins as `start`. `jacobians` has the weight of each unknown derivative in each row. */
  iteration?: { solves: string; iterate: string; start: string; jacobians: Record<string, string>[] };
  /** The matrix is replaced by a product of one factor for each axis. */
  factored?: boolean;
}

export interface StepReport {
  /** What the unknowns are, and how the equations are imposed. */
  unknowns: "values" | "coefficients" | "averages";
  imposed: "at nodes" | "by integrals" | "at Gauss points";
  /** One for each stage in turn. With `stages`, the one entry is the system that is discrete in space alone. */
  solves: SolveReport[];
  /** The stages of a tableau. `times` has the time of each, as a share of the step, and `parts` the terms of each tableau. */
  stages?: { formulas: string[]; vector: string; stored: string; times: string[]; parts: string[]; jacobian: boolean };
  /** The first and last index of each vector, the last counted from N. */
  vectors: Record<string, [number, number]>;
  matrices: Record<string, BandMatrix>;
  /** The matrices that are sums of those. */
  sums: Record<string, string>;
  /** Entries of matrices and vectors. A formula for j holds wherever no other is given, and without one the rest is 0. */
  entries: Record<string, string>;
  /** At each end, the outer unknowns as the conditions give them at each level. */
  eliminated: Record<string, Record<string, string>>;
  /** The values, fluxes and data that the formulas name. */
  definitions: Record<string, string>;
  /** The equations are those of equal cells with smooth data, and the solver's differ elsewhere. */
  evenOnly: boolean;
  /** With a fractional derivative, what its history holds on even steps. */
  histories: string[];
  /** Each solve is a sub-step, which takes an equal share of the step. */
  substeps: number;
}

import { Rows } from "./rows.ts";

/** Incomplete LU factors with a drop tolerance (Saad, 1994), for a matrix whose rows are scaled to 1. */
export class IncompleteLU {
  private readonly lower: Rows;
  private readonly upper: Rows;
  private readonly inversePivots: Float64Array;

  constructor(private readonly size: number) {
    this.lower = new Rows(size);
    this.upper = new Rows(size);
    this.inversePivots = new Float64Array(size);
  }

  get count(): number {
    return this.lower.count + this.upper.count;
  }

  /** `row` is scratch space, of zeros, which it leaves so. */
  factor(matrix: Rows, drop: number, row: Float64Array): void {
    const { lower, upper, inversePivots, size } = this;
    // The row's columns before the diagonal, the smallest last, and those after it.
    const before: number[] = [];
    const after: number[] = [];
    const seen = new Int32Array(size).fill(-1);
    const note = (i: number, j: number) => {
      seen[j] = i;
      if (j > i) after.push(j);
      if (j >= i) return;
      let at = before.length;
      for (; at > 0 && before[at - 1] < j; at--) before[at] = before[at - 1];
      before[at] = j;
    };
    lower.count = 0;
    upper.count = 0;
    for (let i = 0; i < size; i++) {
      for (let e = matrix.starts[i]; e < matrix.starts[i + 1]; e++) {
        row[matrix.columns[e]] = matrix.values[e];
        note(i, matrix.columns[e]);
      }
      for (let k = before.pop(); k !== undefined; k = before.pop()) {
        const entry = row[k];
        const multiplier = entry * inversePivots[k];
        row[k] = 0;
        if (Math.abs(entry) < drop && Math.abs(multiplier) < drop) continue;
        lower.push(k, multiplier);
        for (let e = upper.starts[k]; e < upper.starts[k + 1]; e++) {
          const j = upper.columns[e];
          if (seen[j] !== i) note(i, j);
          row[j] -= multiplier * upper.values[e];
        }
      }
      // A pivot that vanishes is moved off zero, and the Krylov iteration makes up the difference.
      const pivot = Math.abs(row[i]) > 1e-10 ? row[i] : Math.max(drop, 1e-8);
      for (let j = after.pop(); j !== undefined; j = after.pop()) {
        if (Math.abs(row[j]) >= drop * Math.min(1, Math.abs(pivot))) upper.push(j, row[j]);
        row[j] = 0;
      }
      row[i] = 0;
      inversePivots[i] = 1 / pivot;
      lower.starts[i + 1] = lower.count;
      upper.starts[i + 1] = upper.count;
    }
  }

  solve(b: Float64Array, x: Float64Array): void {
    const { lower, upper, inversePivots, size } = this;
    for (let i = 0; i < size; i++) x[i] = b[i] - lower.times(i, x);
    for (let i = size - 1; i >= 0; i--) x[i] = (x[i] - upper.times(i, x)) * inversePivots[i];
  }
}

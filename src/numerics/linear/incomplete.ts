import { SparseRows } from "./sparse-rows.ts";

/** A pivot below VANISHING is replaced by one of at least SUBSTITUTE, and the Krylov iteration makes up the difference. */
const [VANISHING, SUBSTITUTE] = [1e-10, 1e-8];

/** Incomplete LU factors with a drop tolerance (Saad, 1994), for a matrix whose rows are scaled to 1. */
export class IncompleteLU {
  private readonly lower: SparseRows;
  private readonly upper: SparseRows;
  private readonly inversePivots: Float64Array;

  constructor(private readonly size: number) {
    this.lower = new SparseRows(size);
    this.upper = new SparseRows(size);
    this.inversePivots = new Float64Array(size);
  }

  get count(): number {
    return this.lower.count + this.upper.count;
  }

  /** `row` is scratch space, all zeros before and after. Each pivot grows by `damping` times what its row drops (Wittum, 1989). */
  factor(matrix: SparseRows, drop: number, row: Float64Array, damping = 0): void {
    this.eliminate(matrix, this.size, drop, row, damping);
  }

  /** Eliminates only the first `count` unknowns, and returns the matrix that this leaves for the others. */
  eliminate(matrix: SparseRows, count: number, drop: number, row: Float64Array, damping = 0): SparseRows {
    const { lower, upper, inversePivots, size } = this;
    // The row's columns before the diagonal, the smallest last, and those after it.
    const before: number[] = [];
    const after: number[] = [];
    const seen = new Int32Array(size).fill(-1);
    const rest = new SparseRows(size - count, matrix.count - matrix.starts[count]);
    const note = (i: number, j: number) => {
      seen[j] = i;
      if (j > i || j >= count) after.push(j);
      if (j >= i || j >= count) return;
      let at = before.length;
      for (; at > 0 && before[at - 1] < j; at--) before[at] = before[at - 1];
      before[at] = j;
    };
    lower.count = 0;
    upper.count = 0;
    rest.count = 0;
    for (let i = 0; i < size; i++) {
      for (let e = matrix.starts[i]; e < matrix.starts[i + 1]; e++) {
        row[matrix.columns[e]] = matrix.values[e];
        note(i, matrix.columns[e]);
      }
      const given = after.length;
      let dropped = 0;
      for (let k = before.pop(); k !== undefined; k = before.pop()) {
        const entry = row[k];
        const multiplier = entry * inversePivots[k];
        row[k] = 0;
        if (Math.abs(entry) < drop && Math.abs(multiplier) < drop) {
          dropped += Math.abs(entry);
          continue;
        }
        lower.push(k, multiplier);
        for (let e = upper.starts[k]; e < upper.starts[k + 1]; e++) {
          const j = upper.columns[e];
          if (seen[j] !== i) note(i, j);
          row[j] -= multiplier * upper.values[e];
        }
      }
      lower.starts[i + 1] = lower.count;
      if (i >= count) {
        for (let j = after.pop(); j !== undefined; j = after.pop()) {
          if (after.length < given || Math.abs(row[j]) >= drop) rest.push(j - count, row[j]);
          row[j] = 0;
        }
        rest.starts[i - count + 1] = rest.count;
        continue;
      }
      const pivot = Math.abs(row[i]) > VANISHING ? row[i] : Math.max(drop, SUBSTITUTE);
      for (let j = after.pop(); j !== undefined; j = after.pop()) {
        if (Math.abs(row[j]) >= drop * Math.min(1, Math.abs(pivot))) upper.push(j, row[j]);
        else dropped += Math.abs(row[j]);
        row[j] = 0;
      }
      row[i] = 0;
      inversePivots[i] = 1 / (pivot + Math.sign(pivot) * damping * dropped);
      upper.starts[i + 1] = upper.count;
    }
    return rest;
  }

  solve(b: Float64Array, x: Float64Array): void {
    x.set(b);
    this.forward(x);
    this.backward(x, this.size);
  }

  forward(x: Float64Array): void {
    const { starts, columns, values, size } = this.lower;
    for (let i = 0; i < size; i++) {
      let total = x[i];
      for (let e = starts[i], end = starts[i + 1]; e < end; e++) total -= values[e] * x[columns[e]];
      x[i] = total;
    }
  }

  /** Finds the first `count` unknowns from the others. */
  backward(x: Float64Array, count: number): void {
    const { inversePivots } = this;
    const { starts, columns, values } = this.upper;
    for (let i = count - 1; i >= 0; i--) {
      let total = x[i];
      for (let e = starts[i], end = starts[i + 1]; e < end; e++) total -= values[e] * x[columns[e]];
      x[i] = total * inversePivots[i];
    }
  }
}

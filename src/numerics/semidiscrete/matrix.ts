/** Square sparse matrices, as they are gathered and as they are handed over. */
import { RunError } from "../errors.ts";
import { FINAL, SparseSystem } from "../linear/sparse.ts";

/** By compressed rows: row i has the entries from `starts[i]` up to `starts[i + 1]`, with their columns in order. */
export interface SparseMatrix {
  size: number;
  starts: Int32Array;
  columns: Int32Array;
  values: Float64Array;
}

/** The entry of each column. */
export type Row = Map<number, number>;

/** A sum this much smaller than its term is what round-off leaves of a zero. */
const CANCELLED = 1e-14;

export function addTo(row: Row, column: number, value: number): void {
  const total = (row.get(column) ?? 0) + value;
  if (Math.abs(total) <= CANCELLED * Math.abs(value) && Number.isFinite(value)) row.delete(column);
  else row.set(column, total);
}

export function compressed(rows: readonly Row[]): SparseMatrix {
  const starts = new Int32Array(rows.length + 1);
  for (const [i, { size }] of rows.entries()) starts[i + 1] = starts[i] + size;
  const entries = rows.flatMap((row) => [...row].sort(([a], [b]) => a - b));
  const [columns, values] = [Int32Array.from(entries, ([j]) => j), Float64Array.from(entries, ([, value]) => value)];
  return { size: rows.length, starts, columns, values };
}

/** The text of a Matrix Market file: a matrix by its entries, or a vector as one column. No digit is lost. */
export function matrixMarket(data: SparseMatrix | ArrayLike<number>): string {
  const file = (format: string, lines: unknown[]) =>
    `%%MatrixMarket matrix ${format} real general\n${lines.join("\n")}\n`;
  if ("length" in data) return file("array", [`${data.length} 1`, ...Array.from(data)]);
  const { size, starts, columns, values } = data;
  const lines = [`${size} ${size} ${values.length}`];
  for (let i = 0; i < size; i++)
    for (let e = starts[i]; e < starts[i + 1]; e++) lines.push(`${i + 1} ${columns[e] + 1} ${values[e]}`);
  return file("coordinate", lines);
}

/** Solves with these rows, whose diagonal must serve as pivots. `what` names them in a failure. */
export function inverseOf(rows: readonly Row[], what: string): (t: number, vector: ArrayLike<number>) => Float64Array {
  const system = new SparseSystem(rows.length);
  system.clear();
  for (const row of rows) {
    for (const [column, value] of row) system.add(column, value);
    system.endRow();
  }
  return (t, vector) => {
    system.vector.set(vector);
    const outcome = system.solve(FINAL);
    if (outcome === "singular") throw new RunError(t, `${what} is singular.`, outcome);
    // An ODE solver takes this as a sign to try a shorter step.
    return outcome === "solved" ? system.vector.slice() : new Float64Array(rows.length).fill(Number.NaN);
  };
}

import { div, type Expr, mul, sub } from "./expr.ts";
import { isZero, simplify } from "./simplify.ts";

export type Matrix = readonly (readonly Expr[])[];

/** Solves A X = B exactly by Gauss-Jordan elimination; undefined if A is singular. */
export function solve(A: Matrix, B: Matrix): Expr[][] | undefined {
  const rows = A.map((row, i) => [...row, ...B[i]]);
  for (let k = 0; k < rows.length; k++) {
    const found = rows.findIndex((row, i) => i >= k && !isZero(row[k]));
    if (found < 0) return undefined;
    const pivot = rows[found].map((entry) => simplify(div(entry, rows[found][k])));
    rows[found] = rows[k];
    for (const [i, row] of rows.entries()) {
      rows[i] = i === k ? pivot : row.map((entry, j) => simplify(sub(entry, mul(row[k], pivot[j]))));
    }
  }
  return rows.map((row) => row.slice(rows.length));
}

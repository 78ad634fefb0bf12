/** Exact linear algebra on small matrices of expressions. */
import { div, dot, type Expr, mul, ONE, sub, ZERO } from "./expr.ts";
import { isZero, simplify } from "./simplify.ts";

export type Matrix = readonly (readonly Expr[])[];

export const unitMatrix = (size: number): Matrix =>
  Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => (i === j ? ONE : ZERO)));

export const mapMatrix = (A: Matrix, map: (entry: Expr, i: number, j: number) => Expr): Expr[][] =>
  A.map((row, i) => row.map((entry, j) => map(entry, i, j)));
export const transposed = (A: Matrix): Matrix => (A[0] ?? []).map((_, j) => A.map((row) => row[j]));
export const timesVector = (A: Matrix, vector: readonly Expr[]): Expr[] => A.map((row) => dot(row, vector));
export const matrixProduct = (A: Matrix, B: Matrix): Matrix => A.map((row) => timesVector(transposed(B), row));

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

export interface Ring<Item> {
  one: Item;
  isZero(item: Item): boolean;
  /** The sum of sign * a * b. */
  combine(terms: (readonly [sign: number, a: Item, b: Item])[]): Item;
}

/** Expands along the rows. Minors are kept by their columns, and zero entries skipped, so sparse couplings stay cheap. */
export function determinant<Item>(matrix: readonly (readonly Item[])[], ring: Ring<Item>): Item {
  const minors = new Map([["", ring.one]]);
  const minor = (columns: number[]): Item => {
    const row = matrix[matrix.length - columns.length];
    const value =
      minors.get(columns.join()) ??
      ring.combine(
        columns.flatMap((column, k) =>
          ring.isZero(row[column]) ? [] : [[(-1) ** k, row[column], minor(columns.toSpliced(k, 1))] as const],
        ),
      );
    minors.set(columns.join(), value);
    return value;
  };
  return minor(matrix.map((_, i) => i));
}

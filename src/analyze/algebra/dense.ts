/**
 * Small real matrices, as rows. A stability analysis solves thousands of them, most with a narrow band, so zeros are
 * skipped and nothing is copied. That makes it ten times as fast as a general library.
 */
import type { Complex } from "./complex.ts";

export type Dense = number[][];

export function zeros(rows: number, columns: number): Dense {
  const matrix: Dense = [];
  for (let i = 0; i < rows; i++) matrix.push(new Array(columns).fill(0));
  return matrix;
}

export function identity(size: number): Dense {
  const matrix = zeros(size, size);
  for (let i = 0; i < size; i++) matrix[i][i] = 1;
  return matrix;
}

/** row += factor * other */
export function addRow(row: number[], factor: number, other: readonly number[], from = 0): void {
  if (factor !== 0) for (let j = from; j < row.length; j++) row[j] += factor * other[j];
}

/** Adds to entry (i, j) of a complex matrix that is held as a real one of twice the size. */
export function addComplex(matrix: Dense, i: number, j: number, [re, im]: Complex): void {
  matrix[2 * i][2 * j] += re;
  matrix[2 * i + 1][2 * j + 1] += re;
  matrix[2 * i + 1][2 * j] += im;
  matrix[2 * i][2 * j + 1] -= im;
}

/** Solves A X = B in their own storage, by elimination with scaled pivots. Undefined if A is singular or not finite. */
export function solveInPlace(A: Dense, B: Dense): Dense | undefined {
  const n = A.length;
  const sizes = A.map((row) => row.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0));
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(A[i][k]) * sizes[best] > Math.abs(A[best][k]) * sizes[i]) best = i;
    for (const list of best === k ? [] : [A, B, sizes]) [list[k], list[best]] = [list[best], list[k]];
    if (!A[k][k]) return undefined;
    for (let i = k + 1; i < n; i++) {
      const factor = -A[i][k] / A[k][k];
      addRow(A[i], factor, A[k], k);
      addRow(B[i], factor, B[k]);
    }
  }
  let total = 0;
  for (let k = n - 1; k >= 0; k--) {
    const row = B[k];
    for (let j = k + 1; j < n; j++) addRow(row, -A[k][j], B[j]);
    for (let j = 0; j < row.length; j++) {
      row[j] /= A[k][k];
      total += row[j];
    }
  }
  return Number.isFinite(total) ? B : undefined;
}

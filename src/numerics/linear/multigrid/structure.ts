/** What multigrid reads from a matrix before it makes any level. */
import type { SparseRows } from "../sparse-rows.ts";

/** With fewer nodes than this, incomplete factors alone are as fast. */
const LEAST_NODES = 8000;
/** A row is stiff if its sum is below this share of its largest entry, as in a step of diffusion far beyond the explicit limit. */
const STIFF = 0.02;
/** The share of the nodes that must have a stiff row. */
const STIFF_ROWS = 0.05;

export interface Structure {
  /** The unknowns of a node, which lie side by side. An unknown's place among them is its kind. */
  block: number;
  /** For each row, 1 if it is a condition or extrapolates a ghost, and 0 if it is an equation. */
  conditions: Int32Array;
}

/** For each kind, the factor that makes the largest entries of its columns 1 on average. It takes out the fields' own units. */
export function unitsOf({ columns, values, count, size }: SparseRows, block: number): Float64Array {
  const largest = new Float64Array(size);
  const totals = new Float64Array(block);
  for (let e = 0; e < count; e++) largest[columns[e]] = Math.max(largest[columns[e]], Math.abs(values[e]));
  for (let i = 0; i < size; i++) totals[i % block] += largest[i];
  return totals.map((total) => size / block / total);
}

/** Whether the matrix is large, and leaves a smooth error almost unseen. A mass matrix or a short step does not. */
export function needsMultigrid(matrix: SparseRows, { block }: Structure): boolean {
  const { size, starts, columns, values } = matrix;
  if (size < LEAST_NODES * block) return false;
  const units = unitsOf(matrix, block);
  const sums = new Float64Array(block);
  let stiff = 0;
  for (let i = 0; i < size; i++) {
    let largest = 0;
    for (let e = starts[i]; e < starts[i + 1]; e++) {
      const kind = columns[e] % block;
      sums[kind] += values[e] * units[kind];
      largest = Math.max(largest, Math.abs(values[e] * units[kind]));
    }
    let total = 0;
    for (let kind = 0; kind < block; kind++) {
      total += Math.abs(sums[kind]);
      sums[kind] = 0;
    }
    if (total < STIFF * largest) stiff++;
  }
  return stiff > (STIFF_ROWS * size) / block;
}

/** Projection on orthonormal vectors. */

import { inner } from "../../symbolic/lists.ts";
import { addRow } from "../algebra/dense.ts";

/** The share of a vector along each unit, and the rest. A second pass takes out what round-off has left of the first. */
export function orthogonalized(vector: readonly number[], units: readonly (readonly number[])[]) {
  const [rest, shares] = [[...vector], units.map(() => 0)];
  for (const [k, unit] of [...units.entries(), ...units.entries()]) {
    const share = inner(rest, unit);
    addRow(rest, -share, unit);
    shares[k] += share;
  }
  return { rest, shares };
}

/** The weights with which some columns come nearest to a target. A column that adds nothing to the earlier ones has none. */
export function leastSquares(columns: readonly number[][], target: readonly number[]): (number | undefined)[] {
  const basis: { k: number; unit: number[]; shares: number[]; length: number }[] = [];
  const units = () => basis.map(({ unit }) => unit);
  for (const [k, column] of columns.entries()) {
    const { rest, shares } = orthogonalized(column, units());
    const length = Math.sqrt(inner(rest, rest));
    if (length > 1e-9) basis.push({ k, unit: rest.map((entry) => entry / length), shares, length });
  }
  const left = orthogonalized(target, units()).shares;
  const weights: (number | undefined)[] = columns.map(() => undefined);
  for (const [i, { k, shares, length }] of [...basis.entries()].reverse()) {
    weights[k] = left[i] / length;
    for (const [j, share] of shares.entries()) left[j] -= (share * left[i]) / length;
  }
  return weights;
}

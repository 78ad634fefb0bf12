/** Projection on orthonormal vectors. */
import { addRow } from "../algebra/dense.ts";

export function inner(a: readonly number[], b: readonly number[]): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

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

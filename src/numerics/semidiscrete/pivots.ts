/** Chooses the coefficients that the algebraic rows determine. */
import { InputError } from "../errors.ts";
import { largestOf } from "../linear/vectors.ts";
import { addTo, type Row } from "./matrix.ts";

export const noOde = () =>
  new InputError(
    "the conditions and constraints do not determine the values that have no equation in time, so this is no ODE.",
    "Take another space, or a scheme's own steps.",
  );

/** The column of the largest entry, or -1. */
export const heaviest = (row: Row, weight = (_column: number) => 1): number =>
  [...row].reduce(
    (best, [column, value]) =>
      Math.abs(value) / weight(column) > best.size ? { column, size: Math.abs(value) / weight(column) } : best,
    { column: -1, size: 0 },
  ).column;

/** A column for each row, by Gaussian elimination. Those with the least mass go first, since M must keep its rank. */
export function pivotsOf(rows: readonly Row[], masses: Float64Array): number[] {
  const enough = masses.filter((mass) => !mass).length >= rows.length;
  const floor = Number.EPSILON ** 2 * largestOf(masses);
  const earlier = new Map<number, { order: number; row: Row }>();
  for (const [order, given] of rows.entries()) {
    const row = new Map([...given].filter(([column]) => !enough || !masses[column]));
    for (;;) {
      let first = { column: -1, order, row };
      for (const column of row.keys()) {
        const other = earlier.get(column);
        if (other && other.order < first.order) first = { column, ...other };
      }
      if (first.column < 0) break;
      const factor = (row.get(first.column) ?? 0) / (first.row.get(first.column) ?? 1);
      for (const [column, value] of first.row) addTo(row, column, -factor * value);
      row.delete(first.column);
    }
    const pivot = heaviest(row, (column) => masses[column] + floor);
    if (pivot < 0) throw noOde();
    earlier.set(pivot, { order, row });
  }
  return [...earlier.keys()];
}

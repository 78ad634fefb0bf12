/** Arrays on a product of axes, which hold their entries with the first axis running fastest. */

/** Indices along one axis, each with its weight. */
export type Entries = readonly (readonly [index: number, weight: number])[];

/** The weights along an axis that is not there. */
const NO_AXIS: Entries = [[0, 1]];
/** A sum this much smaller than its terms is what round-off leaves of a zero. */
const CANCELLED = 1e-13;

export const productOf = (counts: readonly number[]): number => counts.reduce((a, b) => a * b, 1);

/** The index along each axis of one entry of an array. */
export const indicesOf = (entry: number, counts: readonly number[]): number[] =>
  counts.map((count, axis) => Math.floor(entry / productOf(counts.slice(0, axis))) % count);

/** The array whose entries depend on the index along one axis alone. */
export function spread(axis: number, counts: readonly number[], valueAt: (index: number) => number): Float64Array {
  const stride = productOf(counts.slice(0, axis));
  const slab = stride * counts[axis];
  const all = new Float64Array(productOf(counts));
  for (let j = 0; j < counts[axis]; j++) all.fill(valueAt(j), j * stride, (j + 1) * stride);
  for (let first = slab; first < all.length; first += slab) all.copyWithin(first, 0, slab);
  return all;
}

/** The array of the products of one factor from each axis. */
export const outerProduct = (factors: readonly ArrayLike<number>[]): Float64Array =>
  factors.reduce<Float64Array>(
    (inner, outer) =>
      new Float64Array(inner.length * outer.length).map(
        (_, i) => inner[i % inner.length] * outer[Math.floor(i / inner.length)],
      ),
    Float64Array.of(1),
  );

/**
 * Whether the weights add up to zero, as those of a derivative do. Such weights are large, so they are applied to
 * differences of the values, which keeps them from magnifying round-off.
 */
export function sumsToZero(entries: Entries): boolean {
  if (entries.length === 1) return false;
  let total = 0;
  let size = 0;
  for (let e = 0; e < entries.length; e++) {
    total += entries[e][1];
    size += Math.abs(entries[e][1]);
  }
  return Math.abs(total) <= CANCELLED * size;
}

/** The sum of an array under the product of some weights along each axis. `counts` are its lengths along the axes. */
export function weightedSum(
  values: ArrayLike<number>,
  counts: readonly number[],
  x: Entries,
  y = NO_AXIS,
  z = NO_AXIS,
): number {
  if (!(x.length && y.length && z.length)) return 0;
  const width = counts[0];
  const height = counts.length > 1 ? counts[1] : 1;
  const onDifferences = sumsToZero(x) || sumsToZero(y) || sumsToZero(z);
  const reference = onDifferences ? values[x[0][0] + width * (y[0][0] + height * z[0][0])] : 0;
  let total = 0;
  for (let c = 0; c < z.length; c++) {
    for (let b = 0; b < y.length; b++) {
      const line = width * (y[b][0] + height * z[c][0]);
      for (let a = 0; a < x.length; a++) total += x[a][1] * y[b][1] * z[c][1] * (values[line + x[a][0]] - reference);
    }
  }
  return total;
}

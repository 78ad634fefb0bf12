/** A pivot this small, in a matrix whose rows are scaled to 1, is round-off. */
const SINGULAR = 1e-14;
/** The diagonal stays the pivot unless it is this much smaller than the best; swaps widen the rows. */
const PIVOT_THRESHOLD = 0.25;
/** How much larger than the matrix its factors may grow where there is no pivoting. */
export const PIVOT_GROWTH = 64;
/** A solve without pivoting leaves a pivot this small to be judged by one with it. */
export const DOUBTFUL_PIVOT = 1e-11;
/** An entry of the factors that is this small changes no solution. Most that join the halves of a folded ring are. */
const NEGLIGIBLE = 1e-25;

/** How a linear solve has ended. */
export type Outcome = "solved" | "singular" | "not finite";

/** The place of an index of a ring in the order 0, n - 1, 1, n - 2, ..., which makes a periodic band a plain one of twice the width. */
export function foldedIndex(index: number, period: number): number {
  const i = ((index % period) + period) % period;
  return 2 * i < period ? 2 * i : 2 * (period - i) - 1;
}

/**
 * LU factors of a band matrix, with row scaling and threshold pivoting. The work follows the extent
 * of each row, so a few wide boundary rows do not slow the interior.
 */
export class BandLU {
  /** Entry (i, j) is at i * stride + lower + j. Rows have room for the fill of pivoting. */
  readonly entries: Float64Array;
  readonly stride: number;
  private readonly scale: Float64Array;
  private readonly pivots: Int32Array;
  private readonly lastColumn: Int32Array;
  private readonly lastRow: Int32Array;
  private size = 0;

  constructor(
    capacity: number,
    readonly lower: number,
    private readonly upper: number,
  ) {
    this.stride = 2 * lower + upper;
    this.entries = new Float64Array(capacity * (this.stride + 1));
    this.scale = new Float64Array(capacity);
    this.pivots = new Int32Array(capacity);
    this.lastColumn = new Int32Array(capacity);
    this.lastRow = new Int32Array(capacity);
  }

  /** For a small, full matrix. */
  static dense(size: number): BandLU {
    return new BandLU(size, size - 1, size - 1);
  }

  /** Adds to entry (i, j) of the matrix that is to be factored. */
  add(i: number, j: number, value: number): void {
    this.entries[i * this.stride + this.lower + j] += value;
  }

  /**
   * Factors the leading `size` rows in place. Returns the column whose pivot is `negligible`, or -1. The rows from
   * `settled` on keep their places unless the factors would grow too much.
   */
  factor(size: number, negligible = SINGULAR, settled = size): number {
    const { entries: a, stride, lower, pivots, lastColumn, lastRow } = this;
    this.size = size;
    this.scaleRows();
    for (let k = 0, bottom = 0; k < size; k++) {
      bottom = Math.max(bottom, lastRow[k]);
      lastRow[k] = bottom;
      const top = k * stride + lower;
      let pivot = k;
      let largest = Math.abs(a[top + k]) / PIVOT_THRESHOLD;
      for (let i = k + 1; i <= bottom; i++) {
        const candidate =
          Math.abs(a[i * stride + lower + k]) * (i < settled ? 1 : 1 / (PIVOT_GROWTH * PIVOT_THRESHOLD));
        if (candidate > largest) {
          largest = candidate;
          pivot = i;
        }
      }
      pivots[k] = pivot;
      if (pivot !== k) this.swap(k, pivot);
      if (!(Math.abs(a[top + k]) > negligible)) return k;
      const inverse = 1 / a[top + k];
      const last = lastColumn[k];
      a[top + k] = inverse;
      for (let i = k + 1; i <= bottom; i++) {
        const row = i * stride + lower;
        const multiplier = a[row + k] * inverse;
        a[row + k] = multiplier;
        if (multiplier === 0) continue;
        for (let j = k + 1; j <= last; j++) a[row + j] -= multiplier * a[top + j];
        if (lastColumn[i] < last) lastColumn[i] = last;
      }
    }
    return -1;
  }

  /** Overwrites the right-hand side with the solution. */
  solve(b: Float64Array): void {
    this.forward(b);
    this.backward(b);
  }

  /** Solves for `bundlesOf` lines side by side. Unknown i of a line lies at `offsets[i]` from its first node. */
  solveLines(b: Float64Array, offsets: Int32Array, bundles: Int32Array, across: number): void {
    const { entries: a, stride, lower, pivots, lastRow, lastColumn, scale, size } = this;
    // independent
    for (let bundle = 0; bundle < bundles.length; bundle += 2) {
      const first = bundles[bundle];
      const end = first + across * bundles[bundle + 1];
      for (let i = 0; i < size; i++) combine(b, first + offsets[i], end + offsets[i], across, scale[i], 0, 0);
      for (let k = 0; k < size; k++) {
        for (let line = first; pivots[k] !== k && line < end; line += across) {
          const value = b[line + offsets[pivots[k]]];
          b[line + offsets[pivots[k]]] = b[line + offsets[k]];
          b[line + offsets[k]] = value;
        }
        for (let i = k + 1; i <= lastRow[k]; i++) {
          const multiplier = a[i * stride + lower + k];
          combine(b, first + offsets[i], end + offsets[i], across, 1, multiplier, offsets[k] - offsets[i]);
        }
      }
      for (let k = size - 1; k >= 0; k--) {
        const row = k * stride + lower;
        for (let j = lastColumn[k]; j > k; j--)
          combine(b, first + offsets[k], end + offsets[k], across, 1, a[row + j], offsets[j] - offsets[k]);
        combine(b, first + offsets[k], end + offsets[k], across, a[row + k], 0, 0);
      }
    }
  }

  /** The last column of row i of the upper factor. */
  extent(i: number): number {
    return this.lastColumn[i];
  }

  /** The first half of `solve`: applies the scales, the swaps and the lower factor. */
  forward(b: Float64Array): void {
    const { entries: a, stride, lower, pivots, lastRow, scale, size } = this;
    for (let i = 0; i < size; i++) b[i] *= scale[i];
    for (let k = 0; k < size; k++) {
      const value = b[pivots[k]];
      b[pivots[k]] = b[k];
      b[k] = value;
      for (let i = k + 1, bottom = lastRow[k]; i <= bottom; i++) b[i] -= a[i * stride + lower + k] * value;
    }
  }

  /** The second half: back substitution with the upper factor. */
  backward(b: Float64Array): void {
    const { entries: a, stride, lower, lastColumn, size } = this;
    for (let k = size - 1; k >= 0; k--) {
      const row = k * stride + lower;
      let value = b[k];
      for (let j = lastColumn[k]; j > k; j--) value -= a[row + j] * b[j];
      b[k] = value * a[row + k];
    }
  }

  /** Scales the largest entry of each row to 1, and notes how far its nonzero entries reach. */
  private scaleRows(): void {
    const { entries: a, stride, lower, upper, lastColumn, lastRow, scale, size } = this;
    for (let i = 0; i < size; i++) {
      const row = i * stride + lower;
      let first = Math.max(i - lower, 0);
      let last = Math.min(i + upper, size - 1);
      while (first < i && a[row + first] === 0) first++;
      while (last > i && a[row + last] === 0) last--;
      let largest = 0;
      for (let j = first; j <= last; j++) largest = Math.max(largest, Math.abs(a[row + j]));
      const factor = largest > 0 ? 1 / largest : 1;
      for (let j = first; j <= last; j++) a[row + j] *= factor;
      scale[i] = factor;
      lastColumn[i] = last;
      lastRow[i] = i;
      lastRow[first] = i;
    }
  }

  private swap(k: number, i: number): void {
    const { entries: a, stride, lower, lastColumn } = this;
    const last = Math.max(lastColumn[k], lastColumn[i]);
    for (let j = k; j <= last; j++) {
      const value = a[k * stride + lower + j];
      a[k * stride + lower + j] = a[i * stride + lower + j];
      a[i * stride + lower + j] = value;
    }
    lastColumn[k] = last;
    lastColumn[i] = last;
  }
}

/** Scales one value in each line of a bundle, and subtracts a multiple of the value that lies `apart` from it. */
function combine(b: Float64Array, from: number, to: number, by: number, scale: number, less: number, apart: number) {
  if (scale === 1 && Math.abs(less) < NEGLIGIBLE) return;
  // independent
  for (let i = from; i < to; i += by) b[i] = scale * b[i] - less * b[i + apart];
}

/** Adds to entry `at` of a row of a band as much as its largest entry, or `ifEmpty`, and returns what was added. */
export function addPin(row: Float64Array, at: number, ifEmpty = 0): number {
  const most = Math.max(...row.map(Math.abs)) || ifEmpty;
  const weight = row[at] < 0 ? -most : most;
  row[at] += weight;
  return weight;
}

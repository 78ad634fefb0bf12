/** Chooses a coarse level from the entries of a matrix alone, after Ruge and Stüben (1987). Diagonals must be positive. */
import { SparseRows } from "../sparse-rows.ts";

/** A row depends on the unknowns whose entries are this share of its most negative one. No regular stencil has just this ratio. */
const STRONG = 0.27;
/** A row whose sum is this share of its diagonal has no smooth error, so it is left to the smoother. */
const DOMINANT = 0.3;
/** As multiples of a row's threshold: the entries that it depends on most, and those that it all but ignores. */
const [MOST, FAINT] = [3, 0.1];
/** A row of more entries than this gets no `bridge`. */
const WIDE = 16;
/** The marks of an unknown that is not yet placed, and of one that is not on the coarse level. */
const [OPEN, FINE] = [-2, -1];

export interface Transfer {
  /** From the coarse unknowns to all, and from all the residuals to the coarse ones. */
  interpolation: SparseRows;
  restriction: SparseRows;
}

/** For each row, the value below which its entries are strong. */
function thresholdsOf({ size, starts, columns, values }: SparseRows): Float64Array {
  const thresholds = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    let least = 0;
    let diagonal = 0;
    let sum = 0;
    for (let e = starts[i]; e < starts[i + 1]; e++) {
      sum += values[e];
      if (columns[e] === i) diagonal = values[e];
      else if (values[e] < least) least = values[e];
    }
    thresholds[i] = least < 0 && diagonal > 0 && sum < DOMINANT * diagonal ? STRONG * least : -Infinity;
  }
  return thresholds;
}

/** The index of each unknown on the coarse level, or FINE. Taking them in order keeps the coarse level of a grid regular. */
function split(matrix: SparseRows, thresholds: Float64Array): [places: Int32Array, count: number] {
  const { size, starts, columns, values } = matrix;
  const places = new Int32Array(size).fill(OPEN);
  // The second pass takes those that a coarse unknown depends on, if they do not depend on it in turn.
  for (let pass = 0; pass < 2; pass++) {
    for (let i = 0; i < size; i++) {
      if (places[i] !== (pass ? FINE : OPEN)) continue;
      let served = thresholds[i] === -Infinity;
      for (let e = starts[i]; e < starts[i + 1] && !served; e++)
        served = values[e] < thresholds[i] && places[columns[e]] >= 0;
      places[i] = served ? FINE : 0;
      for (let e = starts[i]; e < starts[i + 1] && !served; e++)
        if (values[e] < thresholds[i] && places[columns[e]] === OPEN) places[columns[e]] = FINE;
    }
  }
  bridge(matrix, thresholds, places);
  let count = 0;
  for (let i = 0; i < size; i++) if (places[i] >= 0) places[i] = count++;
  return [places, count];
}

/**
 * Where a fine unknown depends most on another, which all but ignores the coarse ones of the first, that other becomes
 * coarse. This happens at the corners of a jump. Wide rows have enough to go by, and would only grow wider.
 */
function bridge({ size, starts, columns, values }: SparseRows, thresholds: Float64Array, places: Int32Array): void {
  const serves = new Int32Array(size).fill(-1);
  for (let i = 0; i < size; i++) {
    if (places[i] >= 0 || starts[i + 1] - starts[i] > WIDE) continue;
    for (let e = starts[i]; e < starts[i + 1]; e++)
      if (values[e] < thresholds[i] && places[columns[e]] >= 0) serves[columns[e]] = i;
    for (let e = starts[i]; e < starts[i + 1]; e++) {
      const k = columns[e];
      if (places[k] >= 0 || !(values[e] < MOST * thresholds[i]) || thresholds[k] === -Infinity) continue;
      let shares = false;
      for (let f = starts[k]; f < starts[k + 1] && !shares; f++)
        shares = serves[columns[f]] === i && values[f] < FAINT * thresholds[k];
      if (shares) continue;
      places[k] = 0;
      serves[k] = i;
    }
  }
}

/**
 * A fine unknown is interpolated by solving its own row, in which each other fine unknown stands for a mean of the coarse
 * ones that the two share. So the weights follow a coefficient that jumps.
 *
 * The restriction is not the transpose of that, which would suit only a symmetric matrix: an uneven mesh or a side scales
 * the rows unevenly. Each weight is multiplied by the ratio of the two entries that join its unknowns, which undoes any scaling.
 */
export function transferOf(matrix: SparseRows): Transfer {
  const { size, starts, columns, values } = matrix;
  const thresholds = thresholdsOf(matrix);
  const [places, count] = split(matrix, thresholds);
  const interpolation = new SparseRows(size);
  const ratios = new SparseRows(size);
  /** Where each coarse unknown stands in the row being written. */
  const slots = new Int32Array(size).fill(-1);
  for (let i = 0; i < size; i++) {
    const first = interpolation.count;
    if (places[i] >= 0) {
      interpolation.push(places[i], 1);
      ratios.push(places[i], 1);
    } else {
      for (let e = starts[i]; e < starts[i + 1]; e++) {
        const j = columns[e];
        if (places[j] < 0 || !(values[e] < thresholds[i])) continue;
        slots[j] = interpolation.count;
        interpolation.push(places[j], values[e]);
        ratios.push(places[j], Math.max(matrix.entry(j, i) / values[e], 0));
      }
      const weights = interpolation.values;
      let sum = 0;
      for (let e = starts[i]; e < starts[i + 1]; e++) {
        const k = columns[e];
        sum += values[e];
        if (slots[k] >= first || !(values[e] < thresholds[i])) continue;
        let shared = 0;
        for (let f = starts[k]; f < starts[k + 1]; f++)
          if (slots[columns[f]] >= first && values[f] < 0) shared += values[f];
        for (let f = starts[k]; shared < 0 && f < starts[k + 1]; f++)
          if (slots[columns[f]] >= first && values[f] < 0)
            weights[slots[columns[f]]] += (values[e] * values[f]) / shared;
      }
      // All other entries go to the diagonal, so a row that sums to zero interpolates a constant exactly.
      let total = 0;
      for (let e = first; e < interpolation.count; e++) total += weights[e];
      for (let e = first; e < interpolation.count; e++) {
        weights[e] /= total - Math.max(sum, 0);
        ratios.values[e] *= weights[e];
      }
    }
    interpolation.starts[i + 1] = ratios.starts[i + 1] = interpolation.count;
  }
  return { interpolation: interpolation.trim(), restriction: ratios.transposed(count) };
}

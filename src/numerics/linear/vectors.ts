/** The largest magnitude of some values, or of their differences from others. A NaN among them makes it NaN. */
export function largestOf(values: Float64Array, less?: Float64Array): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) {
    // A branch that is seldom taken is faster here than `Math.max`.
    const size = Math.abs(less ? values[i] - less[i] : values[i]);
    if (!(size <= most || Number.isNaN(most))) most = size;
  }
  return most;
}

/** The largest magnitude of values that hold no NaN, found faster: this loop gets vectors in C, and fewer checks in JavaScript. */
export function largestFinite(values: Float64Array): number {
  const quarter = values.length >> 2;
  let most = 0;
  for (let i = 0; i < quarter; i++) {
    const a = Math.abs(values[i]);
    const b = Math.abs(values[i + quarter]);
    const c = Math.abs(values[i + 2 * quarter]);
    const d = Math.abs(values[i + 3 * quarter]);
    if (a > most) most = a;
    if (b > most) most = b;
    if (c > most) most = c;
    if (d > most) most = d;
  }
  for (let i = 4 * quarter; i < values.length; i++) most = Math.max(most, Math.abs(values[i]));
  return most;
}

export function dotProduct(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

export function addMultiple(to: Float64Array, weight: number, from: Float64Array): void {
  // independent
  for (let j = 0; j < to.length; j++) to[j] += weight * from[j];
}

/** By bisection, the first index at which a test holds that holds from some index on; or `length` if there is none. */
export function firstWhere(length: number, holds: (index: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high; ) {
    const middle = (low + high) >> 1;
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The first index at which a rising list has reached x. */
export const firstFrom = (sorted: Float64Array, x: number): number =>
  firstWhere(sorted.length, (i) => !(sorted[i] < x));

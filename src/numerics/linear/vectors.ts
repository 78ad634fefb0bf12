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

export function dotProduct(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

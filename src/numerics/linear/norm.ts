/** The largest magnitude of some values, or of their difference from others. A NaN among them makes it NaN. */
export function largestOf(values: Float64Array, less?: Float64Array): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) most = Math.max(most, Math.abs(less ? values[i] - less[i] : values[i]));
  return most;
}

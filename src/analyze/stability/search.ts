/** The search for the longest stable step, whichever analysis or experiment says what is stable. */
import type { Grid } from "../grid.ts";

/** Growth per step below this is the round-off of a repeated eigenvalue. */
export const NOISE = 1e-6;

/** A step resolves the equation's own growth if dt times the rate of that growth is at most this. */
export const RESOLVED = 0.5;

/** Growth does harm once it doubles an error over the run, or is plain in a single step. This is its logarithm for a step. */
export const harmless = ({ dt, span }: Pick<Grid, "dt" | "span">, noise = NOISE): number =>
  Math.max(noise, Math.min(0.01, (Math.LN2 * dt) / span));

type Test = (dt: number) => boolean;

/** The dt at which `stable` turns false, between one where it holds and one where it does not. */
export function bisect(stable: Test, from: number, to: number, rounds: number): number {
  let [low, high] = [from, to];
  for (let i = 0; i < rounds; i++) {
    const middle = Math.sqrt(low * high);
    if (stable(middle)) low = middle;
    else high = middle;
  }
  return low;
}

/** The first stable step as an unstable one is halved again and again. There is none if they come below `shortest`. */
export function halvedBelow(stable: Test, unstable: number, shortest: number): number | undefined {
  for (let dt = unstable / 2; ; dt /= 2) {
    if (stable(dt)) return dt;
    if (dt < shortest) return undefined;
  }
}

/** The longest stable step below an unstable one, if there is one above `shortest`. */
export function limitBelow(stable: Test, unstable: number, shortest: number, rounds: number): number | undefined {
  const low = halvedBelow(stable, unstable, shortest);
  return low && bisect(stable, low, 2 * low, rounds);
}

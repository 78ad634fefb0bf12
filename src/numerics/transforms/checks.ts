/** What an emitted spectral solver checks as it goes. */
import { InputError, RunError } from "../errors.ts";

const MAX_REPEATS = 1e10;

export function requireFinite(t: number, values: Float64Array, started: boolean): void {
  let zero = 0;
  for (let j = 0; j < values.length; j++) zero += 0 * values[j];
  if (zero === 0) return;
  throw new RunError(
    t,
    started
      ? "the step gave a value that is not finite. Likely causes: an unstable step (try a smaller dt), a solution that blows up, or a function outside its domain."
      : "the initial values are not finite. Check that the data are defined at every node.",
    started ? "blow-up" : "failed",
  );
}

export function repeats(count: number): number {
  if (Number.isInteger(count) && count >= 0 && count <= MAX_REPEATS) return count;
  throw new InputError(
    `steps cannot be repeated ${count} times.`,
    "Set the scheme's parameters to give a whole number.",
  );
}

export function requireThat(holds: boolean, reason: string): void {
  if (!holds) throw new InputError(reason, "Use another scheme, or other parameters.");
}

/** Repeats `step` until it says that it is done, `limit` times at most. The time stays `t`, which it yields after each. */
export function* iterateUntil(
  t: number,
  limit: number,
  step: () => boolean,
  state: () => Record<string, number>,
): Iterable<number> {
  for (let count = repeats(limit); count > 0; count--) {
    const done = step();
    yield t;
    if (done) return;
  }
  const values = Object.entries(state()).map(([name, value]) => `${name} = ${Number(value.toPrecision(4))}`);
  throw new RunError(
    t,
    `no steady state was reached in ${limit} steps (${values.join(", ")}). Allow more steps or a looser tolerance, or start from another guess.`,
    "no-convergence",
  );
}

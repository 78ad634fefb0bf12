import { RunError, resultOrFailure } from "../errors.ts";
import type { Front, Model } from "../module/model.ts";
import { inTurn } from "./in-turn.ts";

const MAX_TRIALS = 60;

/**
 * Finds, by the secant method, the step that takes the front to the mesh's last knot, and leaves the next level
 * computed with it. `speed` is the front's speed at the current level.
 */
export function findFrontStep({ axes, stages }: Model, front: Front, t: number, speed: number): number {
  const fail = (reason: string) => new RunError(t, `${reason} This method needs a front that recedes steadily.`);
  if (!(speed < 0)) throw fail(`the front has speed ${speed}.`);
  let dt = -axes[0].mesh.h / speed;
  let previous = 0;
  let previousMismatch = Number.NaN;
  for (let trial = 0; trial < MAX_TRIALS; trial++) {
    const mismatch = mismatchAfter(stages, front, t, dt);
    if (!Number.isFinite(mismatch)) {
      // The trial went past the time up to which the data are defined.
      dt = (dt + previous) / 2;
      continue;
    }
    const change = previous ? (mismatch * (dt - previous)) / (mismatch - previousMismatch) : 0.05 * dt;
    if (mismatch === 0 || Math.abs(change) <= 1e-13 * dt || Math.abs(dt - previous) <= 1e-11 * dt) return dt;
    [previous, previousMismatch] = [dt, mismatch];
    dt -= change;
    if (!(dt > 0 && Number.isFinite(dt))) break;
  }
  throw fail("no positive time step brings the front to the next knot.");
}

function mismatchAfter(stages: Model["stages"], front: Front, t: number, dt: number): number {
  const failure = resultOrFailure(() => inTurn(...stages).solve(t, dt));
  return failure instanceof RunError ? Number.NaN : front.mismatch(t + dt);
}

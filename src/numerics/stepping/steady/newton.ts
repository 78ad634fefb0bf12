/** A steady state by Newton's method, with damping. */
import {
  CONVERGED,
  ENDLESS,
  fastestTime,
  type Level,
  largestShare,
  minus,
  NUDGE,
  plus,
  STALLED,
  type Trials,
} from "./trials.ts";

const [MAX_ITERATIONS, LEAST_DAMPING] = [60, 1 / 64];
/** A linear problem is solved at once, and further corrections only mend round-off. */
const REFINEMENTS = 8;

/** Undefined if the iteration fails, or if the state that it finds is not the only one nearby. */
export function byNewton(trials: Trials, guess: Level): Level | undefined {
  let [level, next] = [guess, trials.step(guess, ENDLESS)];
  for (let iteration = 0; next && iteration < (trials.linear ? REFINEMENTS : MAX_ITERATIONS); iteration++) {
    const [sizes, correction] = [trials.sizes(level, next), minus(next, level)];
    const change = largestShare(correction, sizes);
    let [damping, following] = [2, Number.POSITIVE_INFINITY];
    // The next correction is the measure of progress, since it needs no scale for the equations. Far from the state,
    // those of an exponential term stay of one size.
    for (const from = level; !(following <= 1.1 * change || (change < STALLED && following < STALLED)); ) {
      damping /= 2;
      if (damping < (trials.linear ? 1 : LEAST_DAMPING)) return undefined;
      level = plus(from, damping, correction);
      next = trials.step(level, ENDLESS);
      following = largestShare(next && minus(next, level), sizes);
    }
    if (!(next && (following <= CONVERGED || (following < STALLED && following >= 0.9 * change)))) continue;
    const nudge = Math.max(NUDGE, 1e3 * following);
    return isIsolated(trials, next, nudge) && isAtRest(trials, next) ? next : undefined;
  }
  return undefined;
}

/** Whether Newton's method undoes a disturbance. Near one of a family of states the Jacobian is singular, and it does not. */
function isIsolated(trials: Trials, state: Level, nudge: number): boolean {
  let left: Level | undefined = trials.noise(state, nudge, 2);
  for (let round = 0; left && round < 2; round++) {
    left = trials.remainder(state, left, ENDLESS, state);
    if (largestShare(left, trials.sizes(state)) < nudge / 10) return true;
  }
  return false;
}

/** Integrals and lumped unknowns are frozen in a solve, and an endless step may swamp them. So a modest one must agree. */
function isAtRest(trials: Trials, state: Level): boolean {
  if (!trials.nonlocal) return true;
  const next = trials.step(state, trials.cells ** 2 * fastestTime(trials, state));
  return largestShare(next && minus(next, state), trials.sizes(state)) < STALLED / 1e3;
}

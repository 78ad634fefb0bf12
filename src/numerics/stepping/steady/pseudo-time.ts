/** A steady state by backward Euler steps that grow ever longer, with Newton's method tried again along the way. */
import { largestOf } from "../../linear/vectors.ts";
import { byNewton } from "./newton.ts";
import {
  CONVERGED,
  failure,
  fastestTime,
  type Level,
  largestShare,
  meanShare,
  minus,
  NUDGE,
  plus,
  STALLED,
  survival,
  type Trials,
} from "./trials.ts";

const MAX_ROUNDS = 400;
/** The error that is allowed to a step in pseudo-time, which need only stay near the path. */
const STRAY = 0.02;
/** The shortest and the longest step, in units of the fastest time on the grid. A longer one is all round-off. */
const [SHORTEST, LONGEST] = [1e-12, 1e12];
/** A velocity that stays the same through this many steps, each several times the last, is a drift. */
const DRIFTING = 5;

export interface Found {
  level: Level;
  /** The state is one of a family. */
  free?: boolean;
  /** The share of their terms that the equations leave over. */
  imbalance?: number;
}

/** The level at which the solution moves on at one `velocity`, taken back to where that drift would have started. */
interface Drift {
  level: Level;
  velocity: Level;
  /** How far the level was from moving so. */
  miss: number;
}

/** Throws where the solution blows up, drifts for ever, or does not settle. */
export function byPseudoTime(trials: Trials): Found {
  const { cells } = trials;
  const fastest = fastestTime(trials, trials.guess);
  let [level, dt, elapsed] = [trials.guess, fastest, 0];
  /** The relative change in the last step. */
  let previous = Number.NaN;
  /** The step at which Newton's method was last tried. */
  let tried = 0;
  /** The steps in a row that have kept one velocity, and whether the fast modes had died out before those. */
  let [streak, relaxed] = [0, false];
  let velocity: Level | undefined;
  let drift: Drift | undefined;
  for (let round = 0; round < MAX_ROUNDS && dt > SHORTEST * fastest && dt < LONGEST * fastest; round++) {
    const whole = trials.step(level, dt);
    // A linear problem has no other state to stray to.
    const half = trials.linear ? undefined : trials.step(level, dt / 2);
    const next = trials.linear ? whole : half && trials.step(half, dt / 2);
    const sizes = trials.sizes(level, next ?? level);
    const error = largestShare(whole && next && minus(whole, next), sizes);
    if (!next || error > STRAY) {
      if (streak >= DRIFTING && !next) break;
      dt /= 4;
      continue;
    }
    const moved = minus(next, level);
    const change = largestShare(moved, sizes);
    // How far the step has strayed from the last velocity
    const turn = largestShare(velocity && plus(moved, -dt, velocity), sizes);
    [level, elapsed, velocity] = [next, elapsed + dt, moved.map((values) => values.map((value) => value / dt))];
    const settled = change < STALLED && change <= (CONVERGED * dt) / fastest && !(change < previous / 2);
    if (settled || (change < Math.min(previous, STRAY) && dt > 30 * tried)) {
      const found = !trials.linear && byNewton(trials, level);
      if (found) return { level: found };
      // The matrix of a field may be singular although the whole is not, as where an integral holds the field in place.
      const [state, long] = [level, Math.max(dt, cells ** 2 * fastest)];
      if (settled) return { level, free: ![1, 30, 1e3].some((times) => survival(trials, state, times * long) < 0.02) };
      tried = dt;
    }
    if (turn < 0.01 * change) {
      if (!(streak && drift && drift.miss <= turn))
        drift = { level: plus(level, -elapsed, velocity), velocity, miss: turn };
      streak++;
      if (trials.linear && streak >= DRIFTING && relaxed) break;
    } else if (streak >= DRIFTING && dt > 1e-3 * LONGEST * fastest) break;
    else [streak, relaxed] = [0, dt > cells * fastest];
    // Longer steps than those that converge fast would only add round-off.
    if (!(change < previous / 20)) dt *= Math.min(trials.linear ? 10 : 4, Math.sqrt(STRAY / 2 / error));
    previous = change;
  }
  if (drift && streak >= DRIFTING) return balanced(trials, drift, fastest);
  const grown = Math.max(...level.map((values) => largestOf(values)));
  const fate =
    dt <= SHORTEST * fastest || grown > 1e30 ? "blows up, or leaves the domain of a function" : "does not settle";
  throw failure(
    `no steady state was found. Newton's method fails from the first guess, and when followed in time the solution ${fate}. There may be none for these parameters; or else give a closer guess under \`initial\`, or more cells.`,
  );
}

/** Data that balance exactly are left with a slight drift by the error of the grid. That is no more than the share of a cell. */
function balanced(trials: Trials, { level, velocity }: Drift, dt: number): Found {
  const sizes = trials.sizes(level).fill(1);
  const swelling = level.map((values) => values.map((value) => NUDGE * value));
  const left = trials.response(level, swelling, dt);
  const imbalance = (meanShare(velocity, sizes) * NUDGE * dt) / meanShare(left && minus(left, swelling), sizes);
  if (imbalance < 2 / trials.cells) return { level, free: true, imbalance };
  throw failure(
    "there is no steady state: the sources and the fluxes through the sides do not balance, so the solution drifts for ever. Balance them, or give a value on a side.",
  );
}

/**
 * The search for a steady state. Newton's method comes first, with damping. Where that fails the equations are followed in
 * time with ever longer steps, as in the pseudo-transient continuation of Kelley and Keyes (1998).
 */
import { RunError } from "../errors.ts";
import { largestOf } from "../linear/vectors.ts";
import type { Model } from "../module/model.ts";
import { type Archive, enlist } from "../state/archive.ts";
import { ENDLESS, type Level, largestShare, meanShare, minus, plus, Trials } from "./trials.ts";

const [MAX_ITERATIONS, LEAST_DAMPING, MAX_ROUNDS] = [60, 1 / 64, 400];
/** A linear problem is solved at once, and further corrections only mend round-off. */
const REFINEMENTS = 8;
const CONVERGED = 1e-13;
/** A correction this small that no longer shrinks is round-off. */
const STALLED = 1e-6;
/** The share of a field by which it is disturbed. */
const NUDGE = 1e-5;
/** The error that is allowed to a step in pseudo-time, which need only stay near the path. */
const STRAY = 0.02;
/** The shortest and the longest step, in units of the fastest time on the grid. A longer one is all round-off. */
const [SHORTEST, LONGEST] = [1e-12, 1e12];
/** A velocity that stays the same through this many steps, each several times the last, is a drift. */
const DRIFTING = 5;

const brief = (value: number) => Number(value.toPrecision(2));
const failure = (reason: string) => new RunError(Number.NaN, reason, "no-convergence");

/** A state, if it is the only one nearby. */
function byNewton(trials: Trials, guess: Level): Level | undefined {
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

/** Integrals and lumped unknowns are held in a solve, and an endless step may swamp them. So a modest one must agree. */
function isAtRest(trials: Trials, state: Level): boolean {
  if (!trials.nonlocal) return true;
  const next = trials.step(state, trials.cells ** 2 * fastestTime(trials, state));
  return largestShare(next && minus(next, state), trials.sizes(state)) < STALLED / 1e3;
}

/** About the shortest time in which anything changes on the grid: that in which noise does. */
function fastestTime(trials: Trials, level: Level): number {
  const [noise, sizes] = [trials.noise(level, NUDGE, 0), trials.sizes(level)];
  let [short, long] = [1e-24, 1e24];
  // Even the shortest step makes the noise meet the conditions.
  const first = trials.response(level, noise, short);
  if (!first)
    throw failure(
      "no steady state was found, since the equations are singular or not finite at the first guess. Give another under `initial`.",
    );
  while (long > 40 * short) {
    const dt = Math.sqrt(short * long);
    const left = trials.response(level, noise, dt);
    if (meanShare(left && minus(left, first), sizes) < 0.1 * meanShare(first, sizes)) short = dt;
    else long = dt;
  }
  // Nothing moves on a guess at which the equations are degenerate, and then any unit is as good as another.
  return long === 1e24 ? 1 : 5 * short;
}

interface Found {
  level: Level;
  /** It is one of a family. */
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

function byPseudoTime(trials: Trials): Found {
  const { cells } = trials;
  const fastest = fastestTime(trials, trials.guess);
  let [level, dt, elapsed, previous, tried, streak] = [trials.guess, fastest, 0, Number.NaN, 0, 0];
  let relaxed = false;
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
      if (!(streak++ && drift && drift.miss <= turn))
        drift = { level: plus(level, -elapsed, velocity), velocity, miss: turn };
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

/** The share of a disturbance of a steady state that a step leaves. */
function survival(trials: Trials, level: Level, dt: number): number {
  const left = trials.remainder(level, trials.noise(level, NUDGE, 2), dt);
  return largestShare(left, trials.sizes(level)) / (3 * NUDGE);
}

/** Whether disturbances grow, at a rate within some decades of the slowest. Backward Euler shows that only with steps near it. */
function isUnstable(trials: Trials, level: Level): boolean {
  const sizes = trials.sizes(level);
  const lasts = (dt: number) => survival(trials, level, dt) > 0.1;
  let slowest = 1;
  while (slowest < 1e24 && lasts(slowest)) slowest *= 10;
  while (slowest > 1e-24 && !lasts(slowest / 10)) slowest /= 10;
  return [10, 100, 1e3, 1e4].some((shorter) => {
    let disturbance: Level | undefined = trials.noise(level, NUDGE, 0.3);
    for (let step = 0; disturbance && step < 12; step++) {
      const size = largestShare(disturbance, sizes);
      const scaled = plus(disturbance, NUDGE / size - 1, disturbance);
      disturbance = trials.remainder(level, scaled, slowest / shorter, level);
      if (step > 3 && largestShare(disturbance, sizes) < 1.02 * NUDGE) return false;
    }
    return Boolean(disturbance);
  });
}

class Search {
  private outcome?: Omit<Found, "level"> & { solves: number; vanishes: boolean };

  constructor(private readonly model: Model) {
    enlist(this);
  }

  archive(archive: Archive): void {
    [this.outcome] = archive.pass([this.outcome && { ...this.outcome }]);
  }

  *march(start: number): Generator<number> {
    const trials = new Trials(this.model);
    const direct = byNewton(trials, trials.guess);
    const { level, ...rest } = direct ? { level: direct } : byPseudoTime(trials);
    const vanishes = trials.guess.every((values, k) => largestOf(level[k]) <= 1e-12 * largestOf(values));
    trials.set(level);
    this.outcome = { ...rest, solves: trials.count, vanishes };
    yield start;
  }

  findings(): Record<string, number> {
    return { solves: this.outcome?.solves ?? 0 };
  }

  doubts(): string[] {
    if (!this.outcome) return [];
    const { free, imbalance = 0, vanishes } = this.outcome;
    const trials = new Trials(this.model);
    return [
      free &&
        "the steady state is not unique, as when no side holds a value. This is the one that the first guess comes to in time, so it keeps whatever the equations conserve.",
      imbalance > STALLED &&
        `the sources and the fluxes through the sides miss their balance by ${brief(imbalance)} of their size, which is left out. Unless that falls as the cells shrink, there is no steady state.`,
      vanishes &&
        "the steady state that was found is 0 everywhere. To look for another, change the guess under `initial`.",
      !free &&
        (this.model.steady?.evolves || !trials.linear) &&
        isUnstable(trials, trials.guess) &&
        "small disturbances of this steady state grow, so it would not last in time. Another guess under `initial` may find another state.",
    ].filter((doubt) => typeof doubt === "string");
  }
}

/** The model of a steady problem, with the search as its one step. Any other model stays as it is. */
export function withSearch(model: Model): Model {
  if (!model.steady) return model;
  const search = new Search(model);
  return {
    ...model,
    march: (start) => search.march(start),
    findings: () => search.findings(),
    doubts: () => search.doubts(),
  };
}

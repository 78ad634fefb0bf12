/** Trial steps of a model whose step is one Newton correction of backward Euler's. They never move its time. */
import { RunError } from "../../errors.ts";
import { largestOf } from "../../linear/vectors.ts";
import type { Model } from "../../module/model.ts";

/** The coefficients of each field. */
export type Level = readonly Float64Array[];

/** A step this long leaves nothing of the time derivative in any units, and so is Newton's for the steady equations. */
export const ENDLESS = 1e40;
/** A relative correction this small ends a search. */
export const CONVERGED = 1e-13;
/** A correction this small that no longer shrinks is round-off. */
export const STALLED = 1e-6;
/** The share of a field by which it is disturbed. */
export const NUDGE = 1e-5;
/** No field is measured against less than these shares of its first guess, and of the largest field. */
const [OF_GUESS, OF_OTHERS] = [1e-3, 1e-6];

export const failure = (reason: string) => new RunError(Number.NaN, reason, "no-convergence");

export const plus = (a: Level, factor: number, b: Level): Level =>
  a.map((values, k) => values.map((value, j) => value + factor * b[k][j]));

export const minus = (a: Level, b: Level): Level => plus(a, -1, b);

export class Trials {
  /** The linear systems that have been solved. */
  count = 0;
  readonly guess: Level;
  readonly linear: boolean;
  readonly nonlocal: boolean;
  /** Along the axis that has fewest. */
  readonly cells: number;
  private readonly floors: number[];

  constructor(private readonly model: Model) {
    this.guess = Array.from(model.fields.values(), ({ current }) => current.slice());
    this.linear = Boolean(model.steady?.linear);
    this.nonlocal = Boolean(model.steady?.nonlocal);
    this.cells = Math.min(...model.axes.map(({ mesh }) => mesh.cells));
    this.floors = this.guess.map((values) => OF_GUESS * largestOf(values));
  }

  /** The level after a step, or undefined if that fails. The model keeps the level that it had. */
  step(from: Level, dt: number): Level | undefined {
    const { stages, fields, time } = this.model;
    this.count++;
    this.set(from);
    try {
      for (const stage of stages) stage.solve(time[0], dt);
      return Array.from(fields.values(), ({ next }) => next.slice());
    } catch (error) {
      if (error instanceof RunError) return undefined;
      throw error;
    } finally {
      this.set(this.guess);
    }
  }

  set(level: Level): void {
    for (const [k, { current }] of [...this.model.fields.values()].entries()) current.set(level[k]);
  }

  /** What a change of each field is measured against, near these levels. */
  sizes(...levels: Level[]): number[] {
    const sizes = this.floors.map((floor, k) => Math.max(floor, ...levels.map((level) => largestOf(level[k]))));
    return sizes.map((size) => Math.max(size, OF_OTHERS * Math.max(...sizes)) || 1);
  }

  /** An irregular disturbance of up to this share of each field, about a mean of `bias` times that. A lumped one stays uniform. */
  noise(level: Level, share: number, bias: number): Level {
    const irregular = (j: number) => (Math.imul(j * j + 1, 0x85ebca6b) ^ Math.imul(j + 7, 0x9e3779b1)) / 2 ** 31;
    const lumped = Array.from(this.model.fields.keys(), (name) => this.model.steady?.nonlocal?.lumped.includes(name));
    return this.sizes(level).map((size, k) =>
      level[k].map((value, j) => share * (lumped[k] ? value : size * (bias + irregular(j + 101 * k)))),
    );
  }

  /** What a step makes of a disturbance of a level. */
  response(level: Level, disturbance: Level, dt: number): Level | undefined {
    const undisturbed = this.step(level, dt);
    const moved = undisturbed && this.step(plus(level, 1, disturbance), dt);
    return undisturbed && moved && minus(moved, undisturbed);
  }

  /**
   * What a long step leaves of a disturbance of a steady state. A coefficient that no row has, as in a corner, does not count.
   * `undisturbed` is where the step takes the state itself, if that is known.
   */
  remainder(state: Level, disturbance: Level, dt: number, undisturbed?: Level): Level | undefined {
    const from = plus(state, 1, disturbance);
    const [moved, rest] = [this.step(from, dt), undisturbed ?? this.step(state, dt)];
    return rest && moved?.map((values, k) => values.map((value, j) => (value === from[k][j] ? 0 : value - rest[k][j])));
  }
}

/** The largest entry, as a share of the size of its field. */
export const largestShare = (change: Level | undefined, sizes: readonly number[]): number =>
  change ? Math.max(...change.map((values, k) => largestOf(values) / sizes[k])) : Number.POSITIVE_INFINITY;

/** The mean entry of each field, as such a share, summed over the fields. */
export const meanShare = (change: Level | undefined, sizes: readonly number[]): number =>
  change?.reduce(
    (total, values, k) => total + values.reduce((sum, value) => sum + Math.abs(value), 0) / values.length / sizes[k],
    0,
  ) ?? Number.NaN;

/** About the shortest time in which anything changes on the grid: that in which noise does. */
export function fastestTime(trials: Trials, level: Level): number {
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

/** The share of a disturbance of a steady state that a step leaves. */
export function survival(trials: Trials, level: Level, dt: number): number {
  const left = trials.remainder(level, trials.noise(level, NUDGE, 2), dt);
  return largestShare(left, trials.sizes(level)) / (3 * NUDGE);
}

/** Trial steps of a model whose step is one Newton correction of backward Euler's. They never move its time. */
import { RunError } from "../errors.ts";
import { largestOf } from "../linear/vectors.ts";
import type { Model } from "../module/model.ts";

/** The coefficients of each field. */
export type Level = readonly Float64Array[];

/** A step this long leaves nothing of the time derivative in any units, and so is Newton's for the steady equations. */
export const ENDLESS = 1e40;
/** No field is measured against less than these shares of its first guess, and of the largest field. */
const [OF_GUESS, OF_OTHERS] = [1e-3, 1e-6];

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
    const own = this.floors.map((floor, k) => Math.max(floor, ...levels.map((level) => largestOf(level[k]))));
    return own.map((size) => Math.max(size, OF_OTHERS * Math.max(...own)) || 1);
  }

  /** An irregular disturbance of up to this share of each field, about a mean of `bias` times that. A lumped one stays uniform. */
  noise(level: Level, share: number, bias: number): Level {
    const irregular = (j: number) => (Math.imul(j * j + 1, 0x85ebca6b) ^ Math.imul(j + 7, 0x9e3779b1)) / 2 ** 31;
    const lumped = Array.from(this.model.fields.keys(), (name) => this.model.steady?.nonlocal?.lumped.includes(name));
    return this.sizes(level).map((size, k) =>
      level[k].map((value, j) => share * (lumped[k] ? value : size * (bias + irregular(j + 101 * k)))),
    );
  }

  /** What a step makes of a disturbance. `plain` is where it takes the level itself. */
  response(level: Level, disturbance: Level, dt: number): Level | undefined {
    const plain = this.step(level, dt);
    const moved = plain && this.step(plus(level, 1, disturbance), dt);
    return plain && moved && minus(moved, plain);
  }

  /** What a long step leaves of a disturbance of a steady state. A coefficient that no row has, as in a corner, does not count. */
  remainder(state: Level, disturbance: Level, dt: number, plain?: Level): Level | undefined {
    const from = plus(state, 1, disturbance);
    const [moved, rest] = [this.step(from, dt), plain ?? this.step(state, dt)];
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

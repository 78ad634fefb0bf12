/** The semi-discrete system of a global basis, from Euler's step. Here y holds values at nodes, and M is the identity. */

import { largestOf } from "../linear/vectors.ts";
import { indicesOf } from "../mesh/tensor.ts";
import type { Model, Readout } from "../module/model.ts";
import { hashOf } from "../state/state.ts";
import { Stepper } from "../stepping/stepper.ts";
import type { Row } from "./matrix.ts";
import type { Equations } from "./system.ts";

/** Euler's step is exact in its slope at any length. This share of the span loses few digits, and keeps conditions near t. */
const SHARE = 2 ** -8;
/** The share of y by which it is disturbed for the Jacobian, whose differences are of order 4. */
const NUDGE = 2 ** -11;

export class SpectralEquations implements Equations {
  readonly initial: Float64Array;
  readonly warnings = [];
  private readonly stepper: Stepper;
  private readonly readout: Readout;
  private readonly first: Float64Array[];
  /** The field and the point of each entry of y. */
  private readonly free: (readonly [field: number, point: number])[];

  /** `names` are the real fields that have an equation in time. */
  constructor(
    private readonly model: Model,
    private readonly names: readonly string[],
  ) {
    const [start] = model.time;
    this.stepper = new Stepper(model, false);
    this.readout = model.readout as Readout;
    this.first = this.read();
    // The conditions overrule some values. This disturbance is even along the periodic axes, which may drop modes.
    const counts = this.readout.axes.map((axis) => axis.points().length);
    const keyOf = (i: number) => indicesOf(i, counts).map((index, a) => (model.axes[a].mesh.periodic ? 0 : index));
    const size = NUDGE * (Math.max(...this.first.map((values) => largestOf(values))) || 1);
    const base = this.stepped(start, 0, this.first);
    const noise = base.map((values, k) => values.map((_, i) => size * (1 + hashOf(`${k} ${keyOf(i)} ${k}`) / 2 ** 32)));
    const moved = this.stepped(
      start,
      0,
      base.map((values, k) => values.map((value, i) => value + noise[k][i])),
    );
    this.free = [...base[0].keys()]
      .flatMap((i) => names.map((_, k) => [k, i] as const))
      .filter(([k, i]) => Math.abs(moved[k][i] - base[k][i] - noise[k][i]) < 1e-8 * size);
    this.initial = this.gathered(base);
  }

  load(t: number, y: Float64Array): Float64Array {
    const all = this.first.map((values) => values.slice());
    for (const [j, [k, i]] of this.free.entries()) all[k][i] = y[j];
    return this.gathered(this.stepped(t, 0, all));
  }

  rate(t: number, y: Float64Array): Float64Array {
    const [start, end] = this.model.time;
    const [dt, before] = [SHARE * (end - start), this.load(t, y)];
    return this.gathered(this.stepped(t, dt)).map((value, j) => (value - before[j]) / dt);
  }

  rightSide(t: number, y: Float64Array): Float64Array {
    return this.rate(t, y);
  }

  mass(): Row[] {
    return this.free.map((_, j) => new Map([[j, 1]]));
  }

  jacobian(t: number, y: Float64Array): Row[] {
    const rows = this.free.map((): Row => new Map());
    const sizes = this.names.map((_, field) => largestOf(y.filter((_, j) => this.free[j][0] === field)));
    for (const [j, [field]] of this.free.entries()) {
      const nudge = NUDGE * (sizes[field] > NUDGE * largestOf(y) ? sizes[field] : largestOf(y) || 1);
      const [a, b, c, d] = [-2, -1, 1, 2].map((by) =>
        this.rate(
          t,
          y.map((value, i) => (i === j ? value + by * nudge : value)),
        ),
      );
      for (const [i, row] of rows.entries()) {
        const slope = (a[i] - d[i] + 8 * (c[i] - b[i])) / (12 * nudge);
        if (slope !== 0) row.set(j, slope);
      }
    }
    return rows;
  }

  private read(): Float64Array[] {
    return this.names.map((name) => this.readout.values(name, 0, this.stepper.time));
  }

  private gathered(all: readonly Float64Array[]): Float64Array {
    return Float64Array.from(this.free, ([k, i]) => all[k][i]);
  }

  /** A step of no length imposes the conditions and constraints. */
  private stepped(t: number, dt: number, from: readonly Float64Array[] = []): Float64Array[] {
    for (const [k, values] of from.entries()) this.readout.assign?.(this.names[k], values);
    this.stepper.time = t;
    this.stepper.take(dt);
    return this.read();
  }
}

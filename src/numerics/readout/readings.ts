/** Single numbers that are read from a level: values at a point, integrals and extremes. Probes are made of these. */

import { InputError, RunError } from "../errors.ts";
import type { Interval } from "../functions/interval.ts";
import type { Invariant, Lookup, Model, Readings, Readout } from "../module/model.ts";
import { besideBreak } from "./axis-reader.ts";
import { integralOver } from "./points.ts";
import { sourceOf } from "./readout.ts";

/** A field may overshoot the rows of a table by this share of their range, as schemes do at a front. Data may by round-off. */
const [OVERSHOOT, ROUND_OFF] = [1e-2, 1e-9];
/** The share of its size by which each part of a probe is disturbed, to find the scale of the probe. */
const NUDGE = 1e-6;

export class LevelReadings implements Readings {
  constructor(
    private readonly model: Model,
    private readonly reader: Readout,
    readonly t: number,
    private readonly dt: number,
  ) {}

  at({ uses, density }: Invariant, given: readonly number[]): number {
    const point = given.map((x, axis) => besideBreak(this.model.axes[axis], x));
    return density(this.t, this.dt, ...point, ...uses.map((use) => this.reader.sampleAt(use, point)));
  }

  integral(integrand: Invariant): number {
    const { points } = integrand;
    const { axes, fields } = this.model;
    if (!points) return this.reader.integral({ ...integrand, accurate: true }, this.t, this.dt);
    return integralOver(points, axes.length, integrand, [this.t, this.dt], (use, slot) =>
      points.sample(slot, sourceOf(fields, use).coefficients, use.derivatives, fields.get(use.field)?.at),
    );
  }

  largest(quantity: Invariant): number {
    return this.everywhere(quantity).reduce((a, b) => Math.max(a, b));
  }

  /** The size that a probe would have if none of its parts were small or cancelled. Its round-off is in proportion. */
  scaleOf(probe: (read: Readings) => number): number {
    const value = probe(this);
    let scale = 0;
    for (let moved = 0, count = 1; moved < count; moved++) {
      count = 0;
      const nudged = (found: number, size: () => number) => found + (count++ === moved ? NUDGE * size() : 0);
      const absolute = (each: Invariant) => ({ ...each, density: (...at: number[]) => Math.abs(each.density(...at)) });
      const read: Readings = {
        t: this.t,
        at: (each, point) => nudged(this.at(each, point), () => this.largest(absolute(each))),
        integral: (each) => nudged(this.integral(each), () => this.integral(absolute(each))),
        largest: (each) => nudged(this.largest(each), () => this.largest(absolute(each))),
      };
      scale = Math.max(scale, Math.abs(probe(read) - value) / NUDGE || 0);
    }
    return scale;
  }

  /** Refuses a level at which a table is asked for a value beyond its rows. */
  check(lookup: Lookup): void {
    const { table, pinned, ofFields } = lookup;
    const [first, last]: Interval = table.span;
    const slack = (ofFields ? OVERSHOOT : ROUND_OFF) * (last - first) + 4 * Number.EPSILON * Math.abs(last);
    const values = this.everywhere(lookup.argument(this), pinned).filter((z) => z < first - slack || z > last + slack);
    if (values.length === 0) return;
    const z = values.reduce((a, b) => (Math.abs(2 * b - first - last) > Math.abs(2 * a - first - last) ? b : a));
    const [asked, from, to] = [z, first, last].map((value) => Number(value.toPrecision(10)));
    const reason = `${table.name}(${asked}) is out of range: the table goes from ${from} in ${table.ends[0]} to ${to} in ${table.ends[1]}.`;
    const remedy = "Add rows, or give the table `outside: hold` or `outside: periodic`.";
    throw ofFields ? new RunError(this.t, `${reason} ${remedy}`) : new InputError(reason, remedy);
  }

  /** At each output point; or where some coordinates are `pinned`, at those points moved there. */
  private everywhere(quantity: Invariant, pinned: readonly (number | undefined)[] = []): Float64Array {
    const axes = this.reader.axes.map((axis, k) => (pinned[k] === undefined ? axis.points() : [pinned[k]]));
    const columns = pinned.length ? undefined : quantity.uses.map((use) => this.reader.sample(use));
    const point = axes.map(() => 0);
    return new Float64Array(axes.reduce((count, { length }) => count * length, 1)).map((_, i) => {
      for (let a = 0, rest = i; a < axes.length; rest = Math.floor(rest / axes[a++].length))
        point[a] = axes[a][rest % axes[a].length];
      if (!columns) return this.at(quantity, point);
      return quantity.density(this.t, this.dt, ...point, ...columns.map((column) => column[i]));
    });
  }
}

import { AxisReader } from "./axis-reader.ts";
import { InputError, RunError } from "./errors.ts";
import type { Invariant, Model, Use } from "./model.ts";
import { Stencil } from "./stencil.ts";

export interface Norms {
  max: number;
  l2: number;
  rms: number;
}

/** A number for x alone, or one for each axis. */
export type PerAxis = number | readonly number[];

/** A value at output point (j, k, l). */
type Sampler = (j: number, k: number, l: number) => number;

const WHOLE = [new Stencil(0, [1])];

/** Reads values, errors and integrals from a model's coefficients. Points are listed with x running fastest. */
export class Reader {
  readonly axes: readonly AxisReader[];
  private readonly strides: readonly number[];

  constructor(private readonly model: Model) {
    this.axes = model.axes.map((axis) => new AxisReader(axis));
    const [x, y = 0] = model.axes.map(({ mesh }) => mesh.cells + model.extra);
    this.strides = [1, x, x * y];
  }

  values(field: string, derivative: PerAxis): Float64Array {
    return this.collect(this.sampler({ field, derivatives: this.orders(derivative) }));
  }

  evaluate(field: string, at: PerAxis, derivative: PerAxis): number {
    const point = [at].flat();
    if (point.length !== this.axes.length)
      throw new InputError(`the point has ${point.length} coordinates.`, `Give ${this.axes.length}.`);
    return this.anywhere({ field, derivatives: this.orders(derivative) }, point);
  }

  exact(field: string, t: number): Float64Array | undefined {
    const exact = this.exactSampler(field, t);
    return exact && this.collect(exact);
  }

  errors(field: string, t: number): Norms | undefined {
    const exact = this.exactSampler(field, t);
    if (!exact) return undefined;
    const value = this.sampler({ field, derivatives: this.orders(0) });
    let [max, weighted, squares, count] = [0, 0, 0, 0];
    // The sums are in units of the largest error so far, so that their squares stay in range.
    this.each(false, (j, k, l, volume) => {
      const error = Math.abs(value(j, k, l) - exact(j, k, l));
      if (!(error <= max)) {
        weighted *= (max / error) ** 2;
        squares *= (max / error) ** 2;
        max = Math.max(max, error);
      }
      weighted += error && volume * (error / max) ** 2;
      squares += error && (error / max) ** 2;
      count++;
    });
    if (!Number.isFinite(max))
      throw new RunError(t, `the exact solution for ${field} is not finite. Check its formula.`);
    return { max, l2: max * Math.sqrt(weighted), rms: max * Math.sqrt(squares / count) };
  }

  /** The least and the greatest value at the output points. */
  range(field: string): [number, number] {
    const value = this.sampler({ field, derivatives: this.orders(0) });
    let [least, most] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
    this.each(false, (j, k, l) => {
      least = Math.min(least, value(j, k, l));
      most = Math.max(most, value(j, k, l));
    });
    return [least, most];
  }

  /** By the trapezoidal rule, or by the midpoint rule where the output is at midpoints. */
  integral({ uses, density }: Invariant, t: number, dt: number): number {
    const inputs = [
      ...this.axes.map(
        (axis, a): Sampler =>
          (...indices) =>
            axis.point(indices[a]),
      ),
      ...uses.map((use) => this.sampler(use)),
    ];
    const values = [t, dt];
    // Compensated, so that a conserved sum does not seem to drift with its own round-off.
    let [total, lost] = [0, 0];
    this.each(true, (j, k, l, volume) => {
      for (let i = 0; i < inputs.length; i++) values[2 + i] = inputs[i](j, k, l);
      const term = volume * density(...values) - lost;
      lost = total + term - total - term;
      total += term;
    });
    return total;
  }

  private each(trapezoid: boolean, visit: (j: number, k: number, l: number, volume: number) => void): void {
    const [x, y = [1], z = [1]] = this.axes.map((axis) => axis.widths(trapezoid));
    for (let l = 0; l < z.length; l++) {
      for (let k = 0; k < y.length; k++) for (let j = 0; j < x.length; j++) visit(j, k, l, x[j] * y[k] * z[l]);
    }
  }

  private collect(sampler: Sampler): Float64Array {
    const values = new Float64Array(this.axes.reduce((count, axis) => count * axis.count, 1));
    let i = 0;
    this.each(false, (j, k, l) => {
      values[i++] = sampler(j, k, l);
    });
    return values;
  }

  private exactSampler(field: string, t: number): Sampler | undefined {
    const exact = this.model.exact.get(field);
    const [x, y = [0], z = [0]] = this.axes.map((axis) => axis.points());
    return exact && ((j, k, l) => exact(t, x[j], y[k], z[l]));
  }

  private sampler(given: Use): Sampler {
    const { use, coefficients } = this.resolve(given);
    const { axes } = this;
    if (use.shift) {
      const inPlace = this.sampler({ ...use, shift: undefined });
      const [a, b, c] = [0, 1, 2].map((axis) => {
        const count = axes[axis]?.count ?? 1;
        return (index: number) => (((index + (use.shift?.[axis] ?? 0)) % count) + count) % count;
      });
      return (j, k, l) => inPlace(a(j), b(k), c(l));
    }
    const [x, y, z] = [0, 1, 2].map((axis) => (axes[axis] ? axes[axis].atPoints(use.derivatives[axis]) : WHOLE));
    if (!x || !y || !z)
      return (...indices) =>
        this.anywhere(
          use,
          axes.map((axis, a) => axis.point(indices[a])),
        );
    return (j, k, l) => this.apply(coefficients, j, x[x.length > 1 ? j : 0], k, y[0], l, z[0]);
  }

  private anywhere(given: Use, point: readonly number[]): number {
    const { use, coefficients } = this.resolve(given);
    const [x, y, z] = [0, 1, 2].map(
      (axis) => this.axes[axis]?.anywhere(point[axis], use.derivatives[axis]) ?? [[0, WHOLE[0]] as const],
    );
    let total = 0;
    for (const c of z) for (const b of y) for (const a of x) total += this.apply(coefficients, ...a, ...b, ...c);
    return total;
  }

  private apply(
    coefficients: Float64Array,
    j: number,
    x: Stencil,
    k: number,
    y: Stencil,
    l: number,
    z: Stencil,
  ): number {
    const { strides } = this;
    let total = 0;
    for (let c = 0; c < z.weights.length; c++) {
      for (let b = 0; b < y.weights.length; b++) {
        total +=
          z.weights[c] *
          y.weights[b] *
          x.apply(coefficients, j + strides[1] * (k + y.first + b) + strides[2] * (l + z.first + c));
      }
    }
    return total;
  }

  /** The array to read. A derivative that the space lacks is taken of the field that stands for it, if there is one. */
  private resolve(use: Use): { use: Use; coefficients: Float64Array } {
    const { fields, axes } = this.model;
    const field = fields.get(use.field);
    if (!field)
      throw new InputError(`there is no field "${use.field}".`, `Choose from: ${[...fields.keys()].join(", ")}.`);
    const { reduced, current, past = [] } = field;
    const [order] = use.derivatives;
    if (reduced && order > axes[0].derivatives && order >= reduced.order) {
      return this.resolve({ ...use, field: reduced.name, derivatives: [order - reduced.order] });
    }
    return { use, coefficients: use.past === undefined ? current : past[use.past] };
  }

  private orders(derivative: PerAxis): number[] {
    const given = [derivative].flat();
    if (given.length <= this.axes.length && given.every((order) => Number.isInteger(order) && order >= 0))
      return this.axes.map((_, axis) => given[axis] ?? 0);
    throw new InputError(
      `there is no derivative of order ${derivative}.`,
      "Give a whole number, 0 or more, for each axis.",
    );
  }
}

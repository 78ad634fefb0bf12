/** The points at which a step takes integrals and largest values, and the fields at those points. */
import { gaussPoints } from "../mesh/quadrature.ts";
import type { Axis } from "../module/model.ts";
import { AxisReader, type Probe } from "./axis-reader.ts";

export interface PointsOptions {
  axes: readonly Axis[];
  /** An array has this many more entries than cells along each axis. */
  extra: number;
  /** This many Gauss points in each cell, in place of the output points with the trapezoidal rule. */
  gauss?: number;
  /** The sides whose ghosts no stage keeps up to date, each as its axis and 0 or 1. Derivatives there are one-sided. */
  open?: readonly (readonly [axis: number, end: number])[];
}

/** A sparse matrix that takes the coefficients along one axis to a derivative at each point. */
class Sampling {
  private readonly starts: Int32Array;
  private readonly indices: Int32Array;
  private readonly weights: Float64Array;
  /** The sum of each row. The rest of the row then acts on differences, which keeps round-off small. */
  private readonly totals: Float64Array;

  constructor(rows: readonly (readonly Probe[])[], derivative: number) {
    const [starts, indices, weights]: number[][] = [[0], [], []];
    this.totals = new Float64Array(rows.length);
    for (const [i, probes] of rows.entries()) {
      for (const [knot, stencil] of probes) {
        for (const [k, weight] of stencil.weights.entries()) {
          if (weight === 0) continue;
          indices.push(knot + stencil.first + k);
          weights.push(weight);
        }
        if (derivative === 0 || probes.length === 1) this.totals[i] += stencil.total;
      }
      starts.push(indices.length);
    }
    [this.starts, this.indices] = [Int32Array.from(starts), Int32Array.from(indices)];
    this.weights = Float64Array.from(weights);
  }

  /** Neighbours along the axis lie `stride` apart, and it has `length` entries in `from`. */
  apply(from: Float64Array, to: Float64Array, stride: number, length: number): void {
    const { starts, indices, weights, totals } = this;
    const count = totals.length;
    const lines = from.length / (stride * length);
    for (let line = 0; line < lines; line++) {
      for (let i = 0; i < count; i++) {
        const first = starts[i];
        const end = starts[i + 1];
        for (let s = 0; s < stride; s++) {
          const origin = line * length * stride + s;
          const reference = from[origin + stride * indices[first]];
          let value = totals[i] * reference;
          for (let k = first + 1; k < end; k++) value += weights[k] * (from[origin + stride * indices[k]] - reference);
          to[(line * count + i) * stride + s] = value;
        }
      }
    }
  }
}

/** The points along one axis, and the length that each stands for. */
export interface PointsAlong {
  points: Float64Array;
  widths: Float64Array;
  /** The number of coefficients. */
  length: number;
  /** What gives a derivative at each point. */
  rows(derivative: number, shift: number): Probe[][];
}

/** The product of some points along each axis. Lists of values have x running fastest. */
export class ProductPoints {
  /** The volume that each point stands for. */
  readonly volumes: Float64Array;
  private readonly samplings = new Map<string, Sampling>();
  private readonly arrays = new Map<string, Float64Array>();

  constructor(private readonly along: readonly PointsAlong[]) {
    this.volumes = this.product(along.map(({ widths }) => widths));
  }

  coordinates(axis: number): Float64Array {
    const factors = () => this.along.map(({ points }, own) => (own === axis ? points : points.map(() => 1)));
    return this.kept(`coordinate ${axis}`, () => this.product(factors()));
  }

  /** A derivative at each point, or `shift` points away. The result lasts until `slot` is used again. */
  sample(
    slot: number,
    coefficients: Float64Array,
    derivatives: readonly number[],
    shift?: readonly number[],
  ): Float64Array {
    let [from, stride] = [coefficients, 1];
    for (const [axis, { points, length }] of this.along.entries()) {
      const size = (from.length / length) * points.length;
      const to = this.kept(
        axis < this.along.length - 1 ? `axis ${axis}` : `slot ${slot}`,
        () => new Float64Array(size),
      );
      this.sampling(axis, derivatives[axis], shift?.[axis] ?? 0).apply(from, to, stride, length);
      [from, stride] = [to, stride * points.length];
    }
    return from;
  }

  private kept(key: string, make: () => Float64Array): Float64Array {
    const array = this.arrays.get(key) ?? make();
    this.arrays.set(key, array);
    return array;
  }

  private product(factors: readonly Float64Array[]): Float64Array {
    return factors.reduce((all, own) =>
      new Float64Array(all.length * own.length).map((_, i) => all[i % all.length] * own[Math.floor(i / all.length)]),
    );
  }

  private sampling(axis: number, derivative: number, shift: number): Sampling {
    const key = `${axis} ${derivative} ${shift}`;
    const sampling = this.samplings.get(key) ?? new Sampling(this.along[axis].rows(derivative, shift), derivative);
    this.samplings.set(key, sampling);
    return sampling;
  }
}

function ownPoints({ axes, extra, gauss, open = [] }: PointsOptions, axis: number): PointsAlong {
  const { mesh } = axes[axis];
  const reader = new AxisReader(axes[axis]);
  const { points, widths } = gauss
    ? gaussPoints(mesh, gauss)
    : { points: reader.points(), widths: reader.widths(true) };
  const last = points.length - 1;
  const isOpen = (end: number) => open.some(([own, side]) => own === axis && side === end);
  const rows = (derivative: number, shift: number) => {
    const stencils = gauss ? undefined : reader.atPoints(derivative);
    const reach = (end: number) => (isOpen(end) || derivative > 0 || stencils?.length !== 1 ? 0 : extra >> 1);
    return Array.from(points, (_, i): Probe[] => {
      // Past an end a shift reads a ghost. Where there is none, the point at the end stands in.
      const j = mesh.periodic
        ? (i + shift * (shift < 0 ? -last : 1)) % points.length
        : Math.min(Math.max(i + shift, -reach(0)), last + reach(1));
      const oneSided = derivative > 0 && [0, 1].some((end) => j === end * last && isOpen(end));
      return stencils && !oneSided
        ? [[j, stencils[stencils.length > 1 ? j : 0]]]
        : reader.anywhere(points[j], derivative);
    });
  };
  return { points, widths, length: mesh.cells + extra, rows };
}

/** The points of a scheme's own sums, with its own stencils. */
export class Points extends ProductPoints {
  constructor(options: PointsOptions) {
    super(options.axes.map((_, axis) => ownPoints(options, axis)));
  }
}

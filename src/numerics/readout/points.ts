/** The points at which a step takes integrals and largest values, and the fields at those points. */

import { AxisWeights, TensorWeights } from "../mesh/axis-weights.ts";
import { gaussPoints } from "../mesh/quadrature.ts";
import { type Entries, outerProduct, spread } from "../mesh/tensor.ts";
import type { Axis, Invariant, Quadrature, Use } from "../module/model.ts";
import { AxisReader } from "./axis-reader.ts";

export interface PointsOptions {
  axes: readonly Axis[];
  /** An array has this many more entries than cells along each axis. */
  extra: number;
  /** This many Gauss points in each cell, in place of the output points with the trapezoidal rule. */
  gauss?: number;
  /** The sides whose ghosts no stage keeps up to date, each as its axis and 0 or 1. Derivatives there are one-sided. */
  open?: readonly (readonly [axis: number, end: number])[];
}

/** The points along one axis, and the length that each stands for. */
export interface PointsAlong {
  points: Float64Array;
  widths: Float64Array;
  /** The number of coefficients. */
  length: number;
  /** For each point, the weights that give a derivative there, or `shift` points away. */
  weights(derivative: number, shift: number): (point: number) => Entries;
}

/** The product of some points along each axis. Lists of values have x running fastest. */
export class ProductPoints implements Quadrature {
  /** The volume that each point stands for. */
  readonly volumes: Float64Array;
  private readonly axisCoordinates: Float64Array[] = [];
  /** By the derivative and the shift along each axis. */
  private readonly samplers = new Map<string, TensorWeights>();
  private readonly slots: Float64Array[] = [];
  private readonly scratch: Float64Array[] = [];

  constructor(private readonly along: readonly PointsAlong[]) {
    this.volumes = outerProduct(along.map(({ widths }) => widths));
  }

  coordinates(axis: number): Float64Array {
    const { along } = this;
    this.axisCoordinates[axis] ??= spread(
      axis,
      along.map(({ points }) => points.length),
      (j) => along[axis].points[j],
    );
    return this.axisCoordinates[axis];
  }

  /** A derivative at each point, or `shift` points away. The result lasts until `slot` is used again. */
  sample(
    slot: number,
    coefficients: Float64Array,
    derivatives: readonly number[],
    shift?: readonly number[],
  ): Float64Array {
    const key = `${derivatives} ${shift}`;
    let sampler = this.samplers.get(key);
    if (!sampler) {
      const tables = this.along.map(
        ({ points, length, weights }, a) =>
          new AxisWeights(points.length, length, weights(derivatives[a], shift?.[a] ?? 0)),
      );
      sampler = new TensorWeights(tables, this.scratch);
      this.samplers.set(key, sampler);
    }
    this.slots[slot] ??= new Float64Array(this.volumes.length);
    sampler.gather(coefficients, this.slots[slot]);
    return this.slots[slot];
  }
}

/** The integral of a density at time t. `sample` gives each value that the density uses, at all the points. */
export function integralOver(
  points: Quadrature,
  dimensions: number,
  { uses, density }: Invariant,
  [t, dt]: readonly [t: number, dt: number],
  sample: (use: Use, slot: number) => Float64Array,
): number {
  const columns = [...Array.from({ length: dimensions }, (_, axis) => points.coordinates(axis)), ...uses.map(sample)];
  return points.volumes.reduce(
    (total, volume, i) => total + volume * density(t, dt, ...columns.map((each) => each[i])),
    0,
  );
}

function schemePoints({ axes, extra, gauss, open = [] }: PointsOptions, axis: number): PointsAlong {
  const { mesh } = axes[axis];
  const reader = new AxisReader(axes[axis]);
  const { points, widths } = gauss
    ? gaussPoints(mesh, gauss)
    : { points: reader.points(), widths: reader.widths(true) };
  const last = points.length - 1;
  const isOpen = (end: number) => open.some(([across, side]) => across === axis && side === end);
  const weights = (derivative: number, shift: number) => {
    const stencils = gauss ? undefined : reader.atPoints(derivative);
    const reach = (end: number) => (isOpen(end) || derivative > 0 || stencils?.length !== 1 ? 0 : extra >> 1);
    return (i: number) => {
      // Past an end a shift reads a ghost. Where there is none, the point at the end stands in.
      const j = mesh.periodic
        ? (i + shift * (shift < 0 ? -last : 1)) % points.length
        : Math.min(Math.max(i + shift, -reach(0)), last + reach(1));
      const oneSided = derivative > 0 && [0, 1].some((end) => j === end * last && isOpen(end));
      return (stencils && !oneSided && reader.atPoint(j, derivative)) || reader.anywhere(points[j], derivative);
    };
  };
  return { points, widths, length: mesh.cells + extra, weights };
}

/** The points of the sums that a scheme declares, which take the scheme's stencils. */
export class Points extends ProductPoints {
  constructor(options: PointsOptions) {
    super(options.axes.map((_, axis) => schemePoints(options, axis)));
  }
}

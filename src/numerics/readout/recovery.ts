/**
 * The integrals and the values at a point that a problem states, to the order of the space. Fields are recovered from their
 * values at the output points, where a space is most accurate: the slope of an element is an order worse than those.
 */

import { gaussPoints, nodalWeights } from "../mesh/quadrature.ts";
import { interpolationWeights } from "../mesh/stencil.ts";
import type { Entries } from "../mesh/tensor.ts";
import type { Axis, StoredAxis } from "../module/model.ts";
import { AxisReader, besideBreak } from "./axis-reader.ts";
import { type PointsAlong, ProductPoints } from "./points.ts";

export interface RecoveryOptions {
  axes: readonly Axis[];
  /** An array has this many more entries than cells along each axis. */
  extra: number;
  /** On elements, the coefficients along each axis. */
  stored?: readonly StoredAxis[];
  order: number;
  /** The unknowns are averages over cells. */
  averages?: boolean;
  /** One point, which stands for a volume of 1. */
  at?: readonly number[];
  /** This many Gauss points in each cell, in place of the output points. */
  gauss?: number;
  /** For each axis, where the integrand jumps. */
  cuts?: readonly (readonly number[])[];
}

/** The weights of the averages in a derivative at x. Their running sum is a primitive, which is known at the faces. */
function fromAverages({ mesh }: Axis, order: number, x: number, derivative: number): Entries {
  const { cells, periodic } = mesh;
  const size = Math.min((order + derivative) | 1, cells);
  const position = mesh.locate(mesh.within(x));
  const centred = Math.floor(position) - (size >> 1);
  const first = periodic ? centred : Math.max(0, Math.min(centred, cells - size));
  const faces = Array.from({ length: size + 1 }, (_, k) => mesh.at(first + k));
  const slopes = interpolationWeights(faces, mesh.at(position), derivative + 1);
  return faces
    .slice(1)
    .map((face, k) => [(first + k + cells) % cells, (face - faces[k]) * slopes.slice(k + 1).reduce((a, b) => a + b)]);
}

function recovered(options: RecoveryOptions, a: number): PointsAlong {
  const { order, averages, at, gauss, cuts, extra } = options;
  const [axis, stored] = [options.axes[a], options.stored?.[a]];
  const { mesh, phase } = axis;
  const reader = new AxisReader(axis);
  const rule = () => {
    if (at) return { points: Float64Array.of(besideBreak(axis, mesh.within(at[a]))), widths: Float64Array.of(1) };
    if (gauss) return gaussPoints(mesh, gauss, cuts?.[a]);
    // Differences that sum by parts have a quadrature of their own, which they conserve.
    return { points: reader.points(), widths: axis.norm ? reader.widths(true) : nodalWeights(mesh, phase, order) };
  };
  const { points, widths } = rule();
  const valueAt = (j: number): Entries => stored?.weightsAt(j + phase, 0) ?? reader.atPoint(j, 0) ?? [[j, 1]];
  /** On a staggered grid, a field lies `offset` cells past the output points. */
  const weights = (derivative: number, offset: number) => {
    const interpolation = new AxisReader({ ...axis, order, phase: phase + offset, source: [] });
    return (j: number): Entries => {
      const x = points[j];
      if (!at && !gauss && !derivative && !offset) return valueAt(j);
      // A few large elements hold more than their knots tell.
      if (stored && mesh.cells < order + derivative && derivative <= axis.derivatives)
        return stored.weightsAt(mesh.locate(mesh.within(x)), derivative);
      const onValues = averages ? fromAverages(axis, order, x, derivative) : interpolation.anywhere(x, derivative);
      return onValues.flatMap(([point, weight]) => valueAt(point).map(([i, share]) => [i, weight * share] as const));
    };
  };
  return { points, widths, length: stored?.size ?? mesh.cells + extra, weights };
}

export class Recovery extends ProductPoints {
  constructor(options: RecoveryOptions) {
    super(options.axes.map((_, axis) => recovered(options, axis)));
  }
}

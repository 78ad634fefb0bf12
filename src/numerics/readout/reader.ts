import { largestFinite } from "../linear/vectors.ts";
import { Point } from "../mesh/point.ts";
import { IDENTITY, type Stencil } from "../mesh/stencil.ts";
import { weightedSum } from "../mesh/tensor.ts";
import type { Model, Use } from "../module/model.ts";
import { AxisReader } from "./axis-reader.ts";
import { FieldReader, type Sampler, sourceOf } from "./readout.ts";

const NO_AXIS = [IDENTITY];
const stencilAt = (stencils: readonly Stencil[], index: number) => stencils[stencils.length > 1 ? index : 0];

/** Reads the coefficients of a local basis, by its stencils. */
export class Reader extends FieldReader<AxisReader> {
  /** The coefficients along each axis. */
  private readonly lengths: readonly number[];
  private readonly strides: readonly number[];
  /** How many times as large as the largest coefficient a value can be. */
  private gain?: number;

  constructor(private readonly model: Model) {
    super(
      model.axes.map((axis) => new AxisReader(axis)),
      model,
    );
    this.lengths = model.axes.map(({ mesh }) => mesh.cells + model.extra);
    const [x, y = 0] = this.lengths;
    this.strides = [1, x, x * y];
  }

  bound(field: string): number {
    const norm = ({ weights }: Stencil) => weights.reduce((total, weight) => total + Math.abs(weight), 0);
    this.gain ??= this.axes.reduce(
      (gain, axis) => gain * (axis.atPoints(0)?.reduce((most, each) => Math.max(most, norm(each)), 0) ?? Infinity),
      1,
    );
    const coefficients = this.model.fields.get(field)?.current;
    return coefficients ? this.gain * largestFinite(coefficients) : Infinity;
  }

  protected sampler(use: Use): Sampler {
    const { coefficients, derivatives } = this.sourceOf(use);
    const { axes } = this;
    if (use.shift) {
      const inPlace = this.sampler({ ...use, shift: undefined });
      const [a, b, c] = [0, 1, 2].map((axis) => {
        const count = axes[axis]?.count ?? 1;
        return (index: number) => (((index + (use.shift?.[axis] ?? 0)) % count) + count) % count;
      });
      return (j, k, l) => inPlace(a(j), b(k), c(l));
    }
    const [x, y, z] = [0, 1, 2].map((axis) => (axes[axis] ? axes[axis].atPoints(derivatives[axis]) : NO_AXIS));
    if (!x || !y || !z)
      return (...indices) =>
        this.sampleAt(
          use,
          axes.map((axis, a) => axis.point(indices[a])),
        );
    const [, strideY, strideZ] = this.strides;
    if ([x, y, z].every((each) => each.length === 1 && each[0].weights.length === 1)) {
      const corner = x[0].first + strideY * y[0].first + strideZ * z[0].first;
      const weight = x[0].total * y[0].total * z[0].total;
      // Adding 0 makes a zero positive.
      return (j, k, l) => 0 + weight * coefficients[corner + j + strideY * k + strideZ * l];
    }
    const point = new Point({ strides: this.strides });
    return (j, k, l) => {
      point.origin = j + strideY * k + strideZ * l;
      return point.value(coefficients, stencilAt(x, j), stencilAt(y, k), stencilAt(z, l));
    };
  }

  sampleAt(use: Use, point: readonly number[]): number {
    const { coefficients, derivatives } = this.sourceOf(use);
    const [x, y, z] = this.axes.map((axis, a) => axis.anywhere(point[a], derivatives[a]));
    return weightedSum(coefficients, this.lengths, x, y, z);
  }

  private sourceOf(use: Use) {
    return sourceOf(this.model.fields, use, this.model.axes[0].derivatives);
  }
}

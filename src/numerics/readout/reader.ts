import { largestFinite } from "../linear/vectors.ts";
import { Stencil } from "../mesh/stencil.ts";
import type { Field, Model, Use } from "../module/model.ts";
import { AxisReader } from "./axis-reader.ts";
import { FieldReader, type Sampler } from "./readout.ts";

const WHOLE = [new Stencil(0, [1])];
const at = (stencils: readonly Stencil[], index: number) => stencils[stencils.length > 1 ? index : 0];

/** Reads the coefficients of a local basis, by its stencils. */
export class Reader extends FieldReader<AxisReader> {
  private readonly strides: readonly number[];
  /** How many times as large as the largest coefficient a value can be. */
  private gain?: number;

  constructor(private readonly model: Model) {
    super(
      model.axes.map((axis) => new AxisReader(axis)),
      model,
    );
    const [x, y = 0] = model.axes.map(({ mesh }) => mesh.cells + model.extra);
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

  protected sampler(given: Use): Sampler {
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
    if ([x, y, z].every((each) => each.length === 1 && each[0].weights.length === 1)) {
      const [, strideY, strideZ] = this.strides;
      const corner = x[0].first + strideY * y[0].first + strideZ * z[0].first;
      const weight = x[0].total * y[0].total * z[0].total;
      // Adding 0 makes a zero positive, as the general sum does.
      return (j, k, l) => 0 + weight * coefficients[corner + j + strideY * k + strideZ * l];
    }
    return (j, k, l) => this.apply(coefficients, j, at(x, j), k, at(y, k), l, at(z, l));
  }

  protected anywhere(given: Use, point: readonly number[]): number {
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
    const { reduced, current, past = [] } = fields.get(use.field) as Field;
    const [order] = use.derivatives;
    if (reduced && order > axes[0].derivatives && order >= reduced.order) {
      return this.resolve({ ...use, field: reduced.name, derivatives: [order - reduced.order] });
    }
    return { use, coefficients: use.past === undefined ? current : past[use.past] };
  }
}

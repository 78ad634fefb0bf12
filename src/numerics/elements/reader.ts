import { InputError } from "../errors.ts";
import { AxisWeights, type TensorWeights } from "../mesh/axis-weights.ts";
import { productOf, weightedSum } from "../mesh/tensor.ts";
import type { Invariant, Model, StoredAxis, Use } from "../module/model.ts";
import { AxisReader } from "../readout/axis-reader.ts";
import { integralOver, type PointsAlong, ProductPoints } from "../readout/points.ts";
import { FieldReader, type Sampler, sourceOf } from "../readout/readout.ts";
import type { ElementAxis } from "./axis.ts";
import type { Elements } from "./elements.ts";

function gaussPointsOf(axis: ElementAxis): PointsAlong {
  const points = axis.points("galerkin", false);
  return {
    points: Float64Array.from(points, ({ cell, s }) => axis.splines.mesh.at(cell + s)),
    widths: Float64Array.from(points, ({ weight = 0 }) => weight),
    length: axis.size,
    weights(derivative, shift) {
      if (shift) throw new InputError("a sum over neighbouring nodes needs one unknown at each.", "Use differences.");
      return (i) => axis.trial(points[i], derivative);
    },
  };
}

/** The Gauss points of all the cells, at which integrals and largest values are taken. */
export class ElementPoints extends ProductPoints {
  /** For a `Recovery`. */
  readonly stored: readonly StoredAxis[];

  constructor({ along }: Elements) {
    super(along.map(gaussPointsOf));
    this.stored = along;
  }
}

/** Reads a solution on elements. */
export class ElementReader extends FieldReader<AxisReader> {
  readonly stored: readonly StoredAxis[];
  /** The weights at the output points, by the derivatives along the axes. */
  private readonly outputs = new Map<string, TensorWeights>();
  private gaussPoints?: ElementPoints;

  constructor(
    readonly elements: Elements,
    private readonly model: Pick<Model, "fields" | "exact" | "turning">,
  ) {
    super(
      elements.axes.map((axis) => new AxisReader(axis)),
      model,
    );
    this.stored = elements.along;
  }

  /** By the quadrature of the cells, which sees the whole polynomial. */
  override integral(integrand: Invariant, t: number, dt: number): number {
    this.gaussPoints ??= new ElementPoints(this.elements);
    const { gaussPoints } = this;
    return integralOver(gaussPoints, this.axes.length, integrand, [t, dt], (use, slot) => {
      const { coefficients, derivatives } = this.sourceOf(use);
      return gaussPoints.sample(slot, coefficients, derivatives, use.shift);
    });
  }

  sampleAt(use: Use, point: readonly number[]): number {
    const { coefficients, derivatives } = this.sourceOf(use);
    const { along, lengths } = this.elements;
    const [x, y, z] = along.map((axis, a) => {
      const { mesh } = axis.splines;
      return axis.weightsAt(mesh.locate(mesh.within(point[a])), derivatives[a]);
    });
    return weightedSum(coefficients, lengths, x, y, z);
  }

  protected sampler(use: Use): Sampler {
    const { coefficients, derivatives } = this.sourceOf(use);
    const counts = this.axes.map(({ count }) => count);
    const values = new Float64Array(productOf(counts));
    this.atOutputs(derivatives).gather(coefficients, values);
    const [x, y = 0] = counts;
    return (j, k, l) => values[j + x * (k + y * l)];
  }

  private atOutputs(derivatives: readonly number[]): TensorWeights {
    const { elements } = this;
    const along = (axis: ElementAxis, a: number) =>
      new AxisWeights(this.axes[a].count, axis.size, (j) => axis.weightsAt(j + elements.axes[a].phase, derivatives[a]));
    const weights = this.outputs.get(String(derivatives)) ?? elements.product(elements.along.map(along));
    this.outputs.set(String(derivatives), weights);
    return weights;
  }

  /** A field that stands for a derivative is always read in its place. */
  private sourceOf(use: Use) {
    const source = sourceOf(this.model.fields, use, 0);
    const [highest, { degree }] = [Math.max(...source.derivatives), this.stored[0]];
    if (highest > degree)
      throw new InputError(`the basis has no derivative of order ${highest}.`, `Ask for ${degree} at most.`);
    return source;
  }
}

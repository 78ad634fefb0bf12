import { InputError } from "../errors.ts";
import type { Field, Invariant, Model, StoredAxis, Use } from "../module/model.ts";
import { AxisReader } from "../readout/axis-reader.ts";
import { FieldReader, type Sampler } from "../readout/readout.ts";
import type { ElementAxis } from "./axis.ts";
import type { Elements } from "./elements.ts";
import { outerProduct, Product, Table, volume } from "./table.ts";

const CELLS = { weighting: "galerkin" } as const;

/** The Gauss points of all the cells, at which integrals and largest values are taken. */
export class ElementPoints {
  /** The volume that each point stands for. */
  readonly volumes: Float64Array;
  private readonly slots: Float64Array[] = [];

  constructor(private readonly elements: Elements) {
    const weights = elements.points(CELLS).map((points) => points.map(({ weight = 0 }) => weight));
    this.volumes = Float64Array.from(outerProduct(weights));
  }

  /** For a `Recovery`. */
  get stored() {
    return this.elements.along.map((axis) => ({
      size: axis.size,
      at: (position: number, derivative: number) => entriesAt(axis, position, derivative),
    }));
  }

  coordinates(axis: number): Float64Array {
    return this.elements.geometry(CELLS)[axis];
  }

  /** A derivative at each point. The result lasts until `slot` is used again. */
  sample(slot: number, coefficients: Float64Array, orders: readonly number[], shift?: readonly number[]): Float64Array {
    if (shift) throw new InputError("a sum over neighbouring nodes needs one unknown at each.", "Use differences.");
    this.slots[slot] ??= new Float64Array(this.volumes.length);
    this.elements.trial(CELLS, 0, { orders }).gather(coefficients, this.slots[slot]);
    return this.slots[slot];
  }
}

/** Reads a solution on elements. What jumps at a knot has the value of the cell that begins there. */
export class ElementReader extends FieldReader<AxisReader> {
  /** By the derivatives along the axes. */
  private readonly outputs = new Map<string, Product>();
  private quadrature?: ElementPoints;

  constructor(
    readonly elements: Elements,
    private readonly model: Pick<Model, "fields" | "exact" | "turning">,
  ) {
    super(
      elements.axes.map((axis) => new AxisReader(axis)),
      model,
    );
  }

  get stored(): StoredAxis[] {
    return this.elements.along.map((axis) => ({
      size: axis.size,
      degree: axis.splines.degree,
      at: (position) => entriesAt(axis, position, 0),
    }));
  }

  /** By the quadrature of the cells, which sees the whole polynomial. */
  override integral({ uses, density }: Invariant, t: number, dt: number): number {
    this.quadrature ??= new ElementPoints(this.elements);
    const { quadrature } = this;
    const columns = [
      ...this.axes.map((_, axis) => quadrature.coordinates(axis)),
      ...uses.map((given, slot) => {
        const { use, coefficients } = this.resolve(given);
        return quadrature.sample(slot, coefficients, use.derivatives, use.shift);
      }),
    ];
    const term = (i: number) => density(t, dt, ...columns.map((each) => each[i]));
    return quadrature.volumes.reduce((total, weight, i) => total + weight * term(i), 0);
  }

  protected sampler(given: Use): Sampler {
    const { use, coefficients } = this.resolve(given);
    const key = use.derivatives.join();
    const counts = this.axes.map(({ count }) => count);
    const product = this.outputs.get(key) ?? this.product(use, counts, (axis, j) => j + this.elements.axes[axis].phase);
    this.outputs.set(key, product);
    const values = new Float64Array(volume(counts));
    product.gather(coefficients, values);
    const [x, y = 0] = counts;
    return (j, k, l) => values[j + x * (k + y * l)];
  }

  protected anywhere(given: Use, point: readonly number[]): number {
    const { use, coefficients } = this.resolve(given);
    const { along } = this.elements;
    const [x, y = [[0, 1]], z = [[0, 1]]] = along.map((axis, a) => {
      const { mesh } = axis.splines;
      return entriesAt(axis, mesh.locate(mesh.within(point[a])), use.derivatives[a]);
    });
    let total = 0;
    for (const [k, c] of z)
      for (const [j, b] of y)
        for (const [i, a] of x) total += a * b * c * coefficients[(k * (along[1]?.size ?? 1) + j) * along[0].size + i];
    return total;
  }

  private product({ derivatives }: Use, counts: readonly number[], positionOf: (axis: number, j: number) => number) {
    const tables = this.elements.along.map(
      (axis, a) =>
        new Table(counts[a], axis.size, (j) => entriesAt(axis, positionOf(a, j), derivatives[a]), derivatives[a] > 0),
    );
    return new Product(tables);
  }

  /** The array to read. After order reduction, a high derivative is taken of the field that stands for it. */
  private resolve(use: Use): { use: Use; coefficients: Float64Array } {
    const { reduced, current, past = [] } = this.model.fields.get(use.field) as Field;
    const { degree } = this.elements.along[0].splines;
    const [order] = use.derivatives;
    if (reduced && order >= reduced.order)
      return this.resolve({ ...use, field: reduced.name, derivatives: [order - reduced.order] });
    const highest = Math.max(...use.derivatives);
    if (highest > degree)
      throw new InputError(`the basis has no derivative of order ${highest}.`, `Ask for ${degree} at most.`);
    return { use, coefficients: use.past === undefined ? current : past[use.past] };
  }
}

function entriesAt(axis: ElementAxis, position: number, derivative: number) {
  const cell = Math.min(Math.floor(position), axis.splines.mesh.cells - 1);
  return axis.trial({ cell, s: position - cell }, derivative);
}

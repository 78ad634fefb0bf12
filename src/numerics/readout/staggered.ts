import { InputError } from "../errors.ts";
import { type Entries, weightedSum } from "../mesh/tensor.ts";
import type { Axis, Invariant, Model, Norms, Use } from "../module/model.ts";
import { AxisReader, pointCount, throughNearest } from "./axis-reader.ts";
import { FieldReader, partNames, type Sampler, sourceOf } from "./readout.ts";

/**
 * A derivative at a position, from a field that lies at `phase` in each cell. On a node or midway between two, this is the
 * scheme's own central formula, so that what the scheme keeps is read back to round-off.
 */
function centralWeights({ mesh, order, source }: Axis, phase: number, position: number, derivative: number): Entries {
  const count = pointCount(mesh, phase);
  if (derivative >= count)
    throw new InputError(`${mesh.cells} cells give no derivative of order ${derivative}.`, "Use more cells.");
  const offset = position - phase;
  const onNode = derivative ? 2 * ((order + derivative - 1) >> 1) + 1 : 1;
  const central = Number.isInteger(offset) ? onNode : order + 2 * (derivative >> 1);
  const size = Math.min(Number.isInteger(2 * offset) ? central : order + derivative + 1, count);
  const ghosts = "stencil" in source ? 0 : (source[0]?.first ?? 0);
  return throughNearest({ mesh, phase }, size, position, derivative).map(([j, weight]) => [j + ghosts, weight]);
}

/** Reads the fields of a staggered grid at one set of points, by default the nodes. Errors and integrals are taken where the fields lie. */
export class StaggeredReader extends FieldReader<AxisReader> {
  constructor(
    private readonly model: Model,
    private readonly at: readonly number[] = model.axes.map(() => 0),
  ) {
    super(
      model.axes.map((axis, a) => new AxisReader({ ...axis, phase: at[a] })),
      model,
    );
  }

  /** The reader of the points at which a field lies. */
  of(name: string): StaggeredReader {
    const { fields } = this.model;
    const [, whole = name] = /\((.+)\)/.exec(name) ?? [];
    return this.moved((fields.get(name) ?? fields.get(partNames(whole)[Number(name.startsWith("im("))]))?.at);
  }

  override errors(field: string, t: number): Norms | undefined {
    const reader = this.of(field);
    return reader === this ? super.errors(field, t) : reader.errors(field, t);
  }

  override range(field: string): [number, number] {
    const reader = this.of(field);
    return reader === this ? super.range(field) : reader.range(field);
  }

  override integral({ at, plus = [], ...part }: Invariant, t: number, dt: number): number {
    const here = at ? this.moved(at).integral(part, t, dt) : super.integral(part, t, dt);
    return plus.reduce((total, each) => total + this.integral(each, t, dt), here);
  }

  protected sampler(use: Use): Sampler {
    const [x, y = [], z = []] = this.axes.map(({ count }, a) =>
      Array.from({ length: count }, (_, j) => this.weights(use, a, j + this.at[a] + (use.shift?.[a] ?? 0))),
    );
    const apply = this.applier(use);
    return (j, k, l) => apply(x[j], y[k], z[l]);
  }

  sampleAt(use: Use, point: readonly number[]): number {
    const [x, y, z] = this.model.axes.map(({ mesh }, a) => this.weights(use, a, mesh.locate(mesh.within(point[a]))));
    return this.applier(use)(x, y, z);
  }

  private moved(at = this.at): StaggeredReader {
    return String(at) === String(this.at) ? this : new StaggeredReader(this.model, at);
  }

  private weights({ field, derivatives }: Use, axis: number, position: number): Entries {
    const { axes, fields } = this.model;
    return centralWeights(axes[axis], fields.get(field)?.at?.[axis] ?? 0, position, derivatives[axis]);
  }

  /** The function that applies weights along each axis to a field. */
  private applier(use: Use): (x: Entries, y?: Entries, z?: Entries) => number {
    const { axes, extra, fields } = this.model;
    const { coefficients } = sourceOf(fields, use);
    const lengths = axes.map(({ mesh }) => mesh.cells + extra);
    return (x, y, z) => weightedSum(coefficients, lengths, x, y, z);
  }
}

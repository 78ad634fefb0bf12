/** Values, errors and integrals of a solution, whatever holds it. Points are listed with x running fastest. */

import { InputError, RunError } from "../errors.ts";
import { productOf } from "../mesh/tensor.ts";
import type { Field, Invariant, Model, Norms, PerAxis, Readout, Use } from "../module/model.ts";

/** A value at output point (j, k, l). */
export type Sampler = (j: number, k: number, l: number) => number;

export interface OutputAxis {
  readonly count: number;
  point(j: number): number;
  points(): Float64Array;
  /** The length that each point stands for, in an integral or in a norm. */
  widths(trapezoid: boolean): Float64Array;
  /** Weights of an integral to the order of the space, where `widths` are less accurate. */
  quadrature?(): Float64Array;
}

export interface Data extends Pick<Model, "exact"> {
  fields: ReadonlyMap<string, unknown>;
  /** The angular speed at which the grid turns about the z axis, clockwise. */
  turning?: number;
}

/** The real fields that hold the two parts of a complex one: u_re and u_im for u, and u_re_t and u_im_t for u_t. */
export const partNames = (field: string): [string, string] => [
  field.replace(/(_t)?$/, "_re$1"),
  field.replace(/(_t)?$/, "_im$1"),
];

/** The real quantities that make up some fields, as users name them: u itself, or re(u) and im(u) if it is complex. */
export const componentsOf = (fields: readonly string[], complex: readonly string[] = []): string[] =>
  fields.flatMap((field) => (complex.includes(field) ? [`re(${field})`, `im(${field})`] : [field]));

/** The real field behind a component: u_re for re(u). */
export function realNameOf(component: string): string {
  const [, part, field] = /^(re|im)\((.+)\)$/.exec(component) ?? [];
  return part ? partNames(field)[Number(part === "im")] : component;
}

/**
 * The array from which a value is read, and the derivatives to take of it. After order reduction, a derivative above
 * `highest` is taken of the field that stands for it.
 */
export function sourceOf(
  fields: Model["fields"],
  use: Use,
  highest = Number.POSITIVE_INFINITY,
): { coefficients: Float64Array; derivatives: readonly number[] } {
  const { reduced, current, past = [] } = fields.get(use.field) as Field;
  const { derivatives } = use;
  if (reduced && derivatives[0] > highest && derivatives[0] >= reduced.order)
    return sourceOf(fields, { ...use, field: reduced.name, derivatives: [derivatives[0] - reduced.order] }, highest);
  return { coefficients: use.past === undefined ? current : past[use.past], derivatives };
}

const modulusOf = ([re, im]: Sampler[]): Sampler => (im ? (j, k, l) => Math.hypot(re(j, k, l), im(j, k, l)) : re);

/** What all readers share. A subclass says how its space gives a value at the output points, and at any point. */
export abstract class FieldReader<A extends OutputAxis = OutputAxis> implements Readout {
  constructor(
    readonly axes: readonly A[],
    private readonly data: Data,
  ) {}

  protected abstract sampler(use: Use): Sampler;
  abstract sampleAt(use: Use, point: readonly number[]): number;

  positions(t: number): Float64Array[] | undefined {
    const { turning } = this.data;
    if (turning === undefined) return undefined;
    const [x, y, z] = this.axes;
    const [cosine, sine] = [Math.cos(turning * t), Math.sin(turning * t)];
    return [
      this.collect((j, k) => x.point(j) * cosine + y.point(k) * sine),
      this.collect((j, k) => y.point(k) * cosine - x.point(j) * sine),
      ...(z ? [this.collect((_j, _k, l) => z.point(l))] : []),
    ];
  }

  values(field: string, derivative: PerAxis): Float64Array {
    return this.collect(this.samplerOf(field, derivative));
  }

  evaluate(field: string, at: PerAxis, derivative: PerAxis): number {
    const point = [at].flat();
    if (point.length !== this.axes.length)
      throw new InputError(`the point has ${point.length} coordinates.`, `Give ${this.axes.length}.`);
    const parts = this.uses(field, derivative).map((use) => this.sampleAt(use, point));
    return parts.length > 1 ? Math.hypot(...parts) : parts[0];
  }

  sample(use: Use): Float64Array {
    return this.collect(this.sampler(use));
  }

  exact(field: string, t: number): Float64Array | undefined {
    const parts = this.data.exact.size && /\(/.test(field) ? this.partsOf(field) : [field];
    const exact = parts.flatMap((part) => this.exactSampler(part, t) ?? []);
    return exact.length ? this.collect(modulusOf(exact)) : undefined;
  }

  errors(field: string, t: number): Norms | undefined {
    const gaps = (this.data.fields.has(field) ? [field] : partNames(field)).flatMap((part): Sampler[] => {
      const exact = this.exactSampler(part, t);
      const value = exact && this.samplerOf(part, 0);
      return exact && value ? [(j, k, l) => value(j, k, l) - exact(j, k, l)] : [];
    });
    if (gaps.length === 0) return undefined;
    const gap = modulusOf(gaps);
    let [max, weighted, squares, count] = [0, 0, 0, 0];
    // The sums are in units of the largest error so far, so that their squares stay in range.
    this.each("norm", (j, k, l, volume) => {
      const error = Math.abs(gap(j, k, l));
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
    const value = this.samplerOf(field, 0);
    let [least, most] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
    this.each("norm", (j, k, l) => {
      const found = value(j, k, l);
      least = Math.min(least, found);
      most = Math.max(most, found);
    });
    return [least, most];
  }

  /** Integrates a density: by the trapezoidal rule along an axis of knots, and the midpoint rule along one of midpoints. */
  integral({ uses, density, accurate }: Invariant, t: number, dt: number): number {
    const inputs = [
      ...this.axes.map(
        (axis, a): Sampler =>
          (...indices) =>
            axis.point(indices[a]),
      ),
      ...uses.map((use) => this.sampler(use)),
    ];
    const values = [t, dt];
    // Compensated, so that a conserved sum does not seem to drift with the round-off of this sum.
    let [total, lost] = [0, 0];
    this.each(accurate ? "accurate" : "trapezoid", (j, k, l, volume) => {
      for (let i = 0; i < inputs.length; i++) values[2 + i] = inputs[i](j, k, l);
      const term = volume * density(...values) - lost;
      lost = total + term - total - term;
      total += term;
    });
    return total;
  }

  /** Visits each output point with its volume: that of a norm, of the trapezoidal rule, or of the space's accurate rule. */
  private each(
    rule: "norm" | "trapezoid" | "accurate",
    visit: (j: number, k: number, l: number, volume: number) => void,
  ): void {
    const [x, y = [1], z = [1]] = this.axes.map(
      (axis) => (rule === "accurate" && axis.quadrature?.()) || axis.widths(rule !== "norm"),
    );
    for (let l = 0; l < z.length; l++) {
      for (let k = 0; k < y.length; k++) for (let j = 0; j < x.length; j++) visit(j, k, l, x[j] * y[k] * z[l]);
    }
  }

  protected collect(sampler: Sampler): Float64Array {
    const values = new Float64Array(productOf(this.axes.map(({ count }) => count)));
    let i = 0;
    this.each("norm", (j, k, l) => {
      values[i++] = sampler(j, k, l);
    });
    return values;
  }

  private exactSampler(field: string, t: number): Sampler | undefined {
    const exact = this.data.exact.get(field);
    const [x, y = [0], z = [0]] = this.axes.map((axis) => axis.points());
    return exact && ((j, k, l) => exact(t, x[j], y[k], z[l]));
  }

  /** The real fields behind a name: one, or the two whose modulus it is. */
  private partsOf(name: string): string[] {
    const { fields } = this.data;
    const [, part, field = name] = /^(re|im|abs)\((.+)\)$/.exec(name) ?? [];
    if (!part && fields.has(name)) return [name];
    const [re, im] = partNames(field);
    if (!fields.has(im)) {
      const names = [...fields.keys()].map((each) => each.replace(/^(.+)_(re|im)(_t)?$/, "$2($1$3)"));
      throw new InputError(`there is no field "${name}".`, `Choose from: ${names.join(", ")}.`);
    }
    if (!part) throw new InputError(`${name} is complex.`, `Ask for re(${name}), im(${name}) or abs(${name}).`);
    return part === "abs" ? [re, im] : [part === "re" ? re : im];
  }

  protected uses(name: string, derivative: PerAxis): Use[] {
    return this.partsOf(name).map((field) => ({ field, derivatives: this.orders(derivative) }));
  }

  private samplerOf(name: string, derivative: PerAxis): Sampler {
    return modulusOf(this.uses(name, derivative).map((use) => this.sampler(use)));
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

import { InputError } from "./errors.ts";
import type { Model } from "./model.ts";
import { interpolationWeights, type Stencil } from "./stencil.ts";

/** Reads values and derivatives from a model's coefficients. */
export class Reader {
  /** By derivative: one stencil for each output point, or a single one on a uniform mesh. */
  private readonly stencils = new Map<number, Stencil[]>();

  constructor(private readonly model: Model) {}

  /** The number of output points. A periodic mesh does not repeat its first knot. */
  get count(): number {
    const { mesh, output } = this.model;
    return mesh.cells + (mesh.periodic || output.phase ? 0 : 1);
  }

  point(j: number): number {
    return this.model.mesh.at(j + this.model.output.phase);
  }

  /** The length that point j stands for; at an end knot, that of the whole end cell. */
  width(j: number): number {
    const { mesh, output } = this.model;
    return mesh.uniform ? mesh.h : mesh.at(j + output.phase + 0.5) - mesh.at(j + output.phase - 0.5);
  }

  values(name: string, derivative: number): Float64Array {
    const { current, reduced } = this.field(name, derivative);
    const values = new Float64Array(this.count);
    if (derivative > this.model.output.derivatives) {
      if (reduced && derivative >= reduced.order) return this.values(reduced.name, derivative - reduced.order);
      return values.map((_, j) => this.evaluate(name, this.point(j), derivative));
    }
    const stencils = this.stencilsFor(derivative);
    for (let j = 0; j < values.length; j++) values[j] = stencils[stencils.length > 1 ? j : 0].apply(current, j);
    return values;
  }

  evaluate(name: string, point: number, derivative: number): number {
    const { mesh, output } = this.model;
    const { current, reduced } = this.field(name, derivative);
    if (reduced && derivative > output.derivatives && derivative >= reduced.order) {
      return this.evaluate(reduced.name, point, derivative - reduced.order);
    }
    const position = mesh.locate(this.inDomain(point));
    if ("stencil" in output.source) {
      if (derivative <= output.source.derivatives)
        return output.source.stencil(0, position, derivative).apply(current, 0);
      const limit = output.source.derivatives;
      throw new InputError(`the basis has no derivative of order ${derivative}.`, `Ask for ${limit} at most.`);
    }
    const size = Math.min(output.order + derivative + 1, mesh.cells + 1);
    const centred = Math.round(position - (size - 1) / 2);
    const first = mesh.periodic ? centred : Math.max(0, Math.min(centred, mesh.cells + 1 - size));
    const knots = Array.from({ length: size }, (_, k) => first + k);
    const nodes = knots.map((j) => mesh.at(j));
    const [value] = output.source;
    return interpolationWeights(nodes, mesh.at(position), derivative).reduce(
      (total, weight, k) => total + weight * value.apply(current, (knots[k] + this.count) % this.count),
      0,
    );
  }

  private inDomain(x: number): number {
    const { left, right, periodic } = this.model.mesh;
    const length = right - left;
    const wrapped = periodic ? x - length * Math.floor((x - left) / length) : x;
    if (wrapped >= left - 1e-12 * length && wrapped <= right + 1e-12 * length)
      return Math.min(Math.max(wrapped, left), right);
    throw new InputError(`x = ${x} is outside the domain.`, `Choose a point of [${left}, ${right}].`);
  }

  private field(name: string, derivative: number) {
    const field = this.model.fields.get(name);
    if (!field)
      throw new InputError(`there is no field "${name}".`, `Choose from: ${[...this.model.fields.keys()].join(", ")}.`);
    if (Number.isInteger(derivative) && derivative >= 0) return field;
    throw new InputError(`there is no derivative of order ${derivative}.`, "Give a whole number, 0 or more.");
  }

  private stencilsFor(derivative: number): Stencil[] {
    const { mesh, output } = this.model;
    const { source, phase } = output;
    if (!("stencil" in source)) return [source[derivative]];
    let stencils = this.stencils.get(derivative);
    if (!stencils) {
      stencils = Array.from({ length: mesh.uniform ? 1 : this.count }, (_, j) => source.stencil(j, phase, derivative));
      this.stencils.set(derivative, stencils);
    }
    return stencils;
  }
}

import { InputError } from "./errors.ts";
import type { Axis } from "./model.ts";
import { interpolationWeights, Stencil } from "./stencil.ts";

/** A stencil with the knot at which to apply it. A sum of these gives a value. */
export type Probe = readonly [knot: number, stencil: Stencil];

/** The output points along one axis, and the weights that give a derivative there or anywhere. */
export class AxisReader {
  /** By derivative: one stencil for each output point, or a single one on a uniform mesh. */
  private readonly stencils = new Map<number, Stencil[]>();

  constructor(private readonly axis: Axis) {}

  /** A periodic mesh does not repeat its first knot. */
  get count(): number {
    const { mesh, phase } = this.axis;
    return mesh.cells + (mesh.periodic || phase ? 0 : 1);
  }

  point(j: number): number {
    return this.axis.mesh.at(j + this.axis.phase);
  }

  points(): Float64Array {
    return new Float64Array(this.count).map((_, j) => this.point(j));
  }

  /** The length that each point stands for. At an end knot that is the whole end cell, or for a trapezoid half of it. */
  widths(trapezoid: boolean): Float64Array {
    const { mesh, phase } = this.axis;
    return new Float64Array(this.count).map((_, j) => {
      const halved = trapezoid && this.count > mesh.cells && (j === 0 || j === mesh.cells);
      return (halved ? 0.5 : 1) * (mesh.uniform ? mesh.h : mesh.at(j + phase + 0.5) - mesh.at(j + phase - 0.5));
    });
  }

  /** For each output point, or a single one for all. Undefined where the space has no such stencil. */
  atPoints(derivative: number): Stencil[] | undefined {
    const { mesh, source, phase, derivatives } = this.axis;
    if (derivative > derivatives) return undefined;
    if (!("stencil" in source)) return source[derivative] && [source[derivative]];
    const stencils =
      this.stencils.get(derivative) ??
      Array.from({ length: mesh.uniform ? 1 : this.count }, (_, j) => source.stencil(j, phase, derivative));
    this.stencils.set(derivative, stencils);
    return stencils;
  }

  anywhere(coordinate: number, derivative: number): Probe[] {
    const { mesh, source, order } = this.axis;
    const position = mesh.locate(this.inDomain(coordinate));
    if ("stencil" in source) {
      if (derivative <= source.derivatives) return [[0, source.stencil(0, position, derivative)]];
      throw new InputError(
        `the basis has no derivative of order ${derivative}.`,
        `Ask for ${source.derivatives} at most.`,
      );
    }
    const size = Math.min(order + derivative + 1, mesh.cells + 1);
    if (derivative >= size)
      throw new InputError(`${mesh.cells} cells give no derivative of order ${derivative}.`, "Use more cells.");
    const centred = Math.round(position - (size - 1) / 2);
    const first = mesh.periodic ? centred : Math.max(0, Math.min(centred, mesh.cells + 1 - size));
    const nodes = Array.from({ length: size }, (_, k) => mesh.at(first + k));
    const value = source[0] ?? new Stencil(0, [1]);
    return interpolationWeights(nodes, mesh.at(position), derivative).map((weight, k) => [
      (first + k + this.count) % this.count,
      value.times(weight),
    ]);
  }

  private inDomain(x: number): number {
    const { left, right, periodic } = this.axis.mesh;
    const length = right - left;
    const wrapped = periodic ? x - length * Math.floor((x - left) / length) : x;
    if (wrapped >= left - 1e-12 * length && wrapped <= right + 1e-12 * length)
      return Math.min(Math.max(wrapped, left), right);
    throw new InputError(`${x} is outside the domain.`, `Choose a point of [${left}, ${right}].`);
  }
}

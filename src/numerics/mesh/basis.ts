/**
 * Bases that can be evaluated anywhere. The functions that are nonzero in cell j have the indices j, j + 1, ...,
 * after the `padding` of a periodic array.
 */
import type { Mesh } from "./mesh.ts";
import { Stencil } from "./stencil.ts";

export interface Basis {
  /** The highest derivative that `stencil` gives inside a cell. */
  readonly derivatives: number;
  /** The derivative at `knot + position`, as weights relative to `knot`. */
  stencil(knot: number, position: number, derivative: number): Stencil;
}

const cellOf = (mesh: Mesh, position: number) => Math.min(Math.floor(position), mesh.cells - 1);

/** B-splines on any knots. */
export class BSplines implements Basis {
  constructor(
    private readonly mesh: Mesh,
    readonly derivatives: number,
    readonly padding = 0,
  ) {}

  /** One derivative past the degree stands for the jump of the last one, which is zero at a "not-a-knot". */
  stencil(knot: number, position: number, derivative: number): Stencil {
    const cell = cellOf(this.mesh, knot + position);
    const x = this.mesh.at(knot + position);
    if (derivative > this.derivatives) {
      const before = [...this.inCell(cell - 1, x, this.derivatives), 0];
      const after = [0, ...this.inCell(cell, x, this.derivatives)];
      return new Stencil(
        cell - 1 - knot + this.padding,
        after.map((weight, k) => weight - before[k]),
      );
    }
    return new Stencil(cell - knot + this.padding, this.inCell(cell, x, derivative)).trimmed();
  }

  /** The recurrence of Cox and de Boor; its last `derivative` rounds differentiate. */
  private inCell(cell: number, x: number, derivative: number): number[] {
    let values = [1];
    for (let degree = 1; degree <= this.derivatives; degree++) {
      const differentiates = degree > this.derivatives - derivative;
      const next = Array<number>(degree + 1).fill(0);
      for (const [k, value] of values.entries()) {
        const [from, to] = [this.mesh.at(cell + k + 1 - degree), this.mesh.at(cell + k + 1)];
        next[k] += (value * (differentiates ? -degree : to - x)) / (to - from);
        next[k + 1] += (value * (differentiates ? degree : x - from)) / (to - from);
      }
      values = next;
    }
    return values;
  }
}

/** Translates of one function on a uniform mesh. `shapes[k](s)` lists the k-th derivatives at s in [0, 1] of a cell. */
export class Translates implements Basis {
  readonly derivatives: number;

  constructor(
    private readonly mesh: Mesh,
    private readonly shapes: readonly ((s: number) => number[])[],
    private readonly padding = 0,
  ) {
    this.derivatives = shapes.length - 1;
  }

  stencil(knot: number, position: number, derivative: number): Stencil {
    const offset = cellOf(this.mesh, knot + position) - knot;
    return new Stencil(offset + this.padding, this.shapes[derivative](position - offset)).trimmed();
  }
}

/**
 * Bases that can be evaluated anywhere. The functions that are nonzero in cell j have the indices j, j + 1, ...,
 * after the `padding` of a periodic array.
 */

import type { Mesh } from "./mesh.ts";
import { Splines } from "./splines.ts";
import { Stencil } from "./stencil.ts";

export interface Basis {
  /** The highest derivative that `stencil` gives inside a cell. */
  readonly derivatives: number;
  /** The derivative at `knot + position`, as weights relative to `knot`. */
  stencil(knot: number, position: number, derivative: number): Stencil;
}

const cellOf = (mesh: Mesh, position: number) => Math.min(Math.floor(position), mesh.cells - 1);

/** The smoothest B-splines of a degree, on any knots. Their highest derivative is their degree. */
export class BSplines implements Basis {
  readonly splines: Splines;

  constructor(
    private readonly mesh: Mesh,
    readonly derivatives: number,
    readonly padding = 0,
  ) {
    this.splines = new Splines(mesh, derivatives, derivatives - 1, true);
  }

  /** One derivative past the degree stands for the jump of the last one, which is zero at a "not-a-knot". */
  stencil(knot: number, position: number, derivative: number): Stencil {
    const { splines, derivatives: degree } = this;
    const offset = cellOf(this.mesh, knot + position) - knot;
    const [cell, first] = [knot + offset, offset + this.padding];
    if (derivative <= degree) return new Stencil(first, splines.at(cell, position - offset, derivative)).trimmed();
    const before = [...splines.at(cell - 1, 1, degree), 0];
    const after = [0, ...splines.at(cell, 0, degree)];
    return new Stencil(
      first - 1,
      after.map((weight, k) => weight - before[k]),
    );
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

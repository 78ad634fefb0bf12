import type { Mesh } from "../mesh/mesh.ts";
import type { Entries } from "./table.ts";

/**
 * The B-splines of a degree whose knots are repeated, so that only `continuity` derivatives are continuous there. At an
 * end the knots pile up. The functions that are nonzero in cell j have the indices from `perCell * j` on.
 */
export class Splines {
  readonly perCell: number;
  readonly count: number;
  private readonly known = new Map<string, number[]>();

  constructor(
    readonly mesh: Mesh,
    readonly degree: number,
    readonly continuity: number,
  ) {
    this.perCell = degree - continuity;
    this.count = this.perCell * mesh.cells + (mesh.periodic ? 0 : continuity + 1);
  }

  width(cell: number): number {
    const { mesh } = this;
    return mesh.uniform ? mesh.h : mesh.at(cell + 1) - mesh.at(cell);
  }

  /** A derivative at the share s of a cell. On a periodic axis the indices may lie outside the period. */
  at(cell: number, s: number, derivative: number): Entries {
    const { mesh, degree, perCell, known } = this;
    const alike = mesh.uniform && (mesh.periodic || (cell >= degree && cell < mesh.cells - degree));
    const key = alike ? `${s} ${derivative}` : "";
    const values = known.get(key) ?? this.inCell(cell, s, derivative);
    if (alike) known.set(key, values);
    return values.map((value, k) => [perCell * cell + k, value]);
  }

  integral(index: number): number {
    const { mesh, degree } = this;
    return (mesh.at(this.knot(index + degree + 1)) - mesh.at(this.knot(index))) / (degree + 1);
  }

  /** The position near which a function peaks, which is its Greville point. */
  peak(index: number): number {
    let total = 0;
    for (let k = 1; k <= this.degree; k++) total += this.knot(index + k);
    return total / this.degree;
  }

  /** The position of the knot at which a function begins. */
  private knot(index: number): number {
    const { mesh, degree, perCell } = this;
    const position = Math.ceil((index - degree) / perCell);
    return mesh.periodic ? position : Math.min(Math.max(position, 0), mesh.cells);
  }

  /** The recurrence of Cox and de Boor, with distances in widths of the cell. Its last `derivative` rounds differentiate. */
  private inCell(cell: number, s: number, derivative: number): number[] {
    const { mesh, degree, perCell } = this;
    const width = this.width(cell);
    const place = (index: number) =>
      mesh.uniform ? this.knot(index) - cell : (mesh.at(this.knot(index)) - mesh.at(cell)) / width;
    let values = [derivative > degree ? 0 : width ** -derivative];
    for (let d = 1; d <= degree; d++) {
      const differentiates = d > degree - derivative;
      const next = Array<number>(d + 1).fill(0);
      for (const [k, value] of values.entries()) {
        const last = perCell * cell + degree + k + 1;
        const [from, to] = [place(last - d), place(last)];
        next[k] += (value * (differentiates ? -d : to - s)) / (to - from);
        next[k + 1] += (value * (differentiates ? d : s - from)) / (to - from);
      }
      values = next;
    }
    return values;
  }
}

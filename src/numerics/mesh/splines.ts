import type { Mesh } from "./mesh.ts";

/**
 * The B-splines of a degree whose knots are repeated, so that only `continuity` derivatives are continuous there. At an
 * end the knots are repeated further, unless they go on `beyond` it. The functions that are nonzero in cell j have the indices from `perCell * j` on.
 */
export class Splines {
  readonly perCell: number;
  readonly count: number;
  /** The knots around the cell that was last asked for, in its widths from its start. */
  private readonly places: Float64Array;
  private readonly values: Float64Array;
  private placedCell = Number.NaN;
  private placedWidth = Number.NaN;

  constructor(
    readonly mesh: Mesh,
    readonly degree: number,
    readonly continuity: number,
    private readonly beyond = mesh.periodic,
  ) {
    this.places = new Float64Array(2 * degree);
    this.values = new Float64Array(degree + 1);
    this.perCell = degree - continuity;
    this.count = this.perCell * mesh.cells + (mesh.periodic ? 0 : continuity + 1);
  }

  width(cell: number): number {
    const { mesh } = this;
    return mesh.uniform ? mesh.h : mesh.at(cell + 1) - mesh.at(cell);
  }

  /**
   * A derivative of the functions of a cell, at the share s of it. The result lasts until the next call. This is the
   * recurrence of Cox and de Boor, whose last `derivative` rounds differentiate.
   */
  at(cell: number, s: number, derivative: number): Float64Array {
    const { degree, places, values } = this;
    if (cell !== this.placedCell) this.place(cell);
    values[0] = derivative > degree ? 0 : 1;
    for (let d = 1; d <= degree; d++) {
      const slope = d > degree - derivative ? d / this.placedWidth : 0;
      let carried = 0;
      for (let k = 0; k < d; k++) {
        const from = places[degree + k - d];
        const to = places[degree + k];
        const share = values[k] / (to - from);
        values[k] = carried + share * (slope ? -slope : to - s);
        carried = share * (slope ? slope : s - from);
      }
      values[d] = carried;
    }
    return values;
  }

  /** The integral of one function. */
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
    return this.beyond ? position : Math.min(Math.max(position, 0), mesh.cells);
  }

  /** Finds the knots around a cell. */
  private place(cell: number): void {
    const { mesh, perCell, places } = this;
    const [start, width] = [mesh.at(cell), this.width(cell)];
    for (let k = 0; k < places.length; k++) {
      const knot = this.knot(perCell * cell + k + 1);
      places[k] = mesh.uniform ? knot - cell : (mesh.at(knot) - start) / width;
    }
    this.placedCell = cell;
    this.placedWidth = width;
  }
}

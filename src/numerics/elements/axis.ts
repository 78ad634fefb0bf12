/** One axis of a space of elements: where its equations are taken, and which row each of them fills. */
import { BandLU } from "../linear/band.ts";
import { gaussLegendre } from "../mesh/quadrature.ts";
import type { Splines } from "../mesh/splines.ts";
import type { Entries } from "../mesh/tensor.ts";
import type { StoredAxis } from "../module/model.ts";

/** Equations are integrated against the basis, or collocated at the Gauss points or where the functions peak. */
export type Weighting = "galerkin" | "gauss" | "peaks";

/**
 * A condition on this `order` of derivative across a side. It takes the row of an outer function of the basis. Or it has
 * a `ghost`: an unknown of its own, which the terms on that side read in the place of that derivative.
 */
export interface EndRule {
  order: number;
  ghost?: boolean;
}

/** For the left and the right end, the conditions of each field. Those with no ghost come first, the lowest order leading. */
export type EndRules = readonly (readonly (readonly EndRule[])[])[];

export interface Point {
  cell: number;
  s: number;
  /** Its weight in an integral; or else the row that is collocated at it, counted inwards if it belongs to an `end`. */
  weight?: number;
  row?: number;
  end?: number;
}

const ENDS = [0, 1];

export function upTo(count: number): number[] {
  const list: number[] = [];
  for (let i = 0; i < count; i++) list.push(i);
  return list;
}

export class ElementAxis implements StoredAxis {
  /** The number of coefficients, with the ghosts. */
  readonly size: number;
  private readonly ghosts: number[];
  private readonly constraints = new Map<string, Float64Array[]>();

  constructor(
    readonly splines: Splines,
    private readonly quadrature: number,
    readonly rules: EndRules = [[], []],
  ) {
    this.ghosts = rules.map((fields) =>
      Math.max(0, ...fields.map((conditions) => conditions.filter(({ ghost }) => ghost).length)),
    );
    this.size = this.ghosts[0] + splines.count + this.ghosts[1];
  }

  get degree(): number {
    return this.splines.degree;
  }

  /** Where a function of the basis is stored. */
  index(k: number): number {
    const { count } = this.splines;
    return this.ghosts[0] + (((k % count) + count) % count);
  }

  /** A derivative of a field at a point. */
  trial({ cell, s }: Point, derivative: number): Entries {
    const { splines } = this;
    const values = splines.at(cell, s, derivative);
    const entries = new Array<Entries[number]>(values.length);
    for (let k = 0; k < values.length; k++) entries[k] = [this.index(splines.perCell * cell + k), values[k]];
    return entries;
  }

  /** As `trial`. What jumps at a knot has the value of the cell that begins there. */
  weightsAt(position: number, derivative: number): Entries {
    const cell = Math.min(Math.floor(position), this.splines.mesh.cells - 1);
    return this.trial({ cell, s: position - cell }, derivative);
  }

  /** The ghost that stands for a derivative of a field at an end, if there is one. Its scale is that of the field. */
  ghost(field: number, end: number, derivative: number): Entries | undefined {
    const k = this.rules[end][field]?.findIndex(({ order, ghost }) => ghost && order === derivative) ?? -1;
    if (k < 0) return undefined;
    return [[this.rowOf(field, end, k), this.splines.width(this.atEnd(end).cell) ** -derivative]];
  }

  /** The row of condition k of a field. */
  rowOf(field: number, end: number, k: number): number {
    const rowsTaken = this.rowsTaken(field, end);
    if (k < rowsTaken) return this.index(this.inwards(end, k));
    return end ? this.size - this.ghosts[1] + k - rowsTaken : this.ghosts[0] - 1 - k + rowsTaken;
  }

  /** The point at an end, or that share of a cell `inside` it. */
  atEnd(end: number, inside = 0): Point {
    return { cell: end * (this.splines.mesh.cells - 1), s: end ? 1 - inside : inside };
  }

  /** The knots between two cells, each as the start of the later one. */
  faces(): Point[] {
    const { cells, periodic } = this.splines.mesh;
    return upTo(cells)
      .slice(periodic ? 0 : 1)
      .map((cell) => ({ cell, s: 0 }));
  }

  /** The points within the cells. With `corners`, there is also one for each outer row that a condition may take. */
  points(weighting: Weighting, corners: boolean): Point[] {
    const { splines } = this;
    const { mesh, perCell, continuity } = splines;
    const rule = gaussLegendre(weighting === "galerkin" ? this.quadrature : perCell);
    const inner: Point[] = [];
    for (let row = 0; weighting === "peaks" && row < splines.count; row++) {
      const position = (splines.peak(row) + (mesh.periodic ? mesh.cells : 0)) % (mesh.cells + +!mesh.periodic);
      const cell = Math.min(Math.floor(position), mesh.cells - 1);
      inner.push({ cell, s: position - cell, row });
    }
    for (let cell = 0; weighting !== "peaks" && cell < mesh.cells; cell++)
      for (const { node: s, weight } of rule)
        inner.push(
          weighting === "gauss" ? { cell, s, row: inner.length } : { cell, s, weight: weight * splines.width(cell) },
        );
    const outer = ENDS.flatMap((end) => {
      const rows = this.rules[end].map((_, field) => this.outerRows(weighting, field)[end]);
      const count = corners || weighting === "gauss" ? Math.max(0, ...rows) : 0;
      const [{ node }] = gaussLegendre(perCell);
      return upTo(count).map((row) => ({
        ...this.atEnd(end, (node * row) / Math.max(continuity + 1, count)),
        row,
        end,
      }));
    });
    return [...inner, ...outer];
  }

  /**
   * The rows to which an equation of a field adds at a point. `takes` says whether it also fills the row of a condition
   * of this axis, as one of another axis may in a corner.
   */
  test(
    point: Point,
    field: number,
    weighting: Weighting,
    derivative: number,
    takes: (rule: EndRule) => boolean,
  ): Entries {
    const { row, end, weight = 1 } = point;
    const { mesh, continuity, count } = this.splines;
    if (row === undefined) return this.galerkin(point, field, derivative).map(([k, value]) => [k, weight * value]);
    const outer = this.outerRows(weighting, field);
    if (end !== undefined) {
      const fills = row < this.rowsTaken(field, end) ? takes(this.rules[end][field][row]) : row < outer[end];
      return fills ? [[this.index(this.inwards(end, row)), 1]] : [];
    }
    if (weighting === "gauss") return [[this.index(row + (mesh.periodic ? (continuity + 1) >> 1 : outer[0])), 1]];
    return row >= outer[0] && row < count - outer[1] ? [[this.index(row), 1]] : [];
  }

  /** A derivative of the test functions, which meet the conditions with zero data. Each is scaled to the integral 1. */
  private galerkin({ cell, s }: Point, field: number, derivative: number): Entries {
    const { splines } = this;
    const rowsTaken = ENDS.map((end) => this.rowsTaken(field, end));
    const entries = [...splines.at(cell, s, derivative)].flatMap((value, i): Entries => {
      const k = splines.perCell * cell + i;
      const end = ENDS.find((each) => rowsTaken[each] > 0 && this.inwards(each, k) < rowsTaken[each]);
      if (end === undefined) return [[k, value]];
      const depth = this.inwards(end, k);
      return this.constraint(field, end).map((shares, i) => [
        this.inwards(end, rowsTaken[end] + i),
        -shares[depth] * value,
      ]);
    });
    return entries.map(([k, value]) => [this.index(k), value / splines.integral(k)]);
  }

  /** For each further function of an end cell, the combination of the outer ones that has the same values in the conditions. */
  private constraint(field: number, end: number): Float64Array[] {
    const key = `${field} ${end}`;
    const cached = this.constraints.get(key);
    if (cached) return cached;
    const rowsTaken = this.rowsTaken(field, end);
    const { cell, s } = this.atEnd(end);
    const rows = this.rules[end][field].slice(0, rowsTaken).map(({ order }) => {
      const values = [...this.splines.at(cell, s, order)];
      return end ? values.reverse() : values;
    });
    const outer = BandLU.dense(rowsTaken);
    for (const [i, row] of rows.entries()) for (let j = 0; j < rowsTaken; j++) outer.add(i, j, row[j]);
    outer.factor(rowsTaken);
    const shares = upTo(this.splines.degree + 1 - rowsTaken).map((i) =>
      Float64Array.from(rows, (row) => row[rowsTaken + i]),
    );
    for (const each of shares) outer.solve(each);
    this.constraints.set(key, shares);
    return shares;
  }

  /** The rows at each end that no point inside fills. Of those that Gauss points leave, the equation takes what no condition does. */
  private outerRows(weighting: Weighting, field: number): number[] {
    const { mesh, continuity } = this.splines;
    const rows = [this.rowsTaken(field, 0), this.rowsTaken(field, 1)];
    while (weighting === "gauss" && !mesh.periodic && rows[0] + rows[1] <= continuity) rows[+(rows[1] < rows[0])]++;
    return rows;
  }

  /** The outer rows that the conditions of a field take. */
  private rowsTaken(field: number, end: number): number {
    let count = 0;
    for (const { ghost } of this.rules[end][field] ?? []) if (!ghost) count++;
    return count;
  }

  /** The index of the function that lies `depth` places from an end. The same map takes an index to its depth. */
  private inwards(end: number, depth: number): number {
    return end ? this.splines.count - 1 - depth : depth;
  }
}

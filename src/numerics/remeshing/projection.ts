/**
 * Takes a level to other knots. Each field gets the pieces that are nearest to its old ones in the mean square. The
 * integrals are exact, since they are taken between the knots of both meshes. So a field keeps its integral, to round-off.
 */
import { BandLU, foldedIndex } from "../linear/band.ts";
import { gaussLegendre } from "../mesh/quadrature.ts";
import type { Pieces } from "./pieces.ts";

const fieldsOf = ({ model }: Pieces) => Array.from(model.fields.values(), ({ current }) => current);

export class Projection {
  private readonly sources: Float64Array[];
  private readonly loads: Float64Array[];
  private readonly mass: BandLU;
  /** The rows of the functions of the cell at hand. */
  private readonly rows: Int32Array;

  constructor(
    private readonly old: Pieces,
    private readonly pieces: Pieces,
  ) {
    const { degree, count, mesh } = pieces.splines;
    const reach = mesh.periodic ? 2 * degree : degree;
    this.sources = fieldsOf(old);
    this.loads = this.sources.map(() => new Float64Array(count));
    this.mass = new BandLU(count, reach, reach);
    this.rows = new Int32Array(degree + 1);
  }

  apply(): void {
    const { old, pieces, rows, mass, loads } = this;
    const { perCell, count, mesh } = pieces.splines;
    for (let cell = 0, other = 0; cell < mesh.cells; cell++) {
      for (let k = 0; k < rows.length; k++) rows[k] = this.rowOf(perCell * cell + k);
      for (; old.knots[other + 1] < pieces.knots[cell + 1]; other++) this.addOverlap(cell, other);
      this.addOverlap(cell, other);
    }
    mass.factor(count);
    for (const [field, target] of fieldsOf(pieces).entries()) {
      mass.solve(loads[field]);
      this.store(loads[field], target);
      this.keepGhosts(field, target);
    }
  }

  private rowOf(k: number): number {
    const { count, mesh } = this.pieces.splines;
    return mesh.periodic ? foldedIndex(k, count) : k;
  }

  /** Adds the integrals over what a new cell shares with an old one. */
  private addOverlap(cell: number, other: number): void {
    const { old, pieces, sources } = this;
    const start = pieces.knots[cell];
    const end = pieces.knots[cell + 1];
    const first = old.knots[other];
    const last = old.knots[other + 1];
    const from = Math.max(start, first);
    const length = Math.min(end, last) - from;
    const rule = gaussLegendre(this.rows.length);
    for (let i = 0; i < rule.length; i++) {
      const { node, weight } = rule[i];
      const values = pieces.splines.at(cell, (from - start + node * length) / (end - start), 0);
      const s = (from - first + node * length) / (last - first);
      this.addMass(values, weight * length);
      for (let f = 0; f < sources.length; f++)
        this.addLoad(f, values, weight * length * old.at(sources[f], other, s, 0));
    }
  }

  private addMass(values: Float64Array, weight: number): void {
    const { rows, mass } = this;
    for (let k = 0; k < rows.length; k++)
      for (let l = 0; l < rows.length; l++) mass.add(rows[k], rows[l], weight * values[k] * values[l]);
  }

  private addLoad(field: number, values: Float64Array, weight: number): void {
    const { rows, loads } = this;
    for (let k = 0; k < rows.length; k++) loads[field][rows[k]] += weight * values[k];
  }

  /** Stencils on a ring also read copies of the coefficients beyond its period. */
  private store(solution: Float64Array, target: Float64Array): void {
    const { axis, padding, splines } = this.pieces;
    const [first, end] = !axis && splines.mesh.periodic ? [-padding, target.length - padding] : [0, splines.count];
    for (let k = first; k < end; k++) target[this.pieces.index(k)] = solution[this.rowOf(k)];
  }

  /** A ghost goes on to stand for the same derivative, though it is scaled by the width of another cell. */
  private keepGhosts(field: number, target: Float64Array): void {
    const { old, pieces, sources } = this;
    for (const [end, rules] of pieces.axis?.rules.entries() ?? [])
      for (const { order } of rules[field] ?? []) {
        const [[was], [now]] = [old, pieces].map(({ axis }) => axis?.ghost(field, end, order) ?? []);
        if (now) target[now[0]] = (sources[field][was[0]] * was[1]) / now[1];
      }
  }
}

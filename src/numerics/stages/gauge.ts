/**
 * A gauge condition fixes the free constant of a field that only its derivatives constrain, as a Poisson equation does between
 * periodic or Neumann sides. Such a field is said to float, and the condition is that its mean is 0.
 *
 * The matrix is singular, and is made regular by adding to one entry, the pin. Two more unknowns then border the system:
 * a uniform source, which takes up what the discrete data lack of being compatible, and a force that cancels the pin.
 */

import { RunError } from "../errors.ts";
import { BandLU } from "../linear/band.ts";
import { nodalWeights } from "../mesh/quadrature.ts";
import type { Axis } from "../module/model.ts";
import { AxisReader } from "../readout/axis-reader.ts";

/** The unknowns of a stage that have a free constant, and the axes over which their means are taken. */
export interface Floating {
  unknowns: readonly number[];
  axes: readonly Axis[];
}

/** Where one such unknown stands in a linear system. */
export interface Placement {
  /** The rows of its equation, away from the sides. */
  rows: readonly number[];
  /** Whoever adds the pin to the matrix notes its `weight` here. */
  pin: { row: number; column: number; weight?: number };
  /** Its columns, each with its weight in the mean and its present value. */
  columns: readonly number[];
  weights: readonly number[];
  value(i: number): number;
}

/** The pin goes in the middle one of the rows, and by default on the diagonal. */
export function withPin(placement: Omit<Placement, "pin">, columnOf = (row: number) => row): Placement {
  const row = placement.rows[placement.rows.length >> 1];
  return { ...placement, pin: { row, column: columnOf(row) } };
}

export class Gauge {
  /** For each unknown, the uniform source. */
  private readonly sources: Float64Array;
  /** For each unknown, the solutions for a unit of that source and for a unit force at the pin. */
  private responses: Float64Array[] = [];
  /** The Schur complement of the sources and the forces. */
  private readonly coupling: BandLU;
  /** The largest size that the terms of the equation have had. */
  private scale = 0;

  constructor(readonly placements: readonly Placement[]) {
    this.sources = new Float64Array(placements.length);
    this.coupling = BandLU.dense(2 * placements.length);
  }

  /** Turns the residuals in `vector` into corrections. `solve` does that with the pinned matrix, which may be `fresh`. */
  solve(vector: Float64Array, solve: () => void, fresh: boolean): void {
    const { placements, sources, coupling } = this;
    if (fresh) this.respond(vector, solve);
    for (const [k, { rows }] of placements.entries()) for (const row of rows) vector[row] -= sources[k];
    solve();
    const amounts = this.defects(vector);
    for (const [k, { weights, value }] of placements.entries())
      amounts[2 * k + 1] -= weights.reduce((total, weight, i) => total + weight * value(i), 0);
    coupling.solve(amounts);
    for (const [k, response] of this.responses.entries())
      for (let i = 0; i < vector.length; i++) vector[i] -= amounts[k] * response[i];
    for (const k of sources.keys()) sources[k] = Number.isFinite(amounts[2 * k]) ? sources[k] + amounts[2 * k] : 0;
  }

  /** For each unknown, the force that the pin exerts on a correction, and the integral of that correction. */
  private defects(x: Float64Array): Float64Array {
    return Float64Array.from(
      this.placements.flatMap(({ pin, columns, weights }) => [
        (pin.weight ?? 0) * x[pin.column],
        columns.reduce((total, column, i) => total + weights[i] * x[column], 0),
      ]),
    );
  }

  /** Finds the responses of a new matrix, and factors their Schur complement. `vector` is left as it was. */
  private respond(vector: Float64Array, solve: () => void): void {
    const { coupling } = this;
    const residuals = vector.slice();
    const loads = this.placements.flatMap(({ rows, pin }) => [rows, [pin.row]]);
    this.responses = loads.map((rows) => {
      vector.fill(0);
      for (const row of rows) vector[row] = 1;
      solve();
      return vector.slice();
    });
    vector.set(residuals);
    coupling.entries.fill(0);
    for (const [j, response] of this.responses.entries()) {
      for (const [i, defect] of this.defects(response).entries())
        coupling.add(i, j, defect - Number(j === i + 1 && j % 2 === 1));
    }
    coupling.factor(loads.length, 0);
  }

  /** Stops a run whose uniform source is a larger share of the `size` of the equation's terms than the grid can account for. */
  check(t: number, size: number, share: number): void {
    this.scale = Math.max(this.scale, size);
    if (this.sources.every((source) => Math.abs(source) <= share * this.scale)) return;
    throw new RunError(
      t,
      "a constraint has no solution: its source has a mean that no flux through the sides balances. Subtract that mean, or give the field a value on a side.",
      "singular",
    );
  }
}

/** On equal cells between two ends the mean has at least this order, since Gregory's corrections cost nothing there. */
const GREGORY_ORDER = 6;

/** The weight of each of the `length` coefficients along an axis in the integral of a field. */
export function meanWeights(axis: Axis, length: number): Float64Array {
  const { mesh, order } = axis;
  const reader = new AxisReader(axis);
  const corrected = mesh.uniform && reader.count > mesh.cells;
  const rule = corrected ? nodalWeights(mesh, 0, Math.max(order, GREGORY_ORDER)) : reader.quadrature();
  const weights = new Float64Array(length);
  for (const [j, share] of rule.entries())
    for (const [i, weight] of reader.atPoint(j, 0) ?? []) weights[i] += share * weight;
  return weights;
}

/** The size of the terms in the rows of floating unknowns: of those in these unknowns, or of those in the others. */
export function sizeOfTerms(
  { placements }: Gauge,
  values: Float64Array,
  times: (row: number, vector: Float64Array) => number,
): number {
  const floating = new Float64Array(values.length);
  for (const { columns } of placements)
    for (const column of columns) [floating[column], values[column]] = [values[column], 0];
  let size = 0;
  for (const { rows, pin } of placements)
    for (const row of rows)
      if (row !== pin.row) size = Math.max(size, Math.abs(times(row, floating)), Math.abs(times(row, values)));
  return size;
}

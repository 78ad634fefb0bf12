/**
 * Fixes the free constant of a field that only its derivatives constrain, as a Poisson equation does between periodic or
 * Neumann sides. The field gets the mean 0. Its matrix is singular, and is made regular by one more entry, the pin. A uniform
 * source takes up what the discrete data lack of being compatible, and is chosen so that the pin exerts no force.
 */

import { RunError } from "../errors.ts";
import { AxisReader } from "../readout/axis-reader.ts";
import type { Axis } from "../stepping/model.ts";
import { BandLU } from "./band.ts";

/** The unknowns of a stage that have a free constant, and the axes over which their means are taken. */
export interface Floating {
  unknowns: readonly number[];
  axes: readonly Axis[];
}

/** Where one such unknown stands in a linear system. */
export interface Placement {
  /** The rows of its equation, away from the sides. */
  rows: readonly number[];
  pin: { row: number; column: number };
  /** Its columns, each with its weight in the mean and its present value. */
  columns: readonly number[];
  weights: readonly number[];
  value(i: number): number;
}

export class Gauge {
  /** For each unknown, the uniform source, and the solution for a unit of it. */
  private readonly sources: Float64Array;
  private responses: Float64Array[] = [];
  private readonly coupling: BandLU;
  private scale = 0;

  constructor(readonly placements: readonly Placement[]) {
    this.sources = new Float64Array(placements.length);
    this.coupling = new BandLU(placements.length, placements.length, placements.length);
  }

  /** Turns the residuals in `vector` into corrections. `solve` does that with the pinned matrix, which may be `fresh`. */
  solve(vector: Float64Array, solve: () => void, fresh: boolean): void {
    const { placements, sources, coupling } = this;
    if (fresh) {
      const residuals = vector.slice();
      this.responses = placements.map(({ rows }) => {
        vector.fill(0);
        for (const row of rows) vector[row] = 1;
        solve();
        return vector.slice();
      });
      vector.set(residuals);
      coupling.entries.fill(0);
      for (const [i, { pin }] of placements.entries())
        for (const [j, response] of this.responses.entries())
          coupling.entries[i * coupling.stride + coupling.lower + j] = response[pin.column];
      coupling.factor(placements.length);
    }
    for (const [k, { rows }] of placements.entries()) for (const row of rows) vector[row] -= sources[k];
    solve();
    const more = Float64Array.from(placements, ({ pin }) => vector[pin.column]);
    coupling.solve(more);
    for (const [k, response] of this.responses.entries()) {
      for (let i = 0; i < vector.length; i++) vector[i] -= more[k] * response[i];
      sources[k] = Number.isFinite(more[k]) ? sources[k] + more[k] : 0;
    }
    for (const { columns, weights, value } of placements) {
      let [total, weight] = [0, 0];
      for (let i = 0; i < columns.length; i++) {
        total += weights[i] * (value(i) - vector[columns[i]]);
        weight += weights[i];
      }
      for (const column of columns) vector[column] += total / weight;
    }
  }

  /** Stops a run whose uniform source is a larger share of the `size` of the equation's terms than the grid can account for. */
  check(t: number, size: number, share: number): void {
    this.scale = Math.max(this.scale, size);
    if (this.sources.every((source) => Math.abs(source) <= share * this.scale)) return;
    throw new RunError(
      t,
      "a constraint has no solution: its source has a mean that no flux through the sides balances. Subtract that mean, or give the field a value on a side.",
    );
  }
}

/** Gregory's weights for the first points, which raise the trapezoidal rule to order 6. */
const GREGORY = [95 / 288, 317 / 240, 23 / 30, 793 / 720, 157 / 160];

/** The weight of each of the `length` coefficients along an axis in the integral of a field. */
export function meanWeights(axis: Axis, length: number): Float64Array {
  const reader = new AxisReader(axis);
  const { count } = reader;
  const { uniform, cells, h } = axis.mesh;
  const corrected = uniform && count > cells && count >= GREGORY.length;
  const stencils = reader.atPoints(0) ?? [];
  const weights = new Float64Array(length);
  for (const [j, width] of reader.widths(true).entries()) {
    const share = corrected ? h * ((GREGORY[j] ?? 1) + (GREGORY[cells - j] ?? 1) - 1) : width;
    const stencil = stencils[j] ?? stencils[0];
    for (const [k, weight] of stencil.weights.entries()) weights[j + stencil.first + k] += share * weight;
  }
  return weights;
}

/** The size of the terms in the rows of floating unknowns: of those in these unknowns, or of those in the others. */
export function sizeOfTerms(
  { placements }: Gauge,
  values: Float64Array,
  times: (row: number, vector: Float64Array) => number,
): number {
  const own = new Float64Array(values.length);
  for (const { columns } of placements)
    for (const column of columns) [own[column], values[column]] = [values[column], 0];
  let size = 0;
  for (const { rows, pin } of placements)
    for (const row of rows)
      if (row !== pin.row) size = Math.max(size, Math.abs(times(row, own)), Math.abs(times(row, values)));
  return size;
}

/** The ends of a stage in one dimension whose inner unknowns are given outright, so that no band need be solved. */
import { BandLU } from "../linear/band.ts";
import type { SystemShape } from "../linear/band-ends.ts";
import type { BandSystem } from "../linear/band-system.ts";

/** The end rows of a band as one small system, in the unknowns of those rows alone. */
export class ExplicitEnds {
  private readonly factors: BandLU;
  private readonly values: Float64Array;
  /** The entries of the end rows in the columns of inner unknowns. */
  private couplings: { row: number; field: number; index: number; weight: number }[] = [];

  /** `ends` counts the rows before the inner ones, and after them. */
  constructor(
    private readonly shape: SystemShape,
    private readonly ends: readonly [number, number],
  ) {
    const count = ends[0] + ends[1];
    this.factors = new BandLU(count, shape.lower, shape.upper);
    this.values = new Float64Array(count);
  }

  /** Returns the row of the band at which the ends proved singular, or -1. */
  factor(system: BandSystem): number {
    const { jacobian, size } = system;
    const { factors, values, ends } = this;
    const { block, lower, upper } = this.shape;
    const inner = size - values.length;
    factors.entries.fill(0);
    this.couplings = [];
    for (let k = 0; k < values.length; k++) {
      const row = k < ends[0] ? k : k + inner;
      for (let column = Math.max(row - lower, 0); column <= Math.min(row + upper, size - 1); column++) {
        const weight = jacobian[system.start(row) - row + lower + column];
        if (column < ends[0] || column >= ends[0] + inner)
          factors.entries[k * factors.stride + lower + (column < ends[0] ? column : column - inner)] = weight;
        else if (weight !== 0)
          this.couplings.push({ row: k, field: column % block, index: Math.floor(column / block), weight });
      }
    }
    const failed = factors.factor(values.length);
    return failed < ends[0] ? failed : failed + inner;
  }

  /** Finds the unknowns at the ends from the inner ones, and returns their sum. `system` has the end rows at `start`. */
  solve(system: BandSystem, unknowns: readonly Float64Array[], start: readonly Float64Array[]): number {
    const { residual, size } = system;
    const { values, ends } = this;
    const { block } = this.shape;
    const inner = size - values.length;
    for (let k = 0; k < values.length; k++) values[k] = residual[k < ends[0] ? k : k + inner];
    for (const { row, field, index, weight } of this.couplings)
      values[row] += weight * (unknowns[field][index] - start[field][index]);
    this.factors.solve(values);
    let total = 0;
    for (let k = 0; k < values.length; k++) {
      const row = k < ends[0] ? k : k + inner;
      const field = row % block;
      const index = (row - field) / block;
      unknowns[field][index] = start[field][index] - values[k];
      total += values[k];
    }
    return total;
  }
}

/** Fills the periodic copies on each side of the `period` entries from `first` on. */
export function wrap(values: Float64Array, first: number, period: number): void {
  for (let i = first - 1; i >= 0; i--) values[i] = values[i + period];
  for (let i = first + period; i < values.length; i++) values[i] = values[i - period];
}

/** The ends of a stage in one dimension whose inner unknowns are given outright, so that no band need be solved. */
import { BandLU } from "../linear/band.ts";
import type { SystemShape } from "../linear/band-ends.ts";
import type { BandSystem } from "../linear/band-system.ts";

/** An unknown of the band, as the array of its field and its index there. */
interface Place {
  field: number;
  index: number;
}

/** An end row of the band. It solves for the unknown at its own place. */
interface EndRow extends Place {
  row: number;
  /** Its entries in the columns of inner unknowns. */
  couplings: (Place & { weight: number })[];
  diagonal: number;
}

/** The end rows of a band as one small system, in the unknowns of those rows alone. */
export class ExplicitEnds {
  private readonly factors: BandLU;
  private readonly values: Float64Array;
  private rows: EndRow[] = [];
  /** Whether each row holds no unknown of the ends but its own, as where ghosts mirror inner cells. No solve is needed then. */
  private isDiagonal = false;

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
    this.rows = [];
    this.isDiagonal = true;
    for (let k = 0; k < values.length; k++) {
      const row = k < ends[0] ? k : k + inner;
      const first = system.start(row) - row + lower;
      const couplings: EndRow["couplings"] = [];
      for (let column = Math.max(row - lower, 0); column <= Math.min(row + upper, size - 1); column++) {
        const weight = jacobian[first + column];
        if (weight === 0) continue;
        if (column < ends[0] || column >= ends[0] + inner) {
          factors.add(k, column < ends[0] ? column : column - inner, weight);
          this.isDiagonal &&= column === row;
        } else couplings.push({ field: column % block, index: Math.floor(column / block), weight });
      }
      const diagonal = jacobian[first + row];
      this.rows.push({ field: row % block, index: Math.floor(row / block), row, couplings, diagonal });
    }
    const failed = factors.factor(values.length);
    return failed < ends[0] ? failed : failed + inner;
  }

  /** Finds the unknowns at the ends from the inner ones, and returns their sum. `system` has the end rows at `start`. */
  solve({ residual }: BandSystem, unknowns: readonly Float64Array[], start: readonly Float64Array[]): number {
    const { values, rows, isDiagonal } = this;
    for (let k = 0; k < rows.length; k++) {
      const { row, couplings, diagonal } = rows[k];
      let value = residual[row];
      for (let i = 0; i < couplings.length; i++) {
        const { field, index, weight } = couplings[i];
        value += weight * (unknowns[field][index] - start[field][index]);
      }
      values[k] = isDiagonal ? value / diagonal : value;
    }
    if (!isDiagonal) this.factors.solve(values);
    let total = 0;
    for (let k = 0; k < rows.length; k++) {
      const { field, index } = rows[k];
      unknowns[field][index] = start[field][index] - values[k];
      total += values[k];
    }
    return total;
  }
}

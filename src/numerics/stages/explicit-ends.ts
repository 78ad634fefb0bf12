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
  diagonal: number;
  /** Its entries in the columns of inner unknowns, and in those of the other unknowns of the ends. */
  onInner: (Place & { weight: number })[];
  onEnds: EndRow["onInner"];
}

/** The end rows of a band as one small system, in the unknowns of those rows alone. */
export class ExplicitEnds {
  private readonly factors: BandLU;
  private readonly values: Float64Array;
  private rows: EndRow[] = [];
  /** Whether each row holds no unknown that lies further out than its own, as where ghosts mirror or extrapolate. */
  private isTriangular = false;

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
    this.isTriangular = true;
    for (let k = 0; k < values.length; k++) {
      const isLeft = k < ends[0];
      const row = isLeft ? k : k + inner;
      const first = system.start(row) - row + lower;
      const onInner: EndRow["onInner"] = [];
      const onEnds: EndRow["onEnds"] = [];
      for (let column = Math.max(row - lower, 0); column <= Math.min(row + upper, size - 1); column++) {
        const weight = jacobian[first + column];
        if (weight === 0) continue;
        const isInner = column >= ends[0] && column < ends[0] + inner;
        if (!isInner) factors.add(k, column < ends[0] ? column : column - inner, weight);
        if (column === row) continue;
        (isInner ? onInner : onEnds).push({ field: column % block, index: Math.floor(column / block), weight });
        this.isTriangular &&= isInner || (isLeft ? column > row && column < ends[0] : column < row);
      }
      const diagonal = jacobian[first + row];
      this.rows.push({ field: row % block, index: Math.floor(row / block), row, diagonal, onInner, onEnds });
    }
    const failed = factors.factor(values.length);
    return failed < ends[0] ? failed : failed + inner;
  }

  /** Finds the unknowns at the ends from the inner ones, and returns their sum. `system` has the end rows at `start`. */
  solve({ residual }: BandSystem, unknowns: readonly Float64Array[], start: readonly Float64Array[]): number {
    const { values, rows, ends, isTriangular } = this;
    if (!isTriangular) {
      for (let k = 0; k < rows.length; k++)
        values[k] = residual[rows[k].row] + change(rows[k].onInner, unknowns, start);
      this.factors.solve(values);
    }
    let total = 0;
    for (let turn = 0; turn < rows.length; turn++) {
      // Each end is taken from the inside out, which is the order of substitution.
      const k = turn < ends[0] ? ends[0] - 1 - turn : turn;
      const { field, index, row, diagonal, onInner, onEnds } = rows[k];
      const correction = isTriangular
        ? (residual[row] + change(onInner, unknowns, start) + change(onEnds, unknowns, start)) / diagonal
        : values[k];
      unknowns[field][index] = start[field][index] - correction;
      total += correction;
    }
    return total;
  }
}

/** What some entries add to the residual of their row, as the unknowns move from `start`. */
function change(entries: EndRow["onInner"], unknowns: readonly Float64Array[], start: readonly Float64Array[]): number {
  let total = 0;
  for (let i = 0; i < entries.length; i++) {
    const { field, index, weight } = entries[i];
    total += weight * (unknowns[field][index] - start[field][index]);
  }
  return total;
}

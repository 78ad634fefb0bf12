import { BandLU } from "./band.ts";
import type { Stencil } from "./stencil.ts";

export interface SystemShape {
  /** The unknowns of one coefficient index: fields times coupled stages. They are stored side by side. */
  block: number;
  lower: number;
  upper: number;
}

/**
 * The equations of a stage, as a kernel assembles them. A periodic system is assembled like any other, with
 * rows and columns past the period, and is wrapped here.
 */
export class BandSystem {
  /** Entry (i, j) is at i * (lower + upper) + lower + j. */
  readonly jacobian: Float64Array;
  /** After `solve`, the correction to subtract from the unknowns. */
  readonly residual: Float64Array;
  private readonly factors: BandLU;
  /** Where each index goes when the ring is folded flat, 0, n - 1, 1, n - 2, ..., which makes it banded. */
  private readonly folding?: Int32Array;
  private readonly folded: Float64Array;
  /** The size of each unknown of a block. Columns are measured in these, which matters only if they differ vastly. */
  units?: Float64Array;
  private readonly block: number;
  private readonly lower: number;
  private readonly upper: number;

  constructor(
    { block, lower, upper }: SystemShape,
    public size: number,
    private readonly period = 0,
  ) {
    [this.block, this.lower, this.upper] = [block, lower, upper];
    this.jacobian = new Float64Array(size * (lower + upper + 1));
    this.residual = new Float64Array(size);
    this.folded = new Float64Array(period);
    const reach = 2 * Math.max(lower, upper);
    this.factors = period ? new BandLU(period, reach, reach) : new BandLU(size, lower, upper);
    if (period) {
      this.folding = Int32Array.from({ length: size }, (_, index) => {
        const i = index % period;
        return 2 * i < period ? 2 * i : 2 * (period - i) - 1;
      });
    }
  }

  /** Adds `factor` times a stencil to a row. `column` is the unknown's index at the stencil's knot. */
  addStencil(row: number, column: number, stencil: Stencil, factor: number): void {
    const { jacobian, block } = this;
    const { weights } = stencil;
    const start = row * (this.lower + this.upper) + this.lower + column + stencil.first * block;
    for (let k = 0; k < weights.length; k++) jacobian[start + k * block] += factor * weights[k];
  }

  /** Adds a value to each row that `test` weights. */
  spreadResidual(test: Stencil, row: number, value: number): void {
    const { weights, first } = test;
    for (let k = 0; k < weights.length; k++) this.residual[row + (first + k) * this.block] += weights[k] * value;
  }

  spreadStencil(test: Stencil, row: number, column: number, stencil: Stencil, factor: number): void {
    const { weights, first } = test;
    for (let k = 0; k < weights.length; k++) {
      this.addStencil(row + (first + k) * this.block, column, stencil, weights[k] * factor);
    }
  }

  /** Adds a multiple of one row to another, which combines their test functions. */
  addRow(from: number, to: number, factor: number, withJacobian: boolean): void {
    const { jacobian, lower, upper } = this;
    this.residual[to] += factor * this.residual[from];
    if (!withJacobian) return;
    for (let j = Math.max(from, to) - lower; j <= Math.min(from, to) + upper; j++) {
      jacobian[to * (lower + upper) + lower + j] += factor * jacobian[from * (lower + upper) + lower + j];
    }
  }

  clearRow(row: number, withJacobian: boolean): void {
    const width = this.lower + this.upper + 1;
    this.residual[row] = 0;
    if (withJacobian) this.jacobian.fill(0, row * width, (row + 1) * width);
  }

  /** Returns the coefficient index at which the matrix proved singular, or -1. */
  factor(): number {
    const { jacobian, factors, folding, lower, upper, size } = this;
    const { entries, stride } = factors;
    const { units, block } = this;
    entries.fill(0);
    for (let i = 0; i < size; i++) {
      const from = i * (lower + upper) + lower;
      const to = (folding ? folding[i] : i) * stride + factors.lower;
      const last = Math.min(i + upper, size - 1);
      for (let j = Math.max(i - lower, 0); j <= last; j++)
        entries[to + (folding ? folding[j] : j)] += units ? jacobian[from + j] * units[j % block] : jacobian[from + j];
    }
    const column = factors.factor(this.period || size);
    return column < 0 ? -1 : Math.floor((folding ? folding.indexOf(column) : column) / this.block);
  }

  solve(): void {
    const { residual, folding, folded, size } = this;
    if (folding) {
      folded.fill(0);
      for (let i = 0; i < size; i++) folded[folding[i]] += residual[i];
      this.factors.solve(folded);
      for (let i = 0; i < size; i++) residual[i] = folded[folding[i]];
    } else {
      this.factors.solve(residual);
    }
    for (let i = 0; this.units && i < size; i++) residual[i] *= this.units[i % this.block];
  }
}

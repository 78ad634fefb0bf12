import type { Stencil } from "../mesh/stencil.ts";
import { addPin, BandLU, foldedIndex } from "./band.ts";
import type { SystemShape } from "./band-ends.ts";
import { BorderedBand } from "./bordered.ts";
import { type InnerKernels, MAX_FACTORS, SweptBand } from "./swept-band.ts";

/** On fewer nodes, the ends are most of the work. */
export const SWEEP_NODES = 64;
/** After a sweep has failed, this many factorizations pivot throughout before the next is tried. */
export const SWEEP_PAUSE = 16;

/**
 * The equations of a stage, as a kernel assembles them. A periodic system is assembled like any other, with
 * rows and columns past the period, and is wrapped here.
 */
export class BandSystem {
  /** Entry (i, j) is at i * (lower + upper) + lower + j, while no rows are `skipped`. */
  jacobian: Float64Array;
  /** The rows in the middle that have no room until `widen` is called, since the kernels do not store them. */
  private skipped = 0;
  /** After `solve`, the correction to subtract from the unknowns. */
  readonly residual: Float64Array;
  /** A kernel leaves out the knots from the first of these up to the second, whose rows a fused sweep assembles. */
  readonly gap = Int32Array.of(-1, -1);
  /** The factors with pivoting throughout, once they are needed. */
  private pivoted?: BandLU;
  readonly swept?: SweptBand;
  private readonly bordered?: BorderedBand;
  /** Whether the present factors are those of `swept` or `bordered`. */
  private sweeps = false;
  /** The factorizations that are still to pivot throughout. */
  private pause = 0;
  /** The `foldedIndex` of each row of a periodic system. */
  private folding?: Int32Array;
  private folded = new Float64Array(0);
  /** The size of each unknown of a block. Columns are measured in these, which matters only if they differ vastly. */
  units?: Float64Array;
  private readonly block: number;
  private readonly lower: number;
  private readonly upper: number;

  constructor(
    shape: SystemShape,
    public size: number,
    private readonly period = 0,
    inner?: InnerKernels,
  ) {
    const { block, lower, upper } = shape;
    [this.block, this.lower, this.upper] = [block, lower, upper];
    if (inner?.hollow) this.skipped = Math.max(size - 2 * Math.max(...inner.ends) - 8 * (lower + upper + block), 0);
    this.jacobian = new Float64Array((size - this.skipped) * (lower + upper + 1));
    this.residual = new Float64Array(size);
    if (!inner?.elimination || size < SWEEP_NODES * block || size * (lower + upper + 2) > MAX_FACTORS) return;
    if (period) this.bordered = new BorderedBand(shape, inner, inner.elimination, this.jacobian, this.residual, period);
    else this.swept = new SweptBand(shape, inner, inner.elimination, size);
  }

  /** Where the entries of a row start. */
  start(row: number): number {
    return (2 * row > this.size ? row - this.skipped : row) * (this.lower + this.upper + 1);
  }

  /** Makes room for every row. */
  widen(): void {
    if (!this.skipped) return;
    const { jacobian } = this;
    const width = this.lower + this.upper + 1;
    const half = width * Math.floor(jacobian.length / width / 2);
    this.jacobian = new Float64Array(jacobian.length + this.skipped * width);
    this.jacobian.set(jacobian.subarray(0, half));
    this.jacobian.set(jacobian.subarray(half), half + this.skipped * width);
    this.skipped = 0;
  }

  /** The knot after j that a kernel is to assemble. */
  after(j: number): number {
    return j + 1 === this.gap[0] ? this.gap[1] : j + 1;
  }

  /** Adds `factor` times a stencil to a row. `column` is the unknown's index at the stencil's knot. */
  addStencil(row: number, column: number, stencil: Stencil, factor: number): void {
    const { jacobian, block } = this;
    const { weights } = stencil;
    const start = this.start(row) - row + this.lower + column + stencil.first * block;
    for (let k = 0; k < weights.length; k++) jacobian[start + k * block] += factor * weights[k];
  }

  /** Adds a value to each row that `test` weights. Only released modules call this and the next. */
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

  /** Adds to one entry as much as the largest of its row, and returns that. */
  pin(row: number, column: number): number {
    const { jacobian, lower, upper } = this;
    const width = lower + upper + 1;
    return addPin(jacobian.subarray(row * width, (row + 1) * width), lower + column - row);
  }

  /** One row of the matrix times a vector. */
  times(row: number, vector: Float64Array): number {
    const { jacobian, lower, upper } = this;
    let total = 0;
    for (let j = Math.max(row - lower, 0); j <= Math.min(row + upper, this.size - 1); j++)
      total += jacobian[row * (lower + upper) + lower + j] * vector[j];
    return total;
  }

  clearRow(row: number, withJacobian: boolean): void {
    this.clearRows(row, row + 1, withJacobian);
  }

  clearRows(first: number, end: number, withJacobian: boolean): void {
    const { jacobian, residual } = this;
    const from = this.start(first);
    const to = from + (end - first) * (this.lower + this.upper + 1);
    // A call of `fill` costs as much as some dozens of stores.
    if (end - first > 16) {
      residual.fill(0, first, end);
      if (withJacobian) jacobian.fill(0, from, to);
      return;
    }
    for (let i = first; i < end; i++) residual[i] = 0;
    if (withJacobian) for (let e = from; e < to; e++) jacobian[e] = 0;
  }

  /** Whether the next factors are to be tried without pivoting inside. A failure puts that off for a while. */
  get triesSweep(): boolean {
    return this.pause <= 0 && !this.units && Boolean(this.swept ?? this.bordered);
  }

  /** Factors without pivoting in the inner rows. False if the matrix needs it there. */
  factorBySweep(t: number, dt: number): boolean {
    this.sweeps = Boolean(this.swept?.factor(this.jacobian, this.size, t, dt) ?? this.bordered?.factor());
    if (!this.sweeps) this.pause = SWEEP_PAUSE;
    return this.sweeps;
  }

  /** Factors with pivoting throughout. Returns the coefficient index at which the matrix proved singular, or -1. */
  factor(): number {
    this.sweeps = false;
    this.pause = Math.max(this.pause - 1, 0);
    const factors = this.pivoted ?? this.allocate();
    const { jacobian, folding, lower, upper, size } = this;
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
    const { residual, folding, folded, size, pivoted } = this;
    if (this.sweeps) {
      this.swept?.solve(residual);
      this.bordered?.solve();
    } else if (folding) {
      folded.fill(0);
      for (let i = 0; i < size; i++) folded[folding[i]] += residual[i];
      pivoted?.solve(folded);
      for (let i = 0; i < size; i++) residual[i] = folded[folding[i]];
    } else {
      pivoted?.solve(residual);
    }
    for (let i = 0; this.units && i < size; i++) residual[i] *= this.units[i % this.block];
  }

  private allocate(): BandLU {
    const { lower, upper, period } = this;
    const { length } = this.residual;
    const reach = 2 * Math.max(lower, upper);
    this.pivoted = period ? new BandLU(period, reach, reach) : new BandLU(length, lower, upper);
    if (period) {
      this.folded = new Float64Array(period);
      this.folding = Int32Array.from({ length }, (_, i) => foldedIndex(i, period));
    }
    return this.pivoted;
  }
}

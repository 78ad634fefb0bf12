import { BandLU, DOUBTFUL_PIVOT, PIVOT_GROWTH } from "./band.ts";
import type { InnerRows, SystemShape } from "./band-ends.ts";
import { type Elimination, SweptBand } from "./swept-band.ts";

/** Keeps the decay of a spike from reaching the subnormal numbers, on which arithmetic is slow. */
const SPIKE_FLOOR = 1e-150;

/**
 * LU factors of a periodic band matrix. Without its last few unknowns, the border, it is a plain band. That is solved
 * once for each column of the border, which gives a spike, and the border then has a small dense matrix of its own.
 */
export class BorderedBand {
  private readonly band: SweptBand;
  private readonly width: number;
  /** The rows before the border. */
  private readonly count: number;
  /** The ring starts at this row of the system, which is its first inner row. */
  private readonly origin: number;
  private readonly spikes: Float64Array[];
  private readonly corner: BandLU;
  private readonly border: Float64Array;
  /** The arrays of the system, from `origin` on. */
  private readonly rows: Float64Array;
  private readonly values: Float64Array;
  /** The rows of the border, kept apart since the system's are cleared. */
  private readonly borderRows: Float64Array;
  private readonly norms: Float64Array;

  constructor(
    private readonly shape: SystemShape,
    inner: InnerRows,
    elimination: Elimination,
    private readonly jacobian: Float64Array,
    private readonly residual: Float64Array,
    private readonly period: number,
  ) {
    const { block, lower, upper } = shape;
    const width = block * Math.ceil(Math.max(lower, upper) / block);
    [this.width, this.count, this.origin] = [width, period - width, inner.ends[0]];
    this.band = new SweptBand(shape, { ...inner, ends: [0, 0] }, elimination, period);
    this.spikes = Array.from({ length: width }, () => new Float64Array(period));
    this.corner = BandLU.dense(width);
    this.border = new Float64Array(width);
    this.norms = new Float64Array(width);
    this.rows = jacobian.subarray(this.origin * (lower + upper + 1));
    this.values = residual.subarray(this.origin);
    this.borderRows = new Float64Array(width * (lower + upper + 1));
  }

  /** False if the matrix needs pivoting throughout. The system still stands for the same periodic matrix then. */
  factor(): boolean {
    const { rows, count, width, period, corner, borderRows, norms } = this;
    const { lower, upper } = this.shape;
    const length = lower + upper + 1;
    this.gather(this.jacobian, length);
    if (!this.band.factor(rows, count)) return false;
    for (let e = 0; e < borderRows.length; e++) borderRows[e] = rows[count * length + e];
    corner.entries.fill(0);
    for (let r = 0; r < width; r++) {
      norms[r] = 0;
      for (let e = 0; e < length; e++) norms[r] += Math.abs(borderRows[r * length + e]);
    }
    for (let c = 0; c < width; c++) {
      const spike = this.spikes[c];
      spike.fill(SPIKE_FLOOR * norms[c]);
      for (let i = 0; i <= c + lower - width; i++) spike[i] = rows[i * length + lower + c - width - i];
      for (let i = count + c - upper; i < count; i++) spike[i] = rows[i * length + lower + count + c - i];
      this.band.solve(spike);
      // With this, a border row times the spike is minus the entry of the Schur complement.
      for (let i = count; i < period; i++) spike[i] = i === count + c ? -1 : 0;
      for (let r = 0; r < width; r++) {
        const entry = -this.borderRow(r, spike) / norms[r];
        if (!(Math.abs(entry) < PIVOT_GROWTH)) return false;
        corner.add(r, c, entry);
      }
    }
    // The factors scale each row, which would hide one that has cancelled to round-off.
    for (let r = 0; r < width; r++) {
      let norm = 0;
      for (let c = 0; c < width; c++) norm += Math.abs(corner.entries[r * corner.stride + corner.lower + c]);
      if (!(norm > Math.sqrt(DOUBTFUL_PIVOT))) return false;
    }
    return corner.factor(width, Math.sqrt(DOUBTFUL_PIVOT)) < 0;
  }

  /** Overwrites the system's residual with the solution. */
  solve(): void {
    const { values, residual, border, count, width, period, origin } = this;
    this.gather(residual, 1);
    this.band.solve(values);
    for (let r = 0; r < width; r++) {
      border[r] = values[count + r];
      values[count + r] = 0;
    }
    for (let r = 0; r < width; r++) border[r] = (border[r] - this.borderRow(r, values)) / this.norms[r];
    this.corner.solve(border);
    for (let c = 0; c < width; c++) {
      const spike = this.spikes[c];
      const share = border[c];
      for (let i = 0; i < period; i++) values[i] -= share * spike[i];
    }
    for (let i = 0; i < origin; i++) residual[i] = residual[i + period];
    for (let i = origin + period; i < residual.length; i++) residual[i] = residual[i - period];
  }

  /** Moves the rows that lie outside the ring onto those that they are copies of. */
  private gather(array: Float64Array, length: number): void {
    const first = this.origin * length;
    const span = this.period * length;
    for (let e = 0; e < first; e++) array[e + span] += array[e];
    for (let e = first + span; e < array.length; e++) array[e - span] += array[e];
    array.fill(0, 0, first).fill(0, first + span);
  }

  private borderRow(r: number, vector: Float64Array): number {
    const { lower, upper } = this.shape;
    const length = lower + upper + 1;
    let total = 0;
    for (let e = 0; e < length; e++)
      total += this.borderRows[r * length + e] * vector[(this.count + r - lower + e) % this.period];
    return total;
  }
}

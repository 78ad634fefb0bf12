import { BandLU, DOUBTFUL_PIVOT } from "./band.ts";

export interface SystemShape {
  /** The unknowns of one coefficient index: fields times coupled stages. They are stored side by side. */
  block: number;
  lower: number;
  upper: number;
}

/** The inner rows of a band matrix. They repeat with the block, and are often narrower than the end rows. */
export interface InnerRows {
  /** How many rows come before them, and after. */
  ends: readonly [number, number];
  /** For each row of a block, the diagonals that the factors take below the main one, and above it. */
  below: readonly number[];
  above: readonly number[];
}

/**
 * The two ends of a band matrix whose middle is eliminated without pivoting. The head is factored first, and hands its
 * last rows to that sweep; the tail takes over the sweep's last rows. Both pivot, as boundary rows often need.
 * Rows are handed over with a diagonal of 1: row i has the rest from `factors[i * stride + offset]` on.
 */
export class BandEnds {
  /** The sweep starts at this row. */
  readonly first: number;
  /** The rows that are handed over at each end. */
  readonly overlap: number;
  /** The diagonals above the main one in the factors of an inner row. */
  private readonly reach: number;
  /** The fewest rows that the sweep must leave to the tail. */
  private readonly leastTail: number;
  private readonly head: BandLU;
  private readonly tail: BandLU;
  private readonly headValues: Float64Array;
  private readonly tailValues: Float64Array;

  constructor(
    private readonly shape: SystemShape,
    private readonly inner: InnerRows,
    private readonly stride: number,
    private readonly offset: number,
    /** The number of rows that the sweep takes at a time. */
    private readonly turn = shape.block,
  ) {
    const { block, lower, upper } = shape;
    const { ends, below, above } = inner;
    const inBlocks = (rows: number) => block * Math.ceil(rows / block);
    this.overlap = inBlocks(Math.max(...below));
    this.reach = Math.max(...above);
    // The fill from the end rows has died out before the rows that are handed over.
    this.first = ends[0] + inBlocks(Math.max(this.overlap, block, upper - Math.min(...above))) + this.overlap;
    this.leastTail = Math.max(ends[1] + Math.max(lower - this.overlap, 0), this.reach);
    this.headValues = new Float64Array(this.first + this.reach);
    this.tailValues = new Float64Array(this.overlap + this.leastTail + turn);
    this.head = new BandLU(this.headValues.length, lower, upper);
    this.tail = new BandLU(this.tailValues.length, lower, upper);
  }

  /** The row after the sweep's last. */
  end(size: number): number {
    const { first, turn } = this;
    return first + turn * Math.floor((size - this.leastTail - first) / turn);
  }

  /** False if the head is singular, or if it needs pivots from rows that belong to the sweep. */
  factorHead(jacobian: Float64Array, factors: Float64Array): boolean {
    const { head, first, overlap, stride, offset } = this;
    const { entries, lower } = head;
    const size = this.headValues.length;
    entries.fill(0);
    this.copyRows(jacobian, head, 0, 0, first, size);
    // The rows past the head stand for values that the sweep will give.
    for (let i = first; i < size; i++) head.add(i, i, 1);
    if (head.factor(size, DOUBTFUL_PIVOT, first - overlap) >= 0) return false;
    for (let i = first - overlap; i < first; i++) {
      const above = this.above(i);
      const diagonal = i * head.stride + lower + i;
      if (head.extent(i) > i + above) return false;
      for (let k = 0; k < above; k++) factors[i * stride + offset + k] = entries[diagonal + 1 + k] * entries[diagonal];
    }
    return true;
  }

  /** False if the tail is singular. Its first rows are the last ones of the sweep. */
  factorTail(jacobian: Float64Array, factors: Float64Array, size: number): boolean {
    const { tail, overlap, stride, offset } = this;
    const { entries, lower } = tail;
    const origin = this.end(size) - overlap;
    entries.fill(0);
    for (let i = 0; i < overlap; i++) {
      const diagonal = i * tail.stride + lower + i;
      entries[diagonal] = 1;
      for (let k = this.above(origin + i); k > 0; k--)
        entries[diagonal + k] = factors[(origin + i) * stride + offset + k - 1];
    }
    this.copyRows(jacobian, tail, origin, origin + overlap, size, size);
    return tail.factor(size - origin, DOUBTFUL_PIVOT) < 0;
  }

  /** Leaves in b the right-hand sides of the rows that the head hands over. */
  forwardHead(b: Float64Array): void {
    const { head, headValues: values, first } = this;
    for (let i = 0; i < values.length; i++) values[i] = i < first ? b[i] : 0;
    head.forward(values);
    for (let i = first - this.overlap; i < first; i++)
      b[i] = values[i] * head.entries[i * head.stride + head.lower + i];
  }

  /** Solves for the tail and for the rows that it took over. */
  solveTail(b: Float64Array, size: number): void {
    const { tailValues: values } = this;
    const origin = this.end(size) - this.overlap;
    for (let i = origin; i < size; i++) values[i - origin] = b[i];
    this.tail.solve(values);
    for (let i = origin; i < size; i++) b[i] = values[i - origin];
  }

  /** Solves for the head, once b holds the solution after it. */
  backwardHead(b: Float64Array): void {
    const { headValues: values, first } = this;
    for (let i = first; i < values.length; i++) values[i] = b[i];
    this.head.backward(values);
    for (let i = 0; i < first; i++) b[i] = values[i];
  }

  private above(row: number): number {
    return this.inner.above[(row - this.inner.ends[0]) % this.shape.block];
  }

  /** The rows from `first` up to `end`, in the columns from `origin` up to `size`. */
  private copyRows(jacobian: Float64Array, to: BandLU, origin: number, first: number, end: number, size: number): void {
    const { lower, upper } = this.shape;
    const { entries, stride } = to;
    // A band may have no room for the rows between its ends.
    const skipped = origin ? Math.max(size * (lower + upper + 1) - jacobian.length, 0) : 0;
    for (let i = first; i < end; i++) {
      const row = (i - origin) * stride + lower - origin;
      for (let j = Math.max(i - lower, origin), last = Math.min(i + upper, size - 1); j <= last; j++)
        entries[row + j] = jacobian[i * (lower + upper) + lower + j - skipped];
    }
  }
}

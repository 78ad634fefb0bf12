import { BandEnds, type InnerRows, type SystemShape } from "./band-ends.ts";
import { warmUp } from "./warm-up.ts";

/** Kernels mask an index with this, which tells an engine that sums with it cannot overflow. */
export const MAX_FACTORS = 0x3fffffff;

/**
 * The elimination of inner rows without pivoting, written out for one shape of band. Each kernel takes the rows from
 * `first` up to `end`. A row of `factors` holds the multipliers and the inverse of the pivot, then the upper factor
 * divided by the pivot, then the square of its norm.
 */
export interface Elimination {
  /** False if a pivot is doubtful, or if the factors grow too much. */
  factor?(jacobian: Float64Array, factors: Float64Array, first: number, end: number): boolean;
  forward(factors: Float64Array, b: Float64Array, first: number, end: number): void;
  backward(factors: Float64Array, b: Float64Array, first: number, end: number): void;
}

/** As `Elimination.factor`, on entries that it evaluates itself. */
export type FactorKernel = (factors: Float64Array, first: number, end: number, t: number, dt: number) => boolean;

export interface InnerKernels extends InnerRows {
  /** The knot of the first inner row. It is given where `assemble` overwrites those rows, which then need no clearing. */
  firstKnot?: number;
  /** Whether `assemble` finds its rows by `BandSystem.start`, so that those which it leaves out need no room. */
  hollow?: boolean;
  elimination?: Elimination;
  factor?: FactorKernel;
}

/** LU factors of a band matrix that needs pivoting at its ends only. */
export class SweptBand {
  readonly ends: BandEnds;
  private readonly factors: Float64Array;
  private readonly stride: number;
  private readonly offset: number;
  private size = 0;

  constructor(
    shape: SystemShape,
    private readonly inner: InnerKernels,
    private readonly elimination: Elimination,
    capacity: number,
  ) {
    this.offset = Math.max(...inner.below) + 1;
    this.stride = this.offset + Math.max(...inner.above) + 1;
    this.ends = new BandEnds(shape, inner, this.stride, this.offset);
    this.factors = new Float64Array(capacity * this.stride);
    const { factors } = this;
    const { first } = this.ends;
    warmUp(() => {
      inner.factor?.(factors, first, first, 0.5, 0.5);
      elimination.forward(factors, factors, first, first);
      elimination.backward(factors, factors, first, first);
    });
  }

  /** The matrix is left as it is. False if it needs pivoting throughout. */
  factor(jacobian: Float64Array, size: number, t = 0, dt = 0): boolean {
    const { ends, factors, stride, offset } = this;
    const { first, overlap } = ends;
    this.size = size;
    if (ends.end(size) < 2 * first || !ends.factorHead(jacobian, factors)) return false;
    for (let i = first - overlap; i < first; i++) {
      let norm = 1;
      for (let k = offset; k < stride - 1; k++) norm += factors[i * stride + k] ** 2;
      factors[i * stride + stride - 1] = norm;
    }
    const end = ends.end(size);
    const swept =
      this.inner.factor?.(factors, first, end, t, dt) ?? this.elimination.factor?.(jacobian, factors, first, end);
    return Boolean(swept) && ends.factorTail(jacobian, factors, size);
  }

  solve(b: Float64Array): void {
    const { ends, elimination, factors, size } = this;
    ends.forwardHead(b);
    elimination.forward(factors, b, ends.first, ends.end(size));
    ends.solveTail(b, size);
    elimination.backward(factors, b, ends.first, ends.end(size) - ends.overlap);
    ends.backwardHead(b);
  }
}

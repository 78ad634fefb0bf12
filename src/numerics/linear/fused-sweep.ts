import { BandEnds, type InnerRows, type SystemShape } from "./band-ends.ts";
import type { BandSystem } from "./band-system.ts";
import { warmUp } from "./warm-up.ts";

/**
 * Assembles the tridiagonal rows from `first` up to `end`, an even number, and eliminates each at once. Row i becomes
 * c[i] + reduced[2i] c[i + 1] = reduced[2i + 1]. False if the factors grow too much.
 */
export type SweepKernel = (reduced: Float64Array, first: number, end: number, t: number, dt: number) => boolean;

/** A linear solve for one unknown whose inner rows are tridiagonal. They are never stored. */
export class FusedSweep {
  readonly ends: BandEnds;
  private readonly reduced: Float64Array;

  constructor(
    shape: SystemShape,
    inner: InnerRows,
    private readonly kernel: SweepKernel,
    capacity: number,
  ) {
    this.ends = new BandEnds(shape, inner, 2, 0, 2);
    this.reduced = new Float64Array(2 * capacity);
    warmUp(() => kernel(this.reduced, this.ends.first, this.ends.first, 0.5, 0.5));
    // These rows are zeros, and change nothing.
    warmUp(() => substituteBack(this.reduced, this.reduced, 0, 3));
  }

  /** `system` holds the rows of the ends. False if the matrix needs pivoting throughout. */
  eliminate({ jacobian, residual, size }: BandSystem, t: number, dt: number): boolean {
    const { ends, reduced } = this;
    const { first } = ends;
    const end = ends.end(size);
    if (!ends.factorHead(jacobian, reduced)) return false;
    ends.forwardHead(residual);
    reduced[2 * first - 1] = residual[first - 1];
    if (!this.kernel(reduced, first, end, t, dt)) return false;
    residual[end - 1] = reduced[2 * end - 1];
    return ends.factorTail(jacobian, reduced, size);
  }

  /** Subtracts the solution from the unknown, and returns its largest entry. */
  substitute({ residual, size }: BandSystem, unknown: Float64Array): number {
    const { ends, reduced } = this;
    const { first } = ends;
    const last = ends.end(size) - 1;
    ends.solveTail(residual, size);
    reduced[2 * last + 1] = residual[last];
    const change = substituteBack(reduced, unknown, first, last);
    residual[first] = reduced[2 * first + 1];
    ends.backwardHead(residual);
    // A value that is not finite has spread to the head.
    return Math.max(change, subtract(unknown, residual, 1, 0, 0, first), subtract(unknown, residual, 1, 0, last, size));
  }
}

/** Goes from row `last`, which is solved, down to `first`, whose solution it leaves in its place. */
function substituteBack(reduced: Float64Array, unknown: Float64Array, first: number, last: number): number {
  let correction = reduced[2 * last + 1];
  let change = 0;
  let i = last - 1;
  // Two rows a turn halve both the checks that the engine makes and the chain of dependent products.
  for (; i > first; i -= 2) {
    const ratio = reduced[2 * i];
    const value = reduced[2 * i + 1];
    const nextRatio = reduced[2 * i - 2];
    const upper = value - ratio * correction;
    correction = reduced[2 * i - 1] - nextRatio * value + nextRatio * ratio * correction;
    unknown[i] -= upper;
    unknown[i - 1] -= correction;
    if (Math.abs(upper) > change) change = Math.abs(upper);
    if (Math.abs(correction) > change) change = Math.abs(correction);
  }
  if (i === first) {
    correction = reduced[2 * i + 1] - reduced[2 * i] * correction;
    unknown[i] -= correction;
  }
  reduced[2 * first + 1] = correction;
  return Math.max(change, Math.abs(correction));
}

/** Subtracts column k of interleaved corrections from the entries `first` up to `end`, and returns the largest. */
export function subtract(
  unknown: Float64Array,
  corrections: Float64Array,
  block: number,
  k: number,
  first: number,
  end: number,
): number {
  let change = 0;
  // independent
  for (let j = first; j < end; j++) {
    const correction = corrections[j * block + k];
    unknown[j] -= correction;
    change = Math.max(change, Math.abs(correction));
  }
  return change;
}

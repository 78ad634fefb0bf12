import { type AxisShape, rootOfUnity, type Transform, transformAlong } from "./fft.ts";

/**
 * The transform of real values along one axis, to the wave numbers from 0 to length/2; the others are their
 * conjugates. An even length is packed into a complex transform of half the size: the even points plus i times the odd.
 */
export class RealTransform {
  private readonly inner: Transform;
  /** The length of the complex transform. */
  private readonly packed: number;
  private readonly work: Float64Array;
  private readonly cosines: Float64Array;
  private readonly sines: Float64Array;

  constructor(private readonly shape: AxisShape) {
    const { length, stride, lines } = shape;
    this.packed = length % 2 ? length : length / 2;
    this.inner = transformAlong({ ...shape, length: this.packed });
    this.work = new Float64Array(2 * this.packed * stride * lines);
    [this.cosines, this.sines] = [0, 1].map((part) =>
      Float64Array.from({ length: (length >> 2) + 1 }, (_, k) => rootOfUnity(k, length)[part]),
    );
  }

  forward(values: Float64Array, modes: Float64Array): void {
    const { work, inner } = this;
    const odd = this.shape.length % 2;
    if (odd) work.fill(0, work.length >> 1).set(values);
    else this.pack(values);
    inner.apply(work, work, false);
    if (odd) this.halve(modes);
    else this.unfold(work, modes, false);
  }

  /** The imaginary parts of the mean and of the shortest wave belong to no real function, and are ignored. */
  inverse(modes: Float64Array, values: Float64Array): void {
    const { work, inner } = this;
    const odd = this.shape.length % 2;
    if (odd) this.complete(modes);
    else this.unfold(modes, work, true);
    inner.apply(work, work, true);
    if (odd) for (let j = 0; j < values.length; j++) values[j] = work[j];
    else this.unpack(values);
  }

  private pack(values: Float64Array): void {
    const { work } = this;
    const { stride } = this.shape;
    const half = work.length >> 1;
    if (stride === 1) {
      // independent
      for (let j = 0; j < half; j++) {
        work[j] = values[2 * j];
        work[half + j] = values[2 * j + 1];
      }
      return;
    }
    for (let row = 0; row < half; row += stride) {
      for (let j = row; j < row + stride; j++) {
        work[j] = values[j + row];
        work[half + j] = values[j + row + stride];
      }
    }
  }

  private unpack(values: Float64Array): void {
    const { work } = this;
    const { stride } = this.shape;
    const half = work.length >> 1;
    if (stride === 1) {
      // independent
      for (let j = 0; j < half; j++) {
        values[2 * j] = work[j];
        values[2 * j + 1] = work[half + j];
      }
      return;
    }
    for (let row = 0; row < half; row += stride) {
      for (let j = row; j < row + stride; j++) {
        values[j + row] = work[j];
        values[j + row + stride] = work[half + j];
      }
    }
  }

  /**
   * Goes from the packed transform to the modes, or `back`. The wave numbers k and packed - k come from the same two
   * entries. A line of modes has one entry more than a packed one.
   */
  private unfold(source: Float64Array, target: Float64Array, back: boolean): void {
    const { packed, cosines, sines } = this;
    const { stride, lines } = this.shape;
    const sourceIm = source.length >> 1;
    const targetIm = target.length >> 1;
    const span = packed * stride;
    const pairs = packed >> 1;
    const scale = back ? 1 : 0.5;
    const turn = back ? -1 : 1;
    // independent
    for (let line = 0; line < lines; line++) {
      for (let q = 0; q < stride; q++) {
        const from = line * (back ? span + stride : span) + q;
        const to = line * (back ? span : span + stride) + q;
        const other = source[from + (back ? span : sourceIm)];
        target[to] = source[from] + other;
        target[to + (back ? targetIm : span)] = source[from] - other;
        if (!back) {
          target[targetIm + to] = 0;
          target[targetIm + to + span] = 0;
        }
        // independent
        for (let k = 1; k <= pairs; k++) {
          const own = (k * stride) | 0;
          const mirror = (span - own) | 0;
          const ownR = source[(from + own) | 0];
          const ownI = source[(sourceIm + from + own) | 0];
          const mirrorR = source[(from + mirror) | 0];
          const mirrorI = source[(sourceIm + from + mirror) | 0];
          // Twice the transform of the odd points, turned to their place.
          const cosine = turn * cosines[k];
          const oddR = (ownI + mirrorI) * cosine + (ownR - mirrorR) * sines[k];
          const oddI = (ownI + mirrorI) * sines[k] - (ownR - mirrorR) * cosine;
          target[(to + own) | 0] = scale * (ownR + mirrorR + oddR);
          target[(to + mirror) | 0] = scale * (ownR + mirrorR - oddR);
          target[(targetIm + to + own) | 0] = scale * (oddI + (ownI - mirrorI));
          target[(targetIm + to + mirror) | 0] = scale * (oddI - (ownI - mirrorI));
        }
      }
    }
  }

  /** Keeps the first wave numbers of an odd length. */
  private halve(modes: Float64Array): void {
    const { work } = this;
    const { length, stride, lines } = this.shape;
    const kept = ((length >> 1) + 1) * stride;
    for (let line = 0; line < 2 * lines; line++) {
      for (let j = 0; j < kept; j++) modes[line * kept + j] = work[line * length * stride + j];
    }
  }

  /** All the wave numbers of an odd length. */
  private complete(modes: Float64Array): void {
    const { work } = this;
    const { length, stride, lines } = this.shape;
    const kept = (length >> 1) + 1;
    for (let line = 0; line < lines; line++) {
      for (let k = 0; k < length; k++) {
        const from = (line * kept + Math.min(k, length - k)) * stride;
        const to = (line * length + k) * stride;
        for (let q = 0; q < stride; q++) {
          work[to + q] = modes[from + q];
          work[(work.length >> 1) + to + q] = (k < kept ? 1 : -1) * modes[(modes.length >> 1) + from + q];
        }
      }
    }
  }
}

/** Discrete Fourier transforms along one axis of an array, in O(n log n) for every length. None is normalized. */
import { openLine, pass } from "./butterflies.ts";

/** An axis of `length` points, `stride` apart, in each of `lines` blocks. */
export interface AxisShape {
  length: number;
  stride: number;
  lines: number;
}

/** Between arrays that hold their real parts and then their imaginary ones. The two may be the same. */
export interface Transform {
  apply(from: Float64Array, to: Float64Array, inverse: boolean): void;
}

/** Up to here a direct butterfly costs less than a convolution. */
const LARGEST_RADIX = 47;

function radices(length: number): number[] {
  const found: number[] = [];
  let rest = length;
  for (; rest % 4 === 0; rest /= 4) found.push(4);
  for (let p = 2; rest > 1; p = p * p > rest ? rest : p + 1) for (; rest % p === 0; rest /= p) found.push(p);
  return found;
}

/** The cosine and sine of -2 pi k/n. Taking k as near zero as it can be keeps the angle's round-off small. */
export function rootOfUnity(k: number, n: number): [number, number] {
  const angle = (-2 * Math.PI * (k - n * Math.round(k / n))) / n;
  return [Math.cos(angle), Math.sin(angle)];
}

/** Neighbouring lines that are transformed together, where they lie side by side. */
const PANEL = 16;
/** Arrays a power of two apart would compete for the same few lines of the cache. */
const PADDING = 72;
/** The least values that are worth a thread, and the most threads that are provided for. */
const LANE_VALUES = 16_384;
const MAX_LANES = 32;

/** Takes a panel of lines through all the passes while it is in the cache, between two buffers of its lane. */
class Stockham implements Transform {
  /** Two at least: one out of the array, and one back. */
  private readonly radices: Int32Array;
  private readonly twiddles: Float64Array;
  private readonly lanes: number;
  /** The room for the real parts of a panel. */
  private readonly room: number;
  private readonly work: Float64Array;

  constructor(private readonly shape: AxisShape) {
    const { length, stride, lines } = shape;
    const factors = radices(length);
    this.radices = Int32Array.from([...factors, 1, 1].slice(0, Math.max(2, factors.length)));
    const panels = lines * Math.ceil(stride / PANEL);
    this.lanes = Math.min(panels, MAX_LANES, Math.ceil((length * stride * lines) / LANE_VALUES));
    this.room = length * Math.min(stride, PANEL) + PADDING;
    this.work = new Float64Array(4 * this.room * this.lanes);
    this.twiddles = twiddlesOf(length, this.radices, stride > PANEL);
  }

  apply(from: Float64Array, to: Float64Array, inverse: boolean): void {
    const { lanes } = this;
    const { length, stride, lines } = this.shape;
    const across = Math.ceil(stride / PANEL);
    const panels = across * lines;
    const share = Math.ceil(panels / lanes);
    // Exchanging the real and imaginary parts turns the transform into its inverse.
    const half = length * stride * lines;
    const re = inverse ? half : 0;
    const shift = inverse ? -half : half;
    // independent, in place too
    for (let lane = 0; lane < lanes; lane++) {
      for (let panel = lane * share; panel < Math.min(panels, (lane + 1) * share); panel++) {
        const column = (panel % across) * PANEL;
        const start = re + Math.floor(panel / across) * length * stride + column;
        this.transformPanel(from, to, start, shift, Math.min(PANEL, stride - column), lane);
      }
    }
  }

  private transformPanel(
    from: Float64Array,
    to: Float64Array,
    start: number,
    shift: number,
    width: number,
    lane: number,
  ): void {
    const { radices, twiddles, work, room } = this;
    const { length, stride } = this.shape;
    let radix = radices[0];
    let count = Math.floor(length / radix);
    let run = width;
    let filled = 4 * room * lane;
    let at = 0;
    if (stride === 1 && radix === 4) openLine(count, from, start, shift, work, filled, room, twiddles);
    else pass(radix, count, run, from, start, shift, stride, work, filled, room, radix * run, run, twiddles, at);
    for (let k = 1; k < radices.length; k++) {
      at += 2 * (radix - 1) * count + 2 * radix;
      run *= radix;
      radix = radices[k];
      count = Math.floor(count / radix);
      if (k === radices.length - 1) break;
      const free = (4 * lane + 2 * (k & 1)) * room;
      pass(radix, count, run, work, filled, room, run, work, free, room, radix * run, run, twiddles, at);
      filled = free;
    }
    // The last pass is a single butterfly on long runs, which are cut up if the rows of the panel lie apart.
    const rows = Math.floor(length / radix);
    if (stride > PANEL) {
      count = rows;
      run = width;
    }
    pass(radix, count, run, work, filled, room, run, to, start, shift, stride, rows * stride, twiddles, at);
  }
}

/** For each pass, its twiddles and then the roots of its radix. With `cut`, the last has its twiddles for every row. */
function twiddlesOf(length: number, radices: Int32Array, cut: boolean): Float64Array {
  const counts = radices.map((_, k) => radices.subarray(0, k + 1).reduce((rest, radix) => rest / radix, length));
  if (cut) counts[counts.length - 1] = length / radices[radices.length - 1];
  const table = new Float64Array(radices.reduce((sum, radix, k) => sum + 2 * (radix - 1) * counts[k] + 2 * radix, 0));
  let at = 0;
  for (const [k, radix] of radices.entries()) {
    const count = counts[k];
    for (let output = 1; output < radix; output++, at += 2 * count) {
      for (let p = 0; p < count; p++)
        [table[at + p], table[at + count + p]] = rootOfUnity(k === radices.length - 1 ? 0 : p * output, radix * count);
    }
    for (let root = 0; root < radix; root++, at += 2) table.set(rootOfUnity(root, radix), at);
  }
  return table;
}

/** Bluestein (1970): with jk = (j^2 + k^2 - (k - j)^2)/2, any transform is a convolution of a convenient length. */
class Bluestein implements Transform {
  private readonly padded: number;
  private readonly inner: Transform;
  private readonly work: Float64Array;
  private readonly chirp: Float64Array;
  private readonly kernel: Float64Array;

  constructor(private readonly shape: AxisShape) {
    const { length, stride, lines } = shape;
    const power = 2 ** Math.ceil(Math.log2(2 * length - 1));
    const padded = 0.75 * power >= 2 * length - 1 ? 0.75 * power : power;
    this.padded = padded;
    this.inner = new Stockham({ ...shape, length: padded });
    this.work = new Float64Array(2 * padded * stride * lines);
    this.chirp = new Float64Array(2 * length);
    this.kernel = new Float64Array(2 * padded);
    for (let j = 0; j < length; j++) {
      const [cosine, sine] = rootOfUnity((j * j) % (2 * length), 2 * length);
      [this.chirp[j], this.chirp[length + j]] = [cosine, sine];
      for (const k of [j, (padded - j) % padded])
        [this.kernel[k], this.kernel[padded + k]] = [cosine / padded, -sine / padded];
    }
    new Stockham({ length: padded, stride: 1, lines: 1 }).apply(this.kernel, this.kernel, false);
  }

  apply(from: Float64Array, to: Float64Array, inverse: boolean): void {
    const { work, inner, chirp } = this;
    work.fill(0);
    this.multiply(from, chirp, work, inverse);
    inner.apply(work, work, inverse);
    this.multiply(work, this.kernel, work, inverse);
    inner.apply(work, work, !inverse);
    this.multiply(work, chirp, to, inverse);
  }

  /** y = factors * x along the axis, as far as the factors go; with their conjugates for an inverse. */
  private multiply(x: Float64Array, factors: Float64Array, y: Float64Array, conjugate: boolean): void {
    const { stride, lines } = this.shape;
    const count = factors.length >> 1;
    const xHalf = x.length >> 1;
    const yHalf = y.length >> 1;
    const xLine = (x === this.work ? this.padded : this.shape.length) * stride;
    const yLine = (y === this.work ? this.padded : this.shape.length) * stride;
    const sign = conjugate ? -1 : 1;
    // independent, in place too
    for (let line = 0; line < lines; line++) {
      // independent
      for (let j = 0; j < count; j++) {
        const c = factors[j];
        const s = sign * factors[count + j];
        const from = line * xLine + j * stride;
        const to = line * yLine + j * stride;
        // independent
        for (let q = 0; q < stride; q++) {
          const re = x[from + q];
          const im = x[xHalf + from + q];
          y[to + q] = re * c - im * s;
          y[yHalf + to + q] = re * s + im * c;
        }
      }
    }
  }
}

export const transformAlong = (shape: AxisShape): Transform =>
  Math.max(...radices(shape.length)) > LARGEST_RADIX ? new Bluestein(shape) : new Stockham(shape);

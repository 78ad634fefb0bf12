/** Layers of nodes that are weighted sums of other values, with the same weights all along them. */
import type { Box } from "../../mesh/box.ts";

/** The nodes of a box that is thin along some axis, as lines. Sums are held layer by layer, and then line by line. */
export class Sheet {
  readonly corner: number;
  readonly lines: number;
  readonly across: number;
  readonly length: number;
  readonly step: number;
  readonly size: number;

  constructor({ from, to, corner, strideY, strideZ }: Box) {
    const inner = to[0] > from[0] ? 0 : to[1] > from[1] ? 1 : 2;
    const outer = inner === 2 ? 0 : to[2] > from[2] ? 2 : 1 - inner;
    const strides = [1, strideY, strideZ];
    this.corner = corner;
    [this.lines, this.across] = [to[outer] - from[outer] + 1, strides[outer]];
    [this.length, this.step] = [to[inner] - from[inner] + 1, strides[inner]];
    this.size = this.lines * this.length;
  }

  /** The node with a place among the sums of a layer. */
  node(place: number): number {
    const line = Math.floor(place / this.length);
    return this.corner + line * this.across + (place - line * this.length) * this.step;
  }

  /** Takes a multiple of some values from the sums of a layer. */
  subtract(sums: Float64Array, layer: number, factor: number, values: Float64Array): void {
    const { size } = this;
    // independent
    for (let place = 0; place < size; place++) sums[layer * size + place] -= factor * values[place];
  }

  /** Stores the sums of a layer, which lies at an offset from the box. Returns their total. */
  store(target: Float64Array, offset: number, sums: Float64Array, layer: number): number {
    const { corner, lines, across, length, step, size } = this;
    let total = 0;
    for (let line = 0; line < lines; line++) {
      const place = layer * size + line * length;
      const first = corner + offset + line * across - place * step;
      // independent
      for (let j = place; j < place + length; j++) {
        target[first + j * step] = sums[j];
        total += sums[j];
      }
    }
    return total;
  }

  /** As `store`, for a level that is held with the increment that has led up to it. */
  advance(level: Float64Array, increment: Float64Array, offset: number, sums: Float64Array, layer: number): number {
    const { corner, lines, across, length, step, size } = this;
    let total = 0;
    for (let line = 0; line < lines; line++) {
      const place = layer * size + line * length;
      const first = corner + offset + line * across - place * step;
      // independent
      for (let j = place; j < place + length; j++) {
        increment[first + j * step] = sums[j] - level[first + j * step];
        level[first + j * step] = sums[j];
        total += sums[j];
      }
    }
    return total;
  }
}

/** Weights that add up to within this share of a whole number are meant to give that. */
const WHOLE = 1e-14;

/** The terms that a loop takes at a time. */
const RUN = 4;

/** What one array adds to some layers. It works on differences, as a stencil does, so that a constant stays one. */
export class LayerSum {
  /** For each run of terms: its layer, the offset of the value that they are taken less, and their own offsets. */
  private readonly offsets: Int32Array;
  /** For each run: the weight of that value, which the first run of a layer has, and their own weights. */
  private readonly weights: Float64Array;

  /** For each layer, the weight at each offset from the sheet. */
  constructor(
    private readonly source: Float64Array,
    layers: readonly ReadonlyMap<number, number>[],
  ) {
    const [offsets, weights]: number[][] = [[], []];
    for (const [layer, terms] of layers.entries()) {
      const [first, ...rest] = [...terms].sort((a, b) => Math.abs(b[1]) - Math.abs(a[1]));
      if (!first) continue;
      const total = rest.reduce((sum, [, weight]) => sum + weight, first[1]);
      const isWhole = Math.abs(total - Math.round(total)) < WHOLE * terms.size * Math.abs(first[1]);
      for (let e = 0; e < Math.max(rest.length, 1); e += RUN) {
        const run = Array.from({ length: RUN }, (_, k) => rest[e + k] ?? [first[0], 0]);
        offsets.push(layer, first[0], ...run.map(([offset]) => offset));
        weights.push(e ? 0 : isWhole ? Math.round(total) : total, ...run.map(([, weight]) => weight));
      }
    }
    [this.offsets, this.weights] = [Int32Array.from(offsets), Float64Array.from(weights)];
  }

  addTo(sums: Float64Array, { corner, lines, across, length, step, size }: Sheet): void {
    const { source, offsets, weights } = this;
    const runs = (weights.length / (RUN + 1)) | 0;
    for (let line = 0; line < lines; line++) {
      for (let run = 0; run < runs; run++) {
        const place = offsets[6 * run] * size + line * length;
        const first = corner + line * across - place * step;
        const reference = first + offsets[6 * run + 1];
        const a = first + offsets[6 * run + 2];
        const b = first + offsets[6 * run + 3];
        const c = first + offsets[6 * run + 4];
        const d = first + offsets[6 * run + 5];
        const total = weights[5 * run];
        const onA = weights[5 * run + 1];
        const onB = weights[5 * run + 2];
        const onC = weights[5 * run + 3];
        const onD = weights[5 * run + 4];
        // independent
        for (let j = place; j < place + length; j++) {
          const value = source[reference + j * step];
          const near = onA * (source[a + j * step] - value) + onB * (source[b + j * step] - value);
          const far = onC * (source[c + j * step] - value) + onD * (source[d + j * step] - value);
          sums[j] += total * value + (near + far);
        }
      }
    }
  }
}

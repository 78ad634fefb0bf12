/** Layers of nodes that are weighted sums of other values, with the same weights all along them. */
import type { Box } from "../mesh/box.ts";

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
      const first = corner + offset + line * across;
      const place = layer * size + line * length;
      // independent
      for (let j = 0; j < length; j++) {
        target[first + j * step] = sums[place + j];
        total += sums[place + j];
      }
    }
    return total;
  }

  /** As `store`, for a level that is held with the increment that has led up to it. */
  advance(level: Float64Array, increment: Float64Array, offset: number, sums: Float64Array, layer: number): number {
    const { corner, lines, across, length, step, size } = this;
    let total = 0;
    for (let line = 0; line < lines; line++) {
      const first = corner + offset + line * across;
      const place = layer * size + line * length;
      // independent
      for (let j = 0; j < length; j++) {
        increment[first + j * step] = sums[place + j] - level[first + j * step];
        level[first + j * step] = sums[place + j];
        total += sums[place + j];
      }
    }
    return total;
  }
}

/** Weights that add up to within this share of a whole number are meant to give that. */
const WHOLE = 1e-14;

/** What one array adds to some layers. It works on differences, as a stencil does, so that a constant stays one. */
export class LayerSum {
  private readonly starts: Int32Array;
  /** The first term of a layer is the value that the others are taken less, and has the total of the weights. */
  private readonly offsets: Int32Array;
  private readonly weights: Float64Array;

  /** For each layer, the weight at each offset from the sheet. */
  constructor(
    private readonly source: Float64Array,
    layers: readonly ReadonlyMap<number, number>[],
  ) {
    const terms = layers.map((layer) => {
      const [first, ...rest] = [...layer].sort((a, b) => Math.abs(b[1]) - Math.abs(a[1]));
      if (!first) return [];
      const total = rest.reduce((sum, [, weight]) => sum + weight, first[1]);
      const isWhole = Math.abs(total - Math.round(total)) < WHOLE * layer.size * Math.abs(first[1]);
      return [[first[0], isWhole ? Math.round(total) : total], ...rest];
    });
    this.starts = Int32Array.from({ length: layers.length + 1 }, (_, k) => terms.slice(0, k).flat().length);
    this.offsets = Int32Array.from(terms.flat(), ([offset]) => offset);
    this.weights = Float64Array.from(terms.flat(), ([, weight]) => weight);
  }

  addTo(sums: Float64Array, { corner, lines, across, length, step, size }: Sheet): void {
    const { source, starts, offsets, weights } = this;
    const [layers, terms] = [starts.length - 1, offsets.length];
    for (let line = 0; line < lines; line++) {
      const first = corner + line * across;
      for (let e = 0, layer = 0; e < terms; e++) {
        while (layer < layers && starts[layer + 1] <= e) layer++;
        const place = layer * size + line * length;
        const from = first + offsets[e];
        const reference = first + offsets[starts[layer]];
        const weight = weights[e];
        const share = e === starts[layer] ? 0 : 1;
        // independent
        for (let j = 0; j < length; j++)
          sums[place + j] += weight * (source[from + j * step] - share * source[reference + j * step]);
      }
    }
  }
}

import { outerProduct, productOf, spread } from "../mesh/tensor.ts";
import { type BoundedAxis, DifferenceAxis, type Entry, FourierAxis } from "./axis.ts";
import { type AxisShape, type Transform, transformAlong } from "./fft.ts";
import { RealTransform } from "./real-fft.ts";

export type SpectralAxis = FourierAxis | BoundedAxis;

/** Lists of entries, packed for a loop: list i runs from starts[i] to starts[i + 1]. */
function packRows(rows: readonly (readonly Entry[])[]) {
  const starts = new Int32Array(rows.length + 1);
  for (const [i, row] of rows.entries()) starts[i + 1] = starts[i] + row.length;
  const all = rows.flat();
  return {
    starts,
    nodes: Int32Array.from(all, ({ node }) => node),
    weights: Float64Array.from(all, ({ weight }) => weight),
    across: Uint8Array.from(all, ({ across }) => Number(across ?? false)),
  };
}

/**
 * A product of axes, x running fastest. A function is held either at the nodes, or in modes: transformed along every
 * Fourier axis. Imaginary parts follow all the real ones. With real values, the first Fourier axis keeps half its modes.
 */
export class SpectralGrid {
  readonly nodes: number;
  readonly modes: number;
  /** The number of entries along each axis. */
  readonly nodeCounts: readonly number[];
  readonly modeCounts: readonly number[];
  /** Whether modes have imaginary parts. They are the nodal values themselves where there is no Fourier axis. */
  readonly complexModes: boolean;
  private readonly real?: RealTransform;
  private readonly transforms: readonly Transform[];
  /** The factor that normalizes each mode, or zero for one that is dropped. */
  private readonly filter: Float64Array;
  private readonly work: Float64Array;
  private readonly operators = new Map<number, ReturnType<typeof packRows>>();

  constructor(
    readonly axes: readonly SpectralAxis[],
    readonly complex: boolean,
  ) {
    const periodic = axes.flatMap((axis, a) => (axis instanceof FourierAxis ? [a] : []));
    const halved = complex ? undefined : periodic.shift();
    this.nodeCounts = axes.map(({ nodes }) => nodes.length);
    this.modeCounts = this.nodeCounts.map((count, a) => (a === halved ? (count >> 1) + 1 : count));
    [this.nodes, this.modes] = [this.nodeCounts, this.modeCounts].map(productOf);
    this.complexModes = complex || halved !== undefined;
    if (halved !== undefined) this.real = new RealTransform(this.shape(halved, this.nodeCounts));
    this.transforms = periodic.map((a) => transformAlong(this.shape(a, this.modeCounts)));
    this.work = this.real && periodic.length ? this.inModes() : new Float64Array(0);
    this.filter = new Float64Array(this.modes).fill(1);
    for (const [a, axis] of axes.entries()) {
      if (!(axis instanceof FourierAxis)) continue;
      const kept = spread(a, this.modeCounts, (j) => Number(Math.abs(axis.waves(j)) <= axis.highest));
      for (let j = 0; j < kept.length; j++) this.filter[j] *= kept[j] / axis.nodes.length;
    }
  }

  atNodes(): Float64Array {
    return new Float64Array((this.complex ? 2 : 1) * this.nodes);
  }

  inModes(): Float64Array {
    return new Float64Array((this.complexModes ? 2 : 1) * this.modes);
  }

  shape(axis: number, counts: readonly number[]): AxisShape {
    return { length: counts[axis], stride: productOf(counts.slice(0, axis)), lines: productOf(counts.slice(axis + 1)) };
  }

  /** The coordinate along an axis, at each node. */
  coordinates(a: number): Float64Array {
    return spread(a, this.nodeCounts, (j) => this.axes[a].nodes[j]);
  }

  /** For each mode, its wave number along a Fourier axis, or its coordinate along a bounded one. */
  labels(a: number): Float64Array {
    const axis = this.axes[a];
    return spread(a, this.modeCounts, (j) => (axis instanceof FourierAxis ? axis.waveNumber(j) : axis.nodes[j]));
  }

  /** The weight of each node in an integral. With `toOrder`, differences take one of their own order. */
  volumes(polar: boolean, toOrder = false): Float64Array {
    const widths = this.axes.map((axis) =>
      toOrder && axis instanceof DifferenceAxis ? axis.quadrature() : axis.widths,
    );
    return outerProduct(
      polar ? [widths[0].map((width, j) => width * this.axes[0].nodes[j]), ...widths.slice(1)] : widths,
    );
  }

  /** The weight of each node in the value at a point. */
  interpolation(point: readonly number[]): Float64Array {
    return outerProduct(
      this.axes.map((axis, a) => {
        const weights = new Float64Array(axis.nodes.length);
        for (const { node, weight } of axis.interpolation(axis.mesh.within(point[a]))) weights[node] += weight;
        return weights;
      }),
    );
  }

  /** For each node, the number of its place among the nodes of the bounded axes. */
  places(): Int32Array {
    const places = new Int32Array(this.nodes);
    let stride = 1;
    for (const [a, axis] of this.axes.entries()) {
      if (axis instanceof FourierAxis) continue;
      const along = spread(a, this.nodeCounts, (j) => j * stride);
      for (let j = 0; j < places.length; j++) places[j] += along[j];
      stride *= axis.nodes.length;
    }
    return places;
  }

  forward(values: Float64Array, modes: Float64Array): void {
    const { real, transforms, filter } = this;
    if (real) real.forward(values, modes);
    else if (transforms.length === 0) return void modes.set(values);
    for (let k = 0; k < transforms.length; k++) transforms[k].apply(k || real ? modes : values, modes, false);
    const count = filter.length;
    // independent
    for (let j = 0; j < count; j++) {
      modes[j] *= filter[j];
      modes[count + j] *= filter[j];
    }
  }

  inverse(modes: Float64Array, values: Float64Array): void {
    const { real, transforms } = this;
    const target = real ? this.work : values;
    for (let k = 0; k < transforms.length; k++) transforms[k].apply(k ? target : modes, target, true);
    if (real) real.inverse(transforms.length ? target : modes, values);
    else if (transforms.length === 0) values.set(modes);
  }

  /** A derivative along a bounded axis, from modes to modes. */
  differentiate(a: number, order: number, from: Float64Array, to: Float64Array): void {
    const { starts, nodes, weights, across } = this.operator(a, order);
    const length = this.modeCounts[a];
    const stride = a === 0 ? 1 : a === 1 ? this.modeCounts[0] : this.modeCounts[0] * this.modeCounts[1];
    const lines = from.length / (length * stride);
    // Only a radius has entries across a pole, and each of its lines is then one mode of the angle.
    const angles = this.modeCounts[1] ?? 1;
    const cells = this.nodeCounts[1] ?? 1;
    // independent
    for (let line = 0; line < lines; line++) {
      const mode = line % angles;
      const halfTurn = (2 * mode < cells ? mode : cells - mode) % 2 ? -1 : 1;
      for (let i = 0; i < length; i++) {
        for (let q = line * length * stride; q < (line * length + 1) * stride; q++) {
          let total = 0;
          for (let p = starts[i]; p < starts[i + 1]; p++)
            total += (across[p] ? halfTurn : 1) * weights[p] * from[q + nodes[p] * stride];
          to[q + i * stride] = total;
        }
      }
    }
  }

  private operator(a: number, order: number): ReturnType<typeof packRows> {
    let packed = this.operators.get(3 * order + a);
    if (!packed) {
      const axis = this.axes[a] as BoundedAxis;
      packed = packRows(Array.from(axis.nodes, (_, node) => axis.row(node, order)));
      this.operators.set(3 * order + a, packed);
    }
    return packed;
  }
}

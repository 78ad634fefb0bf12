import { largestOf } from "../linear/vectors.ts";
import { weightedSum } from "../mesh/tensor.ts";
import type { Model, Use } from "../module/model.ts";
import { type Data, FieldReader, type OutputAxis, type Sampler } from "../readout/readout.ts";
import { FourierAxis } from "./axis.ts";
import type { SpectralAxis, SpectralGrid } from "./grid.ts";
import { tailAlong } from "./tail.ts";

/** Where a real quantity is held: an array, whether that is of modes, and which of its two parts. */
export type Storage = readonly [array: Float64Array, form: "modes" | "nodes", part: 0 | 1];

export interface SpectralData extends Data {
  fields: ReadonlyMap<string, Storage>;
  polar?: boolean;
}

const MAX_RECENT = 4;

function areEqual(a: Float64Array, b: Float64Array): boolean {
  let j = 0;
  while (j < a.length && a[j] === b[j]) j++;
  return j === a.length;
}

/** The nodes that are output points. */
function shownOf({ widths }: SpectralAxis): [first: number, end: number] {
  return [widths[0] === 0 ? 1 : 0, widths.length - (widths[widths.length - 1] === 0 ? 1 : 0)];
}

function outputAxis(axis: SpectralAxis, radial: boolean): OutputAxis {
  const [nodes, widths] = [axis.nodes, axis.widths].map((all) => all.slice(...shownOf(axis)));
  const weights = radial ? widths.map((width, j) => width * nodes[j]) : widths;
  return { count: nodes.length, point: (j) => nodes[j], points: () => nodes.slice(), widths: () => weights };
}

/** Reads the fields of a spectral grid, with the grid's own derivatives, interpolants and quadrature. */
export class SpectralReader extends FieldReader {
  constructor(
    private readonly grid: SpectralGrid,
    private readonly spectral: SpectralData,
  ) {
    super(
      grid.axes.map((axis, a) => outputAxis(axis, a === 0 && Boolean(spectral.polar))),
      spectral,
    );
  }

  /** This reader's share of a model. Of the axes only the meshes matter, as it takes the place of the stencils. */
  get model(): Pick<Model, "axes" | "extra" | "exact" | "turning" | "readout"> {
    const axes = this.grid.axes.map(({ mesh }) => ({ mesh, phase: 0, derivatives: 0, source: [], order: 0 }));
    return { axes, extra: 0, exact: this.spectral.exact, turning: this.spectral.turning, readout: this };
  }

  override positions(t: number): Float64Array[] | undefined {
    if (!this.spectral.polar) return super.positions(t);
    const [r, theta] = this.axes;
    return [Math.cos, Math.sin].map((part) => this.collect((j, k) => r.point(j) * part(theta.point(k))));
  }

  /** A run asks for this as it goes, so where every node is an output point it is found in one plain loop. */
  override range(field: string): [number, number] {
    if (this.axes.some(({ count }, a) => count < this.grid.nodeCounts[a])) return super.range(field);
    const [re, im] = this.uses(field, 0).map((use) => this.nodal(use));
    let [least, most] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
    for (let j = 0; j < re.length; j++) {
      const value = im ? re[j] * re[j] + im[j] * im[j] : re[j];
      if (Number.isNaN(value)) return [value, value];
      if (value < least) least = value;
      if (value > most) most = value;
    }
    if (!im) return [least, most];
    // The squares of a modulus may have left the range of doubles.
    return most > 1e-200 && most < 1e300 ? [Math.sqrt(least), Math.sqrt(most)] : super.range(field);
  }

  tails(field: string, negligible: number): number[] {
    const { grid } = this;
    // The two parts of a complex field share one array.
    const parts = this.uses(field, 0).map((use) => this.spectral.fields.get(use.field) as Storage);
    const modes = this.modesOf(parts[0]);
    return grid.axes.map((_, a) => {
      const tail = tailAlong(grid, a, modes, negligible);
      if (!tail) return 0;
      const values = grid.atNodes();
      grid.inverse(tail, values);
      return Math.hypot(...parts.map(([, , part]) => largestOf(this.partOf(values, part))));
    });
  }

  assign(field: string, values: Float64Array): void {
    const { grid } = this;
    const [array, form, part] = this.spectral.fields.get(field) as Storage;
    const nodal = form === "nodes" ? array : grid.atNodes();
    if (form === "modes") grid.inverse(array.slice(), nodal);
    for (const [i, node] of this.collect(this.nodeAt()).entries()) nodal[part * grid.nodes + node] = values[i];
    if (form === "modes") grid.forward(nodal, array);
  }

  protected sampler(use: Use): Sampler {
    const [values, nodeAt] = [this.nodal(use), this.nodeAt()];
    return (j, k, l) => values[nodeAt(j, k, l)];
  }

  /** The node of each output point. */
  private nodeAt(): Sampler {
    const [a, b = 0, c = 0] = this.grid.axes.map((axis) => shownOf(axis)[0]);
    const [nx, ny = 1] = this.grid.nodeCounts;
    return (j, k, l) => a + j + nx * (b + k + ny * (c + l));
  }

  sampleAt(use: Use, point: readonly number[]): number {
    const [x, y, z] = this.grid.axes.map((axis, a) =>
      axis.interpolation(axis.mesh.within(point[a])).map(({ node, weight }) => [node, weight] as const),
    );
    return weightedSum(this.nodal(use), this.grid.nodeCounts, x, y, z);
  }

  /** The values that were last worked out, for as long as their source stays the same: `evaluate` asks point by point. */
  private readonly recent: { array: Float64Array; orders: string; source: Float64Array; values: Float64Array }[] = [];

  private nodal({ field, derivatives }: Use): Float64Array {
    const { grid, recent } = this;
    const spectral = this.spectral.fields.get(field) as Storage;
    const [array, form, part] = spectral;
    if (form === "nodes" && !derivatives.some(Boolean)) return this.partOf(array, part);
    const orders = String(derivatives);
    let entry = recent.find((each) => each.array === array && each.orders === orders);
    if (entry && areEqual(entry.source, array)) return this.partOf(entry.values, part);
    if (!entry) {
      entry = { array, orders, source: new Float64Array(array.length), values: grid.atNodes() };
      if (recent.push(entry) > MAX_RECENT) recent.shift();
    }
    let modes = this.modesOf(spectral);
    for (const [a, order] of derivatives.entries()) if (order) modes = this.derivative(modes, a, order);
    grid.inverse(modes, entry.values);
    entry.source.set(array);
    return this.partOf(entry.values, part);
  }

  private partOf(values: Float64Array, part: 0 | 1): Float64Array {
    return values.subarray(part * this.grid.nodes, (part + 1) * this.grid.nodes);
  }

  private modesOf([array, form]: Storage): Float64Array {
    if (form === "modes") return array;
    const modes = this.grid.inModes();
    this.grid.forward(array, modes);
    return modes;
  }

  private derivative(modes: Float64Array, a: number, order: number): Float64Array {
    const { grid } = this;
    const result = grid.inModes();
    if (!(grid.axes[a] instanceof FourierAxis)) grid.differentiate(a, order, modes, result);
    else {
      const [re, im] = [[1, 0, -1, 0][order % 4], [0, 1, 0, -1][order % 4]];
      for (const [j, wave] of grid.labels(a).entries()) {
        result[j] = wave ** order * (re * modes[j] - im * modes[grid.modes + j]);
        result[grid.modes + j] = wave ** order * (re * modes[grid.modes + j] + im * modes[j]);
      }
    }
    return result;
  }
}

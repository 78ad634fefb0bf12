import type { Model, Use } from "../module/model.ts";
import { type Data, FieldReader, type OutputAxis, type Sampler } from "../readout/readout.ts";
import { FourierAxis } from "./axis.ts";
import type { SpectralAxis, SpectralGrid } from "./grid.ts";
import { tailsOf } from "./tail.ts";

/** Where a real quantity is held: an array, whether that is of modes, and which of its two parts. */
export type Held = readonly [array: Float64Array, form: "modes" | "nodes", part: 0 | 1];

export interface SpectralData extends Data {
  fields: ReadonlyMap<string, Held>;
  polar?: boolean;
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
    private readonly held: SpectralData,
  ) {
    super(
      grid.axes.map((axis, a) => outputAxis(axis, a === 0 && Boolean(held.polar))),
      held,
    );
  }

  /** This reader's share of a model. Of the axes only the meshes matter, as it takes the place of the stencils. */
  get model(): Pick<Model, "axes" | "extra" | "exact" | "turning" | "readout"> {
    const axes = this.grid.axes.map(({ mesh }) => ({ mesh, phase: 0, derivatives: 0, source: [], order: 0 }));
    return { axes, extra: 0, exact: this.held.exact, turning: this.held.turning, readout: this };
  }

  override positions(t: number): Float64Array[] | undefined {
    if (!this.held.polar) return super.positions(t);
    const [r, theta] = this.axes;
    return [Math.cos, Math.sin].map((part) => this.collect((j, k) => r.point(j) * part(theta.point(k))));
  }

  tails(field: string): number[] {
    const parts = this.uses(field, 0).map((use) => tailsOf(this.grid, this.nodal(use)));
    return this.axes.map((_, a) => Math.hypot(...parts.map((tails) => tails[a])));
  }

  assign(field: string, values: Float64Array): void {
    const { grid } = this;
    const [array, form, part] = this.held.fields.get(field) as Held;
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

  protected anywhere(use: Use, point: readonly number[]): number {
    const values = this.nodal(use);
    const [nx, ny = 1] = this.grid.nodeCounts;
    const single = [{ node: 0, weight: 1 }];
    const [x, y = single, z = single] = this.grid.axes.map((axis, a) => axis.interpolation(axis.mesh.within(point[a])));
    let total = 0;
    for (const c of z) {
      for (const b of y)
        for (const a of x) total += a.weight * b.weight * c.weight * values[a.node + nx * (b.node + ny * c.node)];
    }
    return total;
  }

  /** The values that were last worked out, for as long as their source stays the same: `evaluate` asks point by point. */
  private readonly recent = new Map<string, { source: Float64Array; values: Float64Array }>();

  private nodal({ field, derivatives }: Use): Float64Array {
    const { grid } = this;
    const [array, form, part] = this.held.fields.get(field) as Held;
    const take = (values: Float64Array) => values.subarray(part * grid.nodes, (part + 1) * grid.nodes);
    if (form === "nodes" && !derivatives.some(Boolean)) return take(array);
    const key = `${field} ${derivatives}`;
    const known = this.recent.get(key);
    let same = known ? 0 : -1;
    while (known && same < array.length && known.source[same] === array[same]) same++;
    if (known && same === array.length) return known.values;

    let modes = grid.inModes();
    if (form === "modes") modes.set(array);
    else grid.forward(array, modes);
    for (const [a, order] of derivatives.entries()) if (order) modes = this.derivative(modes, a, order);
    const values = grid.atNodes();
    grid.inverse(modes, values);
    if (this.recent.size > 3) this.recent.clear();
    this.recent.set(key, { source: array.slice(), values: take(values) });
    return take(values);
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

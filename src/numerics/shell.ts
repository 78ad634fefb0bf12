/** The nodes near the sides of a grid, whose rows are products of each axis's own end rows. */
import type { Grid } from "./grid.ts";
import { Point, type PointKernel, type Site } from "./point.ts";
import type { SparseSystem } from "./sparse.ts";

export interface ShellRow {
  /** The index of its kernel in a stage. */
  kernel: number;
  site: Site;
  /** Where end zones meet, the highest stands. 0 is the field's own equation. */
  rank: number;
  /** It is added to a row of the same rank from another axis. */
  adds?: boolean;
  /** Deeper than this in another axis's end zone, `fallback` stands in its place. */
  depth?: number;
  fallback?: ShellRow;
}

export interface Layer {
  /** Where rows of other axes are taken. */
  point: Site;
  /** 0 inside, 1 on the end node of differences, 2 on a ghost. */
  depth: number;
  /** For each field. Empty on a ghost that nothing reads. */
  rows: readonly ShellRow[];
}

export interface ShellAxis {
  inner: Site;
  /** From the outside in. A periodic axis has none. */
  left: readonly Layer[];
  right: readonly Layer[];
}

/** The nodes of a sparse system, and each node's place among them, or -1. */
export interface Numbering {
  nodes: Int32Array;
  places: Int32Array;
}

const GHOST = 2;

export class Shell {
  /** The first and the last inner index along each of three axes. */
  readonly from: readonly number[];
  readonly to: readonly number[];
  readonly point: Point;
  /** The last constant matrix of the shell alone. The stages of an explicit method all have the same one. */
  shared?: SparseSystem;
  private readonly numberings: (Numbering | undefined)[] = [];
  /** Of the node at hand, along each axis. */
  private readonly layers: (Layer | undefined)[];
  private readonly knots: Int32Array;
  private readonly rows: (ShellRow | undefined)[];

  constructor(
    readonly grid: Grid,
    private readonly axes: readonly ShellAxis[],
  ) {
    const { meshes, centre, lengths } = grid;
    const ranges = lengths.map((length, axis) => {
      if (meshes[axis]?.periodic) return [centre, centre + meshes[axis].cells - 1];
      return [axes[axis]?.left.length ?? 0, length - 1 - (axes[axis]?.right.length ?? 0)];
    });
    [this.from, this.to] = [0, 1].map((end) => ranges.map((range) => range[end]));
    this.point = new Point(grid);
    this.layers = axes.map(() => undefined);
    this.rows = axes.map(() => undefined);
    this.knots = new Int32Array(axes.length);
  }

  /** Of the shell's nodes, or with `whole` of all that have a row. */
  numbering(whole: boolean): Numbering {
    const known = this.numberings[Number(whole)];
    if (known) return known;
    const { grid } = this;
    const places = new Int32Array(grid.size).fill(-1);
    let count = 0;
    for (let node = 0; node < grid.size; node++) {
      const kind = this.visit(node);
      if (kind === "shell" || (whole && kind === "inner")) places[node] = count++;
    }
    const nodes = new Int32Array(count);
    for (let node = 0; node < grid.size; node++) if (places[node] >= 0) nodes[places[node]] = node;
    grid.wrap(places);
    this.numberings[Number(whole)] = { nodes, places };
    return { nodes, places };
  }

  release(): void {
    this.numberings.length = 0;
    this.shared = undefined;
  }

  /** Makes a node the one at hand. */
  visit(node: number): "inner" | "shell" | "none" {
    const { grid, axes, layers, knots, from, to } = this;
    let kind: "inner" | "shell" = "inner";
    for (let axis = 0, rest = node; axis < axes.length; axis++) {
      const length = grid.lengths[axis];
      const index = rest % length;
      rest = (rest - index) / length;
      layers[axis] = undefined;
      knots[axis] = index - grid.centre;
      if (index >= from[axis] && index <= to[axis]) continue;
      const low = index < from[axis];
      const layer = low ? axes[axis].left[index] : axes[axis].right[length - 1 - index];
      if (!layer?.rows.length) return "none";
      layers[axis] = layer;
      knots[axis] = low ? 0 : grid.meshes[axis].cells;
      kind = "shell";
    }
    return kind;
  }

  /** Extrapolation magnifies round-off in the ghosts, so an iteration is judged by the other nodes. */
  isGhost(node: number): boolean {
    const { layers } = this;
    this.visit(node);
    for (let axis = 0; axis < layers.length; axis++) if (layers[axis]?.depth === GHOST) return true;
    return false;
  }

  /** Adds one field's row at the node at hand to `point`. */
  evaluate(field: number, kernels: readonly PointKernel[], t: number, dt: number, withJacobian: boolean): void {
    const { axes, layers, rows, knots, point } = this;
    let rank = 0;
    for (let axis = 0; axis < axes.length; axis++) {
      let row = layers[axis]?.rows[field];
      for (let other = 0; other < axes.length; other++) {
        if (other !== axis && row?.fallback && (layers[other]?.depth ?? 0) > (row.depth ?? 0)) row = row.fallback;
      }
      rows[axis] = row;
      rank = Math.max(rank, row?.rank ?? 0);
    }
    for (let own = 0; own < axes.length; own++) {
      const row = rows[own];
      if (row?.rank !== rank) continue;
      for (let axis = 0; axis < axes.length; axis++) {
        const site = axis === own || rank === 0 ? rows[axis]?.site : layers[axis]?.point;
        point.place(axis, knots[axis], site ?? axes[axis].inner);
      }
      kernels[row.kernel](point, t, dt, withJacobian);
      if (!row.adds) return;
    }
  }
}

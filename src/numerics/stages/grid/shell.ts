/**
 * The shell of a grid is the hull of nodes round its inner box: the ghosts, and the nodes on and near the sides, whose rows are
 * not the inner equation. Each axis has its end rows, as in one dimension, and the rows of the shell are products of those.
 */

import type { SparseSystem } from "../../linear/sparse.ts";
import { Box } from "../../mesh/box.ts";
import type { Grid } from "../../mesh/grid.ts";
import { Point, type PointKernel, type PointKernels, type Site } from "../../mesh/point.ts";
import { indicesOf } from "../../mesh/tensor.ts";
import type { UndoLog } from "./undo-log.ts";

type Stencils = Site["stencils"];

/** Along an uneven axis, the stencils of a site depend on its knot. */
type AnySite = Site | { position: number; stencils(knot: number): Stencils };

export interface ShellRow {
  /** The index or the name of its kernel in a stage. */
  kernel: number | string;
  site: AnySite;
  /** Where sides meet, the row of highest rank stands. The field's own equation has rank 0. */
  rank: number;
  /** Where sides meet, this row is added to one of the same rank from another axis. */
  adds?: boolean;
  /** Deeper than this in another axis's end zone, `fallback` stands in its place. */
  depth?: number;
  fallback?: ShellRow;
}

export interface Layer {
  /** The site along this axis at which the rows of other axes are taken. */
  point: AnySite;
  /** 0 inside, 1 on the end node of differences, 2 on a ghost. */
  depth: number;
  /** The row of each field. A ghost that nothing reads has none. */
  rows: readonly ShellRow[];
}

export interface ShellAxis {
  inner: AnySite;
  /** The layers at each end, from the outside in. A periodic axis has none. */
  left: readonly Layer[];
  right: readonly Layer[];
}

/** The nodes of a sparse system, and each node's place among them, or -1. */
export interface Numbering {
  nodes: Int32Array;
  places: Int32Array;
  /** For each of the nodes, the index of its zone, or -1 for an inner one. */
  zones: Int32Array;
}

/** A kernel that adds to a row, and where it is taken along each axis. */
interface Call {
  kernel: ShellRow["kernel"];
  rank: number;
  along: Stencils[];
  /** Along each uneven axis, the stencils at a knot, which take their place in `along`. */
  uneven: readonly (((knot: number) => Stencils) | undefined)[];
  /** Along each axis, the coordinate of the site at each knot. */
  coordinates: readonly Float64Array[];
}

/** The nodes that lie in the same layer of each axis, and so have the same rows. */
export interface Zone {
  /** Along each axis, the knot of its sites; or -1 where that goes with the node. */
  knots: Int32Array;
  /** For each field, the calls that add up to its row. */
  calls: readonly (readonly Call[])[];
  /** The number of axes along which its nodes are ghosts. */
  sidesBeyond: number;
}

/** A zone with its nodes. */
export interface Region {
  zone: Zone;
  box: Box;
}

/** In place of the index of a zone. */
const [INNER, NO_ROW] = [-1, -2];
/** The depth of a layer of ghosts. */
const GHOST = 2;

export class Shell {
  /** The first and the last inner index along each of three axes. */
  readonly from: readonly number[];
  readonly to: readonly number[];
  readonly inner: Box;
  readonly point: Point;
  /** The last constant matrix of the shell, or fixed one of the whole grid. The stages of an explicit method all have the same one. */
  shared?: SparseSystem;
  /** The log that the stages share if they advance in place. */
  undoLog?: UndoLog;
  private readonly coordinateTables = new Map<string, Float64Array>();
  private readonly numberings: (Numbering | undefined)[] = [];
  private regionCache?: Map<number, Region>;
  /** The zones, indexed by the layer along each axis. Layers count from the left end, with the inner nodes as one. */
  readonly zones: (Zone | undefined)[] = [];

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
    this.inner = new Box(this.from, this.to, grid.strides);
    this.point = new Point(grid);
  }

  /** The nodes next to the inner ones at one end of an axis. An edge goes with the first of its axes. */
  face(axis: number, end: number): Box {
    const { inner, from, to, grid } = this;
    const index = end ? to[axis] + 1 : from[axis] - 1;
    return grid.meshes.reduce(
      (box, { periodic }, other) => (other > axis && !periodic ? box.with(other, from[other] - 1, to[other] + 1) : box),
      inner.with(axis, index, index),
    );
  }

  /** Numbers the shell's nodes, or with `whole` all the nodes that have a row. */
  numbering(whole: boolean): Numbering {
    const known = this.numberings[Number(whole)];
    if (known) return known;
    const { grid } = this;
    const places = new Int32Array(grid.size).fill(-1);
    const least = whole ? INNER : 0;
    let count = 0;
    for (let node = 0; node < grid.size; node++) if (this.zoneOf(node) >= least) places[node] = count++;
    const nodes = new Int32Array(count);
    for (let node = 0; node < grid.size; node++) if (places[node] >= 0) nodes[places[node]] = node;
    grid.wrap(places);
    const numbering = { nodes, places, zones: nodes.map((node) => this.zoneOf(node)) };
    this.numberings[Number(whole)] = numbering;
    return numbering;
  }

  get regions(): Iterable<Region> {
    return this.regionsByCorner().values();
  }

  /** The regions that a box meets, with undefined for inner nodes and for those that have no row. */
  regionsIn(box: Box): (Region | undefined)[] {
    return this.cornersIn(box).map((corner) => this.regionsByCorner().get(corner));
  }

  /** Whether a box reaches into the periodic copies. */
  holdsCopies({ from, to }: Box): boolean {
    return this.grid.meshes.some(({ periodic }, a) => periodic && (from[a] < this.from[a] || to[a] > this.to[a]));
  }

  private regionsByCorner(): Map<number, Region> {
    if (this.regionCache) return this.regionCache;
    const { lengths, strides } = this.grid;
    const whole = new Box(
      [0, 0, 0],
      lengths.map((length) => length - 1),
      strides,
    );
    this.regionCache = new Map();
    for (const corner of this.cornersIn(whole)) {
      const key = this.zoneOf(corner);
      const zone = key < 0 ? undefined : this.zones[key];
      const { from } = whole.shifted(corner);
      const to = from.map((index, axis) => (index === this.from[axis] ? this.to[axis] : index));
      if (zone) this.regionCache.set(corner, { zone, box: new Box(from, to, strides) });
    }
    return this.regionCache;
  }

  /** The first node of each product of layers that a box meets. A periodic copy counts as the node that it repeats. */
  private cornersIn(box: Box): number[] {
    const { from, to, grid } = this;
    let corners = [0];
    for (const [axis, stride] of grid.strides.entries()) {
      const layers: number[] = [];
      for (let index = box.from[axis]; index <= box.to[axis]; index++) {
        const isInner = grid.meshes[axis]?.periodic || (index >= from[axis] && index <= to[axis]);
        layers.push(isInner ? from[axis] : index);
        if (isInner) index = grid.meshes[axis]?.periodic ? box.to[axis] : to[axis];
      }
      corners = layers.flatMap((index) => corners.map((corner) => corner + index * stride));
    }
    return corners;
  }

  release(): void {
    this.numberings.length = 0;
    this.shared = undefined;
  }

  /** The inner nodes as a zone, with a kernel for each field. */
  innerZone(kernels: readonly string[]): Zone {
    const sites = this.axes.map(({ inner }) => inner);
    const calls = kernels.map((kernel) => [this.callAt(kernel, sites)]);
    return { knots: Int32Array.from(sites, () => -1), calls, sidesBeyond: 0 };
  }

  /** Adds the row of one field at a node to `point`. */
  evaluate(
    node: number,
    zone: Zone,
    field: number,
    kernels: PointKernels,
    t: number,
    dt: number,
    withJacobian: boolean,
    point = this.point,
  ): void {
    const { lengths, strides, meshes, centre } = this.grid;
    const calls = zone.calls[field];
    for (let c = 0; c < calls.length; c++) {
      const { kernel, along, uneven, coordinates } = calls[c];
      let origin = 0;
      for (let axis = 0, rest = node; axis < meshes.length; axis++) {
        const further = (rest / lengths[axis]) | 0;
        const knot = zone.knots[axis] < 0 ? rest - further * lengths[axis] - centre : zone.knots[axis];
        rest = further;
        origin += knot * strides[axis];
        point.coordinates[axis] = coordinates[axis][knot + centre];
        along[axis] = uneven[axis]?.(knot) ?? along[axis];
      }
      point.origin = origin;
      point.along = along;
      (kernels as Record<string, PointKernel>)[kernel](point, t, dt, withJacobian);
    }
  }

  /** The index of a node's zone, which is made when it is first met. */
  private zoneOf(node: number): number {
    const { grid, axes, from, to } = this;
    let key = 0;
    let inner = true;
    for (let axis = 0, rest = node; axis < axes.length; axis++) {
      const length = grid.lengths[axis];
      const index = rest % length;
      rest = (rest - index) / length;
      const outside = index < from[axis] || index > to[axis];
      if (outside && !this.layerAt(axis, index)?.rows.length) return NO_ROW;
      inner &&= !outside;
      key = key * (length - to[axis] + from[axis]) + Math.min(index, from[axis]) + Math.max(index - to[axis], 0);
    }
    if (inner) return INNER;
    this.zones[key] ??= this.zoneAt(node);
    return key;
  }

  private layerAt(axis: number, index: number): Layer | undefined {
    const { left, right } = this.axes[axis];
    return index < this.from[axis]
      ? left[index]
      : index > this.to[axis]
        ? right[this.grid.lengths[axis] - 1 - index]
        : undefined;
  }

  private zoneAt(node: number): Zone {
    const { lengths, meshes } = this.grid;
    const indices = indicesOf(node, lengths.slice(0, meshes.length));
    const layers = indices.map((index, axis) => this.layerAt(axis, index));
    return {
      knots: Int32Array.from(indices, (index, axis) =>
        !layers[axis] ? -1 : index < this.from[axis] ? 0 : meshes[axis].cells,
      ),
      calls: layers.find(Boolean)?.rows.map((_, field) => this.callsOf(layers, field)) ?? [],
      sidesBeyond: layers.filter((layer) => layer?.depth === GHOST).length,
    };
  }

  /** For each knot, the coordinate of the site at a position from it. */
  private coordinatesAt(axis: number, position: number): Float64Array {
    const { meshes, lengths, centre } = this.grid;
    const key = `${axis} ${position}`;
    const table =
      this.coordinateTables.get(key) ??
      Float64Array.from({ length: lengths[axis] }, (_, i) => meshes[axis].at(i - centre + position));
    this.coordinateTables.set(key, table);
    return table;
  }

  private callAt(kernel: Call["kernel"], sites: readonly AnySite[], rank = 0): Call {
    const coordinates = sites.map(({ position }, axis) => this.coordinatesAt(axis, position));
    const uneven = sites.map(({ stencils }) => {
      const known: Stencils[] = [];
      return typeof stencils === "function" ? (knot: number) => (known[knot] ??= stencils(knot)) : undefined;
    });
    const along = sites.map(({ stencils }) => (typeof stencils === "function" ? {} : stencils));
    return { kernel, rank, along, uneven, coordinates };
  }

  /** Of the rows that the axes offer for a field, those of the highest rank stand. */
  private callsOf(layers: readonly (Layer | undefined)[], field: number): Call[] {
    const rows = layers.map((layer, axis) =>
      layers.reduce(
        (row, other, k) => (k !== axis && row?.fallback && (other?.depth ?? 0) > (row.depth ?? 0) ? row.fallback : row),
        layer?.rows[field],
      ),
    );
    const rank = Math.max(...rows.map((row) => row?.rank ?? 0));
    const calls: Call[] = [];
    for (const [rowAxis, row] of rows.entries()) {
      if (row?.rank !== rank) continue;
      const sites = this.axes.map(
        ({ inner }, axis) => (axis === rowAxis || rank === 0 ? rows[axis]?.site : layers[axis]?.point) ?? inner,
      );
      calls.push(this.callAt(row.kernel, sites, rank));
      if (!row.adds) break;
    }
    return calls;
  }
}

import { InputError } from "../errors.ts";
import { MAX_NODES } from "./box.ts";
import type { Mesh } from "./mesh.ts";
import type { Stencil } from "./stencil.ts";

/** The values in a page of memory, and the shift from one array to the next, which is near a page's golden section. */
const PAGE = 512;
const STAGGER = 200;

/** In each `span` of values, fills both sides of the `period` values from `low` on with their copies. */
export function fillPeriodic(values: Float64Array, span: number, low: number, period: number): void {
  const size = values.length;
  for (let first = 0; first < size; first += span) {
    for (let node = first + low - 1; node >= first; node--) values[node] = values[node + period];
    for (let node = first + low + period; node < first + span; node++) values[node] = values[node - period];
  }
}

/** The product of two or three meshes. An array holds one value a node, with x running fastest. */
export class Grid {
  /** The nodes along each of three axes, ghosts included; 1 along an axis that is not there. */
  readonly lengths: readonly number[];
  readonly strides: readonly number[];
  readonly size: number;
  private readonly scratchArrays = new Map<string, Float64Array>();
  private made = 0;

  /** Knot 0 of each axis has the index `centre`, and an axis has `extra` more nodes than cells. */
  constructor(
    readonly meshes: readonly Mesh[],
    readonly centre: number,
    extra: number,
  ) {
    const [x, y, z = 1] = meshes.map(({ cells }) => cells + extra);
    this.lengths = [x, y, z];
    this.strides = [1, x, x * y];
    this.size = x * y * z;
    if (this.size > MAX_NODES)
      throw new InputError(`the grid has ${this.size} nodes.`, `Use fewer cells: the most is ${MAX_NODES} nodes.`, [
        "cells",
      ]);
  }

  /** The index of which this one is a periodic copy; or else itself. */
  owner(axis: number, index: number): number {
    const mesh = this.meshes[axis];
    if (!mesh?.periodic) return index;
    return this.centre + ((((index - this.centre) % mesh.cells) + mesh.cells) % mesh.cells);
  }

  /** Fills the periodic copies. Taking the axes in turn fills the corners too. */
  wrap(values: Float64Array | Int32Array): void {
    const { meshes, lengths, strides, centre } = this;
    for (let axis = 0; axis < meshes.length; axis++) {
      if (!meshes[axis].periodic) continue;
      const doubles = values instanceof Float64Array ? values : Float64Array.from(values);
      const stride = strides[axis];
      fillPeriodic(doubles, stride * lengths[axis], stride * centre, stride * meshes[axis].cells);
      if (doubles !== values) values.set(doubles);
    }
  }

  /**
   * An array of zeros, with some for each node. Each array starts at another place in its page of memory, since a processor
   * delays a load that follows a store to the same place in any other page (4K aliasing).
   */
  array(perNode = 1): Float64Array {
    const skipped = (this.made++ * STAGGER) % PAGE;
    return new Float64Array(skipped + perNode * this.size).subarray(skipped);
  }

  /** Along an uneven axis: for each of `count` coefficients from `first` on, its weight at each index. */
  weights(axis: number, first: number, count: number, stencilAt: (knot: number) => Stencil): Float64Array[] {
    const stencils = Array.from({ length: this.lengths[axis] }, (_, index) => stencilAt(index - this.centre));
    return Array.from({ length: count }, (_, k) =>
      Float64Array.from(stencils, (stencil) => stencil.weights[first + k - stencil.first] ?? 0),
    );
  }

  /** Scratch space for some values a node, which all the stages share. */
  scratch(name: string, perNode: number): Float64Array {
    const existing = this.scratchArrays.get(name);
    if (existing && existing.length >= perNode * this.size) return existing;
    const fresh = this.array(perNode);
    this.scratchArrays.set(name, fresh);
    return fresh;
  }
}

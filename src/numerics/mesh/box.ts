/** The least and the greatest number of slices in a strip. */
const LOW_STRIP = 16;
const HIGH_STRIP = 64;

/** A grid has no more nodes than this, so that kernels may use it as a mask on an index. */
export const MAX_NODES = 0x1fffffff;

/** The nodes between two indices along each of three axes, both included. */
export class Box {
  readonly fromX: number;
  readonly fromY: number;
  readonly fromZ: number;
  readonly toX: number;
  readonly toY: number;
  readonly toZ: number;
  readonly strideY: number;
  readonly strideZ: number;
  /** Its first node. */
  readonly corner: number;
  /** Each axis is cut into so many strips of this height, which threads may take in any order. */
  readonly strips: readonly number[];
  readonly heights: readonly number[];
  /** Along the last axis of its grid, where the first strip starts, and how far apart they do. */
  readonly origin: number;
  readonly pitch: number;

  constructor(
    readonly from: readonly number[],
    readonly to: readonly number[],
    private readonly strides: readonly number[],
  ) {
    [this.fromX, this.fromY, this.fromZ] = from;
    [this.toX, this.toY, this.toZ] = to;
    [, this.strideY, this.strideZ] = strides;
    this.corner = from[0] + strides[1] * from[1] + strides[2] * from[2];
    const counts = from.map((first, axis) => to[axis] - first + 1);
    this.heights = counts.map((count) => Math.min(LOW_STRIP * Math.ceil(count / (8 * LOW_STRIP)), HIGH_STRIP));
    this.strips = counts.map((count, axis) => Math.ceil(count / this.heights[axis]));
    const last = to[2] > 0 ? 2 : 1;
    [this.origin, this.pitch] = [from[last], this.heights[last]];
  }

  /** A copy of the box with other ends along one axis. */
  with(axis: number, first: number, last: number): Box {
    const replaced = (ends: readonly number[], end: number) => ends.map((old, k) => (k === axis ? end : old));
    return new Box(replaced(this.from, first), replaced(this.to, last), this.strides);
  }

  /** The box whose first node lies so much further on. */
  shifted(offset: number): Box {
    const { strideY, strideZ, from, to } = this;
    const node = this.corner + offset;
    const first = [node % strideY, Math.floor((node % strideZ) / strideY), Math.floor(node / strideZ)];
    return new Box(
      first,
      first.map((index, axis) => index + to[axis] - from[axis]),
      this.strides,
    );
  }

  holds({ from, to }: Box): boolean {
    return from.every((first, axis) => first >= this.from[axis] && to[axis] <= this.to[axis]);
  }

  /** Whether another box has the same shape. */
  isLike({ from, to }: Box): boolean {
    return from.every((first, axis) => to[axis] - first === this.to[axis] - this.from[axis]);
  }

  /** Takes column r of interleaved corrections from `start`, into `target`. Returns the largest. */
  subtract(target: Float64Array, start: Float64Array, corrections: Float64Array, block: number, r: number): number {
    const { fromX, toX, fromY, toY, fromZ, toZ, strideY, strideZ } = this;
    let change = 0;
    // independent
    for (let jz = fromZ; jz <= toZ; jz++) {
      for (let jy = fromY; jy <= toY; jy++) {
        const row = strideY * jy + strideZ * jz;
        // independent
        for (let node = row + fromX; node <= row + toX; node++) {
          const correction = corrections[block * node + r];
          target[node] = start[node] - correction;
          change = Math.max(change, Math.abs(correction));
        }
      }
    }
    return change;
  }

  /** Adds an increment to its level, from one slice to another along the last `axis` of the grid. */
  add(level: Float64Array, increment: Float64Array, axis: number, first: number, last: number): void {
    const { fromX, toX, strideY, strideZ } = this;
    const fromY = axis === 1 ? first : this.fromY;
    const toY = axis === 1 ? last : this.toY;
    const fromZ = axis === 1 ? 0 : first;
    const toZ = axis === 1 ? 0 : last;
    for (let jz = fromZ; jz <= toZ; jz++) {
      for (let jy = fromY; jy <= toY; jy++) {
        const row = strideY * jy + strideZ * jz;
        for (let node = row + fromX; node <= row + toX; node++) level[node] += increment[node];
      }
    }
  }

  /** Corrects an increment and adds it to its level, on a box that is one node thick. Returns 0 if neither has changed. */
  advanceFace(
    level: Float64Array,
    increment: Float64Array,
    corrections: Float64Array,
    block: number,
    r: number,
  ): number {
    const { from, to, strides, corner } = this;
    const inner = to[0] > from[0] ? 0 : 1;
    const outer = to[2] > from[2] ? 2 : 1 - inner;
    const rows = to[outer] - from[outer];
    const across = strides[outer];
    const step = strides[inner];
    const span = step * (to[inner] - from[inner]);
    let total = 0;
    for (let row = 0; row <= rows; row++) {
      for (let node = corner + row * across, last = node + span; node <= last; node += step) {
        const correction = corrections[block * node + r];
        const next = increment[node] - correction;
        increment[node] = next;
        level[node] += next;
        total += Math.abs(correction) + Math.abs(next);
      }
    }
    return total;
  }
}

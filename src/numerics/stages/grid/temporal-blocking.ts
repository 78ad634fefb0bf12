import { Box } from "../../mesh/box.ts";

/** A level of fewer bytes stays in a cache from step to step. */
const CACHE_BYTES = 2 ** 24;
/** The bytes that the steps of one pass may have in hand. */
const WINDOW_BYTES = 2 ** 22;
/** The steps in one pass. */
const [FEWEST_STEPS, MOST_STEPS] = [4, 32];
/** The slices in a strip, where the window has room for them. */
const HEIGHT = 8;
/** Shorter slices might not repay a call of compiled code, and the round-off would then depend on the passes. */
const LEAST_SLICE = 256;

/** A box whose strips along its last axis have gaps between them. */
class Strips extends Box {
  override origin = 0;
  override pitch = 0;
  override strips = [0, 0, 0];
  override heights = [0, 0, 0];
}

/**
 * Temporal blocking takes several steps in one pass over a grid that is too large for the cache. Each step follows a strip behind the one
 * before it, and so finds its values still at hand. Every node gets the bits that single steps would give it.
 */
export class TemporalBlocking {
  /** The steps in a pass, or 0 if passes would not pay. */
  readonly depth: number;
  private readonly strips: Strips;
  private readonly height: number;
  /** For each step, the first slice whose increment is not yet added to the level. */
  private readonly pending = new Int32Array(MOST_STEPS);

  /** The kernel leaves `lag` slices at each edge of a strip for `add`. A node holds so many `bytes`. */
  constructor(
    box: Box,
    private readonly axis: number,
    private readonly lag: number,
    bytes: number,
  ) {
    const strides = [1, box.strideY, box.strideZ];
    const slices = Math.floor(WINDOW_BYTES / (bytes * strides[axis]));
    this.height = Math.max(2 * lag, Math.min(HEIGHT, Math.floor(slices / FEWEST_STEPS) - 2 * lag));
    this.strips = new Strips(box.from, box.to, strides);
    this.strips.pitch = this.height + 2 * lag;
    this.strips.heights[axis] = this.height;
    const depth = Math.min(MOST_STEPS, Math.floor(slices / this.strips.pitch));
    const isLarge =
      strides[axis] >= LEAST_SLICE && bytes * strides[axis] * (box.to[axis] - box.from[axis]) > CACHE_BYTES;
    this.depth = isLarge && depth >= FEWEST_STEPS ? depth : 0;
  }

  /** Returns the sum of what `update` returns. `add` takes a first and a last slice. */
  pass(count: number, update: (strips: Box) => number, add: (first: number, last: number) => void): number {
    const { strips, axis, lag, height, pending } = this;
    const { pitch } = strips;
    const [from, to] = [strips.from[axis], strips.to[axis]];
    pending.fill(from);
    let total = 0;
    for (let front = from; front - (count - 1) * pitch <= to; front += height) {
      const earliest = Math.max(0, Math.ceil((front - to) / pitch));
      const latest = Math.min(count - 1, Math.floor((front + height - 1 - from) / pitch));
      strips.origin = front - latest * pitch;
      strips.strips[axis] = latest - earliest + 1;
      total += update(strips);
      for (let step = earliest; step <= latest; step++) {
        const first = Math.max(front - step * pitch, from);
        const last = Math.min(front - step * pitch + height - 1, to);
        const ready = last === to ? to : last - lag;
        add(pending[step], Math.min(first + lag - 1, ready));
        add(Math.max(first + lag, last - lag + 1), ready);
        pending[step] = Math.max(pending[step], ready + 1);
      }
    }
    return total;
  }
}

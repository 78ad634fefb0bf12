import type { Grid } from "./grid.ts";
import { Stencil } from "./stencil.ts";

/** A place along one axis, in cells from its knot, with a stencil for each derivative that is taken there. */
export interface Site {
  position: number;
  stencils: Readonly<Record<string, Stencil>>;
}

/** Gives one field's rows at a point: one for each level that the stage solves for. */
export type PointKernel = (point: Point, t: number, dt: number, withJacobian: boolean) => void;

const UNIT = new Stencil(0, [1]);

/** A product of sites, and the rows that a kernel gives there. */
export class Point {
  readonly coordinates = new Float64Array(3);
  /** The stencils along each axis. */
  readonly along: Site["stencils"][] = [{}, {}, {}];
  /** By level. */
  readonly residuals: number[] = [];
  /** The matrix entries, as runs of level, node, column at the node and value. The first `filled` numbers count. */
  readonly entries: number[] = [];
  filled = 0;
  private readonly knots = new Int32Array(3);

  constructor(private readonly grid: Grid) {}

  clear(levels: number): void {
    for (let level = 0; level < levels; level++) this.residuals[level] = 0;
    this.filled = 0;
  }

  place(axis: number, knot: number, { position, stencils }: Site): void {
    this.knots[axis] = knot;
    this.along[axis] = stencils;
    this.coordinates[axis] = this.grid.meshes[axis].at(knot + position);
  }

  /** Works on differences, as a single stencil does. */
  value(coefficients: Float64Array, x: Stencil, y: Stencil, z = UNIT): number {
    const { strides } = this.grid;
    const corner = this.corner(x, y, z);
    const reference =
      coefficients[
        corner + (x.weights.length >> 1) + strides[1] * (y.weights.length >> 1) + strides[2] * (z.weights.length >> 1)
      ];
    let value = 0;
    for (let l = 0; l < z.weights.length; l++) {
      for (let k = 0; k < y.weights.length; k++) {
        const first = corner + strides[1] * k + strides[2] * l;
        const share = y.weights[k] * z.weights[l];
        for (let j = 0; j < x.weights.length; j++)
          value += share * x.weights[j] * (coefficients[first + j] - reference);
      }
    }
    return value + x.total * y.total * z.total * reference;
  }

  addStencil(level: number, column: number, factor: number, x: Stencil, y: Stencil, z = UNIT): void {
    const { entries } = this;
    const { strides } = this.grid;
    const corner = this.corner(x, y, z);
    for (let l = 0; l < z.weights.length; l++) {
      for (let k = 0; k < y.weights.length; k++) {
        for (let j = 0; j < x.weights.length; j++) {
          entries[this.filled++] = level;
          entries[this.filled++] = corner + j + strides[1] * k + strides[2] * l;
          entries[this.filled++] = column;
          entries[this.filled++] = factor * x.weights[j] * y.weights[k] * z.weights[l];
        }
      }
    }
  }

  private corner(x: Stencil, y: Stencil, z: Stencil): number {
    const { knots } = this;
    const { strides } = this.grid;
    return knots[0] + x.first + strides[1] * (knots[1] + y.first) + strides[2] * (knots[2] + z.first);
  }
}

import type { Grid } from "./grid.ts";
import { IDENTITY, type Stencil } from "./stencil.ts";

/** A place along one axis, in cells from its knot, with a stencil for each derivative that is taken there. */
export interface Site {
  position: number;
  stencils: Readonly<Record<string, Stencil>>;
}

/** Gives one field's rows at a point: one for each level that the stage solves for. */
export type PointKernel = (point: Point, t: number, dt: number, withJacobian: boolean) => void;

/** A list, or a record by name. */
export type PointKernels = readonly PointKernel[] | Readonly<Record<string, PointKernel>>;

/** A product of sites, and the rows that a kernel gives there. */
export class Point {
  readonly coordinates = new Float64Array(3);
  /** The stencils along each axis. */
  along: readonly Site["stencils"][] = [];
  /** The node at the knots of its sites. */
  origin = 0;
  /** The residual for each unknown level. */
  readonly residuals: number[] = [];
  /** The matrix entries, as runs of level, node, column at the node and value. The first `filled` numbers count. */
  readonly entries: number[] = [];
  filled = 0;
  private readonly result = new Float64Array(1);
  private readonly strideY: number;
  private readonly strideZ: number;

  constructor({ strides }: Pick<Grid, "strides">) {
    [, this.strideY, this.strideZ] = strides;
  }

  clear(levels: number): void {
    for (let level = 0; level < levels; level++) this.residuals[level] = 0;
    this.filled = 0;
  }

  /** A product of stencils applied at the point. This wrapper is short enough to be inlined, which keeps its result off the heap. */
  value(coefficients: Float64Array, x: Stencil, y = IDENTITY, z = IDENTITY): number {
    this.apply(coefficients, x, y, z);
    return this.result[0];
  }

  /** Works on differences, as a single stencil does. */
  private apply(coefficients: Float64Array, x: Stencil, y: Stencil, z: Stencil): void {
    const { strideY, strideZ } = this;
    const corner = this.corner(x, y, z);
    const { weights: alongX } = x;
    const { weights: alongY } = y;
    const { weights: alongZ } = z;
    const scale = x.total * y.total * z.total;
    if (alongX.length * alongY.length * alongZ.length === 1) {
      this.result[0] = scale * coefficients[corner];
      return;
    }
    const reference =
      coefficients[corner + (alongX.length >> 1) + strideY * (alongY.length >> 1) + strideZ * (alongZ.length >> 1)];
    let value = 0;
    for (let l = 0; l < alongZ.length; l++) {
      for (let k = 0; k < alongY.length; k++) {
        const first = corner + strideY * k + strideZ * l;
        const share = alongY[k] * alongZ[l];
        for (let j = 0; j < alongX.length; j++) value += share * alongX[j] * (coefficients[first + j] - reference);
      }
    }
    this.result[0] = value + scale * reference;
  }

  addStencil(level: number, column: number, factor: number, x: Stencil, y = IDENTITY, z = IDENTITY): void {
    const { entries, strideY, strideZ } = this;
    const corner = this.corner(x, y, z);
    for (let l = 0; l < z.weights.length; l++) {
      for (let k = 0; k < y.weights.length; k++) {
        for (let j = 0; j < x.weights.length; j++) {
          entries[this.filled++] = level;
          entries[this.filled++] = corner + j + strideY * k + strideZ * l;
          entries[this.filled++] = column;
          entries[this.filled++] = factor * x.weights[j] * y.weights[k] * z.weights[l];
        }
      }
    }
  }

  private corner(x: Stencil, y: Stencil, z: Stencil): number {
    return this.origin + x.first + this.strideY * y.first + this.strideZ * z.first;
  }
}

import type { Outcome } from "../../linear/band.ts";
import { BandSystem } from "../../linear/band-system.ts";
import { TridiagonalLines } from "../../linear/tridiagonal.ts";
import type { Box } from "../../mesh/box.ts";
import type { Shell } from "./shell.ts";

/** The inner rows of a matrix on a grid. */
export interface GridMatrix {
  /** For each entry: its row and column at a node, and the offset of that column's node along each axis. */
  pattern: readonly (readonly number[])[];
  /** If all lines have the same matrix, `fill` writes one, with the index along it in place of the node. */
  sameOnAllLines?: boolean;
  /** The entries do not even depend on dt. */
  fixed?: boolean;
  /** Writes the entries of each inner node side by side. */
  fill(jacobian: Float64Array, t: number, dt: number, box: Box): void;
}

/** Solves a matrix that couples the inner nodes along one axis only. */
export class LineSolver {
  private readonly system: BandSystem;
  private readonly axis: number;
  /** Where each entry goes, from the first row of its node. */
  private readonly places: Int32Array;
  /** A periodic line starts after some rows of zeros, since its band reaches back past the first. */
  private readonly lead: number;
  private readonly width: number;
  private readonly rescaled: Float64Array;
  private readonly tridiagonal?: TridiagonalLines;
  /** The entries that all lines share, if they do. */
  private readonly shared?: Float64Array;

  constructor(
    private readonly shell: Shell,
    readonly matrix: GridMatrix,
    private readonly block: number,
  ) {
    const { pattern } = matrix;
    const axis = [0, 1, 2].find((k) => pattern.some((entry) => entry[2 + k])) ?? 0;
    const reach = Math.max(...pattern.map((entry) => Math.abs(entry[2 + axis])));
    const band = (reach + 1) * block - 1;
    const count = shell.to[axis] - shell.from[axis] + 1;
    const { periodic } = shell.grid.meshes[axis];
    [this.axis, this.lead, this.width] = [axis, periodic ? reach : 0, 2 * band + 1];
    this.system = new BandSystem(
      { block, lower: band, upper: band },
      (count + 2 * this.lead) * block,
      periodic ? count * block : 0,
    );
    this.places = Int32Array.from(pattern, (entry) => entry[0] * 2 * band + band + entry[1] + entry[2 + axis] * block);
    this.rescaled = new Float64Array(block);
    if (matrix.sameOnAllLines) this.shared = new Float64Array(pattern.length * shell.grid.lengths[axis]);
    const three = Int32Array.of(-1, 0, 1).map((by) => pattern.findIndex((entry) => entry[2 + axis] === by));
    if (!periodic && block === 1 && pattern.length === 3 && !three.includes(-1))
      this.tridiagonal = new TridiagonalLines(shell.inner, shell.grid.strides, axis, three);
  }

  /** The factors of a tridiagonal matrix that all lines share, unless it needs pivoting. */
  factors(t: number, dt: number): Float64Array | undefined {
    const { tridiagonal } = this;
    return tridiagonal?.factor(this.filled(t, dt)) ? tridiagonal.factors : undefined;
  }

  /**
   * Overwrites the residual with the solution. With `rescale`, that is then multiplied by
   * the sum of each row, which every factor of an approximate factorization holds and the product needs only once.
   */
  solve(residual: Float64Array, rescale: boolean, t: number, dt: number): Outcome {
    const { tridiagonal, shared } = this;
    if (shared && this.factors(t, dt)) {
      tridiagonal?.solveAlike(shared, residual, rescale);
      return "solved";
    }
    if (!shared && tridiagonal?.solveEach(this.filled(t, dt), residual, rescale)) return "solved";
    const jacobian = this.filled(t, dt);
    if (this.solveInTurn(jacobian, residual, rescale)) return "solved";
    return jacobian.every(Number.isFinite) ? "singular" : "not finite";
  }

  private filled(t: number, dt: number): Float64Array {
    const { matrix, shell } = this;
    const jacobian = this.shared ?? shell.grid.scratch("jacobian", matrix.pattern.length);
    matrix.fill(jacobian, t, dt, shell.inner);
    return jacobian;
  }

  /** One line at a time, with pivoting. */
  private solveInTurn(jacobian: Float64Array, residual: Float64Array, rescale: boolean): boolean {
    const { from, to, grid } = this.shell;
    const first = this.axis === 0 ? 1 : 0;
    const second = this.axis === 2 ? 1 : 2;
    for (let l = from[second]; l <= to[second]; l++) {
      for (let k = from[first]; k <= to[first]; k++) {
        const start = l * grid.strides[second] + k * grid.strides[first] + from[this.axis] * grid.strides[this.axis];
        if (!this.solveLine(start, jacobian, residual, rescale)) return false;
      }
    }
    return true;
  }

  private solveLine(start: number, jacobian: Float64Array, residual: Float64Array, rescale: boolean): boolean {
    const { system, places, block, lead, width, axis, shell } = this;
    const stride = shell.grid.strides[axis];
    const count = shell.to[axis] - shell.from[axis] + 1;
    const { jacobian: band, residual: line } = system;
    let same = true;
    line.fill(0);
    for (let j = 0, node = start; j < count; j++, node += stride) {
      const row = (j + lead) * block;
      const entryNode = this.shared ? shell.from[axis] + j : node;
      for (let e = 0; e < places.length; e++) {
        const entry = jacobian[entryNode * places.length + e];
        if (band[row * width + places[e]] !== entry) same = false;
        band[row * width + places[e]] = entry;
      }
      for (let r = 0; r < block; r++) line[row + r] = residual[node * block + r];
    }
    // With constant coefficients every line has the matrix of the one before, whose factors are still there.
    if (!same && system.factor() >= 0) {
      band.fill(0);
      return false;
    }
    system.solve();
    for (let j = 0, node = start; j < count; j++, node += stride) {
      const row = (j + lead) * block;
      if (rescale) this.rescale(row, this.shared ? shell.from[axis] + j : node, jacobian);
      for (let r = 0; r < block; r++) residual[node * block + r] = rescale ? this.rescaled[r] : line[row + r];
    }
    return true;
  }

  private rescale(row: number, node: number, jacobian: Float64Array): void {
    const { rescaled } = this;
    const { pattern } = this.matrix;
    for (let r = 0; r < rescaled.length; r++) rescaled[r] = 0;
    for (let e = 0; e < pattern.length; e++) {
      rescaled[pattern[e][0]] += jacobian[node * pattern.length + e] * this.system.residual[row + pattern[e][1]];
    }
  }
}

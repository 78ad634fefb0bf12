import { BandLU, foldedIndex, type Outcome } from "../../linear/band.ts";
import { SparseSystem } from "../../linear/sparse.ts";
import { bundlesOf } from "../../linear/tridiagonal.ts";
import { addMultiple } from "../../linear/vectors.ts";
import type { Box } from "../../mesh/box.ts";
import type { Shell } from "./shell.ts";

/** A row holds if its residual is at most this share of its terms. */
const ROUND_OFF = 1e-12;
/** One or two are usual. Only across a few cells, where opposite sides feel each other, does it take many. */
const MAX_REFINEMENTS = 40;

/**
 * A matrix on a whole grid that never changes. If for each field it is a product of one band along each axis, as a mass
 * matrix is, it is solved by lines. The few rows that break the product, the misfits, are met by iterative refinement.
 */
export class ProductSystem extends SparseSystem {
  /** The sets of lines that share a band, in the order of their solves. Without any, the Krylov iteration solves. */
  private sweeps: { factors: BandLU; offsets: Int32Array; bundles: Int32Array; across: number }[] = [];
  private misfits: number[] = [];
  private refinements = 0;

  /** Looks for the product form in the matrix that has been written. */
  findBands({ grid, inner }: Shell, block: number): void {
    const { starts, columns, values } = this.matrix;
    const { meshes, lengths } = grid;
    const all = meshes.reduce((box, { periodic }, a) => (periodic ? box : box.with(a, 0, lengths[a] - 1)), inner);
    const counts = all.to.map((last, axis) => last - all.from[axis] + 1);
    const strides = [block, block * counts[0], block * counts[0] * counts[1]];
    const origin = strides.reduce((total, stride, axis) => total + stride * all.from[axis], 0);

    // The band of an axis is read off the middle line of a box. Its rows are summed over the other axes, with a weight
    // on each column that divides out the bands of the earlier axes. False if a band is singular.
    const addSweeps = (field: number, axis: number, box: Box, weightOf: (column: number) => number): boolean => {
      if (axis === meshes.length) return true;
      const [count, stride] = [counts[axis], strides[axis]];
      const placeOf = (index: number) => (meshes[axis].periodic ? foldedIndex(index, count) : index);
      const placeOfColumn = (column: number) => placeOf(Math.floor(column / stride) % count);
      const middle = (a: number) => ((box.from[a] + box.to[a]) >> 1) - all.from[a];
      const firstRow = strides.reduce((row, step, a) => row + (a === axis ? 0 : step * middle(a)), field);
      const entries: [row: number, column: number, value: number][] = [];
      const offsets = new Int32Array(count);
      for (let index = 0, row = firstRow; index < count; index++, row += stride) {
        offsets[placeOf(index)] = index * stride + field - origin;
        for (let e = starts[row]; e < starts[row + 1]; e++)
          if (columns[e] % block === field)
            entries.push([placeOf(index), placeOfColumn(columns[e]), values[e] * weightOf(columns[e])]);
      }
      const band = entries.reduce((widest, [row, column]) => Math.max(widest, Math.abs(row - column)), 0);
      const factors = new BandLU(count, band, band);
      for (const entry of entries) factors.add(...entry);
      if (factors.factor(count) >= 0) return false;
      // Where sides meet, the later axes may have other end rows. So each end layer of this axis gets bands of its own.
      for (let first = box.from[axis]; first <= box.to[axis]; first++) {
        const layers = box.with(axis, first, first === inner.from[axis] ? inner.to[axis] : first);
        // A column of the inverse gives 1 with the row of these layers, and 0 with any other row of the band.
        const inverse = new Float64Array(count);
        inverse[placeOf(((first + layers.to[axis]) >> 1) - all.from[axis])] = 1;
        factors.solve(inverse);
        if (!addSweeps(field, axis + 1, layers, (c) => weightOf(c) * inverse[placeOfColumn(c)])) return false;
        first = layers.to[axis];
      }
      this.sweeps.push({ factors, offsets, ...bundlesOf(box, strides, axis) });
      return true;
    };
    let found = strides[2] * counts[2] === this.size;
    for (let field = 0; field < block; field++) found &&= addSweeps(field, 0, all, () => 1);
    if (!found || !this.calibrate()) [this.sweeps, this.misfits] = [[], []];
  }

  override solve(tolerance: number, isCorner?: (row: number) => boolean): Outcome {
    const { vector, scales, size } = this;
    if (this.sweeps.length === 0) return super.solve(tolerance, isCorner);
    const right = this.work[0];
    for (let i = 0; i < size; i++) vector[i] = right[i] = vector[i] * scales[i];
    this.sweep(vector);
    for (let round = 0; round < this.refinements; round++) this.refine(right, vector);
    return "solved";
  }

  private sweep(values: Float64Array): void {
    for (const { factors, offsets, bundles, across } of this.sweeps)
      factors.solveLines(values, offsets, bundles, across);
  }

  private refine(right: Float64Array, solution: Float64Array): void {
    const correction = this.work[1].fill(0);
    for (const row of this.misfits) correction[row] = right[row] - this.matrix.times(row, solution);
    this.sweep(correction);
    addMultiple(solution, 1, correction);
  }

  /** A solve for an irregular right-hand side shows the misfits, and the refinements that they need. False if too many. */
  private calibrate(): boolean {
    const { starts, columns, values } = this.matrix;
    const right = this.vector.map((_, row) => Math.sin(row * row));
    const solution = right.slice();
    const fails = (row: number) => {
      let terms = 0;
      for (let e = starts[row]; e < starts[row + 1]; e++) terms += Math.abs(values[e] * solution[columns[e]]);
      return !(Math.abs(right[row] - this.matrix.times(row, solution)) / terms <= ROUND_OFF);
    };
    this.sweep(solution);
    this.misfits = [...right.keys()].filter(fails);
    for (; this.misfits.some(fails); this.refinements++) {
      if (this.refinements === MAX_REFINEMENTS || 2 * this.misfits.length > this.size) return false;
      this.refine(right, solution);
    }
    return true;
  }
}

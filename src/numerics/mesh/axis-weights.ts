/** Sparse matrices along one axis, and their products over several, which are applied one axis at a time. */

import { SparseRows } from "../linear/sparse-rows.ts";
import { type Entries, productOf, sumsToZero } from "./tensor.ts";

/** For each of some points along an axis, weights on `length` coefficients or rows. */
export class AxisWeights extends SparseRows {
  private used?: number[];
  /** The weights of each point add up to zero, so they are applied to differences. */
  private readonly differences: boolean = true;

  constructor(
    readonly points: number,
    readonly length: number,
    entriesAt: (point: number) => Entries,
  ) {
    super(points);
    for (let point = 0; point < points; point++) {
      const entries = entriesAt(point);
      this.differences &&= sumsToZero(entries);
      if (point === 0) this.reserve(points * entries.length);
      for (let e = 0; e < entries.length; e++) if (entries[e][1] !== 0) this.push(entries[e][0], entries[e][1]);
      this.starts[point + 1] = this.count;
    }
  }

  /** The indices that have a weight. */
  get indices(): number[] {
    this.used ??= [...new Set(this.columns.subarray(0, this.count))];
    return this.used;
  }

  at(point: number): Entries {
    const entries: [number, number][] = [];
    for (let e = this.starts[point]; e < this.starts[point + 1]; e++) entries.push([this.columns[e], this.values[e]]);
    return entries;
  }

  /** From coefficients to values. Both arrays hold `outer` slabs, in which an index along this axis has the stride `inner`. */
  gather(from: Float64Array, to: Float64Array, inner: number, outer: number): void {
    const { starts, columns, values, points, length } = this;
    const share = this.differences ? 1 : 0;
    if (inner === 1) {
      for (let slab = 0; slab < outer; slab++) {
        for (let point = 0, e = 0, source = slab * length; point < points; point++) {
          const end = starts[point + 1];
          const reference = share > 0 && end > e ? from[source + columns[e]] : 0;
          let total = 0;
          // Neighbouring coefficients need no list of columns, and six in one expression take half the time of a loop.
          for (; e + 5 < end && columns[e + 5] === columns[e] + 5; e += 6) {
            const j = source + columns[e];
            total +=
              values[e] * (from[j] - reference) +
              values[e + 1] * (from[j + 1] - reference) +
              values[e + 2] * (from[j + 2] - reference) +
              values[e + 3] * (from[j + 3] - reference) +
              values[e + 4] * (from[j + 4] - reference) +
              values[e + 5] * (from[j + 5] - reference);
          }
          for (; e < end; e++) total += values[e] * (from[source + columns[e]] - reference);
          to[slab * points + point] = total;
        }
      }
      return;
    }
    for (let slab = 0; slab < outer; slab++) {
      for (let point = 0; point < points; point++) {
        const first = starts[point];
        const end = starts[point + 1];
        const target = (slab * points + point) * inner;
        for (let i = 0; i < inner; i++) {
          const source = slab * length * inner + i;
          const reference = end > first ? share * from[source + columns[first] * inner] : 0;
          let total = 0;
          for (let e = first; e < end; e++) total += values[e] * (from[source + columns[e] * inner] - reference);
          to[target + i] = total;
        }
      }
    }
  }

  /** The transpose of `gather`, which adds to what is there. */
  scatter(from: Float64Array, to: Float64Array, inner: number, outer: number): void {
    const { starts, columns, values, points, length } = this;
    if (inner * outer === 1) {
      for (let point = 0, e = 0; point < points; point++)
        for (const end = starts[point + 1]; e < end; e++) to[columns[e]] += values[e] * from[point];
      return;
    }
    for (let slab = 0; slab < outer; slab++) {
      for (let point = 0; point < points; point++) {
        const first = starts[point];
        const end = starts[point + 1];
        const source = (slab * points + point) * inner;
        for (let i = 0; i < inner; i++) {
          const target = slab * length * inner + i;
          const value = from[source + i];
          for (let e = first; e < end; e++) to[target + columns[e] * inner] += values[e] * value;
        }
      }
    }
  }
}

/** The product of one matrix for each axis. */
export class TensorWeights {
  /** The axes in the order of a gather: those that shrink the array come first. */
  private readonly passes: { table: AxisWeights; inner: number; outer: number }[];

  /** `scratch` holds the results between two axes. It grows as needed, and products that take turns may share it. */
  constructor(
    readonly tables: readonly AxisWeights[],
    private readonly scratch: Float64Array[],
  ) {
    const lengths = tables.map(({ length }) => length);
    const growth = (axis: number) => tables[axis].points / tables[axis].length;
    this.passes = [...tables.keys()]
      .sort((a, b) => growth(a) - growth(b))
      .map((axis) => {
        const [inner, outer] = [productOf(lengths.slice(0, axis)), productOf(lengths.slice(axis + 1))];
        lengths[axis] = tables[axis].points;
        return { table: tables[axis], inner, outer };
      });
  }

  gather(coefficients: Float64Array, values: Float64Array): void {
    const { passes } = this;
    for (let k = 0, from = coefficients; k < passes.length; k++) {
      const { table, inner, outer } = passes[k];
      const to = k === passes.length - 1 ? values : this.room(k, table.points * inner * outer);
      table.gather(from, to, inner, outer);
      from = to;
    }
  }

  scatter(values: Float64Array, rows: Float64Array): void {
    const { passes } = this;
    for (let k = passes.length - 1, from = values; k >= 0; k--) {
      const { table, inner, outer } = passes[k];
      const length = table.length * inner * outer;
      const to = k === 0 ? rows : this.room(k - 1, length).fill(0, 0, length);
      table.scatter(from, to, inner, outer);
      from = to;
    }
  }

  private room(k: number, length: number): Float64Array {
    if (!(this.scratch[k]?.length >= length)) this.scratch[k] = new Float64Array(length);
    return this.scratch[k];
  }
}

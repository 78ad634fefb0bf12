/** Compressed sparse rows, written one after another. The arrays grow as needed, and are kept for the next filling. */
export class SparseRows {
  readonly starts: Int32Array;
  columns: Int32Array;
  values: Float64Array;

  /** It starts with `count` entries, which its maker is to write. */
  constructor(
    readonly size: number,
    public count = 0,
  ) {
    this.columns = new Int32Array(count);
    this.values = new Float64Array(count);
    this.starts = new Int32Array(size + 1);
  }

  /** Makes room for this many entries in all, which must be no fewer than it has. */
  reserve(capacity: number): void {
    const { columns, values } = this;
    this.columns = new Int32Array(capacity);
    this.values = new Float64Array(capacity);
    this.columns.set(columns);
    this.values.set(values);
  }

  push(column: number, value: number): void {
    if (this.count === this.values.length) this.reserve(Math.max(this.size, Math.ceil(1.5 * this.count) + 1));
    this.columns[this.count] = column;
    this.values[this.count++] = value;
  }

  /** Row i times a vector. */
  times(i: number, vector: Float64Array): number {
    const { columns, values } = this;
    let total = 0;
    for (let e = this.starts[i], end = this.starts[i + 1]; e < end; e++) total += values[e] * vector[columns[e]];
    return total;
  }

  /** Writes the matrix times a vector. */
  apply(vector: Float64Array, image: Float64Array): void {
    const { starts, columns, values, size } = this;
    // independent
    for (let i = 0; i < size; i++) {
      let total = 0;
      for (let e = starts[i], end = starts[i + 1]; e < end; e++) total += values[e] * vector[columns[e]];
      image[i] = total;
    }
  }

  /** Subtracts the matrix times a vector. */
  subtract(vector: Float64Array, from: Float64Array): void {
    const { starts, columns, values, size } = this;
    // independent
    for (let i = 0; i < size; i++) {
      let total = from[i];
      for (let e = starts[i], end = starts[i + 1]; e < end; e++) total -= values[e] * vector[columns[e]];
      from[i] = total;
    }
  }

  entry(i: number, j: number): number {
    for (let e = this.starts[i]; e < this.starts[i + 1]; e++) if (this.columns[e] === j) return this.values[e];
    return 0;
  }

  scale(factors: Float64Array): void {
    const { starts, values, size } = this;
    for (let i = 0; i < size; i++) for (let e = starts[i]; e < starts[i + 1]; e++) values[e] *= factors[i];
  }

  /** Scales the largest entry of each row to 1, and returns the factors. With `signed`, they also make the diagonal positive. */
  normalize(signed: boolean): Float64Array {
    const { starts, values, size } = this;
    const factors = new Float64Array(size);
    for (let i = 0; i < size; i++) {
      let largest = 0;
      for (let e = starts[i]; e < starts[i + 1]; e++) largest = Math.max(largest, Math.abs(values[e]));
      factors[i] = (signed && this.entry(i, i) < 0 ? -1 : 1) / largest;
    }
    this.scale(factors);
    return factors;
  }

  /** Row and column i of the result are number `order[i]` here. `places` is the inverse of `order`. */
  reordered(order: Int32Array, places: Int32Array): SparseRows {
    const result = new SparseRows(this.size, this.count);
    const { starts, columns, values } = result;
    for (let i = 0, at = 0; i < this.size; i++) {
      for (let e = this.starts[order[i]]; e < this.starts[order[i] + 1]; e++, at++) {
        columns[at] = places[this.columns[e]];
        values[at] = this.values[e];
      }
      starts[i + 1] = at;
    }
    return result;
  }

  /** `width` is the number of columns. */
  transposed(width: number): SparseRows {
    const result = new SparseRows(width, this.count);
    const { starts, columns, values } = result;
    for (let e = 0; e < this.count; e++) starts[this.columns[e]]++;
    for (let j = 0; j < width; j++) starts[j + 1] += starts[j];
    for (let i = this.size - 1; i >= 0; i--) {
      for (let e = this.starts[i]; e < this.starts[i + 1]; e++) {
        const at = starts[this.columns[e]] - 1;
        starts[this.columns[e]] = at;
        columns[at] = i;
        values[at] = this.values[e];
      }
    }
    return result;
  }

  /** This matrix times another, which has `width` columns. The first pass counts the entries, and the second finds them. */
  product(other: SparseRows, width: number): SparseRows {
    const { starts, columns, values, size } = this;
    const { starts: from, columns: to, values: by } = other;
    const slots = new Int32Array(width).fill(-1);
    let count = 0;
    for (let i = 0; i < size; i++) {
      for (let e = starts[i]; e < starts[i + 1]; e++) {
        for (let f = from[columns[e]], end = from[columns[e] + 1]; f < end; f++) {
          if (slots[to[f]] !== i) count++;
          slots[to[f]] = i;
        }
      }
    }
    const result = new SparseRows(size, count);
    const { starts: ends, columns: places, values: sums } = result;
    slots.fill(-1);
    for (let i = 0, at = 0; i < size; i++) {
      const first = at;
      for (let e = starts[i]; e < starts[i + 1]; e++) {
        const value = values[e];
        for (let f = from[columns[e]], end = from[columns[e] + 1]; f < end; f++) {
          const j = to[f];
          if (slots[j] < first) {
            slots[j] = at;
            places[at] = j;
            at++;
          }
          sums[slots[j]] += value * by[f];
        }
      }
      ends[i + 1] = at;
    }
    return result;
  }

  /** Gives up the room for more entries. */
  trim(): this {
    [this.columns, this.values] = [this.columns.slice(0, this.count), this.values.slice(0, this.count)];
    return this;
  }

  equals(other: SparseRows): boolean {
    if (other.size !== this.size || other.count !== this.count) return false;
    for (let e = 0; e < this.count; e++)
      if (other.columns[e] !== this.columns[e] || other.values[e] !== this.values[e]) return false;
    return this.starts.every((start, i) => start === other.starts[i]);
  }
}

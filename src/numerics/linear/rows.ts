/** Compressed sparse rows, written one after another. The arrays grow as needed, and are kept for the next filling. */
export class Rows {
  readonly starts: Int32Array;
  columns = new Int32Array(0);
  values = new Float64Array(0);
  count = 0;

  constructor(readonly size: number) {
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

  equals(other: Rows): boolean {
    if (other.size !== this.size || other.count !== this.count) return false;
    for (let e = 0; e < this.count; e++)
      if (other.columns[e] !== this.columns[e] || other.values[e] !== this.values[e]) return false;
    return this.starts.every((start, i) => start === other.starts[i]);
  }
}

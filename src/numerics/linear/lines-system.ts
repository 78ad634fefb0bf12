import { BandLU } from "./band.ts";
import type { Rows } from "./rows.ts";
import { SparseSystem } from "./sparse.ts";

/** Rows that are joined over a wider band than this are no line. */
const MAX_BAND = 200;

/** The unknowns of one line, in an order that makes its matrix a band. */
interface Line {
  members: Int32Array;
  factors: BandLU;
}

/** The groups of unknowns that need each other, each after those that it needs (Tarjan, 1972). */
function groupsOf({ starts, columns }: Rows, size: number): number[][] {
  const [entered, lowest, next] = [new Int32Array(size), new Int32Array(size), starts.slice(0, size)];
  const [groups, open, path]: [number[][], number[], number[]] = [[], [], []];
  const DONE = size + 1;
  for (let root = 0, count = 0; root < size; root++) {
    if (!entered[root]) path.push(root);
    while (path.length) {
      const row = path[path.length - 1];
      if (!entered[row]) {
        entered[row] = lowest[row] = ++count;
        open.push(row);
      }
      for (; next[row] < starts[row + 1] && entered[columns[next[row]]]; next[row]++)
        lowest[row] = Math.min(lowest[row], lowest[columns[next[row]]]);
      if (next[row] < starts[row + 1]) {
        path.push(columns[next[row]]);
        continue;
      }
      path.pop();
      if (lowest[row] < entered[row]) continue;
      groups.push(open.splice(open.lastIndexOf(row)).sort((a, b) => a - b));
      for (const member of groups[groups.length - 1]) lowest[member] = DONE;
    }
  }
  return groups;
}

/** First, last, second, and so on, which brings the two ends of a periodic line together. */
const folded = (members: readonly number[]) =>
  members.map((_, k) => members[k % 2 ? members.length - (k + 1) / 2 : k / 2]);

/**
 * A matrix that joins the inner nodes along one axis only, with whatever rows the sides have. It falls apart into lines,
 * which are solved in turn as bands. Conditions that join the lines, by a derivative along a side, leave it to the iteration.
 */
export class LinesSystem extends SparseSystem {
  private lines: Line[] = [];
  /** The line of each unknown, and its place there. */
  private readonly lineOf = new Int32Array(this.size);
  private readonly places = new Int32Array(this.size);
  /** The entries that the lines were found for. An entry that is zero at first may turn up later. */
  private pattern?: { starts: Int32Array; columns: Int32Array };
  private factored = false;
  private held = new Float64Array(0);

  override clear(): void {
    super.clear();
    this.factored = false;
  }

  override solve(tolerance: number): "solved" | "singular" | "not finite" {
    if (!this.factored && this.hasNewPattern()) this.findLines();
    if (this.lines.length === 0) return super.solve(tolerance);
    if (!this.factored && !this.lines.every((line, k) => this.factor(line, k)))
      return this.scales.every(Number.isFinite) && this.scales.includes(0) ? "not finite" : "singular";
    this.factored = true;
    let total = 0;
    for (let k = 0; k < this.lines.length; k++) total += this.solveLine(k);
    return Number.isFinite(total) ? "solved" : "not finite";
  }

  /** The lines before this one have left their solutions in the vector. Returns the sum of its own. */
  private solveLine(k: number): number {
    const { vector, scales, held, lineOf } = this;
    const { starts, columns, values } = this.matrix;
    const { members, factors } = this.lines[k];
    for (let i = 0; i < members.length; i++) {
      const row = members[i];
      let right = vector[row] * scales[row];
      for (let e = starts[row]; e < starts[row + 1]; e++)
        if (lineOf[columns[e]] !== k) right -= values[e] * vector[columns[e]];
      held[i] = right;
    }
    factors.solve(held);
    let total = 0;
    for (let i = 0; i < members.length; i++) total += vector[members[i]] = held[i];
    return total;
  }

  private factor({ members, factors }: Line, k: number): boolean {
    const { lineOf, places } = this;
    const { starts, columns, values } = this.matrix;
    const { entries, stride, lower } = factors;
    entries.fill(0);
    for (let i = 0; i < members.length; i++)
      for (let e = starts[members[i]]; e < starts[members[i] + 1]; e++)
        if (lineOf[columns[e]] === k) entries[i * stride + lower + places[columns[e]]] = values[e];
    return factors.factor(members.length) < 0;
  }

  private hasNewPattern(): boolean {
    const { starts, columns, count } = this.matrix;
    const { pattern } = this;
    let same = pattern?.columns.length === count;
    for (let i = 0; same && i < starts.length; i++) same = pattern?.starts[i] === starts[i];
    for (let e = 0; same && e < count; e++) same = pattern?.columns[e] === columns[e];
    if (!same) this.pattern = { starts: starts.slice(), columns: columns.slice(0, count) };
    return !same;
  }

  private findLines(): void {
    const groups = groupsOf(this.matrix, this.size);
    for (const [k, members] of groups.entries()) for (const member of members) this.lineOf[member] = k;
    const orders = groups.map((members) =>
      this.place(folded(members)) < this.place(members) ? folded(members) : members,
    );
    const bands = orders.map((members) => this.place(members));
    this.held = new Float64Array(orders.reduce((most, { length }) => Math.max(most, length), 0));
    this.lines = bands.some((band) => band > MAX_BAND)
      ? []
      : orders.map((members, k) => ({
          members: Int32Array.from(members),
          factors: new BandLU(members.length, bands[k], bands[k]),
        }));
  }

  /** Puts the unknowns of a line in this order, and returns how far its band then reaches from the diagonal. */
  private place(members: readonly number[]): number {
    const { lineOf, places } = this;
    const { starts, columns } = this.matrix;
    for (const [i, member] of members.entries()) places[member] = i;
    let band = 0;
    for (const row of members)
      for (let e = starts[row]; e < starts[row + 1]; e++)
        if (lineOf[columns[e]] === lineOf[row]) band = Math.max(band, Math.abs(places[columns[e]] - places[row]));
    return band;
  }
}

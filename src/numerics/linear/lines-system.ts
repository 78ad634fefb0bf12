import { BandLU, foldedIndex, type Outcome } from "./band.ts";
import { stronglyConnected } from "./components.ts";
import { SparseSystem } from "./sparse.ts";

/** Rows that are joined over a wider band than this are no line. */
const MAX_BAND = 200;

/** The unknowns of one line, in an order that makes its matrix a band. */
interface Line {
  members: Int32Array;
  factors: BandLU;
}

/** The order that brings the two ends of a periodic line together. */
function folded(members: readonly number[]): number[] {
  const order = [...members];
  for (const [i, member] of members.entries()) order[foldedIndex(i, members.length)] = member;
  return order;
}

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
  private lineValues = new Float64Array(0);

  override clear(): void {
    super.clear();
    this.factored = false;
  }

  override solve(tolerance: number, isCorner?: (row: number) => boolean): Outcome {
    if (!this.factored && this.hasNewPattern()) this.findLines();
    if (this.lines.length === 0) return super.solve(tolerance, isCorner);
    if (!this.factored && !this.lines.every((line, k) => this.factor(line, k)))
      return this.scales.every((scale) => scale > 0) ? "singular" : "not finite";
    this.factored = true;
    let total = 0;
    for (let k = 0; k < this.lines.length; k++) total += this.solveLine(k);
    return Number.isFinite(total) ? "solved" : "not finite";
  }

  /** The lines before this one have left their solutions in the vector. Returns the sum of this solution. */
  private solveLine(k: number): number {
    const { vector, scales, lineValues, lineOf } = this;
    const { starts, columns, values } = this.matrix;
    const { members, factors } = this.lines[k];
    for (let i = 0; i < members.length; i++) {
      const row = members[i];
      let right = vector[row] * scales[row];
      for (let e = starts[row]; e < starts[row + 1]; e++)
        if (lineOf[columns[e]] !== k) right -= values[e] * vector[columns[e]];
      lineValues[i] = right;
    }
    factors.solve(lineValues);
    let total = 0;
    for (let i = 0; i < members.length; i++) total += vector[members[i]] = lineValues[i];
    return total;
  }

  private factor({ members, factors }: Line, k: number): boolean {
    const { lineOf, places } = this;
    const { starts, columns, values } = this.matrix;
    factors.entries.fill(0);
    for (let i = 0; i < members.length; i++)
      for (let e = starts[members[i]]; e < starts[members[i] + 1]; e++)
        if (lineOf[columns[e]] === k) factors.add(i, places[columns[e]], values[e]);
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
    const groups = stronglyConnected(this.matrix);
    for (const [k, members] of groups.entries()) for (const member of members) this.lineOf[member] = k;
    const orders = groups.map((members) =>
      this.place(folded(members)) < this.place(members) ? folded(members) : members,
    );
    const bands = orders.map((members) => this.place(members));
    this.lineValues = new Float64Array(orders.reduce((most, { length }) => Math.max(most, length), 0));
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

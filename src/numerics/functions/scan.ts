/** Finds the breaks of data: the places along one variable where a test, `abs`, `sign`, `floor`, `ceil` or a table switches. */

import { firstFrom } from "../linear/vectors.ts";
import { boundsOfEntries, type Interval, type Tape } from "./interval.ts";

const SWITCHES = new Set(["<", "<=", ">", ">=", "abs", "sign", "floor", "ceil"]);
const MAX_BREAKS = 100_000;
/** Where a test only touches its threshold, the open intervals multiply for ever. Past this depth a crowd of them is dropped. */
const TOUCH = { depth: 26, crowd: 64 };
/** Halvings that take an interval below the round-off of its own ends. */
const MAX_DEPTH = 62;

const same = (a: Interval, b: Interval) => a[0] === b[0] && a[1] === b[1];

const along = (box: readonly Interval[], axis: number, lo: number, hi: number): Interval[] =>
  box.map((side, k) => (k === axis ? [lo, hi] : side));

/** The entries that can affect the results. Nothing acts through a branch that is not taken, or an entry that stays within its `slack`. */
export function liveEntries(
  { entries, results }: Tape,
  bounds: readonly Interval[],
  slack: (index: number) => number = () => 0,
): Set<number> {
  const live = new Set(results);
  for (const k of live) {
    const entry = entries[k];
    if (typeof entry === "number" || entry[0] === "var" || bounds[k][1] - bounds[k][0] <= slack(k)) continue;
    const [name, ...operands] = entry;
    const [always, ever] = bounds[operands[0]];
    for (const used of name === "if" && always === ever ? [operands[always ? 1 : 2]] : operands) live.add(used);
  }
  return live;
}

/** The number with the fewest digits in an interval, so that the break of `t > 6` is 6 and not its neighbour. */
export function simplest(lo: number, hi: number): number {
  if (lo <= 0 && hi >= 0) return 0;
  for (let digits = 1; digits < 17; digits++) {
    for (const end of [lo, hi]) {
      const rounded = Number(end.toPrecision(digits));
      if (rounded >= lo && rounded <= hi) return rounded;
    }
  }
  return hi;
}

/** Bisects, keeping the intervals on which the bounds cannot tell that one switch stays on one branch. */
function switchesOf(tape: Tape, box: readonly Interval[], axis: number, index: number): number[] | undefined {
  const [name, operand] = tape.entries[index] as readonly [string, number];
  const over = (lo: number, hi: number) => boundsOfEntries(tape, along(box, axis, lo, hi));
  const branches = (bounds: readonly Interval[]): Interval =>
    name === "abs" || name === "sign"
      ? [Number(bounds[operand][0] > 0), Number(bounds[operand][1] > 0)]
      : bounds[index];
  const end = (at: number) => ({ at, branches: branches(over(at, at)) });
  const found: number[] = [];
  let open = [box[axis].map(end)];
  for (let depth = 0; open.length; depth++) {
    if (open.length + found.length > 2 * MAX_BREAKS) return undefined;
    const differ = open.filter(([lo, hi]) => !same(lo.branches, hi.branches));
    if (depth > TOUCH.depth && open.length - differ.length > differ.length + TOUCH.crowd) open = differ;
    open = open.flatMap(([lo, hi]) => {
      const bounds = over(lo.at, hi.at);
      const switched = !same(lo.branches, hi.branches);
      if ((!switched && same(branches(bounds), lo.branches)) || !liveEntries(tape, bounds).has(index)) return [];
      const at = lo.at + (hi.at - lo.at) / 2;
      if (depth < MAX_DEPTH && at > lo.at && at < hi.at) {
        const middle = end(at);
        return [
          [lo, middle],
          [middle, hi],
        ];
      }
      if (switched) found.push(simplest(lo.at, hi.at));
      return [];
    });
  }
  return found;
}

/** Where the last entry of a tape passes some rows, on a stretch `box[axis]` along which it has no break itself. */
function rowsPassed(argument: Tape, box: readonly Interval[], axis: number, rows: Float64Array): number[] {
  const found: number[] = [];
  const last = argument.entries.length - 1;
  const over = (lo: number, hi: number) => boundsOfEntries(argument, along(box, axis, lo, hi));
  const at = (x: number) => over(x, x)[last][0];
  const entry = argument.entries[last];
  // The round-off of a sum is that of its terms.
  const terms = typeof entry !== "number" && entry[0] === "+" ? (entry.slice(1) as number[]) : [last];
  const search = (lo: number, hi: number, depth: number): void => {
    const bounds = over(lo, hi);
    if (!(rows[firstFrom(rows, bounds[last][0])] <= bounds[last][1])) return;
    const [a, b] = [at(lo), at(hi)];
    const noise = 16 * Number.EPSILON * Math.max(...terms.flatMap((k) => bounds[k].map(Math.abs)));
    const straight = [0.382, 0.764].every((s) => Math.abs(at(lo + s * (hi - lo)) - a - s * (b - a)) <= noise);
    if (!straight && depth < TOUCH.depth && !Number.isNaN(a + b)) {
      search(lo, (lo + hi) / 2, depth + 1);
      search((lo + hi) / 2, hi, depth + 1);
      return;
    }
    for (let j = firstFrom(rows, Math.min(a, b)); a !== b && rows[j] <= Math.max(a, b); j++) {
      const x = lo + ((rows[j] - a) * (hi - lo)) / (b - a);
      // One correction leaves the round-off of this place, and not that of the whole stretch.
      found.push(a === lo && b === hi ? rows[j] : x + ((rows[j] - at(x)) * (hi - lo)) / (b - a));
    }
  };
  const [from, to] = box[axis];
  const [least, most] = over(from, from)[last];
  const inset = 4 * Number.EPSILON * Math.max(Math.abs(from), Math.abs(to));
  // A row that moves with another variable is no break.
  if (least === most) search(from + inset, to - inset, 0);
  return found;
}

/**
 * The breaks strictly inside `box[axis]`, in order and to round-off; undefined if there are too many to list.
 * A switch that moves with another variable, as `x < t` does, has a break only where it enters or leaves the box.
 * A row of a table counts unless it bends the table by a `negligible` share of its values.
 */
export function breaksOf(tape: Tape, box: readonly Interval[], axis: number, negligible = 1e-6): number[] | undefined {
  const varies: boolean[] = [];
  let all: number[] = [];
  for (const [index, entry] of tape.entries.entries()) {
    const [name, ...operands] = typeof entry === "number" ? [""] : entry;
    varies.push(name === "var" ? operands[0] === axis : operands.some((k) => varies[k]));
    const found = varies[index] && SWITCHES.has(name) ? switchesOf(tape, box, axis, index) : [];
    if (!found || all.length + found.length > MAX_BREAKS) return undefined;
    all = all.concat(found);
  }
  const [from, to] = box[axis];
  const apart = (a: number, b: number) => b - a > 4 * Number.EPSILON * Math.max(Math.abs(a), Math.abs(b));
  const inOrder = (places: readonly number[]) =>
    Array.from(Float64Array.from(places).sort()).filter(
      (at, k, sorted) => apart(from, at) && apart(at, to) && (k === 0 || apart(sorted[k - 1], at)),
    );
  const ends = [from, ...inOrder(all), to];
  for (const [index, entry] of tape.tables ? tape.entries.entries() : []) {
    const table = typeof entry !== "number" && varies[index] && tape.tables?.[entry[0]];
    if (!table) continue;
    const [rows, argument] = [table.breaks(negligible), { ...tape, entries: tape.entries.slice(0, entry[1] + 1) }];
    all = all.concat(
      ends.slice(1).flatMap((end, k) => rowsPassed(argument, along(box, axis, ends[k], end), axis, rows)),
    );
  }
  return inOrder(all);
}

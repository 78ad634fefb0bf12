/**
 * What the data of a problem ask of the steps. An estimate of the error sees the data only at the times that a step samples,
 * so it is blind to a pulse between them. Bounds over a whole interval are not.
 */

import { InputError } from "../errors.ts";
import { boundsOfEntries, type Interval } from "../functions/interval.ts";
import { breaksOf, liveEntries } from "../functions/scan.ts";
import { firstWhere } from "../linear/vectors.ts";
import type { Forcing } from "../module/model.ts";
import type { Archive } from "../state/archive.ts";
import type { Stepper } from "./stepper.ts";

/** Data are resolved on a window if none of its PARTS holds more than this SHARE of their change. A straight line has 1/8. */
const [PARTS, SHARE] = [8, 0.5];
/** A step keeps this far from a break, as a share of the time, so that round-off cannot put it on the other side. */
const CLEARANCE = 16 * Number.EPSILON;

/** A term that changes by less than the reciprocal of this over the whole span does not count the time. */
const MAX_OFFSET = 1e9;

/** How far the bounds over an interval of time reach beyond those at one time. The width of the bounds would count the change in space too. */
const change = ([lo, hi]: Interval, [lo0, hi0]: Interval) => (hi - hi0 || 0) + (lo0 - lo || 0);

/** Where tables are read at t plus a large time, as at a date, that time. Their rows are then blurred by its round-off. */
function offsetOf(forcing: Forcing, span: Interval): number {
  if (!forcing.tables) return 0;
  const [first, last] = span.map((t) => boundsOfEntries(forcing, [[t, t], ...forcing.box]));
  const { entries, tables } = forcing;
  const results = entries.flatMap((entry) => (typeof entry !== "number" && tables[entry[0]] ? entry[1] : []));
  const inArguments = liveEntries({ entries, results }, first, () => -1);
  const plain: boolean[] = [];
  const offsets = entries.map((entry, k) => {
    const [name, ...operands] = typeof entry === "number" ? ["var"] : entry;
    plain.push(name === "var" || (/^[+*^]$/.test(name) && operands.every((each) => plain[each])));
    const offset = Math.abs((first[k][0] * (span[1] - span[0])) / (last[k][0] - first[k][0]));
    return plain[k] && inArguments.has(k) && offset < MAX_OFFSET * (span[1] - span[0]) ? offset : 0;
  });
  return Math.max(0, ...offsets);
}

/** Finds the breaks and the quick features of the data in time, ahead of the steps. */
export class ForcingMonitor {
  private breaks: number[] = [];
  /** The time up to which the breaks have been found. */
  private searched: number;
  private offset?: number;
  /** The largest magnitude that each entry of the tape is known to take. */
  private readonly sizes: number[];
  /** Steps that start in [from, from + length) may be this long, in the piece that has this end. */
  private allowed = { from: Number.NaN, length: 0, end: Number.NaN };

  /** A change below `negligible` times the size of a quantity is not followed. */
  constructor(
    private readonly forcing: Forcing,
    private readonly span: Interval,
    private readonly negligible: number,
  ) {
    this.searched = span[0];
    this.sizes = forcing.entries.map(() => 0);
  }

  archive(archive: Archive): void {
    archive.pass([this.breaks, this.sizes, this.allowed]);
    this.searched = archive.pass(this.searched);
  }

  /** The breaks on either side of t, or else the start and the end of what has been searched, which reaches `until`. */
  pieceAt(t: number, until: number): Interval {
    const { forcing, span, searched } = this;
    if (until > searched) {
      // The search goes past `until`, so that a break there is found, and seldom has to be repeated.
      const end = until + Math.max(until - span[0], 0) * (searched > span[0] ? 1 : 1e-3);
      const breaks = breaksOf(forcing, [[span[0], end], ...forcing.box], 0, this.negligible);
      if (!breaks)
        throw new InputError("the data switch too often for steps to stop each time.", "Give dt instead.", ["tol"]);
      [this.breaks, this.searched] = [breaks, end];
    }
    const { breaks } = this;
    const next = firstWhere(breaks.length, (k) => breaks[k] - t > 4 * this.clearance(t));
    return [breaks[next - 1] ?? span[0], breaks[next] ?? this.searched];
  }

  /**
   * Readies a step towards `until`. It may go as far as `end`, and the level there is that of the time `stop`. The step
   * runs between the breaks and not on them, where a test may give either side.
   */
  enter(stepper: Stepper, until: number): { piece: Interval; end: number; stop: number; jumped: boolean } {
    const t = stepper.time;
    const piece = this.pieceAt(t, until);
    const near = (a: number, b: number) => Math.abs(a - b) <= 4 * this.clearance(b);
    const breaks = piece[1] < until || near(piece[1], until);
    const stop = breaks && !near(piece[1], until) ? piece[1] : until;
    const jumped = near(t, piece[0]) && this.jumpsAt(piece[0]);
    if (jumped) {
      // A step of round-off length puts the level past the jump, and fits it to the conditions that hold there.
      stepper.take(Math.max(this.clearance(t), 1e-18 * (until - this.span[0])));
      stepper.steps--;
    }
    return { piece, stop, jumped, end: breaks ? piece[1] - this.clearance(piece[1]) : until };
  }

  /** Whether some datum jumps at t. Across a kink the difference would shrink with the gap. */
  jumpsAt(t: number): boolean {
    const gap = 4 * (this.clearance(t) || CLEARANCE ** 2 * (this.span[1] - this.span[0]));
    const [narrow, wide] = [gap, 100 * gap].map((by) => {
      const [before, after] = [this.over(Math.max(t - by, this.span[0])), this.over(t + by)];
      return this.forcing.results.map((k) =>
        Math.max(...[0, 1].map((end) => Math.abs(after[k][end] - before[k][end]))),
      );
    });
    return this.forcing.results.some((k, i) => narrow[i] > Math.max(wide[i] / 2, this.negligible * this.sizes[k]));
  }

  /**
   * The longest step from t that cannot pass over a feature of the data, within a piece between breaks. The data must be
   * resolved for a step behind and two ahead, so that steps shorten by degrees and follow the tails of a pulse as well.
   */
  longestStep(t: number, [start, end]: Interval): number {
    const { from, length: last } = this.allowed;
    const follows = end === this.allowed.end && t >= from;
    if (follows && t < from + last) return last;
    const shortest = Math.max(64 * this.clearance(t), 1e-12 * (end - start));
    const [first, final] = [start + this.clearance(start), end - this.clearance(end)];
    let length = follows ? 2 * Math.max(last, t - from) : end - t;
    for (; length > shortest; length /= 2) {
      let part = this.roughPart([Math.max(t - length, first), Math.min(t + 2 * length, final)]);
      if (!part) break;
      // Closing in on the feature finds its height, beside which its far tails are negligible.
      while (part && part[1] - part[0] > shortest) part = this.roughPart(part);
    }
    this.allowed = { from: t, length, end };
    return length;
  }

  private clearance(t: number): number {
    this.offset ??= offsetOf(this.forcing, this.span);
    return CLEARANCE * (Math.abs(t) + this.offset);
  }

  private over(from: number, to = from): Interval[] {
    const bounds = boundsOfEntries(this.forcing, [[from, to], ...this.forcing.box]);
    for (const [k, [lo, hi]] of from === to ? bounds.entries() : []) {
      const size = Math.max(-lo, hi);
      if (size > this.sizes[k] && size < Infinity) this.sizes[k] = size;
    }
    return bounds;
  }

  /**
   * A part of the window in which some term of the data goes through nearly all its change, as at a front, a pulse or a whole
   * wave. Each term is judged by itself, so that a large slow one cannot hide a small quick one.
   */
  private roughPart([from, to]: Interval): Interval | undefined {
    const { sizes, negligible } = this;
    const times = Array.from({ length: PARTS + 1 }, (_, k) => (k < PARTS ? from + ((to - from) * k) / PARTS : to));
    const points = times.map((t) => this.over(t));
    const whole = this.over(from, to);
    // The bounds over space may widen or narrow as time goes on, so a change is taken from whichever time shows most of it.
    const total = whole.map((bounds, k) => Math.max(...points.map((point) => change(bounds, point[k]))));
    const live = liveEntries(this.forcing, whole, (k) => negligible * sizes[k]);
    const changing = [...live].filter((k) => total[k] > negligible * sizes[k]);
    for (let part = 0; changing.length && part < PARTS; part++) {
      const bounds = this.over(times[part], times[part + 1]);
      const reach = (k: number) => Math.max(...[0, 1].map((end) => change(bounds[k], points[part + end][k])));
      if (changing.some((k) => reach(k) >= SHARE * total[k])) return [times[part], times[part + 1]];
    }
    return undefined;
  }
}

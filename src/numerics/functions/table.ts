/** Functions that are given by rows of numbers, and are polynomials between them. */
import { InputError, within } from "../errors.ts";

export interface Rows {
  /** The arguments, which rise. */
  by: ArrayLike<number>;
  values: ArrayLike<number>;
}

export interface Interpolation {
  between?: "linear" | "step" | "spline";
  /** What an argument beyond the rows gives: an error, the value at that end, or the rows over again. */
  outside?: "refuse" | "hold" | "periodic";
}

export const MAX_ROWS = 2_000_000;

type Bounds = [lo: number, hi: number];

/** A polynomial from each knot to the next. The first and the last piece go on for ever. */
export class Piecewise {
  /** Whether an argument has lain outside the knots since this was last cleared. */
  strayed = false;
  private last = 0;
  private slopes?: Piecewise;
  /** A binary tree of the least and the greatest value of the pieces, whose leaves are its second half. */
  private tree?: [Float64Array, Float64Array];

  /** `terms[k][j]` multiplies (z - knots[j])^k in piece j. `smoothness` counts the continuous derivatives, with the 0th. */
  constructor(
    readonly knots: Float64Array,
    private readonly terms: readonly Float64Array[],
    readonly smoothness: number,
  ) {}

  get degree(): number {
    return this.terms.length - 1;
  }

  readonly at = (z: number): number => {
    const { knots } = this;
    if (z < knots[0] || z > knots[knots.length - 1]) this.strayed = true;
    return this.inPiece(this.pieceAt(z), z);
  };

  get derivative(): Piecewise {
    if (!this.slopes) {
      const terms = this.terms.slice(1).map((each, k) => each.map((term) => (k + 1) * term));
      this.slopes = new Piecewise(this.knots, terms, Math.max(this.smoothness - 1, 0));
    }
    return this.slopes;
  }

  /** A knot belongs to the piece on its right. */
  pieceAt(z: number): number {
    const { knots, last } = this;
    if (z >= knots[last] && z < knots[last + 1]) return last;
    let [lo, hi] = [0, knots.length - 2];
    while (lo < hi) {
      const middle = (lo + hi + 1) >> 1;
      if (knots[middle] <= z) lo = middle;
      else hi = middle - 1;
    }
    this.last = lo;
    return lo;
  }

  bounds([lo, hi]: readonly [number, number]): Bounds {
    const [first, last] = [this.pieceAt(lo), this.pieceAt(hi)];
    if (first === last) return this.boundsInPiece(first, lo, hi);
    const { knots } = this;
    const [left, right] = [this.boundsInPiece(first, lo, knots[first + 1]), this.boundsInPiece(last, knots[last], hi)];
    let [least, most] = [Math.min(left[0], right[0]), Math.max(left[1], right[1])];
    const count = knots.length - 1;
    for (let i = first + 1 + count, j = last + count; i < j; i = (i + 1) >> 1, j >>= 1) {
      this.tree ??= this.builtTree();
      const [lows, highs] = this.tree;
      if (i & 1) [least, most] = [Math.min(least, lows[i]), Math.max(most, highs[i])];
      if (j & 1) [least, most] = [Math.min(least, lows[j - 1]), Math.max(most, highs[j - 1])];
    }
    return [least, most];
  }

  /** The knots with a jump or a kink. One that departs from a smooth curve by a `negligible` share of the values is none. */
  breaks(negligible: number): Float64Array {
    const { knots, terms } = this;
    if (this.smoothness > 1 || terms.length === 0) return new Float64Array();
    const [least, most] = this.bounds([knots[0], knots[knots.length - 1]]);
    const small = negligible * (most - least);
    return knots.filter((knot, j) => {
      if (j === 0 || j === knots.length - 1) return false;
      const reach = Math.max(knot - knots[j - 1], knots[j + 1] - knot);
      const kink = terms[1] ? Math.abs(this.derivative.inPiece(j - 1, knot) - terms[1][j]) * reach : 0;
      return kink > small || (this.smoothness === 0 && Math.abs(this.inPiece(j - 1, knot) - terms[0][j]) > small);
    });
  }

  private inPiece(j: number, z: number): number {
    const { terms } = this;
    const s = z - this.knots[j];
    let value = terms.length ? terms[terms.length - 1][j] : 0;
    for (let k = terms.length - 2; k >= 0; k--) value = value * s + terms[k][j];
    return value;
  }

  private boundsInPiece(j: number, lo: number, hi: number): Bounds {
    const values = [this.inPiece(j, lo), this.inPiece(j, hi)];
    if (this.degree > 1) {
      // The roots of the slope c + b s + a s^2, in the form that keeps their digits.
      const [c, b, a] = [1, 2, 3].map((k) => k * (this.terms[k]?.[j] ?? 0));
      const q = -(b + (b < 0 ? -1 : 1) * Math.sqrt(b * b - 4 * a * c)) / 2;
      for (const z of [this.knots[j] + q / a, this.knots[j] + c / q])
        if (z > lo && z < hi) values.push(this.inPiece(j, z));
    }
    return [Math.min(...values), Math.max(...values)];
  }

  private builtTree(): [Float64Array, Float64Array] {
    const { knots } = this;
    const count = knots.length - 1;
    const [lows, highs] = [new Float64Array(2 * count), new Float64Array(2 * count)];
    for (let j = 0; j < count; j++) [lows[count + j], highs[count + j]] = this.boundsInPiece(j, knots[j], knots[j + 1]);
    for (let i = count - 1; i > 0; i--) {
      lows[i] = Math.min(lows[2 * i], lows[2 * i + 1]);
      highs[i] = Math.max(highs[2 * i], highs[2 * i + 1]);
    }
    return [lows, highs];
  }
}

/**
 * The slopes at the knots of the cubic spline whose first two pieces are one cubic, as are its last two. It has order 4 up
 * to the ends (de Boor, A Practical Guide to Splines, chapter IV). Three rows give a parabola.
 */
function splineSlopes(h: Float64Array, chords: Float64Array): Float64Array {
  const n = h.length;
  if (n < 3) {
    const bend = n > 1 ? (chords[1] - chords[0]) / (h[0] + h[1]) : 0;
    return Float64Array.of(chords[0] - bend * h[0], chords[0] + bend * h[0], chords[n - 1] + bend * h[n - 1]);
  }
  const atEnd = (a: number, b: number) =>
    ((3 * h[a] + 2 * h[b]) * h[b] * chords[a] + h[a] ** 2 * chords[b]) / (h[a] + h[b]);
  const [upper, slopes] = [new Float64Array(n + 1), new Float64Array(n + 1)];
  [upper[0], slopes[0]] = [(h[0] + h[1]) / h[1], atEnd(0, 1) / h[1]];
  for (let j = 1; j < n; j++) {
    const pivot = 2 * (h[j - 1] + h[j]) - h[j] * upper[j - 1];
    upper[j] = h[j - 1] / pivot;
    slopes[j] = (3 * (h[j] * chords[j - 1] + h[j - 1] * chords[j]) - h[j] * slopes[j - 1]) / pivot;
  }
  const lower = h[n - 1] + h[n - 2];
  slopes[n] = (atEnd(n - 1, n - 2) - lower * slopes[n - 1]) / (h[n - 2] - lower * upper[n - 1]);
  for (let j = n - 1; j >= 0; j--) slopes[j] -= upper[j] * slopes[j + 1];
  return slopes;
}

/** Refuses rows that are no function. `rowOf` gives the number by which the user knows a row. */
export function checkRows({ by, values }: Rows, rowOf = (j: number) => j + 1, shown = (j: number) => `${by[j]}`): void {
  if (!(by?.length >= 0 && by.length === values?.length))
    throw new InputError("these are no rows.", "Give `by` and `values`, as two lists of one length.");
  if (by.length < 2 || by.length > MAX_ROWS) {
    const reason = by.length === 1 ? "there is only one row." : `there are ${by.length} rows.`;
    throw new InputError(reason, `Give from 2 to ${MAX_ROWS}.`);
  }
  for (let j = 0; j < by.length; j++) {
    if (!(Number.isFinite(by[j]) && Number.isFinite(values[j])))
      throw new InputError(`row ${rowOf(j)} has ${by[j]} and ${values[j]}.`, "Give two finite numbers.");
    if (j === 0 || by[j] > by[j - 1]) continue;
    const [here, before] = [j, j - 1].map((k) => `row ${rowOf(k)}`);
    throw by[j] === by[j - 1]
      ? new InputError(`${here} is at ${shown(j)}, as ${before} is.`, "Keep one. For jumps, use `between: step`.")
      : new InputError(`${here} is at ${shown(j)}, before ${shown(j - 1)} in ${before}.`, "Sort the rows to rise.");
  }
}

/** The last row of a table of steps holds for as long as the one before it. */
export const spanOf = ({ by }: Rows, { between }: Interpolation): Bounds => {
  const last = by[by.length - 1];
  return [by[0], between === "step" ? 2 * last - by[by.length - 2] : last];
};

/** The function through some rows. It is not periodic itself, since a formula folds its argument. */
export function interpolant(rows: Rows, { between = "linear", outside }: Interpolation): Piecewise {
  let [knots, values] = [Float64Array.from(rows.by), Float64Array.from(rows.values)];
  const joined = (...parts: ArrayLike<number>[]) => Float64Array.from(parts.flatMap((part) => Array.from(part)));
  if (between === "step") return new Piecewise(joined(knots, [spanOf(rows, { between })[1]]), [values], 0);
  const h = knots.subarray(1).map((knot, j) => knot - knots[j]);
  const chords = h.map((width, j) => (values[j + 1] - values[j]) / width);
  let higher: Float64Array[] = [chords];
  if (between === "spline") {
    const m = splineSlopes(h, chords);
    higher = [
      m.subarray(0, h.length),
      h.map((width, j) => (3 * chords[j] - 2 * m[j] - m[j + 1]) / width),
      h.map((width, j) => (m[j] + m[j + 1] - 2 * chords[j]) / width ** 2),
    ];
  }
  if (outside === "hold") {
    knots = joined([knots[0] - h[0]], knots, [knots[h.length] + h[h.length - 1]]);
    [values, higher] = [joined([values[0]], values), higher.map((terms) => joined([0], terms, [0]))];
  }
  return new Piecewise(knots, [values, ...higher], between === "spline" && outside !== "hold" ? 3 : 1);
}

/** What an emitted module knows of a table. */
export interface TableDefinition extends Interpolation {
  rows: Rows;
  /** The words for its first and last rows. */
  ends: readonly [string, string];
}

/** A table as a solver has it. */
export interface Table extends Pick<TableDefinition, "ends"> {
  name: string;
  span: Bounds;
  curve: Piecewise;
}

/** A solver builds its model anew for each change of a parameter. */
const curves = new WeakMap<Rows, Piecewise>();

/** `given` are the caller's rows, which take the place of the problem's. */
export function tableOf(name: string, definition: TableDefinition, given?: Rows): Table {
  const rows = given ?? definition.rows;
  const [span, declared] = [rows, definition.rows].map((each) => spanOf(each, definition));
  if (definition.outside === "periodic" && String(span) !== String(declared)) {
    const remedy = `Give rows that cover its period, from ${declared[0]} to ${declared[1]}, or generate the solver again.`;
    throw new InputError("this table is periodic.", remedy, ["tables", name]);
  }
  const curve = curves.get(rows) ?? interpolant(rows, definition);
  curves.set(rows, curve);
  return { name, span, curve, ends: given ? ["row 1", `row ${rows.by.length}`] : definition.ends };
}

/** The caller's rows, checked, and copied since the caller may change its own. */
export const copiedRows = (tables: Readonly<Record<string, Rows | undefined>> = {}): Record<string, Rows> =>
  Object.fromEntries(
    Object.entries(tables).flatMap(([name, rows]) => {
      if (rows === undefined) return [];
      within(["tables", name], () => checkRows({ ...rows }));
      return [[name, { by: Float64Array.from(rows.by), values: Float64Array.from(rows.values) }]];
    }),
  );

/**
 * Interval arithmetic: bounds on an expression over a whole box, which no sampling can give. The bounds are not rounded
 * outward, so they hold up to round-off. They are wider than the true range where a variable occurs more than once.
 */

import { Gamma, mittagLeffler } from "./gamma.ts";
import { noise } from "./noise.ts";
import { cn, dn, ellipticK, erf, erfc, sech, sn } from "./special.ts";
import type { Piecewise } from "./table.ts";

export type Interval = readonly [lo: number, hi: number];

/** A constant; `["var", k]` for variable k; or an operation, with the indices of the earlier entries that it takes. */
export type Entry = number | readonly [operation: string, ...operands: number[]];

/** Expressions as plain data, which an emitted module can hold. `results` has the entry of each expression. */
export interface Tape {
  entries: readonly Entry[];
  results: readonly number[];
  /** Further operations, by name. */
  tables?: Readonly<Record<string, Piecewise>>;
}

type Operation = (...operands: Interval[]) => Interval;

const ANY: Interval = [-Infinity, Infinity];
const hull = (...values: number[]): Interval => [Math.min(...values), Math.max(...values)];
const size = ([lo, hi]: Interval): Interval => [Math.max(lo, -hi, 0), Math.max(-lo, hi)];
/** Whether an interval holds `first`, or a point a whole number of periods from it. */
const meets = ([lo, hi]: Interval, first: number, period: number) =>
  first + period * Math.ceil((lo - first) / period) <= hi;

/** A monotone function. The part of an interval outside its domain is left out, since a test usually guards it. */
const monotone =
  (f: (z: number) => number, from = -Infinity, to = Infinity) =>
  ([lo, hi]: Interval): Interval =>
    hull(f(Math.max(lo, from)), f(Math.min(hi, to)));

/** A periodic function that falls from 1 at `crest` to its least value half a period later. */
function wave(f: (z: number) => number, z: Interval, crest: number, period: number, least = -1): Interval {
  if (!(z[1] - z[0] < period) && Number.isFinite(period)) return [least, 1];
  const [lo, hi] = hull(f(z[0]), f(z[1]));
  return [meets(z, crest + period / 2, period) ? least : lo, meets(z, crest, period) ? 1 : hi];
}

/** A Jacobi function, whose crest and period are given in quarter periods. Only 0 <= m < 1 gets sharp bounds. */
const jacobi =
  (f: typeof sn, crest: number, period: number, least: (m: number) => number = () => -1): Operation =>
  (z, [m, greatest]) => {
    if (m !== greatest || m < 0 || m >= 1) {
      const bound = Math.sqrt(Math.max(1, 1 - m));
      return m === greatest && z[0] === z[1] ? hull(f(z[0], m)) : [-bound, bound];
    }
    return wave((at) => f(at, m), z, crest * ellipticK(m), period * ellipticK(m), least(m));
  };

// A bound that is infinite stands for a large finite value, so zero times it is zero.
const times = (a: Interval, b: Interval): Interval =>
  hull(a[0] * b[0] || 0, a[0] * b[1] || 0, a[1] * b[0] || 0, a[1] * b[1] || 0);

function power(base: Interval, [least, greatest]: Interval): Interval {
  if (least !== greatest || !Number.isInteger(least)) {
    const [lo, hi] = [Math.max(base[0], 0), base[1]];
    return hull(lo ** least, lo ** greatest, hi ** least, hi ** greatest);
  }
  const [lo, hi] = least % 2 ? base : size(base);
  if (least > 0 || lo > 0 || hi < 0) return hull(lo ** least, hi ** least);
  return lo === 0 ? [hi ** least, Infinity] : hi === 0 ? [-Infinity, lo ** least] : ANY;
}

/** A function that is bounded only where its arguments are known. */
const atPoints =
  (f: (...args: number[]) => number): Operation =>
  (...args) =>
    args.every(([lo, hi]) => lo === hi) ? hull(f(...args.map(([lo]) => lo))) : ANY;

/** A test is 1 where it holds and 0 where it fails, so [0, 1] is a test that the box leaves open. */
const OPERATIONS: Readonly<Record<string, Operation>> = {
  "+": (...terms) => terms.reduce((a, b) => [a[0] + b[0], a[1] + b[1]]),
  "*": (...factors) => factors.reduce(times),
  "^": power,
  "<": (a, b) => [Number(a[1] < b[0]), Number(a[0] < b[1])],
  "<=": (a, b) => [Number(a[1] <= b[0]), Number(a[0] <= b[1])],
  ">": (a, b) => [Number(a[0] > b[1]), Number(a[1] > b[0])],
  ">=": (a, b) => [Number(a[0] >= b[1]), Number(a[1] >= b[0])],
  "&&": (a, b) => [Math.min(a[0], b[0]), Math.min(a[1], b[1])],
  "||": (a, b) => [Math.max(a[0], b[0]), Math.max(a[1], b[1])],
  if: ([always, ever], a, b) => (always ? a : ever ? hull(...a, ...b) : b),
  abs: size,
  sign: monotone(Math.sign),
  floor: monotone(Math.floor),
  ceil: monotone(Math.ceil),
  exp: monotone(Math.exp),
  log: monotone(Math.log, 0),
  sin: (z) => wave(Math.sin, z, Math.PI / 2, 2 * Math.PI),
  cos: (z) => wave(Math.cos, z, 0, 2 * Math.PI),
  tan: (z) => (meets(z, Math.PI / 2, Math.PI) ? ANY : monotone(Math.tan)(z)),
  sinh: monotone(Math.sinh),
  cosh: (z) => monotone(Math.cosh)(size(z)),
  tanh: monotone(Math.tanh),
  sech: (z) => monotone(sech)(size(z)),
  asin: monotone(Math.asin, -1, 1),
  acos: monotone(Math.acos, -1, 1),
  atan: monotone(Math.atan),
  asinh: monotone(Math.asinh),
  acosh: monotone(Math.acosh, 1),
  atanh: monotone(Math.atanh, -1, 1),
  erf: monotone(erf, -30, 30),
  erfc: monotone(erfc, -30, 30),
  noise: atPoints(noise),
  Gamma: atPoints(Gamma),
  mittagLeffler: atPoints(mittagLeffler),
  ellipticK: monotone(ellipticK, -1e300, 1),
  sn: jacobi(sn, 1, 4),
  cn: jacobi(cn, 0, 4),
  dn: jacobi(dn, 0, 2, (m) => Math.sqrt(1 - m)),
  // Off its cut along the negative axis, the angle is greatest and least at corners of the box.
  atan2: (y, x) =>
    x[0] < 0 && y[0] < 0 && y[1] >= 0 ? [-Math.PI, Math.PI] : hull(...y.flatMap((b) => x.map((a) => Math.atan2(b, a)))),
};

/** The bounds of every entry, with variable k in `box[k]`. What is undefined there is unbounded. `narrower` has further bounds of some entries. */
export function boundsOfEntries(
  { entries, tables }: Tape,
  box: readonly Interval[],
  narrower?: Map<number, Interval>,
): Interval[] {
  const bounds: Interval[] = [];
  for (const entry of entries) {
    if (typeof entry === "number") {
      bounds.push([entry, entry]);
      continue;
    }
    const [name, ...operands] = entry;
    const found =
      name === "var"
        ? box[operands[0]]
        : (tables?.[name]?.bounds(bounds[operands[0]]) ?? OPERATIONS[name]?.(...operands.map((k) => bounds[k])));
    const proper = found && found[0] <= found[1] ? found : ANY;
    const other = narrower?.get(bounds.length);
    bounds.push(other ? hull(Math.max(proper[0], other[0]), Math.min(proper[1], other[1])) : proper);
  }
  return bounds;
}

/** The bounds of each expression. */
export function boundsOf(tape: Tape, box: readonly Interval[]): Interval[] {
  const bounds = boundsOfEntries(tape, box);
  return tape.results.map((k) => bounds[k]);
}

/** The value of each expression, which is NaN where it is undefined. */
export const valuesOf = (tape: Tape, point: readonly number[]): number[] =>
  boundsOf(
    tape,
    point.map((value) => [value, value]),
  ).map(([lo, hi]) => (lo === hi ? lo : Number.NaN));

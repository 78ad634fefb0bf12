/** The two ways to compute with the entries of a tableau: exactly, or with an account of their rounding. */
import { evaluate } from "../../symbolic/evaluate.ts";
import { decimal, dot, type Expr, num } from "../../symbolic/expr.ts";
import { areEqual, simplify } from "../../symbolic/simplify.ts";

export interface Arithmetic<Value = unknown> {
  of(e: Expr): Value;
  dot(a: readonly Value[], b: readonly Value[]): Value;
  areEqual(a: Value, b: Value): boolean;
  /** How far the rounding of the entries can have moved a value. */
  doubtOf(value: Value): number;
  expressionOf(value: Value): Expr;
}

export const EXACT: Arithmetic<Expr> = {
  of: (e) => e,
  dot: (a, b) => simplify(dot(a, b)),
  areEqual,
  doubtOf: () => 0,
  expressionOf: (e) => e,
};

/** A number in fixed point, and how it moves when all rounded entries move by their last places, in a few fixed ways. */
interface Tracked {
  scaled: bigint;
  near: number;
  moves: number[];
}

const WAYS = [2, 3, 5, 7, 11, 13].map(Math.sqrt);
/** The actual errors of the entries may add up to more than those of any of the ways. */
const MARGIN = 4;
const GUARD_DIGITS = 40;

/**
 * A sum of the sizes of all terms would overstate the doubt by many digits where large entries cancel, and an absolute
 * tolerance would understate it. So the first-order effect of the rounding is carried through the computation.
 */
export function roundedBy(rounding: ReadonlyMap<Expr, number>): Arithmetic<Tracked> {
  const [finest, coarsest] = [Math.min(...rounding.values()), Math.max(...rounding.values())];
  const digits = GUARD_DIGITS - Math.floor(Math.log10(finest));
  const scale = 10n ** BigInt(digits);
  const nearest = (scaled: bigint) => Number(`${scaled}e-${digits}`);
  const places = new Map([...rounding.keys()].map((entry, k) => [entry, k + 1]));
  const doubt = (moves: number[]) => MARGIN * Math.max(...moves.map(Math.abs)) + coarsest ** 2 + 1e-10 * finest;
  return {
    of(e) {
      const { s, n, d } = (e.kind === "num" ? e : decimal(evaluate(e))).value;
      const moves = WAYS.map((way) => {
        const share = ((places.get(e) ?? 0) ** 2 * way) % 1;
        return (rounding.get(e) ?? 0) * (share < 0.5 ? share - 1 : share);
      });
      return { scaled: (s * n * scale) / d, near: evaluate(e), moves };
    },
    dot(a, b) {
      const scaled = a.reduce((total, x, k) => total + x.scaled * b[k].scaled, 0n) / scale;
      const moves = WAYS.map((_, way) =>
        a.reduce((total, x, k) => total + x.moves[way] * b[k].near + x.near * b[k].moves[way], 0),
      );
      return { scaled, near: nearest(scaled), moves };
    },
    areEqual: (a, b) => Math.abs(nearest(a.scaled - b.scaled)) <= doubt(a.moves.map((move, k) => move - b.moves[k])),
    doubtOf: ({ moves }) => doubt(moves),
    expressionOf: ({ scaled }) => num(scaled, scale),
  };
}

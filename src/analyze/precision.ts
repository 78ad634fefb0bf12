import type { Tableau } from "../derive/time/tableau.ts";
import { evaluate } from "../symbolic/evaluate.ts";
import { decimal, type Expr, sub } from "../symbolic/expr.ts";
import { print } from "../symbolic/print.ts";
import { areEqual, isAlgebraic } from "../symbolic/simplify.ts";
import { brief } from "./figures.ts";

export interface Precision {
  tableaux: readonly Tableau[];
  /** Absent where the arithmetic is exact. */
  tolerance?: number;
  areEqual(a: Expr, b: Expr): boolean;
  show(e: Expr): string;
}

/** A denominator this large marks a fraction as the rounded form of another number. */
const ROUNDED = 10n ** 7n;

/** The digits after the point of a terminating decimal; of any other number, all that a double holds. */
function digitsOf(e: Expr): number {
  const digits = Array.from({ length: 15 }, (_, k) => k).find(
    (k) => e.kind === "num" && 10n ** BigInt(k) % e.value.d === 0n,
  );
  return digits ?? 15;
}

/**
 * How to compare what is computed from tableaux. Rationals and square roots are compared exactly. Entries that were
 * rounded for print would fail every condition that way, and nested radicals would swell, so those go by numbers.
 */
export function precisionOf(tableaux: readonly Tableau[]): Precision {
  const entries = tableaux.flatMap(({ A, b, c }) => [...A.flat(), ...b, ...c]);
  const inexact = entries.filter(
    (e) => !isAlgebraic(e) || (e.kind === "num" && (e.value.d >= ROUNDED || (digitsOf(e) > 5 && digitsOf(e) < 15))),
  );
  if (inexact.length === 0) return { tableaux, areEqual, show: (e) => print(e) };
  const tolerance = Number(`1e${2 - Math.max(...inexact.map(digitsOf))}`);
  const rounded = (row: readonly Expr[]) => row.map((e) => decimal(evaluate(e)));
  return {
    tableaux: tableaux.map((each) => ({ ...each, A: each.A.map(rounded), b: rounded(each.b), c: rounded(each.c) })),
    tolerance,
    areEqual: (a, b) => Math.abs(evaluate(sub(a, b))) <= tolerance,
    show: (e) => brief(evaluate(e), 15),
  };
}

/** Whether the entries of tableaux are exact, and if not, to how many digits they are known. */
import type { Tableau } from "../../derive/time/tableau.ts";
import { DOUBLE } from "../../symbolic/decimals.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { div, dot, type Expr, pow, sub, sum } from "../../symbolic/expr.ts";
import { print } from "../../symbolic/print.ts";
import { areEqual, isAlgebraic, simplify } from "../../symbolic/simplify.ts";
import { brief } from "../figures.ts";
import { type Arithmetic, EXACT, roundedBy } from "./arithmetic.ts";

export interface Precision {
  arithmetic: Arithmetic;
  /** The entries of each tableau, as values of the arithmetic. */
  values: { A: unknown[][]; b: unknown[]; c: unknown[]; alpha?: unknown[][] }[];
  /** Absent where the arithmetic is exact. */
  tolerance?: number;
  /** For entries, and what is as near to them as the coefficients of the stability function are. */
  areEqual(a: Expr, b: Expr): boolean;
  show(e: Expr): string;
}

const sizeOf = (e: Expr) => Math.abs(evaluate(e));

/** Among decimals of 40 digits, one of 6 is exact: an entry counts as rounded if it has half the digits of the longest. */
function typedRounding(tableaux: readonly Tableau[]): Map<Expr, number> {
  const typed = tableaux.flatMap(({ rounding = [] }) => [...rounding]).filter(([, unit]) => unit > 0);
  const finest = Math.min(...typed.map(([, unit]) => unit));
  const share = Math.max(1e-14, 10 * Math.sqrt(Math.min(...typed.map(([e, unit]) => unit / sizeOf(e)))));
  return new Map(typed.filter(([e, unit]) => unit <= Math.max(10 * finest, share * sizeOf(e))));
}

/** Some tables give irrational numbers as long fractions. These miss the simplest conditions by a trace. */
function approximates({ A, b, c }: Tableau): boolean {
  const integral = (q: number) =>
    dot(
      b,
      c.map((node) => pow(node, q - 1)),
    );
  const defects = [...A.map((row, i) => sub(sum(row), c[i])), ...[1, 2, 3].map((q) => sub(integral(q), div(1, q)))];
  return defects.map((e) => sizeOf(simplify(e))).some((size) => size > 0 && size < 1e-12);
}

function roundingIn(tableaux: readonly Tableau[]): Map<Expr, number> {
  const entries = tableaux.flatMap(({ A, b, c, alpha = [] }) => [...A.flat(), ...b, ...c, ...alpha.flat()]);
  const typed = typedRounding(tableaux);
  const decimals = new Set(tableaux.flatMap(({ rounding = new Map() }) => [...rounding.keys()]));
  // A fraction with denominator d can come within about 1/d^2 of any number.
  const long = entries.flatMap((e): [Expr, number][] =>
    e.kind === "num" && e.value.d >= 1e7 && !decimals.has(e)
      ? [[e, Math.min(1e-15, 1e6 / Number(e.value.d) ** 2)]]
      : [],
  );
  const exact = entries.every((e) => isAlgebraic(e) && !typed.has(e));
  if (exact && !(long.length && tableaux.some(approximates))) return new Map();
  const inDoubles = entries.flatMap((e): [Expr, number][] =>
    e.kind === "num" ? [] : [[e, (typed.get(e) ?? 0) + DOUBLE * Math.max(1, sizeOf(e))]],
  );
  return new Map([...long, ...typed, ...inDoubles].map(([e, unit]) => [e, Math.max(unit, 1e-250)]));
}

/** The entries of tableaux in an arithmetic. The exact one takes entries with symbols too. */
export function inArithmetic(tableaux: readonly Tableau[], arithmetic: Arithmetic = EXACT): Precision {
  const read = (row: readonly Expr[]) => row.map(arithmetic.of);
  const values = tableaux.map(({ A, b, c, alpha }) => ({
    A: A.map(read),
    b: read(b),
    c: read(c),
    alpha: alpha?.map(read),
  }));
  return { arithmetic, values, areEqual, show: (e) => print(e) };
}

/**
 * How to compare what is computed from tableaux. Fractions and square roots are compared exactly. Entries that were
 * rounded for print would fail every condition that way, and nested radicals would swell, so those go by numbers.
 */
export function precisionOf(tableaux: readonly Tableau[]): Precision {
  const rounding = roundingIn(tableaux);
  if (!rounding.size) return inArithmetic(tableaux);
  const tolerance = Number(`1e${2 + Math.round(Math.log10(Math.max(...rounding.values())))}`);
  return {
    ...inArithmetic(tableaux, roundedBy(rounding)),
    tolerance,
    areEqual: (a, b) => sizeOf(sub(a, b)) <= tolerance,
    show: (e) => brief(evaluate(e), 15),
  };
}

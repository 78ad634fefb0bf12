import type { Fraction } from "fraction.js";
import { cached } from "./cache.ts";
import { type Expr, PI, type Sym } from "./expr.ts";
import { FUNCTIONS, TESTS } from "./functions.ts";
import { curveOf, SUPPLIED } from "./supplied.ts";
import { memoized } from "./traverse.ts";

/** A long fraction goes through its digits, which is slow, and the weights of a tableau are evaluated again and again. */
const longToDouble = cached(({ s, n, d }: Fraction): number => {
  const shift = 30 + d.toString().length - n.toString().length;
  const scale = 10n ** BigInt(Math.abs(shift));
  return Number(`${s * (shift < 0 ? n / (d * scale) : (n * scale) / d)}e${-shift}`);
});

/** The nearest double, also where the numerator or denominator alone would overflow. */
export function toDouble(value: Fraction): number {
  const { s, n, d } = value;
  return n <= Number.MAX_SAFE_INTEGER && d <= Number.MAX_SAFE_INTEGER ? Number(s * n) / Number(d) : longToDouble(value);
}

export type Values = (symbol: Sym) => number;

/** Evaluates in double precision. Expressions given to one evaluator share their common parts. */
export function evaluator(values: Values): (e: Expr) => number {
  return memoized<number>((e, value) => {
    switch (e.kind) {
      case "num":
        return toDouble(e.value);
      case "sym":
        return e === PI ? Math.PI : values(e);
      case "sum":
        return e.terms.reduce((total, item) => total + value(item), 0);
      case "product":
        return e.factors.reduce((total, item) => total * value(item), toDouble(e.coefficient));
      case "power":
        return value(e.base) ** value(e.exponent);
      case "call": {
        const args = e.args.map(value);
        if (e.name === "if") return args[0] ? args[1] : args[2];
        const supplied = SUPPLIED.get(e.name);
        if (supplied) return curveOf(e.name)?.at(args[0]) ?? supplied.value(supplied.formula, args);
        return FUNCTIONS.get(e.name)?.value(...args) ?? Number(TESTS.get(e.name)?.(args[0], args[1]));
      }
    }
  });
}

export const evaluate = (e: Expr, values: Values = () => Number.NaN): number => evaluator(values)(e);

/** Rational functions in lowest terms, as far as their own denominators show, and the test for zero. */

import { distribute, expand } from "./expand.ts";
import {
  add,
  baseOf,
  childrenOf,
  coefficientOf,
  compare,
  div,
  type Expr,
  exponentOf,
  factorsOf,
  HALF,
  isInteger,
  looksNegative,
  mul,
  neg,
  num,
  ONE,
  pow,
  product,
  sub,
  sum,
  sym,
  termsOf,
  ZERO,
} from "./expr.ts";
import { cancelEverywhere } from "./sampling.ts";
import { hasSupplied, SUPPLIED } from "./supplied.ts";
import { mapChildren, memoized } from "./traverse.ts";

/** The exponent of `base` in a term, where it is a number. */
export function degreeIn(item: Expr, base: Expr): number {
  const factor = factorsOf(item).find((found) => baseOf(found) === base);
  const exponent = factor ? exponentOf(factor) : ZERO;
  return exponent.kind === "num" ? exponent.value.valueOf() : 0;
}

const basesOf = (items: readonly Expr[]): Expr[] => [...new Set(items.flatMap(factorsOf).map(baseOf))].sort(compare);

/** The greatest term that divides all of `items`, leaving coprime integers and no negative powers. */
export function content(items: readonly Expr[]): Expr {
  const terms = items.flatMap(termsOf);
  if (terms.length === 0) return ONE;
  const rational = terms.map(coefficientOf).reduce((a, b) => a.gcd(b));
  const powers = basesOf(terms).map((base) => {
    const lowest = Math.min(...terms.map((item) => degreeIn(item, base)));
    return Number.isInteger(lowest) ? pow(base, lowest) : ONE;
  });
  return product([num(rational.abs()), ...powers]);
}

/** Exact division of expanded polynomials in lexicographic order; undefined if there is a remainder. */
export function divideExactly(dividend: Expr, divisor: Expr): Expr | undefined {
  const bases = basesOf(termsOf(divisor));
  if (bases.some((base) => base.kind === "num")) return undefined;
  const ahead = (a: Expr, b: Expr) => bases.map((base) => degreeIn(a, base) - degreeIn(b, base)).find(Boolean) ?? 0;
  const leading = (e: Expr) => termsOf(e).reduce((a, b) => (ahead(a, b) >= 0 ? a : b));
  const quotient: Expr[] = [];
  for (let rest = dividend; rest !== ZERO; ) {
    const next = div(leading(rest), leading(divisor));
    if (bases.some((base) => degreeIn(next, base) < 0) || quotient.length > 1000) return undefined;
    quotient.push(next);
    rest = sub(rest, distribute(next, divisor));
  }
  return sum(quotient);
}

/** 1/e for an expanded e: square roots are cleared by conjugates, and what is left is made primitive. */
function reciprocal(e: Expr): Expr {
  if (e.kind !== "sum") return pow(e, -1);
  const factors = e.terms.flatMap(factorsOf);
  if (factors.every((factor) => baseOf(factor).kind === "num" && exponentOf(factor) === HALF)) {
    const conjugate = sum(e.terms.map((item) => (factorsOf(item).includes(factors[0]) ? neg(item) : item)));
    return distribute(conjugate, reciprocal(distribute(e, conjugate)));
  }
  const common = content([e]);
  const primitive = distribute(e, pow(common, -1));
  const sign = looksNegative(primitive) ? -1 : 1;
  return mul(sign, pow(common, -1), pow(mul(sign, primitive), -1));
}

const withPlainDenominators = memoized<Expr>((e, recurse) =>
  e.kind === "power" && isInteger(e.exponent) && looksNegative(e.exponent)
    ? pow(reciprocal(expand(simplify(e.base))), neg(e.exponent))
    : mapChildren(e, recurse),
);

export const simplify: (e: Expr) => Expr = memoized<Expr>((e) => {
  const terms = termsOf(expand(withPlainDenominators(e)));
  const denominators = basesOf(terms)
    .filter((base) => base.kind === "sum")
    .map((base) => ({ base, power: -Math.min(...terms.map((item) => degreeIn(item, base))) }))
    .filter(({ power }) => power > 0 && Number.isInteger(power));
  if (denominators.length === 0) return sum(terms);
  const common = denominators.map(({ base, power }) => pow(base, power));
  const cleared = sum(terms.map((item) => expand(product([item, ...common]))));
  const outside = [content([cleared])];
  let numerator = distribute(cleared, pow(outside[0], -1));
  for (const { base, power } of denominators) {
    let left = power;
    for (; left > 0; left--) {
      const quotient = divideExactly(numerator, base);
      if (!quotient) break;
      numerator = quotient;
    }
    outside.push(pow(base, -left));
  }
  const result = product([numerator, ...outside]);
  return outside.slice(1).every((factor) => factor === ONE) ? expand(result) : result;
});

/** Whether the canonical form decides equality: integer powers of symbols, and square roots of rationals. */
export const isAlgebraic = memoized<boolean>((e, recurse) => {
  if (e.kind === "call") return false;
  if (e.kind === "power" && !isInteger(e.exponent)) return e.base.kind === "num" && e.exponent === HALF;
  return childrenOf(e).every(recurse);
});

/** A table may vanish wherever it is tried, and a solver may be given other rows. So each call counts as an unknown. */
const withUnknowns = memoized<Expr>((e, recurse) => {
  if (e.kind === "call" && SUPPLIED.has(e.name)) return sym(`call ${e.id}`, "placeholder");
  return hasSupplied(e) ? mapChildren(e, recurse) : e;
});

/** Exact for rational functions and surds. Identities between other functions are tried at sample points. */
export const isZero: (e: Expr) => boolean = memoized((e) => {
  const simple = withUnknowns(simplify(e));
  return simple === ZERO || (!isAlgebraic(simple) && cancelEverywhere(termsOf(expand(simple))));
});

export const areEqual = (a: Expr, b: Expr): boolean => a === b || isZero(add(a, neg(b)));

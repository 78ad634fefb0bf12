/**
 * Sparse polynomials, for long calculations. Whatever is no sum or product counts as a variable. An expression is sorted
 * and kept for ever at each operation; here only the monomials are.
 */

import type { Fraction } from "fraction.js";
import { Intractable } from "./attempt.ts";
import { entryOf } from "./cache.ts";
import { toDouble } from "./evaluate.ts";
import { coefficientOf, div, type Expr, factorsOf, mul, num, ONE, product, sum, termsOf } from "./expr.ts";

/** The coefficient of each monomial. None is zero. */
export type Polynomial = ReadonlyMap<Expr, Fraction>;
export type Accumulator = Map<Expr, Fraction>;
type Term = readonly [monomial: Expr, coefficient: Fraction];

/** A denominator this large marks a fraction as a rounded number. */
const ROUNDED = 10n ** 14n;

/** e as one term. A sum stays whole, scaled so that its multiples share a monomial. */
export function asTerm(e: Expr): Term {
  if (e.kind !== "sum") return [product(factorsOf(e)), coefficientOf(e)];
  const scale = coefficientOf(e.terms[0]);
  return [div(e, num(scale)), scale];
}

const products = new Map<Expr, Map<Expr, Term>>();

export function monomialProduct(a: Expr, b: Expr): Term {
  if (a === ONE || b === ONE) return [a === ONE ? b : a, ONE.value];
  if (a.id > b.id) return monomialProduct(b, a);
  const row = entryOf(products, a, () => new Map());
  return entryOf(row, b, () => asTerm(mul(a, b)));
}

/** Rounded numbers, such as the weights of a quadrature, cancel only to their last digit. That counts as zero. */
function addTerm(total: Accumulator, monomial: Expr, coefficient: Fraction): void {
  const value = total.get(monomial)?.add(coefficient) ?? coefficient;
  if (value.n === 0n || (value.d > ROUNDED && Math.abs(toDouble(value) / toDouble(coefficient)) < 1e-13))
    total.delete(monomial);
  else total.set(monomial, value);
}

export function addTo(total: Accumulator, p: Polynomial, scale?: Fraction): Accumulator {
  for (const [monomial, coefficient] of p) addTerm(total, monomial, scale ? coefficient.mul(scale) : coefficient);
  return total;
}

export const negative = (p: Polynomial): Accumulator => addTo(new Map(), p, ONE.value.neg());

/** The terms that pass a test. */
export const termsWhere = (p: Polynomial, test: (...term: Term) => boolean): Accumulator =>
  new Map([...p].filter((term) => test(...term)));

export const evaluatePolynomial = (p: Polynomial, value: (monomial: Expr) => number): number =>
  [...p].reduce((total, [monomial, coefficient]) => total + toDouble(coefficient) * value(monomial), 0);

/** The terms of an expression as they stand. */
export function polynomialOf(e: Expr): Polynomial {
  return new Map(termsOf(e).map(asTerm));
}

/** A rounded coefficient is written as the short fraction that it stands for, if there is one. */
export function expressionOf(p: Polynomial): Expr {
  const tidy = (value: Fraction) => {
    const short = value.d > ROUNDED ? value.simplify(1e-13 * Math.abs(toDouble(value))) : value;
    return short.n * short.d < 1_000_000n && short.n > 0n ? short : value;
  };
  return sum([...p].map(([monomial, coefficient]) => mul(num(tidy(coefficient)), monomial)));
}

/** Multiplies, up to a fixed number of products of terms in all. A count, unlike a clock, gives up at the same place each time. */
export class Multiplier {
  constructor(private allowance: number) {}

  spend(products: number): void {
    this.allowance -= products;
    if (this.allowance < 0) throw new Intractable("the expressions grow too long");
  }

  times(a: Polynomial, b: Polynomial, total: Accumulator = new Map()): Accumulator {
    this.spend(a.size * b.size);
    for (const [m, c] of a) {
      for (const [n, d] of b) {
        const [monomial, scale] = monomialProduct(m, n);
        addTerm(total, monomial, scale === ONE.value ? c.mul(d) : c.mul(d).mul(scale));
      }
    }
    return total;
  }
}

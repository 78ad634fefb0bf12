/** Polynomials in one symbol. */
import { collect } from "./expand.ts";
import { baseOf, div, type Expr, exponentOf, isInteger, mul, ONE, pow, type Sym, sum, ZERO } from "./expr.ts";
import { simplify } from "./simplify.ts";

/** The coefficients of z^0, z^1, ...; undefined if e is no polynomial in z. */
export function coefficientsIn(e: Expr, z: Sym): Expr[] | undefined {
  const coefficients: Expr[] = [];
  for (const [monomial, coefficient] of collect(e, (symbol) => symbol === z)) {
    const degree = monomial === ONE ? ZERO : exponentOf(monomial);
    if ((monomial !== ONE && baseOf(monomial) !== z) || !isInteger(degree) || degree.value.s < 0n) return undefined;
    coefficients[degree.value.valueOf()] = simplify(coefficient);
  }
  return Array.from(coefficients, (coefficient) => coefficient ?? ZERO);
}

/** The integral of a polynomial in z from 0 to `upper`. */
export function integrate(e: Expr, z: Sym, upper: Expr): Expr {
  const coefficients = coefficientsIn(e, z);
  if (!coefficients) throw new Error("only polynomials can be integrated");
  return simplify(sum(coefficients.map((coefficient, n) => div(mul(coefficient, pow(upper, n + 1)), n + 1))));
}

/** A polynomial in numbers and its derivative at z, by Horner's rule. The coefficients start with the lowest. */
export const valueAndSlope = (coefficients: readonly number[], z: number): number[] =>
  coefficients.reduceRight(([value, slope], each) => [value * z + each, slope * z + value], [0, 0]);

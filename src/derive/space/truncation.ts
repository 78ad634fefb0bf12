/** The truncation error of a derivative, from the ratio of its symbol to that of the value. */
import { H } from "../../model/jets.ts";
import { add, call, div, type Expr, mul, num, pow, sub, sum, sym, ZERO } from "../../symbolic/expr.ts";
import { coefficientsIn } from "../../symbolic/polynomial.ts";
import { series } from "../../symbolic/series.ts";
import type { Stencil } from "./stencil.ts";

/** coefficient * h^order * (that derivative of u), a term of approximation - exact. */
export interface ErrorTerm {
  coefficient: Expr;
  order: number;
  derivative: number;
}

export type LeadingError = Pick<ErrorTerm, "coefficient" | "order">;

const D = sym("D", "placeholder");

/** What a stencil does to exp(D x), up to a shift, which cancels in a ratio. */
const symbolOf = ({ first, weights }: Stencil, origin: Expr): Expr =>
  sum(weights.map((weight, k) => mul(weight, call("exp", mul(sub(first + k, origin), H, D)))));

/**
 * The error terms, up to h^highest, of `stencil` applied to the coefficients that `value` interpolates. It stands
 * for the derivative `shift` cells from the point of `value`.
 */
export function errorTerms(
  stencil: Stencil,
  value: Stencil,
  derivative: number,
  highest: number,
  shift: Expr = ZERO,
): ErrorTerm[] {
  const middle = num(2 * value.first + value.weights.length - 1, 2);
  const error = sub(div(symbolOf(stencil, add(middle, shift)), symbolOf(value, middle)), pow(D, derivative));
  return series(error, H, highest).flatMap(({ power, coefficient }) =>
    (coefficientsIn(coefficient, D) ?? [])
      .map((part, k) => ({ coefficient: part, order: power, derivative: k }))
      .filter((term) => term.coefficient !== ZERO)
      .reverse(),
  );
}

/** The terms of the lowest order in h, and those of the next `more` orders. */
export function leadingTerms(
  stencil: Stencil,
  value: Stencil,
  derivative: number,
  more = 0,
  shift: Expr = ZERO,
): ErrorTerm[] {
  const limit = stencil.weights.length + value.weights.length + 2;
  for (let highest = 2; highest <= limit + 1; highest += 2) {
    const [first] = errorTerms(stencil, value, derivative, highest, shift);
    if (first) return errorTerms(stencil, value, derivative, first.order + more, shift);
  }
  return [];
}

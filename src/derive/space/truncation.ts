/** The truncation error of a derivative, from the ratio of its symbol to that of the value. */
import { H } from "../../model/jets.ts";
import { InputError } from "../../numerics/errors.ts";
import { div, dot, type Expr, factorial, mul, num, pow, sub, sum, sym, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { coefficientsIn } from "../../symbolic/polynomial.ts";
import { series } from "../../symbolic/series.ts";
import { isZero, simplify } from "../../symbolic/simplify.ts";
import type { Stencil } from "./stencil.ts";

/** coefficient * h^order * (that derivative of u), a term of approximation - exact. */
export interface ErrorTerm {
  coefficient: Expr;
  order: number;
  derivative: number;
}

export type LeadingError = Pick<ErrorTerm, "coefficient" | "order">;

/** The operator d/dx, as the number that it is on exp(D x). */
const D = sym("D", "placeholder");

/** What a stencil does to exp(D x) about `origin`, as the coefficients of the powers of h from `lowest` to `highest`. */
function symbolOf({ first, weights }: Stencil, origin: Expr, highest: number): { lowest: number; terms: Expr[] } {
  const parts = weights.flatMap((weight, j) =>
    series(weight, H, highest).map((term) => ({ ...term, exponent: mul(sub(first + j, origin), D) })),
  );
  const lowest = Math.min(highest, ...parts.map(({ power }) => power));
  const share = (order: number, { power, coefficient, exponent }: (typeof parts)[number]) =>
    power > order ? ZERO : div(mul(coefficient, pow(exponent, order - power)), factorial(order - power));
  return {
    lowest,
    terms: range(lowest, highest).map((order) => simplify(sum(parts.map((part) => share(order, part))))),
  };
}

/** Weights whose sum has no term up to this power of h are taken to sum to zero. */
const MAX_SCALE = 16;

/** The power of h with which the weights of the value start. Their scale is the declaration's choice. */
function scaleOf({ weights }: Stencil): number {
  for (let highest = 0; highest <= MAX_SCALE; highest += 4) {
    const [first] = series(sum(weights), H, highest);
    if (first) return first.power;
  }
  throw new InputError("the weights of u sum to zero, so the basis cannot hold a constant.", "Check them.", ["space"]);
}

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
  const scale = scaleOf(value);
  const top = symbolOf(stencil, sum([middle, shift]), highest + scale);
  const whole = symbolOf(value, middle, scale + top.terms.length);
  const [lead, ...rest] = whole.terms.slice(scale - whole.lowest);
  // Long division of the two series, power by power of h.
  const ratio: Expr[] = [];
  for (const term of top.terms) ratio.push(simplify(div(sub(term, dot(ratio.toReversed(), rest)), lead)));
  const lowest = top.lowest - scale;
  return range(Math.min(lowest, 0), highest).flatMap((order) =>
    (coefficientsIn(sub(ratio[order - lowest] ?? ZERO, order ? ZERO : pow(D, derivative)), D) ?? [])
      .map((coefficient, k) => ({ coefficient, order, derivative: k }))
      .filter(({ coefficient }) => !isZero(coefficient))
      .reverse(),
  );
}

/** The terms of the lowest order in h, and those of the next `more` orders. Only those that `counts` are looked at. */
export function leadingTerms(
  stencil: Stencil,
  value: Stencil,
  derivative: number,
  more = 0,
  shift: Expr = ZERO,
  counts = (_: ErrorTerm) => true,
): ErrorTerm[] {
  const limit = stencil.weights.length + value.weights.length + 2;
  for (let highest = 2; highest <= limit + 1; highest += 2) {
    const terms = errorTerms(stencil, value, derivative, highest, shift).filter(counts);
    if (terms.length === 0) continue;
    const last = terms[0].order + more;
    return last > highest
      ? errorTerms(stencil, value, derivative, last, shift).filter(counts)
      : terms.filter(({ order }) => order <= last);
  }
  return [];
}

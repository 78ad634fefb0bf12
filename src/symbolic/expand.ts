/** Multiplying out. */
import { InputError } from "../numerics/errors.ts";
import {
  add,
  div,
  type Expr,
  exponentOf,
  factorsOf,
  isInteger,
  looksNegative,
  mul,
  neg,
  num,
  ONE,
  type Sym,
  sum,
  termsOf,
  ZERO,
} from "./expr.ts";
import { dependsOn, mapChildren, memoized, subexpressions } from "./traverse.ts";

const MAX_TERMS = 200_000;

function checkSize(terms: number): void {
  if (terms > MAX_TERMS) {
    throw new InputError(`an expression multiplies out to more than ${MAX_TERMS} terms.`, "Use lower powers of sums.");
  }
}

/** The exponent n of a sum raised to a positive integer, else 0. */
const repeats = (e: Expr): number =>
  e.kind === "power" && e.base.kind === "sum" && isInteger(e.exponent) ? Math.max(e.exponent.value.valueOf(), 0) : 0;

/** A power by repeated products, whose terms count together. */
function raise<T>(base: T, power: number, times: (a: T, b: T) => T, size: (item: T) => number): T {
  let result = base;
  for (let k = 1, terms = 0; k < power; k++) {
    terms += size(result) * size(base);
    checkSize(terms);
    result = times(result, base);
  }
  return result;
}

const isCompound = (e: Expr) => e.kind === "sum" || repeats(e) > 0;

/** The product of two expanded expressions, expanded. */
export function distribute(a: Expr, b: Expr): Expr {
  checkSize(termsOf(a).length * termsOf(b).length);
  const products = termsOf(a).flatMap((left) => termsOf(b).map((right) => mul(left, right)));
  // Two roots of one sum can merge into that sum.
  return sum(products.map((item) => (factorsOf(item).some(isCompound) ? expand(item) : item)));
}

export const expand: (e: Expr) => Expr = memoized<Expr>((e, recurse) => {
  if (e.kind === "product") return e.factors.map(recurse).reduce(distribute, num(e.coefficient));
  const inner = mapChildren(e, recurse);
  if (inner.kind === "product" && inner.factors.some(isCompound)) return recurse(inner);
  if (inner.kind !== "power" || !repeats(inner)) return inner;
  return raise(inner.base, repeats(inner), distribute, (item) => termsOf(item).length);
});

/** Adds up the coefficients of like monomials, and leaves out those that cancel. */
export function gather(pairs: readonly (readonly [Expr, Expr])[]): Map<Expr, Expr> {
  const terms = new Map<Expr, Expr>();
  for (const [monomial, coefficient] of pairs) terms.set(monomial, add(terms.get(monomial) ?? 0, coefficient));
  return new Map([...terms].filter(([, coefficient]) => coefficient !== ZERO));
}

/**
 * Writes e as a sum of coefficient * monomial, where only the monomials hold variables. Whatever is free of
 * variables stays as it was written, so a long source term is never multiplied out. Nor is a power that stands in a
 * denominator too, as those in WENO's weights do: that would give thousands of terms, and still no polynomial.
 */
export function collect(e: Expr, isVariable: (symbol: Sym) => boolean): Map<Expr, Expr> {
  type Terms = Map<Expr, Expr>;
  const times = (a: Terms, b: Terms): Terms => {
    checkSize(a.size * b.size);
    return gather([...a].flatMap(([m, c]) => [...b].map(([n, d]): [Expr, Expr] => [mul(m, n), mul(c, d)])));
  };
  let inDenominators: Set<Expr> | undefined;
  const staysWhole = (power: Expr) => {
    inDenominators ??= new Set(subexpressions(...subexpressions(e).filter((part) => looksNegative(exponentOf(part)))));
    return inDenominators.has(power);
  };
  return memoized<Terms>((node, recurse) => {
    if (!dependsOn(node, isVariable)) return gather([[ONE, node]]);
    if (node.kind === "sum") return gather(node.terms.flatMap((item) => [...recurse(item)]));
    if (node.kind === "product") return node.factors.map(recurse).reduce(times, recurse(num(node.coefficient)));
    if (node.kind === "power" && repeats(node) && !staysWhole(node))
      return raise(recurse(node.base), repeats(node), times, ({ size }) => size);
    return gather([[node, ONE]]);
  })(e);
}

/** e as slope * symbol + rest, if it has that form. */
export function linearIn(e: Expr, symbol: Sym): { slope: Expr; rest: Expr } | undefined {
  const terms = collect(e, (found) => found === symbol);
  if ([...terms.keys()].some((monomial) => monomial !== symbol && monomial !== ONE)) return undefined;
  return { slope: terms.get(symbol) ?? ZERO, rest: terms.get(ONE) ?? ZERO };
}

/** The value of a symbol at which e vanishes, if e is linear in it. */
export function zeroIn(e: Expr, symbol: Sym): Expr | undefined {
  const form = linearIn(e, symbol);
  return form && form.slope !== ZERO ? neg(div(form.rest, form.slope)) : undefined;
}

/** A rational function as a product of powers. Whatever is no sum, product or whole power counts as a variable. */

import type { Fraction } from "fraction.js";
import { resultOrReason } from "../../symbolic/attempt.ts";
import { distribute } from "../../symbolic/expand.ts";
import {
  baseOf,
  coefficientOf,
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
  pow,
  product,
  sum,
  sym,
  termsOf,
} from "../../symbolic/expr.ts";
import { areEqual, content, simplify } from "../../symbolic/simplify.ts";
import { memoized } from "../../symbolic/traverse.ts";
import { Ring } from "./ring.ts";

/** Each sum among the bases is a polynomial with coprime whole coefficients. */
export interface Factored {
  coefficient: Fraction;
  powers: ReadonlyMap<Expr, number>;
}

/** The work that the factors of one polynomial may take. Beyond it the polynomial stays whole. */
const ALLOWANCE = 20_000;

const single = (base: Expr): Factored => ({ coefficient: ONE.value, powers: new Map([[base, 1]]) });

/** A factor as a base and a whole power. A root stays whole. */
export function asPower(e: Expr): [base: Expr, power: number] {
  const exponent = exponentOf(e);
  if (isInteger(exponent)) return [baseOf(e), exponent.value.valueOf()];
  return looksNegative(exponent) ? [pow(e, -1), -1] : [e, 1];
}

function productOf(all: readonly (readonly [Factored, number])[]): Factored {
  const powers = new Map<Expr, number>();
  let coefficient = ONE.value;
  for (const [each, times] of all) {
    coefficient = coefficient.mul(coefficientOf(pow(num(each.coefficient), times)));
    for (const [base, power] of each.powers) powers.set(base, (powers.get(base) ?? 0) + power * times);
  }
  return { coefficient, powers: new Map([...powers].filter(([, power]) => power)) };
}

/** The factors of a polynomial, each as often as it divides. Where only x^2 occurs, that is the variable, so 1 - x^2 stays whole. */
function split(polynomial: Expr): Expr[] {
  const terms = termsOf(polynomial).map((term) => [term, factorsOf(term).map(asPower)] as const);
  const steps = new Map<Expr, number>();
  const common = (a: number, b: number): number => (b ? common(b, a % b) : a);
  for (const [base, power] of terms.flatMap(([, powers]) => powers))
    steps.set(base, common(power, steps.get(base) ?? 0));
  const bases = [...steps.keys()];
  const names = bases.map((_, k) => sym(String(k), "placeholder"));
  const named = ([base, power]: [Expr, number]) => pow(names[bases.indexOf(base)], power / (steps.get(base) ?? 1));
  const ring = new Ring(names, ALLOWANCE);
  let [rest] = ring.fractionOf(sum(terms.map(([term, powers]) => mul(num(coefficientOf(term)), ...powers.map(named)))));
  const found = [];
  for (const divisor of ring.factors(rest)) {
    for (let left = ring.quotient(rest, divisor); left; left = ring.quotient(rest, divisor)) {
      found.push(divisor);
      rest = left;
    }
  }
  return [...found, rest].map((p) => ring.expressionOf(p, (x) => pow(bases[x], steps.get(bases[x]) ?? 1)));
}

export const factored: (e: Expr) => Factored = memoized<Factored>((e, recurse) => {
  if (e.kind === "num") return { coefficient: e.value, powers: new Map() };
  if (e.kind === "product") return productOf([num(e.coefficient), ...e.factors].map((each) => [recurse(each), 1]));
  if (e.kind !== "sum") {
    const [base, power] = asPower(e);
    return productOf([[base.kind === "sum" ? recurse(base) : single(base), power]]);
  }
  const simple = simplify(e);
  if (simple.kind !== "sum") return recurse(simple);
  const common = content([simple]);
  const primitive = distribute(simple, div(1, common));
  const isPolynomial = termsOf(primitive).every((term) => factorsOf(term).every((each) => asPower(each)[1] > 0));
  const found = isPolynomial && termsOf(primitive).length > 2 && resultOrReason(() => split(primitive));
  const parts = (Array.isArray(found) ? found : [primitive]).map((part) => {
    if (part.kind !== "sum") return recurse(part);
    return looksNegative(part) ? { ...single(neg(part)), coefficient: ONE.value.neg() } : single(part);
  });
  return productOf([recurse(common), ...parts].map((each) => [each, 1]));
});

/** The factors of e multiplied together as an expression, which the exact core confirms to be equal to e. */
export function factor(e: Expr): Expr {
  const { coefficient, powers } = factored(simplify(e));
  // A minus goes into a difference, if there is one.
  const [turned] =
    [...powers].find(([base, power]) => coefficient.s < 0n && power % 2 && termsOf(base).some(looksNegative)) ?? [];
  const factors = [...powers].map(([base, power]) => pow(base === turned ? neg(base) : base, power));
  const whole = product([num(turned ? coefficient.neg() : coefficient), ...factors]);
  return areEqual(whole, e) ? whole : e;
}

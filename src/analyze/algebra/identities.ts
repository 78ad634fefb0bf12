/** The identities that shorten a formula beyond its algebra: those of moduli, and those of a wave's half angle. */

import { expand } from "../../symbolic/expand.ts";
import {
  add,
  baseOf,
  type Call,
  call,
  childrenOf,
  coefficientOf,
  div,
  type Expr,
  factorsOf,
  mul,
  num,
  pow,
  product,
  sub,
  sum,
  termsOf,
} from "../../symbolic/expr.ts";
import { areEqual } from "../../symbolic/simplify.ts";
import { dependsOn, mapChildren, memoized } from "../../symbolic/traverse.ts";
import { asPower } from "./factored.ts";

export const isModulus = (e: Expr): e is Call => e.kind === "call" && e.name === "abs";
export const isWave = (e: Expr): boolean => e.kind === "call" && dependsOn(e, ({ scope }) => scope === "wave");
const isHalfAngle = (e: Expr, name: string): e is Call =>
  e.kind === "call" && isWave(e) && e.name === name && e.args[0].kind !== "sym";

/** The argument of each `abs` in e. */
const moduliIn = memoized<Expr[]>((e, recurse) =>
  isModulus(e) ? [e.args[0]] : [...new Set(childrenOf(e).flatMap(recurse))],
);

/** Replaces the square of each base for which `square` has an answer. An odd power keeps one factor. */
function withSquares(e: Expr, square: (base: Expr) => Expr | undefined): Expr {
  return memoized<Expr>((node, recurse) => {
    if (node.kind === "call") return node;
    const [base, power] = asPower(node);
    const [value, pairs] = [square(base), Math.floor(power / 2)];
    return value ? mul(pow(value, pairs), pow(base, power - 2 * pairs)) : mapChildren(node, recurse);
  })(e);
}

/** Writes x^2 as abs(x)^2 wherever abs(x) occurs too, so that the two have factors in common. */
export const inModuli = (e: Expr): Expr =>
  withSquares(e, (base) => (moduliIn(e).includes(base) ? pow(call("abs", base), 2) : undefined));

/** Writes abs(x)^2 as x^2. */
export const withoutEvenModuli = (e: Expr): Expr =>
  withSquares(e, (base) => (isModulus(base) ? pow(base.args[0], 2) : undefined));

/** The modulus of a term, factor by factor. `isPositive` knows the factors that need no bars. */
export function modulusOf(e: Expr, isPositive: (base: Expr) => boolean): Expr {
  if (e.kind === "product") return product([num(e.coefficient), ...e.factors].map((f) => modulusOf(f, isPositive)));
  if (e.kind === "num") return call("abs", e);
  const [base, power] = asPower(e);
  const plain = power % 2 === 0 || base.kind === "power" || isModulus(base) || isPositive(base);
  return plain ? e : pow(call("abs", base), power);
}

/** A polynomial in the squares of sin(theta/2), written in cos(theta). */
export const inCosines = (e: Expr): Expr =>
  expand(
    withSquares(e, (base) =>
      isHalfAngle(base, "sin") ? div(sub(1, call("cos", mul(2, base.args[0]))), 2) : undefined,
    ),
  );

/** Joins 1 - sin(theta/2)^2 into a cosine, and each sine of a half angle with its cosine. The answer is the numerical factor that this releases. */
export function joinHalfAngles(powers: Map<Expr, number>): Expr {
  const raise = (base: Expr, by: number) => {
    powers.set(base, (powers.get(base) ?? 0) + by);
    if (!powers.get(base)) powers.delete(base);
  };
  const angles = [...powers.keys()]
    .flatMap(termsOf)
    .flatMap(factorsOf)
    .map(baseOf)
    .flatMap((base) => (isHalfAngle(base, "sin") ? base.args : []));
  const halves = [...new Set(angles)].map((angle) => {
    const [sine, cosine] = [call("sin", angle), call("cos", angle)];
    const square = sub(1, pow(sine, 2));
    raise(cosine, 2 * (powers.get(square) ?? 0));
    powers.delete(square);
    const both = Math.max(0, Math.min(powers.get(sine) ?? 0, powers.get(cosine) ?? 0));
    raise(sine, -both);
    raise(cosine, -both);
    raise(call("sin", mul(2, angle)), both);
    return both;
  });
  return pow(2, mul(-1, sum(halves)));
}

/** A polynomial in which sin(theta) stands for each sine and cosine of the half angle. */
export function inWholeAngles(polynomial: Expr): Expr {
  const joined = termsOf(polynomial).map((term) => {
    const powers = new Map(factorsOf(term).map(asPower));
    const scale = joinHalfAngles(powers);
    return mul(num(coefficientOf(term)), scale, ...[...powers].map(([base, power]) => pow(base, power)));
  });
  return sum(joined);
}

const inHalfAngles = memoized<Expr>((e, recurse) => {
  if (e.kind !== "call") return mapChildren(e, recurse);
  if (!isWave(e) || e.args[0].kind !== "sym") return e;
  const [sine, cosine] = ["sin", "cos"].map((name) => call(name, div(e.args[0], 2)));
  return e.name === "sin" ? mul(2, sine, cosine) : e.name === "cos" ? add(1, mul(-2, pow(sine, 2))) : e;
});

/** Whether two formulas are one, by the exact core and these identities. */
export function areIdentical(a: Expr, b: Expr): boolean {
  const [left, right] = [a, b].map((e) =>
    withSquares(withoutEvenModuli(inHalfAngles(e)), (base) =>
      isHalfAngle(base, "cos") ? sub(1, pow(call("sin", base.args[0]), 2)) : undefined,
    ),
  );
  return areEqual(left, right);
}

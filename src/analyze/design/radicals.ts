/** The real roots of a polynomial in one variable: in radicals where those are short, and in numbers. */

import { evaluate } from "../../symbolic/evaluate.ts";
import {
  add,
  coefficientOf,
  div,
  type Expr,
  mul,
  neg,
  num,
  pow,
  sqrt,
  sub,
  sum,
  sym,
  termsOf,
  ZERO,
} from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { coefficientsIn } from "../../symbolic/polynomial.ts";
import { simplify } from "../../symbolic/simplify.ts";
import { isConstant } from "../../symbolic/traverse.ts";
import { polynomialAt } from "../algebra/polynomial.ts";
import type { Ring } from "../algebra/ring.ts";
import { allRootsOf } from "../algebra/roots.ts";

const Y = sym("y", "placeholder");

/** In rising order, each once. */
export function realRoots(c: readonly number[]): number[] {
  const slope = c.slice(1).map((a, k) => (k + 1) * a);
  const newton = (x: number) => {
    const change = polynomialAt(c, [x, 0])[0] / polynomialAt(slope, [x, 0])[0];
    return Math.abs(change) < 1e-7 * Math.abs(x) ? x - change : x;
  };
  return allRootsOf(c.map((a) => [a, 0]))
    .flatMap(([re, im]) => (Math.abs(im) <= 1e-7 * Math.abs(re) ? newton(newton(re)) : []))
    .sort((a, b) => a - b)
    .filter((x, k, all) => !(x - all[k - 1] <= 1e-7 * Math.abs(x)));
}

/** sqrt(a + b sqrt(d)) is a sum of two plain roots if a^2 - b^2 d is a square. */
function denested(e: Expr): Expr {
  const [a, surd, other] = termsOf(e);
  if (a.kind !== "num" || !surd || other || !isConstant(e)) return sqrt(e);
  const gap = simplify(sub(pow(a, 2), pow(surd, 2)));
  if (evaluate(gap) < 0 || sqrt(gap).kind !== "num") return sqrt(e);
  return add(sqrt(div(add(a, sqrt(gap)), 2)), mul(Math.sign(evaluate(surd)), sqrt(div(sub(a, sqrt(gap)), 2))));
}

/** Both square roots, with the squares taken out of them. */
function squareRoots(e: Expr, ring: Ring): Expr[] {
  if (e === ZERO) return [ZERO];
  if (evaluate(e) < 0) return [];
  const [top, bottom] = ring.fractionOf(e);
  const [outside, inside] = ring.squareIn(ring.times(top, bottom)).map((p) => ring.expressionOf(p));
  if (evaluate(inside) < 0) return [];
  const scale = squarePart(inside);
  const root = div(mul(outside, scale, denested(div(inside, pow(scale, 2)))), ring.expressionOf(bottom));
  return [root, neg(root)];
}

/** The largest whole number whose square divides every term. */
function squarePart(e: Expr): Expr {
  const common = termsOf(e)
    .map(coefficientOf)
    .reduce((a, b) => a.gcd(b));
  return num(coefficientOf(sqrt(num(common))));
}

/** Cardano's root of y^3 + p y + q, where its cube roots are those of rationals. */
function cardano(p: Expr, q: Expr): Expr[] | undefined {
  const discriminant = add(div(pow(q, 2), 4), div(pow(p, 3), 27));
  if (q.kind !== "num" || discriminant.kind !== "num" || evaluate(discriminant) <= 0) return undefined;
  const cubes = [1, -1].map((sign) => sub(mul(sign, sqrt(discriminant)), div(q, 2)));
  const root = (cube: Expr) => (evaluate(cube) < 0 ? neg(pow(neg(cube), num(1, 3))) : pow(cube, num(1, 3)));
  return cubes[0].kind === "num" ? [sum(cubes.map(root))] : undefined;
}

/** Undefined where radicals would be longer than the polynomial. The coefficients start with the lowest. */
export function closedRoots(c: readonly Expr[], ring: Ring): Expr[] | undefined {
  const n = c.length - 1;
  const centre = simplify(neg(div(c[n - 1], mul(n, c[n]))));
  if (n === 1 || n > 4) return n === 1 ? [centre] : undefined;
  const shifted = sum(range(0, n).map((k) => mul(div(c[k], c[n]), pow(add(Y, centre), k))));
  const depressed = coefficientsIn(shifted, Y) ?? [];
  const squares = depressed.every((a, k) => k % 2 === 0 || a === ZERO) && depressed.filter((_, k) => k % 2 === 0);
  const roots = squares
    ? closedRoots(squares, ring)?.flatMap((square) => squareRoots(square, ring))
    : n === 3 && cardano(depressed[1], depressed[0]);
  return roots ? roots.map((root) => simplify(add(centre, root))) : undefined;
}

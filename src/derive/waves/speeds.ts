/** The wave speeds of u_t + A u_x = 0, which are the eigenvalues of A, in closed form. */

import { isJet } from "../../model/jets.ts";
import { InputError } from "../../numerics/errors.ts";
import { cached } from "../../symbolic/cache.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { collect } from "../../symbolic/expand.ts";
import {
  add,
  baseOf,
  call,
  childrenOf,
  coefficientOf,
  decimal,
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
  PI,
  pow,
  product,
  sqrt,
  sub,
  sum,
  ZERO,
} from "../../symbolic/expr.ts";
import { determinant, type Matrix, matrixProduct } from "../../symbolic/linear.ts";
import { valueAndSlope } from "../../symbolic/polynomial.ts";
import { areEqual, content, isZero, simplify } from "../../symbolic/simplify.ts";
import { dependsOn, isConstant, memoized } from "../../symbolic/traverse.ts";

/** The speeds centre - spread and centre + spread, or the one speed `centre` if the spread is 0. A spread may have either sign. */
export interface Fan {
  centre: Expr;
  spread: Expr;
}

interface WaveSpeeds {
  /** Undefined if the eigenvalues have no closed form. The three figures below are then bounds on them. */
  fans?: readonly Fan[];
  slowest: Expr;
  fastest: Expr;
  /** The largest modulus. */
  radius: Expr;
}

export const larger = (a: Expr, b: Expr): Expr =>
  a.kind === "num" && b.kind === "num" ? (a.value.gt(b.value) ? a : b) : call("if", call(">", a, b), a, b);
const smaller = (a: Expr, b: Expr): Expr =>
  a.kind === "num" && b.kind === "num" ? (a.value.lt(b.value) ? a : b) : call("if", call("<", a, b), a, b);
export const speedsOf = ({ centre, spread }: Fan): Expr[] =>
  spread === ZERO ? [centre] : [sub(centre, spread), add(centre, spread)];

/** The modulus, taken only of those factors that are no roots. */
function modulus(e: Expr): Expr {
  const roots = product(factorsOf(e).filter((factor) => !isInteger(exponentOf(factor))));
  return mul(roots, call("abs", div(e, roots)));
}

/** The diagonal blocks of A in block triangular form, whose eigenvalues together are those of A. */
function blocksOf(A: Matrix): Matrix[] {
  const reaches = A.map((row, i) => row.map((entry, j) => i === j || entry !== ZERO));
  for (const k of A.keys()) for (const row of reaches) for (const j of A.keys()) row[j] ||= row[k] && reaches[k][j];
  const groups = A.map((_, i) => [...A.keys()].filter((j) => reaches[i][j] && reaches[j][i]));
  return groups.filter(([first], i) => first === i).map((group) => group.map((i) => group.map((j) => A[i][j])));
}

/** The coefficients of det(z - A), from z^0 upwards. */
function characteristicPolynomial(A: Matrix): Expr[] {
  const entries = A.map((row, i) => row.map((entry, j) => (i === j ? [neg(entry), ONE] : [neg(entry)])));
  return determinant<Expr[]>(entries, {
    one: [ONE],
    isZero: (p) => p.every((coefficient) => coefficient === ZERO),
    combine: (terms) =>
      Array.from({ length: A.length + 1 }, (_, n) =>
        simplify(sum(terms.flatMap(([sign, a, b]) => a.map((item, k) => mul(sign, item, b[n - k] ?? 0))))),
      ),
  });
}

/** Horner's division by z - root: the remainder, and then the quotient. */
function divided(p: readonly Expr[], root: Expr): Expr[] {
  const result = [...p];
  for (let n = p.length - 2; n >= 0; n--) result[n] = simplify(add(p[n], mul(root, result[n + 1])));
  return result;
}

/** The coefficients of p(centre + z). */
function shiftedTo(p: readonly Expr[], centre: Expr): Expr[] {
  const [value, ...quotient] = divided(p, centre);
  return quotient.length ? [value, ...shiftedTo(quotient, centre)] : [value];
}

const meanRoot = (p: readonly Expr[]): Expr => simplify(div(p[p.length - 2], 1 - p.length));

/** The sums in an expression, such as a pressure. */
const sumsIn = memoized<Expr[]>((e, recurse) => [
  ...new Set([...(e.kind === "sum" ? [e] : []), ...childrenOf(e).flatMap(recurse)]),
]);

/** A square root of e, with squares taken out. It is written in one of `sums` if it can be, which a solver then shares. */
function rootOf(e: Expr, sums: readonly Expr[] = []): Expr {
  const simple = simplify(e);
  if (
    isConstant(simple)
      ? evaluate(simple) < 0
      : simple.kind !== "sum" && looksNegative(simple) && factorsOf(simple).every(isSquare)
  ) {
    throw new InputError(
      "the first derivatives of this system have complex wave speeds, so it is not hyperbolic.",
      "Check the signs of the equations.",
    );
  }
  const terms = collect(simple, isJet).size;
  for (const part of terms > 1 ? sums.filter((each) => collect(each, isJet).size === terms) : []) {
    const [[monomial, coefficient]] = collect(part, isJet);
    for (const [other, weight] of collect(simple, isJet)) {
      const ratio = mul(simplify(div(weight, coefficient)), div(other, monomial));
      if (areEqual(mul(ratio, part), simple)) return sqrt(mul(ratio, part));
    }
  }
  const squares = factorsOf(simple.kind === "sum" ? content([simple]) : simple).filter(isSquare);
  const outside = product(squares.map((square) => pow(baseOf(square), div(exponentOf(square), 2))));
  return mul(outside, sqrt(simplify(div(simple, product(squares)))));
}

const isSquare = (factor: Expr): boolean =>
  isInteger(exponentOf(factor)) && coefficientOf(exponentOf(factor)).n % 2n === 0n;

/** Viète's three real roots of z^3 + pz + q. */
function cubicRoots([q, p]: readonly Expr[]): Expr[] {
  const hasDouble = p !== ZERO && isZero(add(mul(4, pow(p, 3)), mul(27, pow(q, 2))));
  if (hasDouble) return [num(3), num(-3, 2)].map((share) => simplify(div(mul(share, q), p)));
  const size = rootOf(div(p, -3));
  const cosine = larger(num(-1), smaller(ONE, div(q, mul(-2, pow(size, 3)))));
  return [0, 1, 2].map((k) => mul(2, size, call("cos", div(sub(call("acos", cosine), mul(2 * k, PI)), 3))));
}

const single = (centre: Expr): Fan => ({ centre, spread: ZERO });

/** A fraction near the largest root, if the coefficients are numbers. Newton's method falls to that root from above. */
function nearLargestRoot(p: readonly Expr[]): Expr[] {
  if (!p.every((coefficient) => coefficient.kind === "num")) return [];
  const numbers = p.map((coefficient) => evaluate(coefficient));
  let z = 1 + Math.max(...numbers.map(Math.abs));
  for (let step = z; step > 1e-9; z -= step) {
    const [value, slope] = valueAndSlope(numbers, z);
    step = Math.max(value / slope, 0) || 0;
  }
  return Number.isFinite(z) ? [num(decimal(z).value.simplify(1e-4))] : [];
}

/** The roots of a monic polynomial whose roots are real. Some may be among `guesses`. */
function rootsOf(p: readonly Expr[], guesses: readonly Expr[], sums: readonly Expr[]): Fan[] | undefined {
  const centre = meanRoot(p);
  if (p.length === 2) return [single(centre)];
  for (const guess of [centre, ZERO, ...guesses, ...(p.length > 3 ? nearLargestRoot(p) : [])]) {
    const [value, ...quotient] = divided(p, guess);
    const others = isZero(value) && rootsOf(quotient, guesses, sums);
    if (others) return [single(guess), ...others];
  }
  const centred = shiftedTo(p, centre);
  if (p.length === 3) return [{ centre, spread: rootOf(neg(centred[0]), sums) }];
  if (p.length === 4) return cubicRoots(centred).map((root) => single(add(centre, root)));
  // Waves that pair off about their mean leave a polynomial in z^2.
  if (!centred.every((coefficient, n) => n % 2 === 0 || isZero(coefficient))) return undefined;
  const squares = rootsOf(
    centred.filter((_, n) => n % 2 === 0),
    [],
    sums,
  );
  return squares?.flatMap(speedsOf).map((square) => ({ centre, spread: sqrt(larger(square, ZERO)) }));
}

/** Real eigenvalues lie within sqrt(n - 1) standard deviations of their mean (Laguerre, 1880; Samuelson, 1968). */
function enclosure(A: Matrix): Fan {
  const n = A.length;
  const centre = div(sum(A.map((row, i) => row[i])), n);
  const squares = sum(matrixProduct(A, A).map((row, i) => row[i]));
  return { centre, spread: sqrt(mul(n - 1, sub(div(squares, n), pow(centre, 2)))) };
}

function fansOf(block: Matrix, sums: readonly Expr[]): Fan[] | undefined {
  if (block.length === 1) return [single(block[0][0])];
  const diagonal = block.map((row, i) => simplify(row[i]));
  return rootsOf(characteristicPolynomial(block), diagonal, sums);
}

export const waveSpeeds: (A: Matrix) => WaveSpeeds = cached((A) => {
  const sums = A.flat()
    .flatMap(sumsIn)
    .filter((part) => dependsOn(part, isJet));
  const blocks = blocksOf(A).map((block) => ({ block, fans: fansOf(block, sums) }));
  const all = blocks.flatMap(({ block, fans }) => fans ?? [enclosure(block)]);
  const same = (a: Expr, b: Expr) => a === b || (a.kind !== "call" && b.kind !== "call" && areEqual(a, b));
  const fans = all.filter(
    (fan, i) => i === all.findIndex(({ centre, spread }) => same(centre, fan.centre) && spread === fan.spread),
  );
  // A wave at the centre of a fan is never the slowest or the fastest.
  const outer = fans
    .filter((fan) => fan.spread !== ZERO || !fans.some((other) => other !== fan && same(other.centre, fan.centre)))
    .map(({ centre, spread }) => ({ centre, spread: modulus(spread) }));
  return {
    fans: blocks.every((block) => block.fans) ? fans : undefined,
    slowest: outer.map(({ centre, spread }) => sub(centre, spread)).reduce(smaller),
    fastest: outer.map(({ centre, spread }) => add(centre, spread)).reduce(larger),
    radius: outer.map(({ centre, spread }) => add(call("abs", centre), spread)).reduce(larger),
  };
});

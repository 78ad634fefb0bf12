/** |A|, the matrix with the eigenvectors of A and the moduli of its eigenvalues. */

import { InputError } from "../../numerics/errors.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { add, call, div, type Expr, mul, neg, sub, ZERO } from "../../symbolic/expr.ts";
import { type Matrix, mapMatrix, matrixProduct } from "../../symbolic/linear.ts";
import { simplify } from "../../symbolic/simplify.ts";
import { isConstant } from "../../symbolic/traverse.ts";
import { speedsOf, waveSpeeds } from "./speeds.ts";

export const isDiagonal = (A: Matrix): boolean =>
  A.every((row, i) => row.every((entry, j) => i === j || entry === ZERO));

const abs = (e: Expr) => (isConstant(e) ? mul(Math.sign(evaluate(e)), e) : call("abs", e));

/** A quotient whose top vanishes wherever its bottom does. It is 0 there. */
const guarded = (top: Expr, bottom: Expr): Expr => {
  if (top === ZERO || bottom === ZERO) return ZERO;
  return isConstant(bottom) ? simplify(div(top, bottom)) : call("if", call(">", abs(bottom), 0), div(top, bottom), 0);
};

/** The divided difference of the modulus. On two speeds it is written so that nothing cancels when they are close. */
function dividedDifference(speeds: readonly Expr[]): Expr {
  const [first, last] = [speeds[0], speeds[speeds.length - 1]];
  if (speeds.length === 1) return abs(first);
  if (speeds.length === 2) return guarded(add(first, last), add(abs(first), abs(last)));
  return guarded(sub(dividedDifference(speeds.slice(1)), dividedDifference(speeds.slice(0, -1))), sub(last, first));
}

/** Newton's interpolation of the modulus at the speeds. Unlike eigenvectors, it stays finite where two speeds meet. */
export function matrixModulus(A: Matrix): Matrix {
  if (isDiagonal(A)) return A.map((row) => row.map(abs));
  const speeds = waveSpeeds(A).fans?.flatMap(speedsOf);
  if (!speeds)
    throw new InputError(
      "the wave speeds have no closed form, so the system cannot be split by their signs.",
      "Add `conservative: true` to the stencil, which needs only the largest speed.",
    );
  const plus = (M: Matrix, number: Expr) => mapMatrix(M, (entry, i, j) => (i === j ? add(entry, number) : entry));
  return speeds.reduceRight<Matrix>(
    (inner, speed, k) => plus(matrixProduct(plus(A, neg(speed)), inner), dividedDifference(speeds.slice(0, k + 1))),
    mapMatrix(A, () => ZERO),
  );
}

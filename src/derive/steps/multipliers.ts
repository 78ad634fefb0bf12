/** Functions of the stiff part where it couples fields, and so is a matrix for each mode. */
import { call, dot, type Expr, isInteger, looksNegative, num, ONE, type Sym, sum, ZERO } from "../../symbolic/expr.ts";
import type { Matrix } from "../../symbolic/linear.ts";
import { contains, memoized } from "../../symbolic/traverse.ts";

/** A function that is not supported for a matrix. The terms that couple fields then go with the nonlinear ones. */
export class NeedsDiagonal extends Error {}

/** For each field, all those that are joined to it, directly or not. */
function blocksOf(matrix: Matrix): number[][] {
  return matrix.map((_, first) => {
    const found = new Set([first]);
    for (const i of found)
      for (const j of matrix.keys()) if (matrix[i][j] !== ZERO || matrix[j][i] !== ZERO) found.add(j);
    return [...found].sort((a, b) => a - b);
  });
}

/** Gives the entries of polynomials, exponentials and phi functions of `matrix`, for which `symbol` stands. */
export function matrixFunctions(symbol: Sym, matrix: Matrix): (e: Expr) => Matrix {
  const blocks = blocksOf(matrix);
  const each = (entry: (i: number, j: number) => Expr) => matrix.map((row, i) => row.map((_, j) => entry(i, j)));
  const scalar = (value: Expr) => each((i, j) => (i === j ? value : ZERO));
  const times = (a: Matrix, b: Matrix) =>
    each((i, j) =>
      dot(
        a[i],
        b.map((row) => row[j]),
      ),
    );
  const phi = (k: Expr, a: Matrix) =>
    each((i, j) => {
      const block = blocks[i];
      if (!block.includes(j)) return ZERO;
      if (block.length === 1) return call("phi", k, a[i][i]);
      const index = block.length * block.indexOf(i) + block.indexOf(j);
      return call("phi", k, index, ...block.flatMap((p) => block.map((q) => a[p][q])));
    });
  return memoized<Matrix>((e, recurse) => {
    if (e === symbol) return matrix;
    if (!contains(e, symbol)) return scalar(e);
    if (e.kind === "sum") return each((i, j) => sum(e.terms.map((term) => recurse(term)[i][j])));
    if (e.kind === "product") return e.factors.map((f) => recurse(f)).reduce(times, scalar(num(e.coefficient)));
    if (e.kind === "power" && isInteger(e.exponent) && !looksNegative(e.exponent))
      return Array<Matrix>(e.exponent.value.valueOf()).fill(recurse(e.base)).reduce(times, scalar(ONE));
    if (e.kind === "call" && e.name === "exp") return phi(ZERO, recurse(e.args[0]));
    if (e.kind === "call" && e.name === "phi") return phi(e.args[0], recurse(e.args[1]));
    throw new NeedsDiagonal();
  });
}

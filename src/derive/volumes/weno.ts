/** The polynomials, smoothness indicators and linear weights of a WENO reconstruction, derived for cells of any widths. */
import {
  add,
  coefficientOf,
  div,
  dot,
  type Expr,
  factorial,
  mul,
  num,
  ONE,
  pow,
  sub,
  sum,
  ZERO,
} from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { content } from "../../symbolic/simplify.ts";
import { lagrangeWeights } from "../space/stencil.ts";

/** The place of the face that lies a half number of cells from the centre of cell 0. */
export type Edges = (offset: number) => Expr;

/**
 * The weights on the averages of `count` cells from `first` on, for a derivative at x of the polynomial that has those
 * averages. That polynomial is the slope of the one through the running integral.
 */
export function weightsOnCells(edges: Edges, first: number, count: number, x: Expr, derivative = 0): Expr[] {
  const faces = range(first, first + count).map((k) => edges(k - 0.5));
  const ofIntegral = lagrangeWeights(faces, x, derivative + 1);
  return range(0, count - 1).map((k) => mul(sub(faces[k + 1], faces[k]), sum(ofIntegral.slice(k + 1))));
}

/** The shares in which the stencils of `size` cells, from the leftmost on, make up the one of all their cells at x. */
export function linearWeights(edges: Edges, size: number, x: Expr): Expr[] {
  const wanted = weightsOnCells(edges, 1 - size, 2 * size - 1, x);
  const stencils = range(1 - size, 0).map((first) => weightsOnCells(edges, first, size, x));
  const shares: Expr[] = [];
  for (const [k, [leading]] of stencils.entries())
    shares.push(
      div(sub(wanted[k], sum(shares.map((share, earlier) => mul(share, stencils[earlier][k - earlier])))), leading),
    );
  return shares;
}

/** The integral over a unit cell of the products of all derivatives of s^m and s^n, from the first on. */
function roughness(m: number, n: number): Expr {
  if ((m + n) % 2) return ZERO;
  return sum(
    range(1, Math.min(m, n)).map((l) => {
      const power = m + n - 2 * l;
      return div(mul(factorial(m), factorial(n)), mul(factorial(m - l), factorial(n - l), power + 1, pow(2, power)));
    }),
  );
}

/**
 * The smoothness indicator of Jiang and Shu for the polynomial on `values` from cell `first` on: the squares of its
 * derivatives, integrated over cell 0. Completing the squares leaves one for each degree.
 */
export function smoothness(edges: Edges, first: number, values: readonly Expr[]): Expr {
  const [from, to] = [edges(-0.5), edges(0.5)];
  const degrees = range(1, values.length - 1);
  const coefficients = degrees.map((m) =>
    dot(
      weightsOnCells(edges, first, values.length, div(add(from, to), 2), m).map((weight) =>
        div(mul(weight, pow(sub(to, from), m)), factorial(m)),
      ),
      values,
    ),
  );
  let form = degrees.map((m) => degrees.map((n) => roughness(m, n)));
  return sum(
    degrees.map((_, k) => {
      const pivot = form[k];
      form = form.map((row) => row.map((entry, j) => sub(entry, div(mul(row[k], pivot[j]), pivot[k]))));
      const base = dot(
        pivot.map((entry) => div(entry, pivot[k])),
        coefficients,
      );
      const scale = from.kind === "num" ? num(coefficientOf(content([base]))) : ONE;
      return mul(pivot[k], pow(scale, 2), pow(div(base, scale), 2));
    }),
  );
}

/** Integrals of data in numbers, for the analysis. */

import { COORDINATES } from "../../model/jets.ts";
import { isNonlocal, scalarOf } from "../../model/scalars.ts";
import { gaussLegendre } from "../../numerics/mesh/quadrature.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { evaluate, type Values } from "../../symbolic/evaluate.ts";
import type { Expr, Sym } from "../../symbolic/expr.ts";

/** The Gauss points along an axis, by the number of dimensions. */
const POINTS = [96, 32, 12];

/** `values`, and beside them the integrals over a box that hold no field. With `exactly`, one is NaN unless two rules agree on it. */
export function withIntegrals(values: Values, box: readonly (readonly number[])[], exactly = false): Values {
  const known = new Map<Sym, number>();
  const integrate = (of: Expr, count: number): number => {
    const rule = gaussLegendre(count);
    const from = (point: readonly number[]): number => {
      if (point.length === box.length) return evaluate(of, (each) => point[COORDINATES.indexOf(each)] ?? lookup(each));
      const [left, right] = box[point.length];
      const terms = rule.map(({ node, weight }) => weight * from([...point, left + node * (right - left)]));
      return (right - left) * terms.reduce((a, b) => a + b);
    };
    return from([]);
  };
  const lookup = (symbol: Sym): number => {
    if (!isNonlocal(symbol)) return values(symbol);
    return entryOf(known, symbol, () => {
      const [{ of }, count] = [scalarOf(symbol), POINTS[box.length - 1]];
      const value = integrate(of, count);
      const isSure = !exactly || Math.abs(value - integrate(of, count - 1)) <= 1e-9 * Math.abs(value);
      return isSure ? value : Number.NaN;
    });
  };
  return lookup;
}

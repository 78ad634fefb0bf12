/** The formulas of a problem that a rewrite must reach: its equations, its conditions and its initial values. */

import type { Expr } from "../../symbolic/expr.ts";
import { atEnds, mapResiduals } from "./sides.ts";
import type { Problem } from "./stated.ts";

export const formulasOf = ({ equations, boundary, initial }: Problem): Expr[] => [
  ...[...equations, ...atEnds(boundary)].map(({ residual }) => residual),
  ...initial.values(),
];

/** Maps the equations in each of their forms, the conditions and the initial values. `equation` is the index of the one at hand. */
export function mapFormulas(problem: Problem, map: (e: Expr, equation?: number) => Expr): Problem {
  const { equations, boundary, initial, parts } = problem;
  return {
    ...problem,
    equations: equations.map(({ residual, balance, ...rest }, i) => ({
      ...rest,
      residual: map(residual, i),
      balance: balance && { quantity: map(balance.quantity, i), rate: map(balance.rate, i) },
    })),
    fluxForm() {
      const { written, divergences } = problem.fluxForm();
      return {
        written: written.map((e, i) => map(e, i)),
        divergences: new Map([...divergences].map(([symbol, each]) => [symbol, { ...each, flux: map(each.flux) }])),
      };
    },
    boundary: mapResiduals(boundary, map),
    initial: new Map([...initial].map(([name, value]) => [name, map(value)])),
    parts: parts && { ...parts, marked: mapFormulas(parts.marked, map) },
  };
}

/**
 * The combinations of first derivatives that a staggered grid keeps, such as the divergence of a field that a curl drives.
 * Differences along two axes commute, so what cancels in the equations cancels on the grid, if each is taken across one cell.
 */

import type { LocalProgram } from "../../derive/program/program.ts";
import { firstOrderForm } from "../../derive/rewrite/first-order.ts";
import { isStaggered } from "../../derive/staggered/staggered.ts";
import { AXES, fieldSymbol, isJet, jetOf, ordersOf, rankOf, totalDerivative } from "../../model/jets.ts";
import { collect, expand } from "../../symbolic/expand.ts";
import { div, type Expr, mul, sub, termsOf, ZERO } from "../../symbolic/expr.ts";
import { dependsOn } from "../../symbolic/traverse.ts";
import { concise } from "../algebra/concise.ts";

/** A sentence for each. */
export function keptDerivatives({ form, problem, scheme, space }: LocalProgram): string[] {
  if (!isStaggered(form) || space.knots || !(scheme.time.tableau || scheme.time.staggered)) return [];
  const axes = AXES.slice(0, problem.domain.length);
  const placeOf = (field: string, axis = -1) => {
    const { at = [] } = form.fields.find(({ name }) => name === field) ?? {};
    return String(axes.map((_, k) => Boolean(at[k]) !== (k === axis)));
  };
  const isAcrossCells = (field: string, rate: Expr) =>
    [...collect(rate, isJet)].every(([monomial, weight]) => {
      const jet = jetOf(monomial);
      const isFixed = !dependsOn(weight, ({ scope }) => scope !== "problem" && scope !== "constant");
      return jet && isFixed && rankOf(jet) === 1 && placeOf(jet.field, ordersOf(jet).indexOf(1)) === placeOf(field);
    });
  const rows = firstOrderForm(problem).laws.flatMap((law) =>
    law.kind === "evolution" && law.quantity === fieldSymbol(law.field) && isAcrossCells(law.field, law.rate)
      ? axes.map((axis) => [law.quantity, law.rate].map((e) => expand(totalDerivative(e, axis))))
      : [],
  );
  // Elimination among the rates leaves the combinations that have none.
  const weightOf = (rate: Expr, jet: Expr) => collect(rate, isJet).get(jet) ?? ZERO;
  const kept = rows.flatMap((_, k) => {
    const [quantity, rate] = rows[k];
    const [pivot] = collect(rate, isJet).keys();
    if (!pivot) return quantity;
    for (let l = k + 1; l < rows.length; l++) {
      const share = div(weightOf(rows[l][1], pivot), weightOf(rate, pivot));
      rows[l] = rows[l].map((e, side) => expand(sub(e, mul(share, rows[k][side]))));
    }
    return [];
  });
  return kept.map((quantity) => {
    const isDivergence = termsOf(quantity).length === axes.length && termsOf(quantity).every((term) => jetOf(term));
    return `The discrete ${isDivergence ? "divergence" : "form of"} ${concise(quantity)} is kept, away from the sides.`;
  });
}

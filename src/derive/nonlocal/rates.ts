/** Time derivatives that stand where no time rule looks for them: in an integral, at a point, or in a condition. */

import { type Jet, jetName, jetSymbol, jetsIn, mapJets, spaceDerivative, totalDerivative } from "../../model/jets.ts";
import { type Problem, residualsOf } from "../../model/problem/problem.ts";
import { isNonlocal, throughNonlocal } from "../../model/scalars.ts";
import { InputError } from "../../numerics/errors.ts";
import { linearIn } from "../../symbolic/expand.ts";
import { div, type Expr, neg, ZERO } from "../../symbolic/expr.ts";
import { mapSymbols } from "../../symbolic/traverse.ts";
import { type Form, throughLaws, withVelocities } from "../rewrite/form.ts";

export class Rates {
  private readonly residuals: readonly Expr[];

  constructor(problem: Problem) {
    this.residuals = residualsOf(problem);
  }

  /** The highest time derivative that the equations take of a field. */
  orderOf(field: string): number {
    return Math.max(0, ...jetsIn(...this.residuals).map((jet) => (jet.field === field ? jet.t : 0)));
  }

  /** Whether a jet is a time derivative that no unknown of a solver holds. */
  readonly isRate = (jet: Jet): boolean => jet.t >= Math.max(1, this.orderOf(jet.field));

  /** The equations' value for a field's highest time derivative, if they give it outright. */
  of(field: string): Expr | undefined {
    const lead = jetSymbol({ field, x: 0, t: this.orderOf(field) });
    for (const residual of this.orderOf(field) ? this.residuals : []) {
      const form = linearIn(residual, lead);
      if (form && form.slope !== ZERO && !jetsIn(form.slope, form.rest).some(this.isRate))
        return neg(div(form.rest, form.slope));
    }
    return undefined;
  }

  /** Puts the equations in the place of each rate. `pending` are the fields whose rates led here. */
  replaced(e: Expr, pending: readonly string[] = []): Expr {
    return throughNonlocal(e, (each) =>
      mapJets(each, (jet) => {
        if (!this.isRate(jet)) return undefined;
        const rate = this.of(jet.field);
        if (!rate || pending.includes(jet.field))
          throw new InputError(
            `${jetName(jet)} stands in a condition, an integral or a value at a point, and ${rate ? "its own equation needs that" : "no equation gives it outright"}.`,
            `Solve the equations for ${jetName({ field: jet.field, x: 0, t: jet.t })}, or write this without it.`,
          );
        const later = totalDerivative(spaceDerivative(rate, jet), "t", jet.t - this.orderOf(jet.field));
        return this.replaced(later, [...pending, jet.field]);
      }),
    );
  }
}

/** A condition that a closure has differentiated in t, with the laws in the place of the time derivatives in its nonlocal terms. */
export const withRatesPutIn = (e: Expr, form: Pick<Form, "fields" | "laws">): Expr =>
  mapSymbols(e, (symbol) =>
    isNonlocal(symbol) ? throughLaws(form.laws, withVelocities(form, symbol), "Use another closure.") : undefined,
  );

/** Time derivatives that stand where no time rule looks for them: in a probe, an integral, a value at a point or a condition. */

import { InputError } from "../../numerics/errors.ts";
import { zeroIn } from "../../symbolic/expand.ts";
import type { Expr } from "../../symbolic/expr.ts";
import type { Jet } from "../jets.ts";
import { fieldSymbol, jetName, jetsIn, mapJets, spaceDerivative, totalDerivative, withOrders } from "../jets.ts";
import { throughNonlocal } from "../scalars.ts";

export class Rates {
  /** `residuals` are those of the problem's equations. */
  constructor(private readonly residuals: readonly Expr[]) {}

  /** Whether a jet is a time derivative that no unknown of a solver holds. */
  readonly isRate = (jet: Jet): boolean => jet.t >= Math.max(1, this.orderOf(jet.field));

  /** Puts the equations in the place of each rate. `pending` are the rates that led here. */
  replaced(e: Expr, pending: readonly string[] = []): Expr {
    return throughNonlocal(e, (each) =>
      mapJets(each, (jet) => {
        if (!this.isRate(jet)) return undefined;
        const [name, rate] = [jetName(withOrders(jet, [])), this.solvedFor(jet.field)];
        if (!rate || pending.includes(name))
          throw new InputError(
            `this needs ${jetName(jet)}, and ${rate ? "its own equation needs that" : "no equation gives it outright"}.`,
            `Solve the equations for ${name}, or write this without it.`,
          );
        const derivative = totalDerivative(spaceDerivative(rate, jet), "t", jet.t - this.orderOf(jet.field));
        return this.replaced(derivative, [...pending, name]);
      }),
    );
  }

  /** The highest time derivative that the equations take of a field. */
  private orderOf(field: string): number {
    return Math.max(0, ...jetsIn(...this.residuals).map((jet) => (jet.field === field ? jet.t : 0)));
  }

  /** The equations' value for a field's highest time derivative. One that holds no other rate is preferred. */
  private solvedFor(field: string): Expr | undefined {
    const t = this.orderOf(field);
    const values = t ? this.residuals.flatMap((residual) => zeroIn(residual, fieldSymbol(field, 0, t)) ?? []) : [];
    return values.find((value) => !jetsIn(value).some(this.isRate)) ?? values[0];
  }
}

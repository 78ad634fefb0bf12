/** In place of a time rule: one stage that is never solved, but whose rows are read as the semi-discrete system. */

import { DT, hasJets, T } from "../../model/jets.ts";
import { InputError } from "../../numerics/errors.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { call, type Expr, mul, sub, ZERO } from "../../symbolic/expr.ts";
import { contains } from "../../symbolic/traverse.ts";
import { asBalance, atLevel, NEW, type StagePlan } from "./plan.ts";

function now(e: Expr): Expr {
  if (!contains(e, DT)) return atLevel(e, { ...NEW, time: ZERO });
  throw new InputError("the space of this scheme depends on dt.", "Take a scheme whose space does not.");
}

/**
 * The row of a constraint: G where dt is 0, and -G_t where it is 1. The second may need a derivative that the caller has not
 * given, so a branch keeps it from being evaluated unless it is asked for.
 */
const asConstraint = (residual: Expr): Expr =>
  sub(mul(call("if", call(">", DT, 0), 0, 1), residual), call("if", call(">", DT, 0), differentiate(residual, T), 0));

/**
 * Every law says that d/dt G(t, u) = F, where G = F = 0 for a constraint. Here dt only chooses what a row gives: with 0 it
 * is G, and with 1 it is F - G_t. With NaN, only the rows of constraints are numbers.
 */
export const TIMELESS: StagePlan = {
  kind: "solve",
  name: "the semi-discrete system",
  unknowns: [NEW],
  constrain: ({ residual }) => [asConstraint(now(residual))],
  advance({ quantity, rate }) {
    const force = now(sub(rate, differentiate(quantity, T)));
    if (!hasJets(quantity)) return [asBalance(asConstraint(force))];
    return [{ storage: mul(sub(1, DT), now(quantity)), flux: mul(DT, force) }];
  },
};

/** The derivatives in time at the start, by the rule of Cauchy and Kovalevskaya, from which start values are made. */

import {
  DT,
  fieldSymbol,
  type Jet,
  jetsIn,
  mapJets,
  ordersOf,
  SPACINGS,
  shiftInSpace,
  shiftOf,
  spaceDerivative,
  T,
  totalDerivative,
} from "../../../model/jets.ts";
import { throughNonlocal } from "../../../model/scalars.ts";
import { InputError } from "../../../numerics/errors.ts";
import { div, type Expr, pow, sub } from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import { remembered, substitute } from "../../../symbolic/traverse.ts";
import type { Assign } from "../../program/statements.ts";
import type { Evolution, Form } from "../../rewrite/form.ts";
import { interpolated } from "../formula/operators.ts";
import { atLevel, jetAt, OLD, valueAt } from "../plan.ts";

export interface Derivatives {
  /** A derivative of a field, in time and in space, at the level that the start-up sets out from. */
  at(jet: Jet): Expr;
  /** The time from that level to the new one. In it, and in the derivatives, T is the time of the new level. */
  elapsed: Expr;
  /** The statements that must come before these start values. */
  neededBy(values: readonly Expr[]): Assign[];
}

/** The law of a field, if it gives the field's time derivative outright. */
function explicitLaw(form: Form, field: string): Evolution {
  const law = form.laws.find((each) => each.field === field);
  if (law?.kind === "evolution" && law.quantity === fieldSymbol(field)) return law;
  throw new InputError(
    `the start values need ${field}_t outright, and the equations do not give it so.`,
    "Start with a one-step `formula`.",
  );
}

const orderInTime = ({ secondOrder }: Evolution) => (secondOrder ? 2 : 1);

/**
 * The derivatives from the equations as they are discrete in space, each held in an array. They serve a global basis, whose
 * initial values may be known only at the nodes.
 */
export function discreteDerivatives(form: Form): Derivatives {
  const laws = form.laws.map(({ field }) => explicitLaw(form, field));
  const order = orderInTime(laws[0]);
  const derivative = (k: number): Assign => ({
    kind: "assign",
    text: `time derivative ${k}`,
    values: new Map(
      laws.map(({ field, rate }) => [valueAt(field, OLD.name, k), atLevel(totalDerivative(rate, "t", k - order), OLD)]),
    ),
  });
  return {
    at: (jet) => jetAt(jet, OLD),
    elapsed: DT,
    neededBy: (values) => range(order, Math.max(0, ...jetsIn(...values).map(({ t }) => t))).map(derivative),
  };
}

/**
 * The derivatives as formulas in the data. They serve stencils, on which differences of differences would lose order at the
 * ends. Data that are not `smooth` are differenced all the same.
 */
export function symbolicDerivatives(form: Form, start: Expr, smooth: boolean): Derivatives {
  const inTime = remembered((field: string, order: number): Expr => {
    const unknown = form.fields.find(({ name }) => name === field);
    const fromLaw = (law: Evolution) =>
      throughNonlocal(totalDerivative(law.rate, "t", order - orderInTime(law)), (e) => mapJets(e, at));
    const value = [unknown?.initial, unknown?.velocity][order] ?? fromLaw(explicitLaw(form, field));
    return throughNonlocal(value, (e) => substitute(e, T, start));
  });
  const at = (jet: Jet): Expr => {
    const value = shiftInSpace(inTime(jet.field, jet.t), shiftOf(jet));
    if (smooth) return spaceDerivative(value, jet);
    return ordersOf(jet).reduce((e, order, axis) => {
      const reach = Math.ceil(order / 2);
      return div(interpolated(e, axis, -reach, reach, order), pow(SPACINGS[axis], order));
    }, value);
  };
  return { at, elapsed: sub(T, start), neededBy: () => [] };
}

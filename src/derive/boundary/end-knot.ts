/** What becomes of the equation at an end knot whose value is already prescribed. */

import { fieldSymbol, jetsIn, mapJets, rankOf, totalDerivative } from "../../model/jets.ts";
import { unlessRefused } from "../../symbolic/attempt.ts";
import { sub } from "../../symbolic/expr.ts";
import {
  constraint,
  type EndCondition,
  type Form,
  familyOf,
  hasHistory,
  isDirichlet,
  prescribedValue,
  velocityOf,
  withRatesPutIn,
} from "../rewrite/form.ts";
import type { Site } from "../space/sites.ts";
import { collocationRow, type EndEquation } from "./layout.ts";

export const dirichletOn = (conditions: readonly EndCondition[], field: string): EndCondition | undefined =>
  conditions.find((condition) => condition.field === field && isDirichlet(condition));

/**
 * The field whose equation binds the second derivative of this one at a prescribed knot. That is the field itself, unless
 * two fields drive each other, as the parts of a complex one do in i*u_t + u_xx = 0.
 */
export function drivenBy(form: Form, conditions: readonly EndCondition[], field: string): string {
  const evolving = form.laws.filter((law) => law.kind === "evolution");
  const driving = (name: string) =>
    evolving.filter(({ rate }) => jetsIn(rate).some((jet) => jet.field === name && jet.x >= 2)).map((law) => law.field);
  const [other, ...more] = driving(field);
  return other && !more.length && String(driving(other)) === field && dirichletOn(conditions, other) ? other : field;
}

/**
 * The row for the equation u_t = F at an end knot where u = g. Collocated as it stands, it makes the mass matrix singular,
 * for it is really the constraint F = g'(t), the "rate" row. `rule` says which of the two to write, and `driven` whose equation
 * to take. There is no row if the equation says nothing new.
 */
export function prescribedKnotRow(
  form: Form,
  conditions: readonly EndCondition[],
  field: string,
  site: Site,
  rule: "rate" | "collocate",
  driven = field,
): EndEquation | undefined {
  // For a second-order field, u_t = v holds there already, and the law of v is what binds the derivatives of u.
  if (form.fields.find(({ name }) => name === field)?.standsFor?.t) return undefined;
  const owner = velocityOf(form, field)?.name ?? driven;
  const law = form.laws.find((each) => each.field === owner);
  if (!law) return undefined;
  if (law.kind === "constraint" || jetsIn(law.quantity).some((jet) => rankOf(jet) || jet.field !== owner)) {
    return collocationRow(site, law);
  }
  if (!jetsIn(law.rate).some((jet) => jet.x && familyOf(form, jet.field) === familyOf(form, field))) return undefined;
  const condition = dirichletOn(conditions, owner);
  const value = condition && prescribedValue(condition);
  if (rule === "collocate" || !value) return collocationRow(site, law);
  if (jetsIn(law.rate).some((jet) => jet.t) || hasHistory(law)) return collocationRow(site, law);
  const stored = mapJets(law.quantity, () => value);
  // A value that is nonlocal takes its rate from the laws, if they give it.
  const growth = unlessRefused(() => withRatesPutIn(totalDerivative(stored, "t", law.secondOrder ? 2 : 1), form));
  if (!growth) return collocationRow(site, law);
  return {
    role: "rate",
    label: `the equation for ${owner}, with ${fieldSymbol(owner) === law.quantity ? `${owner}_t` : "its rate"} from the condition`,
    site,
    law: constraint(field, sub(law.rate, growth)),
  };
}

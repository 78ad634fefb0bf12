/** Order reduction in x: a new field stands for a derivative, so that a basis of low degree suffices. */
import { fieldSymbol, highestDerivative, jetsIn, mapJets, totalDerivative } from "../../model/jets.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { type Expr, sub, ZERO } from "../../symbolic/expr.ts";
import {
  constraint,
  type EndCondition,
  type Form,
  freshName,
  type Law,
  mapConditions,
  mapLaw,
  orderOf,
} from "./form.ts";

/** `smoothness` is the highest derivative that the basis has at a knot. */
export function reduceOrder(
  form: Form,
  rule: NonNullable<Scheme["rewrite"]>,
  smoothness: number,
  taken: readonly string[],
): Form {
  const limit = rule.highestDerivative;
  const parent = form.fields.find(({ name }) => orderOf(form, name) > limit);
  if (!parent) return form;
  const order = Math.min(orderOf(form, parent.name) - limit, limit);
  const name = freshName([...taken, ...form.fields.map((field) => field.name)]);
  const inNewField = (lowest: number) => (e: Expr) =>
    mapJets(e, (jet) => (jet.field === parent.name && jet.x >= lowest ? fieldSymbol(name, jet.x - order) : undefined));

  // The first condition of an end stays on the field if the basis can express it. Later ones go to the new field.
  const sharedOut = (conditions: readonly EndCondition[]) =>
    conditions.map((condition) => {
      const derivative = highestDerivative(jetsIn(condition.residual).filter((jet) => jet.field === parent.name));
      const first = conditions.find(({ field }) => field === parent.name) === condition;
      if (derivative < order || (first && derivative <= smoothness)) return condition;
      const field = condition.field === parent.name ? name : condition.field;
      return { ...condition, field, residual: inNewField(order)(condition.residual) };
    });

  const definition = sub(fieldSymbol(name), fieldSymbol(parent.name, order));
  const law: Law =
    rule.constraint === "averaged"
      ? { kind: "evolution", field: name, quantity: ZERO, rate: definition }
      : constraint(name, definition);
  const field = {
    name,
    initial: totalDerivative(parent.initial, "x", order),
    standsFor: { field: parent.name, x: order, t: 0 },
  };
  const reduced = {
    ...mapConditions(form, sharedOut),
    fields: [...form.fields, field],
    laws: [...form.laws.map((each) => mapLaw(each, inNewField(limit + 1))), law],
  };
  return reduceOrder(reduced, rule, smoothness, taken);
}

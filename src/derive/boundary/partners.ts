/**
 * Sides where one field has more conditions than its own equation takes and another has too few, as in an equation of
 * fourth order that is split in two. The equation that links the two fields then holds right up to the side.
 */
import { fieldSymbol, jetsIn, mapJets, ordersOf, spaceDerivative } from "../../model/jets.ts";
import { zeroIn } from "../../symbolic/expand.ts";
import { type Expr, ZERO } from "../../symbolic/expr.ts";
import { type EndCondition, type Form, type Law, mapConditions, velocityOf } from "../rewrite/form.ts";

/** The formula that a constraint gives for its field, if it can be solved for that field and holds no derivative of it. */
export function givenOutright({ field }: Law, residual: Expr): Expr | undefined {
  const value = zeroIn(residual, fieldSymbol(field));
  return value && !jetsIn(value).some((jet) => jet.field === field) ? value : undefined;
}

/**
 * The form in which each condition of a field that has too many names a `partner`, a linked field that has too few.
 * `equations` has the equation of each field that has one, before any differencing.
 */
export function withPartners(form: Form, equations: ReadonlyMap<string, Expr>): Form {
  const constraints = form.laws.filter(({ kind }) => kind === "constraint");
  const equationOf = (field: string) => equations.get(velocityOf(form, field)?.name ?? field) ?? ZERO;
  return mapConditions(form, (given, _, axis) => {
    const order = (field: string, within = [...equations.values()]) =>
      Math.max(0, ...jetsIn(...within).map((jet) => (jet.field === field ? ordersOf(jet)[axis] : 0)));
    const count = (all: readonly EndCondition[], field: string) => all.filter((each) => each.field === field).length;
    const lacking = form.fields.map(({ name }) => name).filter((name) => count(given, name) < order(name) >> 1);
    if (lacking.length === 0) return given;

    // A field that only names a derivative of another passes its conditions on to that one.
    const conditions = given.map((condition) => {
      const law = constraints.find(({ field }) => field === condition.field && !order(field));
      const value = law && givenOutright(law, equationOf(law.field));
      const source = value && jetsIn(value).find((jet) => ordersOf(jet)[axis]);
      if (!value || !source) return condition;
      const residual = mapJets(condition.residual, (jet) =>
        jet.field === law.field ? spaceDerivative(value, jet) : undefined,
      );
      return { ...condition, field: source.field, residual };
    });
    const partners = new Map<string, string | undefined>();
    for (const { name } of form.fields) {
      if (count(conditions, name) <= Math.max(1, (order(name) + 1) >> 1) || !order(name)) continue;
      const isLinked = (other: string) =>
        constraints.some(({ field }) => field === name)
          ? jetsIn(equationOf(name)).some(({ field }) => field === other)
          : order(name, [equationOf(other)]) > 0;
      const taken = [name, ...partners.values()];
      partners.set(
        name,
        lacking.find((other) => !taken.includes(other) && isLinked(other)),
      );
    }
    return conditions.map((condition) => ({ ...condition, partner: partners.get(condition.field) }));
  });
}

/**
 * For a field that is a partner at a side: the `shared` conditions of the other field, which stand in for those that it lacks,
 * and the `law` that links the two. If that is the other field's constraint, it `replaces` the partner's equation there.
 */
export function linkOf(form: Form, conditions: readonly EndCondition[], partner: string) {
  const shared = conditions.filter((each) => each.partner === partner);
  const lawOf = (name: string) => form.laws.find(({ field }) => field === name);
  const ofOther = shared.length ? lawOf(shared[0].field) : undefined;
  const law = ofOther?.kind === "constraint" ? ofOther : ofOther && lawOf(partner);
  return law && { shared, law, replaces: law === ofOther };
}

/** For closures in which a condition displaces a row. Those of a linking constraint must stay, so the partner's give way. */
export const onPartners = (form: Form): Form =>
  mapConditions(form, (conditions) =>
    conditions.map((each) =>
      each.partner && linkOf(form, conditions, each.partner)?.replaces ? { ...each, field: each.partner } : each,
    ),
  );

/** A form that keeps the second order in time. */
import { fieldSymbol, jetSymbol, jetsIn, mapJets } from "../../model/jets.ts";
import { throughNonlocal } from "../../model/scalars.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Expr } from "../../symbolic/expr.ts";
import { conditionsOf, type Evolution, type Form, type Law, mapConditions, mapLaw, velocityOf } from "./form.ts";

/** Undoes the reduction in time, for a formula in u_tt. Undefined unless every evolving field has u_tt = rate. */
export function secondOrderForm(form: Form): Form | undefined {
  const restore = (e: Expr) =>
    throughNonlocal(e, (each) =>
      mapJets(each, (jet) => {
        const parent = form.fields.find(({ name }) => name === jet.field)?.standsFor;
        return parent?.t ? jetSymbol({ ...jet, field: parent.field, t: 1 }) : undefined;
      }),
    );
  const fields = form.fields.filter(({ standsFor }) => !standsFor?.t);
  const laws = fields.flatMap(({ name }): Law[] => {
    const owner = velocityOf(form, name)?.name;
    const law = form.laws.find(({ field }) => field === (owner ?? name));
    if (law?.kind === "constraint") return owner ? [] : [mapLaw(law, restore)];
    if (!owner || law?.quantity !== fieldSymbol(owner)) return [];
    return [{ ...(mapLaw(law, restore) as Evolution), field: name, quantity: fieldSymbol(name), secondOrder: true }];
  });
  if (laws.length < fields.length) return undefined;
  const kept = mapConditions(form, (conditions) => conditions.filter(({ implied }) => !implied));
  const stated = [...laws.filter((law) => law.kind === "constraint"), ...conditionsOf(kept)];
  if (stated.some(({ residual }) => jetsIn(restore(residual)).some(({ t }) => t))) {
    throw new InputError(
      "a condition or a constraint has a velocity, which a formula in u_tt does not carry.",
      "Use a Runge-Kutta scheme.",
    );
  }
  return {
    ...kept,
    laws,
    fields: fields.map((field) => ({ ...field, velocity: velocityOf(form, field.name)?.initial })),
  };
}

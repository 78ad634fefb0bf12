/** A conservation law in its conserved quantities, where the problem wrote it in other fields. */

import { fieldSymbol, jetsIn, mapJets, rankOf, show } from "../../model/jets.ts";
import { InputError } from "../../numerics/errors.ts";
import { cached } from "../../symbolic/cache.ts";
import { linearIn } from "../../symbolic/expand.ts";
import { div, type Expr, type Sym, sub, sym, ZERO } from "../../symbolic/expr.ts";
import { mapSymbols } from "../../symbolic/traverse.ts";
import type { ConservationLaw } from "./conservation.ts";

interface InQuantities {
  /** The same law, with each field's symbol standing for its quantity. */
  conserved: ConservationLaw;
  /** Each quantity in the fields, without the derivatives that a term such as u_xxt adds to it. */
  quantities: readonly Expr[];
  /** Each field, in the symbols of `conserved`. */
  fields: readonly Expr[];
}

/** e with the fields of a law at a state. */
export const atState = (law: ConservationLaw, e: Expr, state: readonly Expr[]): Expr =>
  mapSymbols(e, (symbol) => state[law.findIndex(({ field }) => fieldSymbol(field) === symbol)]);

/** The quantities are solved for one field after another, as a density, a momentum and an energy can be. */
export const inQuantities: (law: ConservationLaw) => InQuantities = cached((law) => {
  const symbols = law.map(({ field }) => fieldSymbol(field));
  const quantities = law.map(({ quantity }) => mapJets(quantity, (jet) => (rankOf(jet) ? ZERO : undefined)));
  if (law.every(({ quantity }, i) => quantity === symbols[i])) return { conserved: law, quantities, fields: symbols };
  const names = law.map((_, i) => sym(`quantity ${i}`, "placeholder"));
  const solved = new Map<Sym, Expr>();
  const open = new Set(law.keys());
  while (open.size) {
    const [next] = [...open].flatMap((i) => {
      const rest = mapSymbols(quantities[i], (symbol) => solved.get(symbol));
      const unknown = symbols.filter((field) => jetsIn(rest).some((jet) => fieldSymbol(jet.field) === field));
      const form = unknown.length === 1 ? linearIn(rest, unknown[0]) : undefined;
      return form ? [{ i, field: unknown[0], value: div(sub(names[i], form.rest), form.slope) }] : [];
    });
    if (!next) {
      throw new InputError(
        `the fields cannot be found from the conserved ${[...open].map((i) => show(quantities[i])).join(" and ")}.`,
        "Make each conserved quantity a field, and give the others under `definitions`.",
        ["equations"],
        "problem",
      );
    }
    solved.set(next.field, next.value);
    open.delete(next.i);
  }
  const fields = symbols.map((field) =>
    mapSymbols(solved.get(field) ?? field, (symbol) => symbols[names.indexOf(symbol)]),
  );
  const conserved = law.map((balance, i) => ({
    ...balance,
    quantity: symbols[i],
    flux: balance.flux.map((flux) => atState(law, flux, fields)),
  }));
  return { conserved, quantities, fields };
});

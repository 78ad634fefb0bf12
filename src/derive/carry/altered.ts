/**
 * A space may alter a law after the time rule has seen it, by a penalty at a side or by a weak form. The scheme's
 * formulas are then read again for that row, with the difference added to the law. The difference is wrapped in a call,
 * so that a formula that sorts terms keeps it whole, with the derivatives that it belongs to.
 */

import { jetSymbol, jetsIn, mapJets, rankOf } from "../../model/jets.ts";
import { throughReductions } from "../../model/scalars.ts";
import { InputError } from "../../numerics/errors.ts";
import { collect, expand } from "../../symbolic/expand.ts";
import { add, call, type Expr, I, mul, neg, ONE, sub, sum, ZERO } from "../../symbolic/expr.ts";
import { areEqual } from "../../symbolic/simplify.ts";
import { mapChildren, memoized } from "../../symbolic/traverse.ts";
import { type Form, type Law, rightSide } from "../rewrite/form.ts";
import type { RealParts } from "../rewrite/in-parts.ts";
import type { Balance, Level, StagePlan } from "../time/plan.ts";
import { mapBalance } from "../time/plan.ts";

const WRAPPER = "altered";

const unwrapping = (keep: boolean) =>
  memoized<Expr>((e, recurse) =>
    e.kind === "call" && e.name === WRAPPER ? (keep ? e.args[0] : ZERO) : mapChildren(e, recurse),
  );
const [opened, dropped] = [unwrapping(true), unwrapping(false)];

/**
 * Takes the wrapper off each alteration. Inside an integral the alteration is dropped, since it belongs to one row
 * alone.
 */
const unwrapped = (e: Expr): Expr => throughReductions(opened(e), dropped);

/** Lets the derivatives that an alteration has taken away cancel. */
const cancelled = (e: Expr): Expr =>
  sum(
    [...collect(e, (symbol) => jetsIn(symbol).some(rankOf))].map(([monomial, weight]) =>
      mul(monomial, monomial === ONE ? weight : expand(weight)),
    ),
  );

/**
 * The `written` form without its carried fields, and with what a space has added to the `given` law. Undefined if the
 * space has added nothing.
 */
export function alteredForm(given: Law, written: Form, { fieldsOf, split }: RealParts): Form | undefined {
  const index = written.fields.findIndex(({ name }) => fieldsOf(name).includes(given.field));
  const [{ name, carried }, unaltered] = [written.fields[index], written.laws[index]];
  const part = fieldsOf(name).indexOf(given.field);
  // A reconstruction is too long to multiply out, and the neighbours that it reads tell it apart at once.
  const isSame = (a: Expr, b: Expr) =>
    a === split(b)[part] || (jetsIn(a).length === jetsIn(split(b)[part]).length && areEqual(a, split(b)[part]));
  const isKept =
    given.kind === "evolution" ? unaltered.kind === "evolution" && isSame(given.quantity, unaltered.quantity) : true;
  if (isKept && isSame(rightSide(given), rightSide(unaltered))) return undefined;
  // A carried field that starts as a rate has its formula in that rate.
  const source = carried
    ? written.laws.find((law) => law.kind === "evolution" && law.rate === carried.start)
    : unaltered;
  if (!isKept || !source)
    throw new InputError(
      `this space rewrites the equation for ${given.field} in a way that the formulas for several quantities cannot follow.`,
      "Use plain differences, splines or a global basis; or a scheme that carries nothing.",
    );
  const inWritten = mapJets(sub(rightSide(given), split(rightSide(unaltered))[part]), (jet) => {
    const field = written.fields.find((each) => fieldsOf(each.name).includes(jet.field))?.name ?? jet.field;
    const whole = jetSymbol({ ...jet, field });
    return fieldsOf(field).length > 1 ? call(fieldsOf(field)[0] === jet.field ? "re" : "im", whole) : whole;
  });
  const change = mul(part ? I : 1, call(WRAPPER, carried ? neg(inWritten) : inWritten));
  const laws = written.laws.map((law): Law => {
    if (law !== source) return law;
    return law.kind === "evolution"
      ? { ...law, rate: add(law.rate, change) }
      : { ...law, residual: add(law.residual, change) };
  });
  const isStated = (_: unknown, k: number) => !written.fields[k].carried;
  return { ...written, fields: written.fields.filter(isStated), laws: laws.filter(isStated) };
}

/** A stage on the fields as they were stated: for each field that it has equations for, one for each unknown level. */
export interface WrittenStage {
  name: string;
  unknowns: readonly Level[];
  equations: ReadonlyMap<string, readonly Balance[]>;
}

/**
 * The plans of written stages, in the real fields of the space. `stagesFor` reads the rule again for a law that the space has
 * altered. A constraint that the rule has no formula for gets no equations here.
 */
export function inRealFields(
  stages: readonly WrittenStage[],
  stagesFor: (law: Law) => readonly WrittenStage[],
  { fieldsOf, split }: RealParts,
): (StagePlan & { advance(law: Law): Balance[] })[] {
  return stages.map(({ name, unknowns, equations }, k) => ({
    kind: "solve",
    name,
    unknowns,
    advance(law: Law) {
      const field = [...equations.keys()].find((each) => fieldsOf(each).includes(law.field));
      if (!field) return [];
      const inPart = (e: Expr) => {
        const part = split(unwrapped(e))[fieldsOf(field).indexOf(law.field)];
        return unwrapped(e) === e ? part : cancelled(part);
      };
      return (stagesFor(law)[k].equations.get(field) ?? []).map((balance) => mapBalance(balance, inPart));
    },
  }));
}

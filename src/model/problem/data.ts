/** The formulas that a problem gives by name: its exact solution, its initial values and its invariants. */

import { InputError, within } from "../../numerics/errors.ts";
import type { Expr, Sym } from "../../symbolic/expr.ts";
import { mul, sub } from "../../symbolic/expr.ts";
import type { Scope } from "../../symbolic/parse.ts";
import { parse } from "../../symbolic/parse.ts";
import { suggest } from "../../symbolic/spelling.ts";
import { applyTo, jetName, jetSymbol, jetsIn, mapJets, readJetName, totalDerivative } from "../jets.ts";
import { hasNonlocal, jetsReached } from "../scalars.ts";
import { checkedName } from "../validate.ts";
import type { Equation } from "./equations.ts";
import { asFields } from "./lumped.ts";
import type { ProblemDeclaration } from "./schema.ts";
import { extend, GIVEN, parseData } from "./scope.ts";
import type { Problem } from "./stated.ts";

type Named = Record<string, string | number>;

function readNamed(key: string, entries: Named | undefined, read: (text: string | number, name: string) => Expr) {
  return new Map(
    Object.entries(entries ?? {}).map(([name, text]) =>
      within([key, name], () => [checkedName(name), read(text, checkedName(name))] as const),
    ),
  );
}

export function readExact(
  { exact }: ProblemDeclaration,
  scope: Scope,
  fields: readonly string[],
  variables: readonly Sym[],
) {
  return readNamed("exact", exact, (text, name) => {
    if (!fields.includes(name)) throw new InputError("this is not a field.", suggest(name, fields));
    return parseData(text, scope, variables);
  });
}

/** What an expression in the fields comes to on the exact solution. */
export function onExact(e: Expr, exact: ReadonlyMap<string, Expr>): Expr {
  const missing = [...jetsIn(e), ...jetsReached(e)].find((jet) => !exact.has(jet.field));
  if (missing) throw new InputError(`this needs the exact solution for ${missing.field}.`, "Give it under `exact`.");
  return applyTo(e, (field) => exact.get(field));
}

/** An equation with the source that makes the exact solution solve it. */
export function withManufacturedSource(
  { text, residual, balance }: Equation,
  exact: ReadonlyMap<string, Expr>,
): Equation {
  const source = within(["manufactured"], () => onExact(residual, exact));
  const rate = balance && sub(balance.rate, onExact(sub(balance.rate, totalDerivative(balance.quantity, "t")), exact));
  return { text: `${text} + source`, residual: sub(residual, source), balance: rate && { ...balance, rate } };
}

/** A velocity is stated by t, and held by T, which may run the other way. */
export function readInitial(
  { initial }: ProblemDeclaration,
  scope: Scope,
  variables: readonly Sym[],
  { exact, source, backwards }: Pick<Problem, "exact" | "source" | "backwards">,
): Map<string, Expr> {
  // Here a field's name can only mean that of the result to start from.
  const asGiven = (e?: Expr) =>
    e &&
    mapJets(e, (jet) =>
      source?.fields.includes(jet.field) && !jet.t ? jetSymbol({ ...jet, level: GIVEN }) : undefined,
    );
  return readNamed("initial", initial, (text, name) => {
    const jet = readJetName(name);
    if (jet.x || jet.t > 1)
      throw new InputError("this takes no initial value.", `Give ${jet.field}, or ${jetName({ ...jet, x: 0, t: 1 })}.`);
    const sign = backwards && jet.t ? -1 : 1;
    const withExact = extend(scope, { exact: () => mul(sign, onExact(jetSymbol(jet), exact)) });
    const lookup = (word: string) => asGiven(withExact.lookup(word));
    return mul(sign, parseData(text, { ...withExact, lookup }, variables, true));
  });
}

function asDensity(e: Expr): Expr {
  const density = asFields(e);
  if (!hasNonlocal(density)) return density;
  const reason = "an invariant is a density, which is integrated, so it takes no integral or value at a point.";
  throw new InputError(reason, "Write the density alone, or record the whole expression under `probes`.");
}

export const readInvariants = ({ invariants }: ProblemDeclaration, scope: Scope): Map<string, Expr> =>
  readNamed("invariants", invariants, (text) => asDensity(parse(text, scope)));

/**
 * Lumped unknowns depend on t alone. Each is held as a field that is the same everywhere, so every time rule advances it with
 * the others. Formulas read it as a number, and only its own equation has it as a field.
 */
import { InputError } from "../../numerics/errors.ts";
import type { Expr, Sym } from "../../symbolic/expr.ts";
import { dependsOn, mapSymbols, symbolsOf } from "../../symbolic/traverse.ts";
import { isCoordinate, isJet, type Jet, jetSymbol, jetsIn, readJetName, show } from "../jets.ts";
import { lumpedJet } from "../scalars.ts";
import type { Equation } from "./equations.ts";

/** A flux that is kept whole stands behind a placeholder. */
const varies = (symbol: Sym) => isJet(symbol) || isCoordinate(symbol) || symbol.scope === "placeholder";
const lumpedIn = (...items: Expr[]) => symbolsOf(...items).flatMap((symbol) => lumpedJet(symbol) ?? []);

/** e with those lumped unknowns as fields that pass a test. */
export const asFields = (e: Expr, test: (jet: Jet) => boolean = () => true): Expr =>
  mapSymbols(e, (symbol) => {
    const jet = lumpedJet(symbol);
    return jet && test(jet) ? jetSymbol(jet) : undefined;
  });

function requireOneEach(equations: readonly Equation[], lumped: readonly string[]): void {
  const inTimeAlone = equations.filter(({ residual }) => !dependsOn(residual, varies));
  const blank = inTimeAlone.find(({ residual }) => lumpedIn(residual).length === 0);
  if (blank)
    throw new InputError(
      `"${blank.text}" has only integrals and values at a point, so it gives no unknown outright.`,
      "To hold it by a lumped unknown, differentiate it in t and put the other equations in, until that unknown appears.",
      ["equations", equations.indexOf(blank)],
    );
  if (inTimeAlone.length === lumped.length) return;
  const meant = equations.find(
    (each) =>
      !inTimeAlone.includes(each) &&
      lumpedIn(each.residual).some(({ t }) => t) &&
      !jetsIn(each.residual).some(({ t }) => t),
  );
  const stray = meant && inTimeAlone.length < lumped.length && symbolsOf(meant.residual).findLast(varies);
  if (stray)
    throw new InputError(
      `the equation of a lumped unknown has ${show(stray)}, which varies in space.`,
      `Write integral(${show(stray)}), or at(${show(stray)}, ...) with a point.`,
      ["equations", equations.indexOf(meant)],
    );
  throw new InputError(
    `${inTimeAlone.length} of the equations depend on t alone, and ${lumped.length} of the unknowns.`,
    "Give each lumped unknown one equation, in which the fields stand inside integral(...) or at(...).",
    ["equations"],
  );
}

/** Gives a function that writes an equation in t alone as that of a field: its highest time derivative, or else its algebraic unknowns. */
export function asFieldEquations(equations: readonly Equation[], lumped: readonly string[]): (residual: Expr) => Expr {
  requireOneEach(equations, lumped);
  const jets = lumpedIn(...equations.map(({ residual }) => residual).filter((e) => !dependsOn(e, varies)));
  const isHighest = ({ field, t }: Jet) => jets.every((other) => other.field !== field || other.t <= t);
  return (residual) => {
    if (dependsOn(residual, varies)) return residual;
    const evolves = lumpedIn(residual).some((jet) => jet.t && isHighest(jet));
    return asFields(residual, (jet) => isHighest(jet) && Boolean(jet.t) === evolves);
  };
}

/** Refuses initial or exact values of a lumped unknown that vary in space. */
export function requireUniform(key: string, values: ReadonlyMap<string, Expr>, lumped: readonly string[]): void {
  for (const [name, value] of values) {
    const stray = lumped.includes(readJetName(name).field) && symbolsOf(value).find(varies);
    if (stray)
      throw new InputError(`${name} is lumped, so it cannot depend on ${show(stray)}.`, "Give a number.", [key, name]);
  }
}

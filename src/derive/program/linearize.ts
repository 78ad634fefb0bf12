/** Linearization: the matrix that each solve of a stage uses, and how many solves there are. */

import { isJet, type Jet, jetOf, jetsIn, mapJets, rankOf } from "../../model/jets.ts";
import { type Scheme, schemeScope } from "../../model/scheme/scheme.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { collect } from "../../symbolic/expand.ts";
import {
  add,
  baseOf,
  div,
  type Expr,
  exponentOf,
  factorsOf,
  isInteger,
  looksNegative,
  mul,
  ONE,
  type Sym,
  sum,
  ZERO,
} from "../../symbolic/expr.ts";
import { parse } from "../../symbolic/parse.ts";
import { dependsOn, symbolsOf } from "../../symbolic/traverse.ts";
import { type Balance, jetAt, type Level, NEW, OLD } from "../time/plan.ts";
import { jacobianEntry } from "./jacobian.ts";

export interface Linearization {
  rule: "newton" | "taylor" | "lagged" | "explicit" | "fixed-point";
  solves: Expr | "converge";
  /** Frozen factors are taken midway between the old level and the latest iterate, at both levels. */
  midpoint: boolean;
}

const MAX_CORRECTIONS = 1000;

export function readLinearization(scheme: Scheme): Linearization {
  const declared = scheme.linearize ?? "newton";
  const { rule, corrections, at } =
    typeof declared === "string" ? { rule: declared, corrections: undefined, at: undefined } : declared;
  const converges = rule === "newton" || rule === "fixed-point";
  if (converges && corrections !== undefined) {
    throw new InputError(`${rule} iterates until it converges.`, "For a fixed count use taylor, lagged or explicit.", [
      "linearize",
      "corrections",
    ]);
  }
  if (at && (rule === "newton" || rule === "taylor")) {
    throw new InputError(`${rule} freezes no factor.`, "Remove this key.", ["linearize", "at"]);
  }
  const count = within(["linearize", "corrections"], () => parse(corrections ?? 0, schemeScope(scheme)));
  if (count.kind === "num" && !(isInteger(count) && count.value.s >= 0n && count.value.n <= MAX_CORRECTIONS)) {
    const remedy = `Give a whole number up to ${MAX_CORRECTIONS}, or a rule that iterates until it converges.`;
    throw new InputError(`found ${corrections}.`, remedy, ["linearize", "corrections"]);
  }
  return { rule, solves: converges ? "converge" : add(1, count), midpoint: at === "midpoint" };
}

export const unknownTest = (unknowns: readonly Level[]) => (symbol: Sym) =>
  unknowns.some(({ name }) => name === jetOf(symbol)?.level);

/** The factor of a product that stays unknown: the highest derivative, and among equals the equation's own field. */
export function liveFactor(monomial: Expr, field: string, eligible: (symbol: Sym) => boolean): Sym | undefined {
  const rank = (symbol: Sym) => 2 * rankOf(jetsIn(symbol)[0]) + Number(jetOf(symbol)?.field === field);
  return factorsOf(monomial)
    .filter((factor) => isInteger(exponentOf(factor)) && !looksNegative(exponentOf(factor)))
    .map(baseOf)
    .filter((base): base is Sym => base.kind === "sym" && eligible(base))
    .sort((a, b) => rank(b) - rank(a))[0];
}

/** A flux as the sum of live * frozen. A wholly frozen term has the live factor 1. */
function freeze(flux: Expr, field: string, { rule, midpoint }: Linearization, isUnknown: (symbol: Sym) => boolean) {
  const centred = (jet: Jet) => div(add(jetAt(jet, OLD), jetAt(jet, NEW)), 2);
  return [...collect(flux, isJet)].map(([monomial, coefficient]) => {
    const kept = rule === "lagged" || jetOf(monomial);
    const live = (kept && (liveFactor(monomial, field, isUnknown) ?? liveFactor(monomial, field, isJet))) || ONE;
    const frozen = div(monomial, live);
    return { live, frozen: mul(coefficient, midpoint ? mapJets(frozen, centred) : frozen) };
  });
}

/** Replaces the unknowns by their starting values. */
export const atStart = (e: Expr, unknowns: readonly Level[], start?: Level): Expr =>
  mapJets(e, (jet) => {
    if (!unknowns.some(({ name }) => name === jet.level)) return undefined;
    return start ? jetAt(jet, start) : ZERO;
  });

/** The row that a solve uses, in terms of the latest iterate. */
export function linearize(
  { storage, flux }: Balance,
  field: string,
  linearization: Linearization,
  unknowns: readonly Level[],
): Row {
  const isUnknown = unknownTest(unknowns);
  const exact = linearization.rule === "newton" || linearization.rule === "taylor";
  const differentiated = exact ? add(storage, flux) : storage;
  const jacobian = new Map(
    symbolsOf(differentiated)
      .filter(isUnknown)
      .map((jet) => [jet, jacobianEntry(differentiated, jet)]),
  );
  if (exact || !dependsOn(flux, isUnknown))
    return { equation: add(storage, flux), residual: add(storage, flux), jacobian };

  const terms = freeze(flux, field, linearization, isUnknown);
  for (const { live, frozen } of terms) {
    if (live.kind === "sym" && isUnknown(live)) jacobian.set(live, add(jacobian.get(live) ?? 0, frozen));
  }
  const total = (resolve: (frozen: Expr) => Expr) =>
    add(storage, sum(terms.map(({ live, frozen }) => mul(live, resolve(frozen)))));
  const residual = total((frozen) => frozen);
  return {
    equation: linearization.solves === ONE ? total((frozen) => atStart(frozen, unknowns, OLD)) : residual,
    residual,
    jacobian,
  };
}

/** One equation at one site, in the jets that the site's stencils give. */
export interface Row {
  /** What the solution of the stage makes zero. */
  equation: Expr;
  /** What a solve evaluates: the same, at the starting values where the stage takes a single solve. */
  residual: Expr;
  /** The matrix row: a coefficient for each unknown jet. */
  jacobian: ReadonlyMap<Sym, Expr>;
}

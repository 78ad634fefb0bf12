/** Linearization: the matrix that each solve of a stage uses, and how many solves there are. */

import { hasJets, isJet, type Jet, jetOf, jetsIn, mapJets, rankOf, T } from "../../model/jets.ts";
import { hasScalars } from "../../model/scalars.ts";
import { type Scheme, schemeScope } from "../../model/scheme/scheme.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { collect } from "../../symbolic/expand.ts";
import {
  add,
  baseOf,
  call,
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
import { contains, dependsOn, mapChildren, memoized, symbolsOf } from "../../symbolic/traverse.ts";
import type { StagePlan } from "../time/plan.ts";
import { type Balance, jetAt, type Level, NEW, OLD } from "../time/plan.ts";

export interface Linearization {
  rule: "newton" | "taylor" | "lagged" | "explicit" | "fixed-point";
  solves: Expr | "converge";
  /** Frozen factors are taken midway between the old level and the latest iterate, at both levels. */
  midpoint: boolean;
  /** A fixed-point iteration lags the linear terms too. */
  lagsAll?: boolean;
}

export const NEWTON: Linearization = { rule: "newton", solves: "converge", midpoint: false };

const MAX_CORRECTIONS = 1000;

export function readLinearization(scheme: Scheme): Linearization {
  const declared = scheme.linearize ?? "newton";
  const { rule, corrections, at, lag }: Exclude<typeof declared, string> =
    typeof declared === "string" ? { rule: declared } : declared;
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
  return {
    rule,
    solves: converges ? "converge" : add(1, count),
    midpoint: at === "midpoint",
    lagsAll: rule === "fixed-point" && lag === "all",
  };
}

/** The linearization of one stage, in a scheme that has `declared` this one. */
export function linearizationOf({ converges, unknowns }: StagePlan, declared: Linearization): Linearization {
  if (converges) return NEWTON;
  if (!declared.midpoint || (unknowns.length === 1 && unknowns[0] === NEW)) return declared;
  throw new InputError("a midpoint between two levels needs a rule of one stage.", "Use `at: latest`.", [
    "linearize",
    "at",
  ]);
}

export const unknownTest = (unknowns: readonly Level[]) => (symbol: Sym) =>
  unknowns.some(({ name }) => name === jetOf(symbol)?.level);

/** The factor of a product that stays unknown: the highest derivative, and among equals the field of the equation. */
export function liveFactor(monomial: Expr, field: string, eligible: (symbol: Sym) => boolean): Sym | undefined {
  const rank = (symbol: Sym) => 2 * rankOf(jetsIn(symbol)[0]) + Number(jetOf(symbol)?.field === field);
  return factorsOf(monomial)
    .filter((factor) => isInteger(exponentOf(factor)) && !looksNegative(exponentOf(factor)))
    .map(baseOf)
    .filter((base): base is Sym => base.kind === "sym" && eligible(base))
    .sort((a, b) => rank(b) - rank(a))[0];
}

/** A flux as the sum of live * frozen. A wholly frozen term has the live factor 1. */
export function freeze(flux: Expr, field: string, linearization: Linearization, isUnknown: (symbol: Sym) => boolean) {
  const { rule, midpoint, lagsAll } = linearization;
  const centred = (jet: Jet) => div(add(jetAt(jet, OLD), jetAt(jet, NEW)), 2);
  return [...collect(flux, isJet)].map(([monomial, coefficient]) => {
    const kept = rule === "lagged" || (jetOf(monomial) && !lagsAll);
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

/**
 * A partial derivative that is finite wherever e is. A root has no slope where its base is zero, and zero stands in
 * there: that is the limit in u*sqrt(abs(u)), and anywhere else it changes the path of an iteration and not its end.
 */
export function jacobianEntry(e: Expr, unknown: Sym): Expr {
  return memoized<Expr>((node, guarded) => {
    if (!contains(node, unknown)) return node;
    const inner = mapChildren(node, guarded);
    if (inner.kind !== "power" || isInteger(inner.exponent) || !contains(inner.base, unknown)) return inner;
    const { base, exponent } = inner;
    if (exponent.kind === "num" && !looksNegative(exponent)) return inner;
    const atZero = call("<=", base.kind === "call" && base.name === "abs" ? base : call("abs", base), 0);
    return call("if", exponent.kind === "num" ? atZero : call("&&", atZero, call("<", exponent, 0)), 0, inner);
  })(differentiate(e, unknown));
}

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

/** Whether rows with their true Jacobian are linear in the unknowns. */
export const areLinear = (rows: readonly Row[], unknowns: readonly Level[]): boolean =>
  !rows.some(({ jacobian }) => [...jacobian.values()].some((e) => dependsOn(e, unknownTest(unknowns))));

/** Whether an entry of a matrix is the same in every step. */
export const isSteadyEntry = (e: Expr): boolean => !hasJets(e) && !hasScalars(e) && !contains(e, T);

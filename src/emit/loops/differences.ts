/**
 * The pass that takes the stencils of a loop from one table of forward differences. The smoothness indicators of WENO are
 * many short stencils on the same few cells, and each is one entry of that table, or a sum of two.
 */
import { AXES, type Jet, jetOf, jetSymbol, shiftOf } from "../../model/jets.ts";
import {
  add,
  coefficientOf,
  dot,
  type Expr,
  factorsOf,
  mul,
  num,
  sub,
  sum,
  termsOf,
  ZERO,
} from "../../symbolic/expr.ts";
import { groupBy, range } from "../../symbolic/lists.ts";
import { mapChildren, memoized, subexpressions } from "../../symbolic/traverse.ts";
import { temporary } from "./schedule.ts";

/** The jet of which a term is a numerical multiple. */
const loneJet = (term: Expr): Jet | undefined => (factorsOf(term).length === 1 ? jetOf(factorsOf(term)[0]) : undefined);

/** Sums by parts for as long as the weights add up to 0. Each round leaves one term fewer, in differences of one order more. */
function byParts(weights: readonly Expr[], entries: readonly Expr[]): Expr {
  if (sum(weights) !== ZERO) return dot(weights, entries);
  return byParts(
    weights.slice(1).map((_, k) => sum(weights.slice(k + 1))),
    entries.slice(1).map((entry, k) => temporary(sub(entry, entries[k]))),
  );
}

/** Multiples of shifts of one jet, as a multiple of the weightiest and a sum of differences, if they form a row along one axis. */
function stencilInDifferences(terms: readonly Expr[]): Expr {
  const jets = terms.flatMap((term) => loneJet(term) ?? []);
  const [axis, ...others] = AXES.flatMap((_, k) => (new Set(jets.map((jet) => shiftOf(jet)[k])).size > 1 ? k : []));
  if (terms.length < 3 || axis === undefined || others.length) return sum(terms);
  const offsets = jets.map((jet) => shiftOf(jet)[axis]);
  const window = range(Math.min(...offsets), Math.max(...offsets));
  if (window.length > terms.length) return sum(terms);
  const ordered = window.map((by) => terms[offsets.indexOf(by)]);
  const entries = ordered.flatMap(factorsOf);
  const weights = ordered.map((term) => num(coefficientOf(term)));
  const sizes = weights.map(({ value }) => Math.abs(value.valueOf()));
  const [total, anchor] = [sum(weights), sizes.indexOf(Math.max(...sizes))];
  const balanced = weights.map((weight, k) => (k === anchor ? sub(weight, total) : weight));
  return add(mul(total, entries[anchor]), byParts(balanced, entries));
}

/** The additions that some values take, if each part is found once. */
const additionsIn = (values: readonly Expr[]): number =>
  subexpressions(...values).reduce((count, e) => count + (e.kind === "sum" ? e.terms.length - 1 : 0), 0);

/** The values in differences, if that saves additions; else as they are. */
export function inDifferences(values: readonly Expr[]): readonly Expr[] {
  const rewrite = memoized<Expr>((e, recurse) => {
    if (e.kind !== "sum") return mapChildren(e, recurse);
    const stencils = groupBy(termsOf(e), (term) => {
      const jet = loneJet(term);
      return jet && jetSymbol({ ...jet, shift: undefined });
    });
    return sum([...stencils].flatMap(([jet, terms]) => (jet ? stencilInDifferences(terms) : terms.map(recurse))));
  });
  const rewritten = values.map(rewrite);
  return additionsIn(rewritten) < additionsIn(values) ? rewritten : values;
}

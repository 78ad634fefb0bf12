/** A row as the two sides of an equation, each a linear form. */
import { atStart, type Row, unknownTest } from "../../../derive/program/linearize.ts";
import type { Stage } from "../../../derive/program/program.ts";
import { levelAt, NEW, OLD, stepOf } from "../../../derive/time/plan.ts";
import { DT, H, hasJets, isJet, jetOf, jetSymbol, mapJets } from "../../../model/jets.ts";
import { collect, expand } from "../../../symbolic/expand.ts";
import {
  add,
  baseOf,
  coefficientOf,
  div,
  type Expr,
  factorsOf,
  mul,
  neg,
  num,
  ONE,
  product,
  type Sym,
  sub,
  sum,
  termsOf,
  ZERO,
} from "../../../symbolic/expr.ts";
import { groupBy } from "../../../symbolic/lists.ts";
import { content, degreeIn } from "../../../symbolic/simplify.ts";
import { dependsOn } from "../../../symbolic/traverse.ts";

/** A weighted sum of symbols, plus a rest. */
export interface LinearForm {
  weights: ReadonlyMap<Sym, Expr>;
  rest: Expr;
}
export type Sides = readonly [left: LinearForm, right: LinearForm];

/** The level of the latest iterate. */
export const ITERATE = "*";

/** A linear combination of forms. */
export function total(parts: readonly (readonly [factor: Expr, part: LinearForm])[]): LinearForm {
  const weights = new Map<Sym, Expr>();
  for (const [factor, part] of parts)
    for (const [symbol, weight] of part.weights)
      weights.set(symbol, add(weights.get(symbol) ?? 0, mul(factor, weight)));
  return { weights, rest: sum(parts.map(([factor, { rest }]) => mul(factor, rest))) };
}

export const totalOfSides = (parts: readonly (readonly [factor: Expr, part: Sides])[]): Sides => [
  total(parts.map(([factor, [left]]) => [factor, left])),
  total(parts.map(([factor, [, right]]) => [factor, right])),
];

/** Takes out the terms that are linear in the variables. Nothing is multiplied out, so the rest keeps its shape. */
export function linearPart(e: Expr, isVariable: (symbol: Sym) => boolean = isJet): LinearForm {
  if (e.kind === "sym" && isVariable(e)) return { weights: new Map([[e, ONE]]), rest: ZERO };
  if (e.kind === "sum") return total(e.terms.map((term) => [ONE, linearPart(term, isVariable)]));
  const [factor, second] = e.kind === "product" ? e.factors.filter((each) => dependsOn(each, isVariable)) : [];
  if (!factor || second) return { weights: new Map(), rest: e };
  const [outer, inner] = [div(e, factor), linearPart(factor, isVariable)];
  // The data stay together, since they may get one name.
  const terms = groupBy(termsOf(inner.rest), (term) => (hasJets(term) ? term : ONE));
  return { ...total([[outer, inner]]), rest: sum([...terms.values()].map((group) => mul(outer, sum(group)))) };
}

/** The equation itself, with all that holds an unknown on the left. */
export function asSolved(equation: Expr, { unknowns }: Stage): Sides {
  const isUnknown = unknownTest(unknowns);
  const { weights, rest } = linearPart(equation);
  const part = (unknown: boolean): LinearForm => ({
    weights: new Map([...weights].filter(([jet]) => isUnknown(jet) === unknown)),
    rest: sum(termsOf(rest).filter((term) => dependsOn(term, isUnknown) === unknown)),
  });
  return [part(true), total([[num(-1), part(false)]])];
}

/** A multistep solver holds increments, where a paper has levels. */
const inLevels = (e: Expr) =>
  mapJets(e, (jet) => {
    if (!jet.level?.startsWith("Δ")) return undefined;
    const at = (back: number) => jetSymbol({ ...jet, level: levelAt(stepOf(jet.level?.slice(1)) - back).name });
    return sub(at(0), at(1));
  });

/** What the solver starts an unknown from. */
export const firstIterate = (jet: Sym, { stored, start }: Stage): Expr =>
  stored[0].name.startsWith("Δ")
    ? inLevels(sum([OLD, start ?? NEW].map(({ name }) => mapJets(jet, (each) => jetSymbol({ ...each, level: name })))))
    : atStart(jet, stored, start);

/** The linear equation that one solve meets: about the starting values if it is the only one, and else about an iterate. */
export function asLinear({ equation, residual, jacobian }: Row, stage: Stage): Sides {
  const isUnknown = unknownTest(stage.unknowns);
  if (stage.linear) {
    const left = linearPart(equation, isUnknown);
    return [{ ...left, rest: ZERO }, total([[num(-1), linearPart(left.rest)]])];
  }
  const about = (e: Expr) =>
    mapJets(inLevels(e), (jet) => {
      if (!isUnknown(jetSymbol(jet))) return undefined;
      return stage.solves === ONE ? firstIterate(jetSymbol(jet), stage) : jetSymbol({ ...jet, level: ITERATE });
    });
  const weights = new Map([...jacobian].map(([jet, partial]) => [jet, about(partial)]));
  const known = sub(sum([...weights].map(([jet, weight]) => mul(weight, about(jet)))), about(residual));
  const terms = [...collect(known, isJet)].filter(([, weight]) => expand(weight) !== ZERO);
  const { weights: linear, rest } = linearPart(sum(terms.map((term) => mul(...term))));
  // The iterate is no vector of the equation, so its terms belong to the rest.
  const ofIterate = [...linear].filter(([jet]) => jetOf(jet)?.level === ITERATE);
  const right = new Map([...linear].filter(([jet]) => jetOf(jet)?.level !== ITERATE));
  return [
    { weights, rest: ZERO },
    { weights: right, rest: add(rest, ...ofIterate.map((term) => mul(...term))) },
  ];
}

/** The factor that leaves whole numbers as the weights of the lowest power of dt, as in (1, 4, 1). */
export function scaleOf(weights: readonly Expr[]): Expr {
  const terms = weights.flatMap((weight) => termsOf(expand(weight))).filter((term) => !hasJets(term));
  const lowest = Math.min(...terms.map((term) => degreeIn(term, DT)));
  const leading = terms.filter((term) => degreeIn(term, DT) === lowest);
  const common = content(leading);
  const ofGrid = factorsOf(common).filter((factor) => [H, DT].includes(baseOf(factor) as Sym));
  const size = product([num(coefficientOf(common)), ...ofGrid]);
  const sign = leading.reduce((all, term) => all + coefficientOf(term).valueOf(), 0);
  return div(1, sign < -1e-9 ? neg(size) : size);
}

/** For sorting: what is left as the step shrinks comes first. */
export const rankOfWeight = (weight: Expr): number =>
  Number(termsOf(expand(weight)).every((term) => degreeIn(term, DT) > 0));

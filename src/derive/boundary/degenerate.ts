/**
 * Ends where the usual pair of rows, the condition and the equation, cannot both stand. Whether they can depends on
 * numbers, so it is judged at the parameters' present values. The closure that then serves holds for all other values too.
 */
import { COORDINATES, hasJets, jetSymbol, jetsIn, ordersOf, rankOf, T } from "../../model/jets.ts";
import { parameterValues } from "../../model/parameters.ts";
import type { Problem } from "../../model/problem/problem.ts";
import type { Side } from "../../model/problem/sides.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { evaluate, type Values } from "../../symbolic/evaluate.ts";
import type { Expr } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { dependsOn } from "../../symbolic/traverse.ts";
import { type EndCondition, type Form, isDirichlet, mapConditions, partsOf, velocityOf } from "../rewrite/form.ts";

const SAMPLES = 16;
/** A value for fields and cell widths, and a share of an interval, at which nothing is special. */
const GENERIC = 0.4321;
const ROUND_OFF = 1e-14;

/** Values inside the domain, and at places along one side through the span of time. */
function samplesOf(problem: Problem, axis: number, side: Side): { inside: Values; onSide: Values[] } {
  const parameters = parameterValues(problem.parameters);
  const between = (ends: readonly Expr[], share: number) => {
    const [from, to] = ends.map((end) => evaluate(end, parameters));
    return from * (1 - share) + to * share;
  };
  const at =
    (across: number, along: number, when: number): Values =>
    (symbol) => {
      const k = COORDINATES.indexOf(symbol);
      if (k >= 0) return between(problem.domain[k], k === axis ? across : along);
      if (symbol === T) return between(problem.time, when);
      return symbol.scope === "problem" ? parameters(symbol) : GENERIC;
    };
  const shares = range(0, SAMPLES).map((i) => i / SAMPLES);
  const end = side === "left" ? 0 : 1;
  return {
    inside: at(GENERIC, GENERIC, GENERIC),
    onSide: [...shares.map((when) => at(end, GENERIC, when)), ...shares.map((along) => at(end, along, GENERIC))],
  };
}

export function withDegenerateEnds(form: Form, problem: Problem): Form {
  return mapConditions(form, (conditions, side, axis) => {
    const { inside, onSide } = samplesOf(problem, axis, side);
    const coefficients = (e: Expr, least: number) =>
      jetsIn(e)
        .filter((jet) => ordersOf(jet)[axis] >= least)
        .map((jet) => differentiate(e, jetSymbol(jet)));
    const vanish = (all: Expr[], values: Values) =>
      all.length > 0 && all.every((e) => Math.abs(evaluate(e, values)) <= ROUND_OFF * Math.abs(evaluate(e, inside)));
    const varying = form.laws.flatMap(partsOf).filter((e) => dependsOn(e, (symbol) => symbol === COORDINATES[axis]));
    const fixed = !problem.movingBoundary || side === "left";

    const isSingular = (e: Expr) =>
      Number.isFinite(evaluate(e, inside)) && !onSide.some((values) => Number.isFinite(evaluate(e, values)));
    const losesDerivative = ({ residual }: EndCondition) => {
      const slopes = coefficients(residual, 1);
      const hasValue = jetsIn(residual).some((jet) => rankOf(jet) === 0);
      return hasValue && !slopes.some(hasJets) && onSide.some((values) => vanish(slopes, values));
    };
    const repeatsCondition = (condition: EndCondition) => {
      const owner = velocityOf(form, condition.field)?.name ?? condition.field;
      const parts = form.laws.filter(({ field }) => field === owner).flatMap(partsOf);
      if (!isDirichlet(condition) || !parts.some((e) => varying.includes(e))) return false;
      const slopes = parts.flatMap((e) => coefficients(e, 1));
      return onSide.every((values) => vanish(slopes, values));
    };
    const singular = fixed && varying.some(isSingular);
    return conditions.map((condition): EndCondition => {
      if (losesDerivative(condition)) return { ...condition, degenerate: "condition" };
      return singular || (fixed && repeatsCondition(condition)) ? { ...condition, degenerate: "equation" } : condition;
    });
  });
}

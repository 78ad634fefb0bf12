/**
 * Ends where the usual pair of rows, the condition and the equation, cannot both stand. Whether they can depends on
 * numbers, so it is judged at the parameters' present values. The closure that then serves holds for all other values too.
 */
import { COORDINATES, hasJets, jetSymbol, jetsIn, ordersOf, rankOf } from "../../model/jets.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { evaluate, type Values } from "../../symbolic/evaluate.ts";
import type { Expr } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { dependsOn } from "../../symbolic/traverse.ts";
import {
  bindsValues,
  type EndCondition,
  type Form,
  isDirichlet,
  mapConditions,
  mapLaw,
  partsOf,
  velocityOf,
} from "../rewrite/form.ts";
import { onEqualCells } from "../space/geometry.ts";
import { GENERIC, samplesOf } from "./samples.ts";

/** The shares of a side, and of the span of time, at which the coefficients are tried. */
const SHARES = range(0, 16).map((i) => i / 16);
const ROUND_OFF = 1e-14;

export function withDegenerateEnds(form: Form, problem: Problem): Form {
  const laws = form.laws.map((law) => mapLaw(law, onEqualCells));
  return mapConditions(form, (conditions, side, axis) => {
    const inside = samplesOf(problem, axis)(GENERIC, GENERIC);
    const sample = samplesOf(problem, axis, side);
    const onSide = SHARES.flatMap((share) => [sample(GENERIC, share), sample(share, GENERIC)]);
    const coefficients = (e: Expr, least: number) =>
      jetsIn(e)
        .filter((jet) => ordersOf(jet)[axis] >= least)
        .map((jet) => differentiate(e, jetSymbol(jet)));
    const vanish = (all: Expr[], values: Values) =>
      all.length > 0 && all.every((e) => Math.abs(evaluate(e, values)) <= ROUND_OFF * Math.abs(evaluate(e, inside)));
    const varying = laws.flatMap(partsOf).filter((e) => dependsOn(e, (symbol) => symbol === COORDINATES[axis]));
    const isFixed = !problem.movingBoundary || side === "left";

    const isSingular = (e: Expr) =>
      Number.isFinite(evaluate(e, inside)) && !onSide.some((values) => Number.isFinite(evaluate(e, values)));
    const losesDerivative = ({ residual }: EndCondition) => {
      const slopes = coefficients(residual, 1);
      const hasValue = jetsIn(residual).some((jet) => rankOf(jet) === 0);
      return hasValue && !slopes.some(hasJets) && onSide.some((values) => vanish(slopes, values));
    };
    const repeatsCondition = (condition: EndCondition) => {
      const owner = velocityOf(form, condition.field)?.name ?? condition.field;
      const parts = laws.filter(({ field }) => field === owner).flatMap(partsOf);
      if (!isDirichlet(condition) || !parts.some((e) => varying.includes(e))) return false;
      const slopes = parts.flatMap((e) => coefficients(e, 1));
      return onSide.every((values) => vanish(slopes, values));
    };
    const singular = isFixed && varying.some(isSingular);
    return conditions.map((condition): EndCondition => {
      if (losesDerivative(condition)) return { ...condition, degenerate: "condition" };
      return singular || (isFixed && repeatsCondition(condition))
        ? { ...condition, degenerate: "equation" }
        : condition;
    });
  });
}

/**
 * For schemes that are made for strong convection. A condition on a slope would fix its ghost by dividing by the
 * slope's coefficient, which is tiny where convection dominates.
 * A stencil that reads this ghost becomes stiff, and an upwind one that reads none loses the condition. So along the
 * chosen axes, the condition takes the place of the equation at the end, as it does where its slope drops out.
 */
export const withConditionsOnEnds = (form: Form, along = (_axis: number): unknown => true): Form =>
  mapConditions(form, (conditions, _, axis) =>
    conditions.map((condition) => {
      const alone = conditions.every((other) => other === condition || other.field !== condition.field);
      const moves = alone && !condition.partner && !bindsValues(condition) && along(axis);
      return moves ? { ...condition, degenerate: "condition" } : condition;
    }),
  );

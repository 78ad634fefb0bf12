/** Coefficients in numbers, somewhere inside the domain. */

import type { Values } from "../../symbolic/evaluate.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import type { Expr } from "../../symbolic/expr.ts";
import { I } from "../../symbolic/expr.ts";
import { applyTo, COORDINATES, isJet, T } from "../jets.ts";
import { parameterValues } from "../parameters.ts";
import { isScalar } from "../scalars.ts";
import type { Problem } from "./stated.ts";

/** A share of an interval that is not round, so that no term vanishes there by chance. */
const INSIDE = 0.53;

/** The parameters, and a place and a time at a share of each interval; time counts as axis -1. Each field has the value `state`. */
export function valuesInside(
  { parameters, domain, time }: Problem,
  state = 1,
  shareOf = (_axis: number) => INSIDE,
): Values {
  const values = parameterValues(parameters);
  return (symbol) => {
    if (isJet(symbol) || isScalar(symbol) || symbol === I) return state;
    const axis = COORDINATES.indexOf(symbol);
    const [from, to] = (symbol === T ? time : (domain[axis] ?? [])).map((end) => evaluate(end, values));
    return from === undefined ? values(symbol) : from + (to - from) * shareOf(axis);
  };
}

/** The sign of a coefficient on the initial values. Where it has none there, the fields are taken as 1. */
export function signOf(coefficient: Expr, problem: Problem): number {
  const inNumbers = (e: Expr) => evaluate(e, valuesInside(problem));
  return Math.sign(
    inNumbers(applyTo(coefficient, (field) => problem.initial.get(field))) || inNumbers(coefficient) || 1,
  );
}

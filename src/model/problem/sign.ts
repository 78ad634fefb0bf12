import { evaluate } from "../../symbolic/evaluate.ts";
import { type Expr, I } from "../../symbolic/expr.ts";
import { applyTo, COORDINATES, isJet, T } from "../jets.ts";
import { parameterValues } from "../parameters.ts";
import { isScalar } from "../scalars.ts";
import type { Problem } from "./stated.ts";

/** The sign of a coefficient on the initial values, inside the domain. Where it has none there, the fields are taken as 1. */
export function signOf(coefficient: Expr, { parameters, domain, initial }: Problem): number {
  const values = parameterValues(parameters);
  const point = domain.map(([lo, hi]) => 0.47 * evaluate(lo, values) + 0.53 * evaluate(hi, values));
  const at = (e: Expr) =>
    evaluate(e, (each) =>
      isJet(each) || isScalar(each) || each === I || each === T
        ? 1
        : (point[COORDINATES.indexOf(each)] ?? values(each)),
    );
  return Math.sign(at(applyTo(coefficient, (field) => initial.get(field))) || at(coefficient) || 1);
}

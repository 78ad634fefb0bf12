/**
 * Caputo's derivative in a problem. On a field it is a jet: the next whole derivative in t, under a fractional integral
 * that brings it down to the order that was asked for.
 */

import { InputError } from "../../numerics/errors.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { collect } from "../../symbolic/expand.ts";
import { type Expr, mul, ONE, sub, sum, ZERO } from "../../symbolic/expr.ts";
import { caputoOf } from "../../symbolic/fractional.ts";
import { contains } from "../../symbolic/traverse.ts";
import { isFractional, isJet, jetOf, jetSymbol, mapJets, show, T } from "../jets.ts";
import { type Parameter, parameterValues } from "../parameters.ts";
import { hasNonlocal } from "../scalars.ts";
import { requireScalar } from "./vectors.ts";

/** `caputo(e, order)`. The value that the problem gives the order settles how many initial values a field takes. */
export function caputo(e: Expr, order: Expr, parameters: readonly Parameter[]): Expr {
  const value = evaluate(order, parameterValues(parameters));
  if (!(value > 0 && value < 2)) {
    const remedy = "Give a number or a parameter that lies between 0 and 2.";
    throw new InputError(
      `Caputo's derivative cannot have the order ${Number.isNaN(value) ? show(order) : value}.`,
      remedy,
    );
  }
  if (hasNonlocal(e))
    throw new InputError(
      "Caputo's derivative is not taken of an integral, a value at a point or a lumped unknown.",
      "Take it of a field that varies in space.",
    );
  const whole = Math.ceil(value);
  const integrated = sub(whole, order);
  return sum(
    [...collect(requireScalar(e), isJet)].map(([monomial, coefficient]) => {
      if (monomial === ONE) return caputoOf(coefficient, T, order, whole);
      const jet = jetOf(monomial);
      if (jet && !jet.integrated && !contains(coefficient, T)) {
        const fractional = integrated === ZERO ? {} : { integrated };
        return mul(coefficient, jetSymbol({ ...jet, t: jet.t + whole, ...fractional }));
      }
      const term = show(mul(coefficient, monomial));
      throw new InputError(
        `Caputo's derivative is taken of fields and their derivatives, and ${term} is neither.`,
        `Name it as a field of its own, with the equation w = ${term}.`,
      );
    }),
  );
}

export const hasMemory = ({ equations }: { equations: readonly { residual: Expr }[] }): boolean =>
  equations.some(({ residual }) => isFractional(residual));

/** e with the next whole derivative for each fractional one. A scheme treats the two alike in space. */
export const inWholeOrders = (e: Expr): Expr =>
  isFractional(e) ? mapJets(e, (jet) => jetSymbol({ ...jet, integrated: undefined })) : e;

/** The equations of a problem, in any arrangement. */

import { InputError, within } from "../../numerics/errors.ts";
import { linearIn } from "../../symbolic/expand.ts";
import { div, type Expr, mul, neg, sub, sym, ZERO } from "../../symbolic/expr.ts";
import { parse, type Scope, splitEquation } from "../../symbolic/parse.ts";
import { contains } from "../../symbolic/traverse.ts";
import { hasJets, isJet, jetsIn, T } from "../jets.ts";
import { reaches } from "../scalars.ts";
import { expanded, type FluxForm } from "./fluxes.ts";
import { diff, readDerivative } from "./scope.ts";

export interface Equation {
  text: string;
  /** Left side minus right side. */
  residual: Expr;
  /** Where it was written as diff(quantity, t) = rate, that form, which a scheme then keeps. */
  balance?: { quantity: Expr; rate: Expr };
  /** Where a scheme has put differences into `residual`, what it was before. */
  continuous?: Expr;
}

function readEquation(text: string, scope: Scope): Equation {
  const [left, right] = splitEquation(text);
  const residual = sub(parse(left, scope), parse(right, scope));
  if (!reaches(residual, isJet))
    throw new InputError(`"${text}" has no field in it.`, "Write an equation for the fields.");

  const rate = sym("rate", "placeholder");
  const quantities = new Set<Expr>();
  const keepRates = (args: Expr[]) => {
    if (contains(args[0], rate)) quantities.add(ZERO);
    const { variable, times, sign } = readDerivative(args.slice(1));
    return variable === T && times === 1 && hasJets(args[0]) && quantities.add(args[0]) ? mul(sign, rate) : diff(args);
  };
  const kept = { ...scope, functions: new Map([...(scope.functions ?? []), ["diff", keepRates]]) };
  const form = linearIn(sub(parse(left, kept), parse(right, kept)), rate);
  const [quantity] = quantities;
  if (
    quantities.size !== 1 ||
    !form ||
    form.slope === ZERO ||
    jetsIn(quantity, form.slope, form.rest).some((j) => j.t)
  ) {
    return { text, residual };
  }
  return { text, residual, balance: { quantity, rate: neg(div(form.rest, form.slope)) } };
}

/** Equations whose only fault is a jump in a flux are read too, and that fault is kept for the schemes that it concerns. */
export function readEquations(
  texts: readonly string[],
  scope: Scope,
  fluxForm?: () => FluxForm,
): { written: Equation[]; jump?: InputError } {
  let jump: InputError | undefined;
  const written = texts.map((text, i): Equation => {
    try {
      return within(["equations", i], () => readEquation(text, scope));
    } catch (error) {
      if (!fluxForm || !(error instanceof InputError)) throw error;
      // This reading is the same but for jumps, so it meets any other fault again.
      const { written, divergences } = fluxForm();
      const residual = expanded(written[i], divergences);
      if (!hasJets(residual)) throw error;
      jump ??= error;
      return { text, residual };
    }
  });
  return { written, jump };
}

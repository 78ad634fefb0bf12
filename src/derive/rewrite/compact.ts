/** Cancels the leading error of a derivative by differentiating the equation, which keeps the stencil compact. */
import {
  fieldSymbol,
  H,
  hasJets,
  highestDerivative,
  isFractional,
  isJet,
  jetName,
  jetSymbol,
  jetsIn,
  mapJets,
  totalDerivative,
} from "../../model/jets.ts";
import type { Equation, Problem } from "../../model/problem/problem.ts";
import { InputError } from "../../numerics/errors.ts";
import { collect, expand, linearIn } from "../../symbolic/expand.ts";
import { div, type Expr, mul, neg, ONE, pow, sub, sum } from "../../symbolic/expr.ts";
import type { LeadingError } from "../space/truncation.ts";

const OTHERWISE = "Use a scheme that cancels with neighbouring values instead.";

/** Each equation solved for its highest derivative in x. */
function solvedForms(equations: readonly Equation[]): Map<string, { order: number; value: Expr }> {
  const forms = new Map<string, { order: number; value: Expr }>();
  for (const { residual, text } of equations) {
    const order = highestDerivative(jetsIn(residual));
    if (order === 0) continue;
    const [top, ...rivals] = jetsIn(residual).filter((jet) => jet.x === order);
    const form =
      rivals.length || top.t || forms.has(top.field) ? undefined : linearIn(residual, fieldSymbol(top.field, order));
    if (!form || hasJets(form.slope)) {
      throw new InputError(
        `to cancel an error with "${text}", it must give ${jetName({ ...top, t: 0 })} alone, with a coefficient that does not depend on the solution.`,
        OTHERWISE,
      );
    }
    forms.set(top.field, { order, value: neg(div(form.rest, form.slope)) });
  }
  return forms;
}

/** `available` is the highest derivative that the space has. */
export function cancelWithEquation(
  problem: Problem,
  errors: ReadonlyMap<number, LeadingError>,
  available: number,
): Problem {
  const forms = solvedForms(problem.equations);
  const lower = (e: Expr): Expr =>
    mapJets(e, (jet) => {
      if (jet.x <= available) return undefined;
      const form = forms.get(jet.field);
      if (!form || form.order > available || jet.integrated || (jet.t && isFractional(form.value))) {
        throw new InputError(`no equation gives ${jetName(jet)} in derivatives that the space has.`, OTHERWISE);
      }
      return lower(totalDerivative(totalDerivative(form.value, "x", jet.x - form.order), "t", jet.t));
    });

  const equations = problem.equations.map(({ text, residual }) => {
    const corrected = mapJets(residual, (jet) => {
      const error = errors.get(jet.x);
      if (!error) return undefined;
      return sub(
        jetSymbol(jet),
        mul(error.coefficient, pow(H, error.order), lower(jetSymbol({ ...jet, x: jet.x + error.order }))),
      );
    });
    const rates = jetsIn(corrected).filter((jet) => jet.t > 0 && jet.x > 0);
    const nonlinear = rates.find((jet) => {
      const top = Math.max(...jetsIn(corrected).map((other) => (other.field === jet.field ? other.t : 0)));
      return jet.t === top && hasJets(linearIn(corrected, jetSymbol(jet))?.slope ?? corrected);
    });
    if (nonlinear) {
      throw new InputError(
        `differentiating "${text}" multiplies ${jetName(nonlinear)} by the solution, because the equation is nonlinear in its derivatives.`,
        OTHERWISE,
      );
    }
    return {
      text,
      residual: sum(
        [...collect(corrected, isJet)].map(([monomial, weight]) =>
          mul(monomial, monomial === ONE ? weight : expand(weight)),
        ),
      ),
    };
  });
  return { ...problem, equations };
}

/** The speed of a problem's fastest wave along each axis, which is what a Courant number refers to. */

import { derivativeAlong, jetSymbol, mapJets } from "../../model/jets.ts";
import { asFields } from "../../model/problem/lumped.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { isScalar } from "../../model/scalars.ts";
import { unlessRefused } from "../../symbolic/attempt.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { add, type Expr, sqrt, sum, ZERO } from "../../symbolic/expr.ts";
import { dependsOn } from "../../symbolic/traverse.ts";
import { firstOrderForm } from "../rewrite/first-order.ts";
import type { Form } from "../rewrite/form.ts";
import { conservationLaw, fluxJacobian, transportMatrix } from "./conservation.ts";
import { waveSpeeds } from "./speeds.ts";

/** In u_tt = B u_xx + ..., the squares of the speeds are the eigenvalues of B. */
function ofSecondOrder({ fields, laws }: Form, axis: number): Expr {
  const velocities = fields.flatMap(({ name, standsFor }) => (standsFor?.t ? [{ name, parent: standsFor.field }] : []));
  const B = velocities.map(({ name }) => {
    const law = laws.find(({ field }) => field === name);

    return velocities.map(({ parent }) =>
      law?.kind === "evolution" ? differentiate(law.rate, derivativeAlong(parent, axis, 2)) : ZERO,
    );
  });
  return B.length ? sqrt(waveSpeeds(B).radius) : ZERO;
}

/** In the problem's own fields. Undefined if it has no waves, or none whose speeds are real. */
export function fastestWaves(problem: Problem): Expr[] | undefined {
  if (problem.polar || problem.complex.length) return undefined;
  const speeds = unlessRefused(() => {
    const form = firstOrderForm(problem);
    // The product rule would take the slope of a conductivity for a speed, so a flux is preferred.
    const law = unlessRefused(() => conservationLaw(problem));
    return problem.domain.map((_, axis) => {
      const A = law ? fluxJacobian(law, axis) : transportMatrix(form, axis);
      return mapJets(asFields(add(waveSpeeds(A).radius, ofSecondOrder(form, axis))), (jet) => {
        const parent = form.fields.find(({ name }) => name === jet.field)?.standsFor;
        return parent && jetSymbol({ ...jet, field: parent.field, t: parent.t });
      });
    });
  });
  return speeds?.some((speed) => speed !== ZERO) && !dependsOn(sum(speeds), isScalar) ? speeds : undefined;
}

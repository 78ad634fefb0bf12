/** A boundary that recedes by one cell a step, so that the step is the unknown. */
import { fieldSymbol, jetsIn, totalDerivative } from "../../model/jets.ts";
import type { Problem } from "../../model/problem/problem.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { InputError } from "../../numerics/errors.ts";
import { add, type Expr, mul, num, sub } from "../../symbolic/expr.ts";
import { areEqual } from "../../symbolic/simplify.ts";
import { type Form, prescribedValue } from "../rewrite/form.ts";
import { plainSite, type Site } from "../space/sites.ts";
import type { Space } from "../space/space.ts";

export interface FrontLaw {
  site: Site;
  speed: Expr;
  /** The time derivative of the Dirichlet condition along the front, which must vanish. */
  mismatch: Expr;
  exact?: Expr;
}

export function frontLaw(scheme: Scheme, problem: Problem, form: Form, space: Space): FrontLaw | undefined {
  const moving = problem.movingBoundary;
  if (!moving && !scheme.boundary?.moving) return undefined;
  if (!moving)
    throw new InputError(
      "the scheme takes its steps from a moving boundary, and the problem has none.",
      "Use a scheme for fixed ends.",
    );
  if (!scheme.boundary?.moving) {
    throw new InputError(
      "the problem has a moving boundary, and the scheme has fixed ends.",
      "Use a scheme with `boundary: {moving: cell-per-step}`.",
    );
  }
  if (moving.side !== "right") throw new InputError("only the right end can move.", "Reflect the problem in x.");
  if (scheme.space.mesh) throw new InputError("a moving boundary needs a uniform mesh.", "Remove the knots.");
  if (!areEqual(moving.initial, problem.domain[0][1])) {
    throw new InputError(
      "the front does not start at the right end of the domain.",
      "Make `movingBoundary.initial` equal to it.",
    );
  }
  for (const condition of form.boundary[0]?.right ?? []) {
    const value = prescribedValue(condition);
    const law = form.laws.find(({ field }) => field === condition.field);
    const field = fieldSymbol(condition.field);
    if (!value || law?.kind !== "evolution" || law.quantity !== field || jetsIn(moving.speed).some((jet) => jet.t))
      continue;
    const slope = totalDerivative(sub(field, value), "x");
    const mismatch = add(sub(law.rate, totalDerivative(value, "t")), mul(slope, moving.speed));
    return { site: plainSite(space, num(0), "right"), speed: moving.speed, mismatch, exact: moving.exact };
  }
  throw new InputError(
    "the step is found from a Dirichlet condition at the front, on a field with an equation u_t = ...; there is none.",
    "Prescribe the value at the front, and write its law without time derivatives of the fields.",
  );
}

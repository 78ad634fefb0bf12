/** Fields that the problem determines only up to a constant, such as a potential between periodic or Neumann sides. */
import { fieldSymbol, jetsIn, mapJets, rankOf, totalDerivative } from "../../model/jets.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { atEnds } from "../../model/problem/sides.ts";
import { InputError } from "../../numerics/errors.ts";
import { partNames } from "../../numerics/readout/readout.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { type Expr, ZERO } from "../../symbolic/expr.ts";
import { isZero } from "../../symbolic/simplify.ts";
import { realProblem } from "./complex.ts";
import { firstOrderForm } from "./first-order.ts";
import { throughLaws } from "./form.ts";

const hasValueOf = (field: string, all: readonly Expr[]) =>
  jetsIn(...all).some((jet) => jet.field === field && (rankOf(jet) === 0 || jet.t > 0));

/** Whether the constant of a field changes the source of its own constraint, which a potential that only turns a phase does not. */
function feedsBack(problem: Problem, field: string): boolean {
  const { laws } = firstOrderForm(realProblem({ ...problem, jump: undefined }));
  const names = problem.complex.includes(field) ? partNames(field) : [field];
  return laws.some((law) => {
    if (law.kind !== "constraint" || !names.includes(law.field)) return false;
    const source = mapJets(law.residual, (jet) => (names.includes(jet.field) ? ZERO : undefined));
    const rate = throughLaws(laws, totalDerivative(source, "t"), `Give ${field} a value on a side.`);
    return names.some((name) => !isZero(differentiate(rate, fieldSymbol(name))));
  });
}

/**
 * A field floats if no constraint or condition fixes its value. Where its constant feeds back, the need to keep the constraint
 * solvable sets that constant, but only in a step that solves for both. `solves` says whether the scheme's steps do.
 */
export function floatingFields(problem: Problem, solves: boolean): string[] {
  const written = problem.equations.map(({ residual, continuous = residual }) => continuous);
  const constraints = written.filter((e) => jetsIn(e).every(({ t }) => !t));
  const conditions = atEnds(problem.boundary).map(({ residual }) => residual);
  return problem.fields.filter((field) => {
    const constrained = jetsIn(...constraints).some((jet) => jet.field === field);
    const evolves = jetsIn(...written).some((jet) => jet.field === field && jet.t);
    if (problem.absorbing || evolves || !constrained || hasValueOf(field, [...constraints, ...conditions]))
      return false;
    if (!hasValueOf(field, written) || !feedsBack(problem, field)) return true;
    if (solves && problem.initial.has(field)) return false;
    throw new InputError(
      `its constraint leaves ${field} a free constant, and that constant changes the constraint's own source, so it cannot be chosen at will.`,
      `Give ${field} a value on a side; or give its initial values, and use an implicit tableau.`,
      ["equations"],
      "problem",
    );
  });
}

/** The laws and the rows of a program, in the forms that several analyses need. */

import type { LocalProgram, Program } from "../../derive/program/program.ts";
import type { Law } from "../../derive/rewrite/form.ts";
import { applyTo, DT, fieldSymbol, jetsIn, spaceDerivative, totalDerivative } from "../../model/jets.ts";
import { atValues } from "../../model/parameters.ts";
import { Intractable } from "../../symbolic/attempt.ts";
import { div, type Expr, sub } from "../../symbolic/expr.ts";
import type { GroupedEquation } from "./unrolled.ts";

/** The expressions of all interior rows of the step. A global basis has no rows. */
export const interiorRows = (program: Program): Expr[] =>
  (program.kind === "stencil" ? program.step : []).flatMap(({ interior }) =>
    interior.flatMap(({ rows }) => rows.map(({ equation }) => equation)),
  );

/** An equation as the groups of sites share it. */
export const sharedOut = ({ step, scheme }: LocalProgram, e: Expr): GroupedEquation =>
  step[0].layout.groups.map((group) => ({ group, equation: group.part(atValues(e, scheme.parameters)) }));

/** A law as a residual, with time left continuous. */
export const residualOf = (law: Law): Expr =>
  law.kind === "evolution" ? sub(totalDerivative(law.quantity, "t", law.secondOrder ? 2 : 1), law.rate) : law.residual;

/** The length of a sub-step: dt, its share for one of several, or the multiple of h that the scheme requires. */
export function substepLength({ requiredStep, substeps, scheme }: LocalProgram): Expr {
  return div(atValues(requiredStep ?? DT, scheme.parameters), substeps);
}

/** A field of the form, as the derivative of the problem's own that it stands for. */
export function inProblemFields({ form }: LocalProgram, field: string): Expr {
  // A space may have written a start value in neighbouring values, whose limit is known if it is a rate.
  const meaningOf = (start: Expr): Expr => {
    const law = form.laws.find((each) => each.kind === "evolution" && each.rate === start);
    if (law?.kind === "evolution") return applyTo(totalDerivative(law.quantity, "t"), inner);
    if (jetsIn(start).some(({ shift }) => shift))
      throw new Intractable("a carried field starts from neighbouring values");
    return applyTo(start, inner);
  };
  const inner = (name: string): Expr => {
    const { standsFor: jet, carried } = form.fields.find((each) => each.name === name) ?? {};
    if (carried) return meaningOf(carried.start);
    return jet ? spaceDerivative(totalDerivative(inner(jet.field), "t", jet.t), jet) : fieldSymbol(name);
  };
  return inner(field);
}

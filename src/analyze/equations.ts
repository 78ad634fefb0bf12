/** The interior of a step as one list of equations between levels.  The expansion and the symbols both read this. */

import type { SiteGroup } from "../derive/boundary/layout.ts";
import type { LocalProgram, Program } from "../derive/program/program.ts";
import type { Solve } from "../derive/program/solves.ts";
import type { Law } from "../derive/rewrite/form.ts";
import { isWhole, type Level, stepOf } from "../derive/time/plan.ts";
import { applyTo, DT, fieldSymbol, jetsIn, spaceDerivative, totalDerivative } from "../model/jets.ts";
import { atValues } from "../model/parameters.ts";
import { Intractable } from "../symbolic/attempt.ts";
import { div, type Expr, sub } from "../symbolic/expr.ts";

/** One equation, as what each group of sites takes of it. */
export type GroupedEquation = readonly { group: SiteGroup; equation: Expr }[];

export interface StepEquation {
  law: Law;
  solve: Solve;
  /** The level that the equation is solved for. */
  level: Level;
  parts: GroupedEquation;
}

/** An equation for each law and each unknown level of each solve, in the order in which they are solved. */
export const equationsOf = (solves: readonly Solve[], map = (e: Expr) => e): StepEquation[] =>
  solves.flatMap((solve) =>
    solve.layout.laws.flatMap((law, e) =>
      solve.unknowns.map((level, k) => {
        const row = e * solve.unknowns.length + k;
        const parts = solve.interior.map(({ group, rows }) => ({ group, equation: map(rows[row].equation) }));
        return { law, solve, level, parts };
      }),
    ),
  );

/** The expressions of all interior rows of the step. A global basis has no rows. */
export const interiorRows = (program: Program): Expr[] =>
  (program.kind === "stencil" ? program.step : []).flatMap(({ interior }) =>
    interior.flatMap(({ rows }) => rows.map(({ equation }) => equation)),
  );

/**
 * Which unknown of the whole step a level of a solve is. A level n + k of one sub-step is a level of another sub-step
 * too, some whole `steps` later, and both have the same `key`.
 */
export function unknownAt({ substeps }: LocalProgram, substep: number, field: string, level: string) {
  if (!isWhole(level)) return { key: `${field} ${level} ${substep}`, steps: 0 };
  const count = substep + stepOf(level);
  const steps = Math.floor(count / substeps);
  return { key: `${field} n ${count - steps * substeps}`, steps };
}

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

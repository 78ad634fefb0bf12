/** A step as one list of equations between levels, with each solve of a fixed count as an equation of its own. */

import type { LocalProgram, Stage } from "../../derive/program/program.ts";
import { allSolves } from "../../derive/program/solves.ts";
import type { Law } from "../../derive/rewrite/form.ts";
import { type Level, NEW, OLD, stepOf } from "../../derive/time/plan.ts";
import { DT, fieldSymbol, spaceDerivative, totalDerivative } from "../../model/jets.ts";
import { div, type Expr, sub } from "../../symbolic/expr.ts";
import { substitute } from "../../symbolic/traverse.ts";
import { atValues } from "../problem/state.ts";
import type { Parts } from "./rows.ts";

export interface StepEquation {
  law: Law;
  stage: Stage;
  /** The level that it is solved for. */
  level: Level;
  /** The sweep that it belongs to; 0 if there are none. */
  sweep: number;
  parts: Parts;
}

/** Whether a level is one of the n + k, and no stage or iterate. */
export const isWhole = (level: string): boolean => level.startsWith(OLD.name) && Number.isInteger(stepOf(level));

/** An equation as the groups of sites share it. */
export const sharedOut = ({ step: stages, scheme }: LocalProgram, e: Expr): Parts =>
  stages[0].layout.groups.map((group) => ({ group, equation: group.part(atValues(e, scheme.parameters)) }));

/** A law with time left continuous. */
export const semidiscreteParts = (program: LocalProgram, law: Law): Parts =>
  sharedOut(
    program,
    law.kind === "evolution"
      ? sub(totalDerivative(law.quantity, "t", law.secondOrder ? 2 : 1), law.rate)
      : law.residual,
  );

/** The length of a sub-step: dt, its share for one sweep, or the multiple of h that the scheme requires. */
export function substepOf({ requiredStep, substeps, scheme }: LocalProgram): Expr {
  return div(atValues(requiredStep ?? DT, scheme.parameters), substeps);
}

/** `closing` holds the equations for the new level, and `inner` those for all that is found on the way. */
export function stepEquations(program: LocalProgram, stages: readonly Stage[]) {
  const sweeps = program.substeps;
  const numbered = (e: Expr) => substitute(atValues(e, program.scheme.parameters), DT, substepOf(program));
  const all = allSolves(program, stages).flatMap((stage) =>
    stage.layout.laws.flatMap((law, e) =>
      stage.unknowns.map(
        (level, k): StepEquation => ({
          law,
          stage,
          sweep: stage.sweep,
          level,
          parts: stage.interior.map(({ group, rows }) => ({
            group,
            equation: numbered(rows[e * stage.unknowns.length + k].equation),
          })),
        }),
      ),
    ),
  );
  const closes = ({ level, sweep }: StepEquation) => level === NEW && sweep === sweeps - 1;
  return { sweeps, closing: all.filter(closes), inner: all.filter((equation) => !closes(equation)) };
}

/** A field of the form, as the derivative of the problem's own that it stands for. */
export function inProblemFields({ form }: LocalProgram, field: string): Expr {
  const inner = (name: string): Expr => {
    const jet = form.fields.find((each) => each.name === name)?.standsFor;
    return jet ? spaceDerivative(totalDerivative(inner(jet.field), "t", jet.t), jet) : fieldSymbol(name);
  };
  return inner(field);
}

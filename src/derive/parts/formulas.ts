/** A list of formulas over parts, as those of alternating directions are. */

import { T } from "../../model/jets.ts";
import { ZERO } from "../../symbolic/expr.ts";
import { contains } from "../../symbolic/traverse.ts";
import type { Posed } from "../program/program.ts";
import { conditionsOf, type Evolution, evolutionsOf } from "../rewrite/form.ts";
import type { FormulaRule } from "../time/formula/rule.ts";
import type { Stepping } from "../time/stepping.ts";
import { progressOf, withoutCopies } from "./levels.ts";
import { withSideData } from "./sides.ts";

/** Leaves out the stages of parts that the equation lacks, and gives the levels inside the step their own conditions. */
export function overParts(stepping: Stepping, { pattern, stages, sweeps, depth }: FormulaRule, posed: Posed): Stepping {
  if (!pattern || pattern.secondOrder || pattern.coefficients.length || stages.length < 2 || sweeps || depth)
    return stepping;
  const { form, time } = stepping;
  const laws = evolutionsOf(form);
  const step = withoutCopies(stages, laws);
  const partsOf = (law: Evolution) => pattern.terms.map((name) => pattern.match(law).get(name) ?? ZERO);
  const present = pattern.terms.map((_, p) => laws.some((law) => partsOf(law)[p] !== ZERO));
  if (!form.boundary.some(Boolean) || present.filter(Boolean).length < 2) return { ...stepping, step };
  const progress = progressOf(stages, laws[0].field, pattern.terms, present).filter(({ level }) =>
    step.some(({ unknowns }) => unknowns.includes(level)),
  );
  const sides = withSideData({ ...posed, form }, partsOf, progress);
  const apart = progress.some(({ second }) => !second);
  // Where the parts keep together and no data change, the levels meet the problem's own conditions at every order.
  const varies =
    conditionsOf(sides.form).some(({ atLevels }) => atLevels) || laws.some(({ rate }) => contains(rate, T));
  return {
    ...stepping,
    step,
    form: sides.form,
    time: apart || varies ? { ...time, atSides: sides.matched ? 2 : 1 } : time,
  };
}

/** What formulas for u alone come to on a form. Those that carry other quantities too are in derive/carry. */

import { T } from "../../../model/jets.ts";
import type { Scheme } from "../../../model/scheme/scheme.ts";
import { asList } from "../../../model/validate.ts";
import { ZERO } from "../../../symbolic/expr.ts";
import { contains } from "../../../symbolic/traverse.ts";
import { progressOf, withoutCopies } from "../../parts/levels.ts";
import { withSideData } from "../../parts/sides.ts";
import type { Posed } from "../../program/program.ts";
import type { Evolution } from "../../rewrite/form.ts";
import { conditionsOf, evolutionsOf } from "../../rewrite/form.ts";
import { startupOf } from "../start/startup.ts";
import type { Stepping, TimeRule } from "../stepping.ts";
import { ONE_STEP } from "../stepping.ts";
import { FormulaRule } from "./rule.ts";

export function readFormula({ time }: Scheme): TimeRule {
  const { form, formula, carry, definitions = {} } = time;
  // Formulas for several quantities cannot be understood without their start values and definitions.
  const ofCarried = carry && [
    ...Object.entries(definitions).map(([name, value]) => `${name} = ${value}`),
    ...Object.entries(carry).map(([name, value]) => `${name} starts as ${value}`),
  ];
  const lines = [...asList(formula), ...(ofCarried ?? [])];
  return { description: `${form ? `for ${form}, ` : ""}${lines.join("; ")}`, tableaux: [] };
}

/** Leaves out the stages of parts that the equation lacks, and gives the levels inside the step their own conditions. */
function overParts(stepping: Stepping, { pattern, stages, sweeps, depth }: FormulaRule, posed: Posed): Stepping {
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

export function byFormula(time: TimeRule, posed: Posed): Stepping {
  const { scheme, problem, form } = posed;
  const formula = new FormulaRule(scheme, scheme.time, problem, form);
  const { stages, depth, substeps } = formula;
  const stepping = {
    ...ONE_STEP,
    ...startupOf(formula),
    form: formula.form,
    time: { ...time, formula },
    step: stages,
    depth,
    substeps,
    requiredStep: formula.requiredStep(),
    laws: formula.laws(),
  };
  return overParts(stepping, formula, posed);
}

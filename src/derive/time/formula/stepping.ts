/** What formulas for u alone come to on a form. Those that carry other quantities too are in derive/carry. */

import type { Scheme } from "../../../model/scheme/scheme.ts";
import { asList } from "../../../model/validate.ts";
import { overParts } from "../../parts/formulas.ts";
import type { Posed } from "../../program/program.ts";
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

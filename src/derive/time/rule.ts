/** The three ways to declare a time rule, each of which comes to statements: tableaux, a formula, or steps. */

import { parameterValues } from "../../model/parameters.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { isDependent } from "../../model/scheme/dependent.ts";
import { oneOf, type Scheme, schemeScope } from "../../model/scheme/scheme.ts";
import { asList } from "../../model/validate.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { byCarrying, carriedText, carries } from "../carry/stepping.ts";
import { overParts } from "../parts/formulas.ts";
import { bySplitting, readSplitting } from "../parts/splitting.ts";
import type { Posed, Semidiscrete } from "../program/program.ts";
import { hasDenseAxis } from "../spectral/limits.ts";
import { discreteStart } from "../spectral/start.ts";
import { stepsOnStencils } from "../steps/on-stencils.ts";
import { readSteps } from "../steps/steps.ts";
import { FormulaRule } from "./formula/rule.ts";
import { byL1, readL1, requireMemory } from "./fractional.ts";
import { DEFAULT_FORM } from "./pattern.ts";
import { byRecurrence, readRecurrence } from "./recurrence-rule.ts";
import { isBlind } from "./rosenbrock.ts";
import { rungeKuttaStages } from "./runge-kutta.ts";
import { byStaggering, readStaggered } from "./staggered.ts";
import { tableauStart } from "./start/tableau.ts";
import { ONE_STEP, type Stepping, type TimeRule } from "./stepping.ts";
import { readTableau } from "./tableau.ts";
import { termSplitter } from "./terms.ts";
import { TIMELESS } from "./timeless.ts";

function checkKeys({ time }: Scheme): void {
  if (time.stages !== undefined) throw new InputError("this goes with a recurrence.", "Remove it.", ["stages"]);
  const forTableau = oneOf(time, ["tableau", "formula"]) === "tableau";
  const stray = Object.keys(time).find((key) => forTableau !== ["tableau", "terms"].includes(key));
  if (stray) throw new InputError(`this goes with a ${forTableau ? "formula" : "tableau"}.`, "Remove it.", [stray]);
}

/** What can be known of the rule without a problem. */
export function readTimeRule(scheme: Scheme): TimeRule {
  const { tableau = "", formula, form, terms = {}, steps } = scheme.time;
  if (scheme.time.staggered) return readStaggered(scheme);
  if (scheme.time.l1) return readL1(scheme);
  if (scheme.time.recurrence) return readRecurrence(scheme);
  if (scheme.time.split || scheme.time.parts) return within(["time"], () => readSplitting(scheme, readTimeRule));
  if (steps) return { description: `steps for ${form ?? DEFAULT_FORM}`, tableaux: [] };
  return within(["time"], () => {
    checkKeys(scheme);
    if (formula !== undefined)
      return {
        description: `${form ? `for ${form}, ` : ""}${[...asList(formula), ...carriedText(scheme)].join("; ")}`,
        tableaux: [],
      };
    const read = (declared: typeof tableau, ...path: string[]) =>
      within(path, () => readTableau(declared, schemeScope(scheme, {}, "step"), scheme.library.tableaux));
    const main = read(tableau, "tableau");
    const others = Object.keys(terms).map((name) => [name, read(terms[name], "terms", name)] as const);
    const tableaux = [...others, ["", main] as const];
    const varies = tableaux.some(([, { A, b, c }]) => [...A.flat(), ...b, ...c].some(isDependent));
    return {
      description: [main.name, ...others.map(([name, other]) => `for ${name}, ${other.name}`)].join("; "),
      ...(varies ? { tableaux: [], dependent: tableaux } : { tableaux }),
    };
  });
}

function byTableaux(time: TimeRule, { scheme, form }: Posed): Stepping {
  const declared = time.dependent ?? time.tableaux;
  const classes = declared.slice(0, -1).map(([name]) => name);
  const split = within(["terms"], () => termSplitter(classes, form));
  const tableaux = declared.map(([, each]) => each);
  const { step, ...pair } = rungeKuttaStages(tableaux, split, form);
  const blind = isBlind(tableaux[0], parameterValues(scheme.parameters));
  return { ...ONE_STEP, form, time, step, ...(!blind && pair) };
}

function byFormula(time: TimeRule, { scheme, problem, form }: Posed, kind: Semidiscrete["kind"]): Stepping {
  const formula = new FormulaRule(scheme, scheme.time, problem, form);
  const { stages, depth, sweeps } = formula;
  const stepping = {
    ...ONE_STEP,
    form: formula.form,
    time: { ...time, formula },
    startup:
      tableauStart(formula, kind) ||
      (kind === "spectral" && discreteStart(formula)) ||
      formula.startup().map((stage) => [stage]),
    step: stages,
    depth,
    substeps: sweeps ? stages.length : 1,
    requiredStep: formula.requiredStep(),
    laws: formula.laws(),
  };
  return overParts(stepping, formula, { scheme, problem, form });
}

/** The statements of a scheme's time rule. Where the problem is not of the rule's `form`, `otherwise` is tried. */
export function steppingOf(posed: Posed, kind: Semidiscrete["kind"], stated: Problem): Stepping {
  const { scheme } = posed;
  const { steps, formula, otherwise, flows, definitions } = scheme.time;
  const time = readTimeRule(scheme);
  requireMemory(posed);
  try {
    return within(["time"], () => {
      if (scheme.timeless) return { ...ONE_STEP, form: posed.form, time, step: [TIMELESS] };
      if (scheme.time.staggered) return byStaggering(time, posed);
      if (scheme.time.l1) return byL1(time, posed);
      if (time.recurrence) return byRecurrence(time, posed);
      if (time.flows) return bySplitting(time, posed, kind, (part) => steppingOf(part, kind, stated));
      if (steps)
        return kind === "stencil" || hasDenseAxis(posed)
          ? stepsOnStencils(time, posed, stated)
          : readSteps(time, posed, "coupled");
      if (carries(scheme)) return byCarrying(time, posed, stated);
      return formula === undefined ? byTableaux(time, posed) : byFormula(time, posed, kind);
    });
  } catch (error) {
    if (!otherwise || !(error instanceof InputError) || error.code !== "form") throw error;
    // Steps stay as they are, and the other form replaces only the flows and definitions that it names.
    const kept = steps && {
      ...scheme.time,
      ...otherwise,
      otherwise: undefined,
      flows: { ...flows, ...otherwise.flows },
      definitions: { ...definitions, ...otherwise.definitions },
    };
    return steppingOf({ ...posed, scheme: { ...scheme, time: kept ?? otherwise } }, kind, stated);
  }
}

import type { Problem } from "../../model/problem.ts";
import { oneOf, type Scheme, schemeScope } from "../../model/scheme.ts";
import { InputError, within } from "../../numerics/errors.ts";
import type { Form } from "../rewrite/form.ts";
import { FormulaRule } from "./formula-rule.ts";
import { DEFAULT_FORM } from "./pattern.ts";
import type { TimeRule } from "./plan.ts";
import { rungeKuttaStages } from "./runge-kutta.ts";
import { readTableau } from "./tableau.ts";
import { termSplitter } from "./terms.ts";

function checkKeys({ time }: Scheme): void {
  const forTableau = oneOf(time, ["tableau", "formula"]) === "tableau";
  const stray = Object.keys(time).find((key) => forTableau !== ["tableau", "terms"].includes(key));
  if (stray) throw new InputError(`this goes with a ${forTableau ? "formula" : "tableau"}.`, "Remove it.", [stray]);
}

/** What can be known of the rule without a problem. A formula or steps then have no stages. */
export function readTimeRule(scheme: Scheme): TimeRule {
  if (scheme.time.steps)
    return { description: `steps for ${scheme.time.form ?? DEFAULT_FORM}`, stages: [], tableaux: [] };
  return within(["time"], () => {
    checkKeys(scheme);
    const { tableau = "", formula, form, terms = {} } = scheme.time;
    if (formula !== undefined)
      return { description: form ? `for ${form}, ${formula}` : formula, stages: [], tableaux: [] };
    const classes = Object.keys(terms);
    const read = (declared: typeof tableau, ...path: string[]) =>
      within(path, () => readTableau(declared, schemeScope(scheme), scheme.library.tableaux));
    const main = read(tableau, "tableau");
    const others = classes.map((name) => [name, read(terms[name], "terms", name)] as const);
    const tableaux = [...others, ["", main] as const];
    return {
      description: [main.name, ...others.map(([name, other]) => `for ${name}, ${other.name}`)].join("; "),
      stages: rungeKuttaStages(
        tableaux.map(([, each]) => each),
        within(["terms"], () => termSplitter(classes)),
      ),
      tableaux,
    };
  });
}

/** The rule for a problem. Where that is not of the rule's `form`, `otherwise` is tried. */
export function timeRuleFor(scheme: Scheme, problem: Problem, form: Form): TimeRule {
  const rule = readTimeRule(scheme);
  const { formula: text, otherwise } = scheme.time;
  if (text === undefined) return rule;
  try {
    const formula = within(["time"], () => new FormulaRule(scheme, scheme.time, problem, form));
    return { ...rule, stages: formula.stages, formula };
  } catch (error) {
    if (!otherwise || !(error instanceof InputError) || !error.reason.includes("not of the form")) throw error;
    return timeRuleFor({ ...scheme, time: otherwise }, problem, form);
  }
}

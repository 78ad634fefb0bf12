import { oneOf, type Scheme, schemeScope } from "../../model/scheme.ts";
import { InputError, within } from "../../numerics/errors.ts";
import type { Law } from "../rewrite/form.ts";
import { formulaStage, readFormula } from "./formula.ts";
import type { TimeRule } from "./plan.ts";
import { rungeKuttaStages } from "./runge-kutta.ts";
import { readTableau } from "./tableau.ts";
import { termSplitter } from "./terms.ts";

export function readTimeRule(scheme: Scheme, laws: readonly Law[]): TimeRule {
  return within(["time"], () => {
    const { tableau = "", formula, terms = {} } = scheme.time;
    oneOf(scheme.time, ["tableau", "formula"]);
    const classes = Object.keys(terms);
    if (formula !== undefined) {
      if (classes.length)
        throw new InputError("classes of terms need a tableau.", "Use one in place of the formula.", ["terms"]);
      const read = within(["formula"], () => readFormula(formula, scheme));
      return { description: formula, stages: [formulaStage(read, laws)], tableaux: [], formula: read };
    }
    const read = (declared: typeof tableau, ...path: string[]) =>
      within(path, () => readTableau(declared, schemeScope(scheme), scheme.tableaux));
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

/** A time rule that is a tableau, perhaps with another tableau for each of some classes of terms. */

import { parameterValues } from "../../model/parameters.ts";
import { isDependent } from "../../model/scheme/dependent.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { schemeScope } from "../../model/scheme/scheme.ts";
import { within } from "../../numerics/errors.ts";
import type { Posed } from "../program/program.ts";
import { isBlind } from "./rosenbrock.ts";
import { rungeKuttaStages } from "./runge-kutta.ts";
import type { Stepping, TimeRule } from "./stepping.ts";
import { ONE_STEP } from "./stepping.ts";
import { readTableau } from "./tableau.ts";
import { termSplitter } from "./terms.ts";

export function readTableaux(scheme: Scheme): TimeRule {
  const { tableau = "", terms = {} } = scheme.time;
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
}

export function byTableaux(time: TimeRule, { scheme, form }: Posed): Stepping {
  const declared = time.dependent ?? time.tableaux;
  const classes = declared.slice(0, -1).map(([name]) => name);
  const split = within(["terms"], () => termSplitter(classes, form));
  const tableaux = declared.map(([, each]) => each);
  const { step, ...pair } = rungeKuttaStages(tableaux, split, form);
  const blind = isBlind(tableaux[0], parameterValues(scheme.parameters));
  return { ...ONE_STEP, form, time, step, ...(!blind && pair) };
}

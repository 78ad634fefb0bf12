/** What a recurrence of stages comes to on a form. */
import { DT, show } from "../../model/jets.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { InputError } from "../../numerics/errors.ts";
import { mul, sub, ZERO } from "../../symbolic/expr.ts";
import type { Posed } from "../program/program.ts";
import { conditionsOf, partsOf } from "../rewrite/form.ts";
import { atLevel, type Level, NEW, OLD, type StagePlan } from "./plan.ts";
import { familyOf, readEquations } from "./recurrence.ts";
import { isSteadyAndLinear } from "./rosenbrock.ts";
import { ONE_STEP, type Stepping, type TimeRule } from "./stepping.ts";

export function readRecurrence(scheme: Scheme): TimeRule {
  // Weights that give no method are refused here, before any problem is read.
  familyOf(scheme);
  return { description: "explicit stages by a recurrence", tableaux: [], recurrence: readEquations(scheme) };
}

/**
 * The step holds Euler's step alone, from which the solver takes the slope of each stage. It combines the stages as arrays,
 * which keeps the conditions and constraints only if they are linear and steady. Otherwise a projection restores them.
 */
export function byRecurrence(time: TimeRule, { form }: Posed): Stepping {
  const stored = form.laws.find((law) => law.kind === "evolution" && !isSteadyAndLinear(law.quantity));
  if (stored)
    throw new InputError(
      `a recurrence takes means of the fields, and the equation advances ${show(partsOf(stored)[0])}, which is not linear and steady in them.`,
      `Write the equation for ${stored.field}_t, or use a tableau.`,
    );
  const eulerTo = (level: Level, name: string): StagePlan => ({
    kind: "solve",
    name,
    unknowns: [level],
    converges: true,
    advance: ({ quantity, rate }) => [
      {
        storage: sub(atLevel(quantity, level), atLevel(quantity, OLD)),
        flux: mul(-1, level.time, DT, atLevel(rate, OLD)),
      },
    ],
  });
  const keeps = [...form.laws, ...conditionsOf(form)].every((law) => isSteadyAndLinear(partsOf(law)[0]));
  const projection = keeps ? undefined : eulerTo({ ...NEW, time: ZERO }, "the conditions at a stage");
  return { ...ONE_STEP, form, time, step: [eulerTo(NEW, "Euler's step, which gives a slope")], projection };
}

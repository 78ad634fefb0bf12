/** The start of a multistep formula by a tableau, which takes one step for each missing level. */

import { jetSymbol, totalDerivative } from "../../../model/jets.ts";
import { isSpectral, schemeScope } from "../../../model/scheme/scheme.ts";
import { InputError, within } from "../../../numerics/errors.ts";
import { type Expr, ONE, sub, ZERO } from "../../../symbolic/expr.ts";
import type { Statement } from "../../program/statements.ts";
import { constraint, evolutionsOf } from "../../rewrite/form.ts";
import type { FormulaRule } from "../formula/rule.ts";
import {
  asBalance,
  atLevel,
  balancesOf,
  imposing,
  type Level,
  mapEquations,
  mapLevels,
  NEW,
  OLD,
  residualOf,
  type StagePlan,
  valueAt,
  withConstraints,
} from "../plan.ts";
import { rungeKuttaStages } from "../runge-kutta.ts";
import { readTableau, type Tableau } from "../tableau.ts";

/** Takes the place of the new level where that is solved for together with others, since a solver holds it as an increment. */
const END: Level = { name: "0end", time: ONE };

/** The level whose values are the velocities at another. A formula in u_tt has no field for them. */
const velocityAt = ({ name, time }: Level): Level => ({ name: `${name === OLD.name ? 0 : name}v`, time });

/** Writes the new level as END, and each velocity as a value at a level of its own. */
const renamed = (e: Expr): Expr =>
  mapLevels(e, (jet) => {
    if (jet.t > 1) throw new InputError("an end row has an acceleration.", "Start with `taylor` or `exact`.");
    const level = jet.level === NEW.name ? END : { name: jet.level ?? OLD.name, time: ZERO };
    return jetSymbol({ ...jet, t: 0, level: (jet.t ? velocityAt(level) : level).name });
  });

/** The stage up to END. With `velocities`, it solves u_tt = rate as two equations of first order. */
function upToEnd(plan: StagePlan, velocities: boolean): StagePlan {
  const unknowns = plan.unknowns.map((level) => (level === NEW ? END : level));
  if (!velocities) return { ...mapEquations(withConstraints(plan), renamed), unknowns };
  const inFirstOrder: StagePlan = {
    ...plan,
    unknowns: [...unknowns, ...unknowns.map(velocityAt)],
    constrain: ({ field, residual }) =>
      [residual, totalDerivative(residual, "t")].flatMap((e) => balancesOf(plan, constraint(field, e)).map(residualOf)),
    advance(law) {
      const velocity = totalDerivative(law.quantity, "t");
      return [...plan.advance({ ...law, rate: velocity }), ...plan.advance({ ...law, quantity: velocity })];
    },
  };
  return mapEquations(inFirstOrder, renamed);
}

/** Gives the velocities at level n their values, which meet the conditions as differentiated in time. */
const settingVelocity = (name: string, value: (field: string) => Expr): StagePlan => ({
  kind: "solve",
  name,
  unknowns: [velocityAt(OLD)],
  constrain: ({ residual }) => [renamed(atLevel(totalDerivative(residual, "t"), OLD))],
  advance: ({ field }) => [asBalance(sub(valueAt(field, velocityAt(OLD).name), value(field)))],
});

export function startTableauOf({ scheme, declared: { start } }: FormulaRule): Tableau | undefined {
  if (typeof start !== "object" || start.tableau === undefined) return undefined;
  const { tableau, ...others } = start;
  const [stray] = Object.keys(others);
  if (stray) throw new InputError("the tableau finds every start value.", "Remove this key.", ["start", stray]);
  return within(["start", "tableau"], () => readTableau(tableau, schemeScope(scheme), scheme.library.tableaux));
}

/** The statements of the first step of the start-up, and those of each later one. */
export function tableauSteps(
  { scheme, form, depth }: FormulaRule,
  tableau: Tableau,
): [first: Statement<StagePlan>[], later: Statement<StagePlan>[]] {
  const evolving = evolutionsOf(form);
  const velocities = evolving.some(({ secondOrder }) => secondOrder);
  const { step } = rungeKuttaStages([tableau], (rate) => [rate], velocities ? undefined : form);
  const ended = () => imposing("the new level", NEW, (field) => valueAt(field, END.name));
  const apart = velocities || step[step.length - 1].unknowns.length > 1;
  const ofStartup = (plan: StagePlan): StagePlan => ({
    ...plan,
    name: `${plan.name} of the start-up`,
    combination: undefined,
    converges: true,
  });
  const stages = (apart ? [...step.map((plan) => upToEnd(plan, velocities)), ended()] : step).map(ofStartup);
  if (!velocities) return [stages, stages];
  const reached = (field: string) => valueAt(field, velocityAt(END).name);
  if (isSpectral(scheme)) {
    // A global basis holds the initial velocity, and what is assigned to that lasts to the next step.
    const values = new Map(evolving.map(({ field }) => [valueAt(field, OLD.name, 1), reached(field)]));
    const kept = depth > 1 ? [{ kind: "assign" as const, text: "the velocity", values }] : [];
    const all = [
      ofStartup(settingVelocity("the velocity", (field) => valueAt(field, OLD.name, 1))),
      ...stages,
      ...kept,
    ];
    return [all, all];
  }
  const given = (field: string) => atLevel(form.fields.find(({ name }) => name === field)?.velocity ?? ZERO, OLD);
  return [
    [ofStartup(settingVelocity("the first velocity", given)), ...stages],
    [ofStartup(settingVelocity("the velocity", reached)), ...stages],
  ];
}

/**
 * A linear stage that holds one integral of its own unknowns is affine in that number. On a global basis it is solved with the
 * number at 0 and at 1, and the two are superposed. An iteration would lose its way where a long step makes the coupling strong.
 */

import { hasScalars } from "../../model/scalars.ts";
import { add, div, mul, num, type Sym, sub, sym } from "../../symbolic/expr.ts";
import { substitute } from "../../symbolic/traverse.ts";
import { areLinear, linearize, NEWTON } from "../program/linearize.ts";
import { scalarsOf } from "../program/scalars.ts";
import type { Statement } from "../program/statements.ts";
import { conditionsOf, type Form } from "../rewrite/form.ts";
import {
  balancesOf,
  jetAt,
  mapEquations,
  mapLevels,
  residualOf,
  type StagePlan,
  valueAt,
  withConstraints,
  withLevels,
} from "../time/plan.ts";
import type { Stepping } from "../time/stepping.ts";
import { RUNNING } from "./statements.ts";

function affineIntegralOf(plan: StagePlan, form: Form): Sym | undefined {
  const { unknowns } = plan;
  const rows = [...form.laws, ...conditionsOf(form)].flatMap((law) =>
    balancesOf(plan, law).map((balance) => linearize(balance, law.field, NEWTON, unknowns)),
  );
  const scalars = scalarsOf(rows, unknowns, areLinear(rows, unknowns));
  return scalars?.affine && unknowns.length === 1 ? scalars.coupled[0] : undefined;
}

function superposed(plan: StagePlan, form: Form, integral: Sym, number: Sym): Statement<StagePlan>[] {
  const [level] = plan.unknowns;
  const trials = [0, 1].map((value) => {
    const trial = { ...level, name: `${number.name.replace("$", "")}At${value}` };
    const fixed = mapEquations(withConstraints(plan), (e) => substitute(e, integral, num(value)));
    const stage = withLevels(fixed, new Map([[level.name, trial]]));
    return {
      stage: { ...stage, name: `${plan.name}, with its integral at ${value}` },
      integral: mapLevels(integral, (jet) => (jet.level === level.name ? jetAt(jet, trial) : undefined)),
      at: (field: string) => valueAt(field, trial.name),
    };
  });
  const [zero, one] = trials;
  const values = form.fields.map(
    ({ name }) =>
      [valueAt(name, level.name), add(zero.at(name), mul(number, sub(one.at(name), zero.at(name))))] as const,
  );
  const solved = div(zero.integral, sub(1, sub(one.integral, zero.integral)));
  return [
    ...trials.map(({ stage }) => stage),
    { kind: "assign", text: `the integral of ${plan.name}`, values: new Map([[number, solved]]) },
    { kind: "assign", text: plan.name, values: new Map(values) },
  ];
}

/** The carried numbers take an integral as it was solved for, since taking it again would magnify the round-off of the fields. */
export function withSuperposition(stepping: Stepping): Stepping {
  const { form, numbers, time } = stepping;
  if (!time.formula) return stepping;
  let next = [...(numbers?.next.values ?? [])];
  const step = stepping.step.flatMap((plan, k) => {
    const integral = plan.kind === "solve" && holdsScalars(plan, form) && affineIntegralOf(plan, form);
    if (!integral) return [plan];
    const number = sym(`solved$${k + 1}`, RUNNING);
    next = next.map(([target, e]) => [target, substitute(e, integral, number)]);
    return superposed(plan, form, integral, number);
  });
  return { ...stepping, step, numbers: numbers && { ...numbers, next: { ...numbers.next, values: new Map(next) } } };
}

const holdsScalars = (plan: StagePlan, { laws }: Form) =>
  laws.some((law) => balancesOf(plan, law).some((balance) => hasScalars(residualOf(balance))));

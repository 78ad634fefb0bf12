/**
 * The Taylor start of a multistep formula on a global basis. Its time derivatives come from the equations as they are discrete in
 * space, since the initial values may be known only at the nodes. Stencils differentiate the data themselves, and lose no order.
 */

import { DT, fieldSymbol, totalDerivative } from "../../model/jets.ts";
import { InputError } from "../../numerics/errors.ts";
import { div, factorial, mul, pow, sum } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import type { Assign } from "../program/statements.ts";
import { evolutionsOf } from "../rewrite/form.ts";
import type { FormulaRule } from "../time/formula/rule.ts";
import { atLevel, imposing, NEW, OLD, valueAt } from "../time/plan.ts";
import type { Stepping } from "../time/stepping.ts";

/** Undefined for a start that is the same on any space. */
export function discreteStart({
  declared: { start },
  form,
  depth,
  pattern,
}: FormulaRule): Stepping["startup"] | undefined {
  if (typeof start !== "object" || (start.taylor === undefined && start.value === undefined)) return undefined;
  const { taylor: degree } = start;
  const order = pattern?.secondOrder ? 2 : 1;
  if (degree === undefined || start.next || (depth > 1 && order > 1)) {
    const remedy = "Use `exact` or a one-step `formula`; or `taylor` alone, for one start value if the form has u_tt.";
    throw new InputError("this start is for local stencils only.", remedy, ["start"]);
  }
  const laws = evolutionsOf(form);
  if (laws.length < form.laws.length || laws.some(({ field, quantity }) => quantity !== fieldSymbol(field)))
    throw new InputError("the start values need each time derivative outright.", "Start with a one-step `formula`.", [
      "start",
    ]);
  const derivatives = range(order, degree).map(
    (k): Assign => ({
      kind: "assign",
      text: `time derivative ${k}`,
      values: new Map(
        laws.map(({ field, rate }) => [
          valueAt(field, OLD.name, k),
          atLevel(totalDerivative(rate, "t", k - order), OLD),
        ]),
      ),
    }),
  );
  const polynomial = (field: string) =>
    sum(range(0, degree).map((k) => div(mul(pow(DT, k), valueAt(field, OLD.name, k)), factorial(k))));
  const first = [...derivatives, imposing("the start-up", NEW, polynomial)];
  return range(1, depth).map(() => first);
}

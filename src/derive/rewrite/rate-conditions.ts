/** The conditions that a formula with higher derivatives in time needs beside the problem's. */
import { type Jet, ordersOf, totalDerivative } from "../../model/jets.ts";
import { range } from "../../symbolic/lists.ts";
import { type Form, hasSecondOrderLaw, mapConditions, orderOf, throughLaws } from "./form.ts";

/**
 * A formula that takes u_tt from u_t = u_xx is of fourth order in space, and needs twice the conditions. The solution
 * meets each condition differentiated in time as well, so those are added. `jets` are what the formula takes.
 */
export function withRateConditions(form: Form, jets: readonly Jet[]): Form {
  return mapConditions(form, (conditions, _, axis) => [
    ...conditions,
    ...conditions.flatMap((condition) => {
      const order = orderOf(form, condition.field, axis);
      const taken = jets.flatMap((jet) => (jet.field === condition.field ? ordersOf(jet)[axis] : []));
      const powers = order < 2 ? 1 : Math.floor(Math.max(0, ...taken) / order);
      const second = hasSecondOrderLaw(form);
      return range(1, powers - 1).map((k) => ({
        ...condition,
        text: `${condition.text}, differentiated in time`,
        residual: throughLaws(
          form.laws,
          totalDerivative(condition.residual, "t", second ? 2 * k : k),
          "Use a Runge-Kutta tableau.",
        ),
        throughEquation: true,
      }));
    }),
  ]);
}

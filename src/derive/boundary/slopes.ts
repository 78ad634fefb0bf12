/** Conditions on slopes, for schemes that are made for strong convection. */
import { bindsValues, type Form, mapConditions } from "../rewrite/form.ts";

/**
 * Such a condition would fix its ghost by dividing by the slope's coefficient, which is tiny where convection dominates.
 * A stencil that reads this ghost becomes stiff, and an upwind one that reads none loses the condition. So along the
 * chosen axes, the condition takes the place of the equation at the end, as it does where its slope drops out.
 */
export const withConditionsOnEnds = (form: Form, along = (_axis: number): unknown => true): Form =>
  mapConditions(form, (conditions, _, axis) =>
    conditions.map((condition) => {
      const alone = conditions.every((other) => other === condition || other.field !== condition.field);
      const moves = alone && !condition.partner && !bindsValues(condition) && along(axis);
      return moves ? { ...condition, degenerate: "condition" } : condition;
    }),
  );

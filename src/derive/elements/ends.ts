/** How elements meet the conditions: which row each one takes, or whether it has a ghost. */
import { applyTo, fieldSymbol, isLinear, jetSymbol, jetsIn, ordersOf } from "../../model/jets.ts";
import { SIDES, type Side, sideName } from "../../model/problem/sides.ts";
import { scalarOf, scalarsIn } from "../../model/scalars.ts";
import type { EndRule, Weighting } from "../../numerics/elements/axis.ts";
import { InputError } from "../../numerics/errors.ts";
import { sub } from "../../symbolic/expr.ts";
import { type EndCondition, type Form, type Law, partsOf, velocityOf } from "../rewrite/form.ts";
import type { Elements } from "./space.ts";

interface PlacedCondition extends EndRule {
  condition: EndCondition;
}

const refusal = (axis: number, side: Side, reason: string, remedy: string) =>
  new InputError(reason, remedy, ["boundary", sideName(axis, side)], "problem");

/** The jet of its own field that a condition takes most derivatives of across the side. */
const leadOf = ({ field, residual }: EndCondition, axis: number) =>
  jetsIn(residual)
    .filter((jet) => jet.field === field)
    .reduce((a, b) => (ordersOf(b)[axis] > ordersOf(a)[axis] ? b : a));

/** The highest derivative along an axis that a law takes of a field, of its velocity, or of the one whose velocity it is. */
function orderIn(law: Law, form: Form, name: string, axis: number): number {
  const family = [name, velocityOf(form, name)?.name, form.fields.find((each) => each.name === name)?.standsFor?.field];
  const jets = jetsIn(...partsOf(law)).filter(({ field }) => family.includes(field));
  return Math.max(0, ...jets.map((jet) => ordersOf(jet)[axis]));
}

/**
 * With Galerkin weights a condition is natural if integration by parts leaves its derivative on the side, beside a test
 * function that no other condition removes. It then has a ghost, as every condition on discontinuous elements does.
 */
function onSide(form: Form, { degree, continuity, weighting }: Elements, axis: number, side: Side): PlacedCondition[] {
  const given = (form.boundary[axis]?.[side] ?? []).map((condition) => ({
    condition,
    order: ordersOf(leadOf(condition, axis))[axis],
  }));
  return given.map(({ condition, order }, k): PlacedCondition => {
    const { field, text, partner, degenerate } = condition;
    const ofField = given.filter((each) => each.condition.field === field);
    // In a split equation of fourth order, one field may have the conditions of two.
    const isSurplus = partner && ofField.filter((each) => each.order < order).length > continuity >> 1;
    const natural = form.laws.some((law) => {
      const highest = orderIn(law, form, field, axis);
      const removed = given.some((each) => each.condition.field === law.field && each.order === highest - 1 - order);
      return order < highest && 2 * order >= highest && !removed;
    });
    const ghost = weighting === "galerkin" && (natural || continuity < 0);
    const refuse = (reason: string, remedy: string) => refusal(axis, side, `"${text}" ${reason}`, remedy);
    if (!ghost && order > degree)
      throw refuse("has a derivative that the elements lack.", `Use degree ${order} or more.`);
    if ((continuity < 0 || (weighting === "gauss" && form.boundary.length > 1)) && partner)
      throw refuse(
        `is one of two conditions on ${field}, and here these elements need one on ${partner} in its place.`,
        "Use continuous elements with Galerkin weights.",
      );
    if (continuity < 0 && order > 1)
      throw refuse("would have no effect on discontinuous elements.", "Give a condition on the value or the slope.");
    if (ghost && degenerate === "condition")
      throw refuse(
        "can lose its derivative, which Galerkin weights solve it for.",
        "Write it as a condition on the value.",
      );
    if (weighting === "galerkin" && ofField.some((each) => each !== given[k] && each.order === order))
      throw refuse(`is one of two conditions on the same derivative of ${field}.`, "Solve them for different fields.");
    const moved = weighting === "gauss" && isSurplus ? { ...condition, field: partner } : condition;
    return { condition: moved, order, ...(ghost && { ghost }) };
  });
}

/** For each axis that has ends, each end and each field: its conditions, in the order of their rows. */
export function placedConditions(form: Form, elements: Elements): (PlacedCondition[][][] | undefined)[] {
  const { continuity, weighting } = elements;
  return form.boundary.map((ends, axis) => {
    if (!ends) return undefined;
    const placed = SIDES.map((side) => {
      const all = onSide(form, elements, axis, side).sort(
        (a, b) => +Boolean(a.ghost) - +Boolean(b.ghost) || a.order - b.order,
      );
      return form.fields.map(({ name }) => all.filter(({ condition }) => condition.field === name));
    });
    for (const [k, { name }] of form.fields.entries()) {
      const count = placed[0][k].length + placed[1][k].length;
      if (weighting === "gauss" && count > continuity + 1) {
        throw new InputError(
          `${name} has ${count} conditions along an axis, and Gauss collocation with continuity ${continuity} has room for ${continuity + 1}.`,
          `Use \`continuity: ${count - 1}\`, with a higher degree; or \`galerkin: true\`.`,
          ["space", "basis", "continuity"],
        );
      }
    }
    return placed;
  });
}

/**
 * A condition as the initial fit takes it. The data stand in for a nonlinear one, which Newton's method would start from
 * nothing, and for one that has moved to the row of another field. They do for one with an integral too if the fit is at
 * the Gauss points, since the values there leave the integral no freedom.
 */
export function forFit(form: Form, condition: EndCondition, axis: number, weighting: Weighting): EndCondition {
  const isOwn = jetsIn(condition.residual).some(({ field }) => field === condition.field);
  const isSpent = weighting === "gauss" && scalarsIn(condition.residual).some((e) => scalarOf(e).kind === "integral");
  if (isOwn && isLinear(condition.residual) && !isSpent) return condition;
  const lead = isOwn ? jetSymbol(leadOf(condition, axis)) : fieldSymbol(condition.field);
  const data = applyTo(lead, (field) => form.fields.find(({ name }) => name === field)?.initial);
  return { ...condition, residual: sub(lead, data) };
}

/** The initial fit: interpolation at the output points, closed by end rows. */
import { fieldSymbol, isJet, jetOf } from "../../model/jets.ts";
import { SIDES, type Side } from "../../model/problem/sides.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { collect } from "../../symbolic/expand.ts";
import { ONE, sub } from "../../symbolic/expr.ts";
import {
  constraint,
  type EndCondition,
  type Form,
  isDirichlet,
  mapSides,
  orderOf,
  type Unknown,
} from "../rewrite/form.ts";
import { plainSite } from "../space/sites.ts";
import { pointAt, type Space } from "../space/space.ts";
import { declaredRows, overlap } from "./declared.ts";
import { extrapolationDegree, ghostRows } from "./differences.ts";
import { fillSlots, loadOf, rowsAt, type Slot } from "./ghosts.ts";
import { collocationLayout, conditionRow, type EndEquation, type Layout } from "./layout.ts";

const isLinearIn = ({ field, residual }: EndCondition) =>
  [...collect(residual, isJet).keys()].every((monomial) => monomial === ONE || jetOf(monomial)?.field === field);

/** The scheme's own rows if it has any, else the problem's linear conditions. */
function candidates(
  scheme: Scheme,
  space: Space,
  side: Side,
  field: Unknown,
  conditions: readonly EndCondition[],
): EndEquation[] {
  const usable = conditions
    .filter((c) => c.field === field.name && isLinearIn(c) && !c.throughEquation)
    // With its derivative gone, a condition would repeat the value at the end knot.
    .filter(({ degenerate }) => space.outputPhase || degenerate !== "condition");
  const declared = declaredRows(scheme, "fit", space, side, field).map((row) => {
    // A value that the scheme only assumes gives way to the one that the problem states.
    const stated = row.matches ? undefined : usable.find((c) => overlap(c, row.law));
    return stated ? conditionRow(space, side, stated) : row;
  });
  const rows = declared.length ? declared : usable.map((c) => conditionRow(space, side, c));
  const repeatsEndKnot = ({ law }: EndEquation) => !space.outputPhase && law.kind === "constraint" && isDirichlet(law);
  return rows.filter((row) => !repeatsEndKnot(row));
}

export function interpolationLayout(scheme: Scheme, form: Form, space: Space): Layout {
  const laws = form.fields.map(({ name, initial }) => constraint(name, sub(fieldSymbol(name), initial)));
  const site = plainSite(space, pointAt(0, space.outputPhase));
  const [conditions] = form.boundary;
  if (!conditions) return collocationLayout("", space, laws, site, 0);
  const needed = space.extra - (space.outputPhase ? 0 : 1);
  const slots = form.fields.flatMap((field) => {
    const [left, right] = SIDES.map(
      (side): Slot => ({ field: field.name, side, rows: candidates(scheme, space, side, field, conditions[side]) }),
    );
    while (left.rows.length + right.rows.length > needed) {
      const isRightFuller = !left.rows.length || (right.rows.length && loadOf(space, left) < loadOf(space, right));
      (isRightFuller ? right : left).rows.pop();
    }
    if (space.kind !== "differences") fillSlots(space, [left, right], needed);
    for (const slot of space.kind === "differences" ? [left, right] : []) {
      const stated = conditions[slot.side].filter((c) => c.field === field.name);
      const degree = extrapolationDegree(space, orderOf(form, field.name), stated);
      slot.rows = ghostRows(space, slot.side, field.name, slot.rows.slice(0, space.centre), degree);
    }
    return [left, right];
  });
  const ends = mapSides(conditions, (_, side) => rowsAt(slots, side));
  return collocationLayout("interpolation", space, laws, site, 0, ends);
}

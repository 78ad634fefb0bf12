/** The closure of the spline literature: collocate at every regular site, and give each outer coefficient an end row. */

import type { Scheme } from "../../model/scheme.ts";
import { SIDES, type Side } from "../../model/sides.ts";
import { InputError } from "../../numerics/errors.ts";
import { ZERO } from "../../symbolic/expr.ts";
import { type Conditions, type Form, familyOf } from "../rewrite/form.ts";
import type { Collocation } from "../space/sites.ts";
import type { Space } from "../space/space.ts";
import { range } from "../space/stencil.ts";
import { declaredRows, overlap } from "./declared.ts";
import { dirichletOn, prescribedKnotRow } from "./end-knot.ts";
import { collocationLayout, collocationRow, conditionRow, type EndEquation, type Layout } from "./layout.ts";
import { notAKnot } from "./smoothness.ts";

/** The rows of one field at one end. */
export interface Slot {
  field: string;
  side: Side;
  rows: EndEquation[];
}

/** Adds not-a-knot rows, each where there are fewest rows, until the slots hold `total`. */
export function fillSlots(space: Space, slots: readonly Slot[], total: number): void {
  for (let count = slots.flatMap(({ rows }) => rows).length; count < total; count++) {
    const { field, side, rows } = slots.reduce((a, b) => (b.rows.length < a.rows.length ? b : a));
    rows.push(notAKnot(space, side, field, rows.filter(({ role }) => role === "smoothness").length));
  }
}

export function ghostLayout(scheme: Scheme, form: Form, conditions: Conditions, sites: Collocation): Layout {
  const { space } = sites;
  const endKnots = space.phase ? 0 : 1;
  // Beside the inner regular sites, a field needs this many rows over its two ends.
  const needed = space.extra + endKnots;
  const slots = form.fields.flatMap((field, index) =>
    SIDES.map((side): Slot => {
      const site = sites.nearEnd(0, side);
      const knot = dirichletOn(conditions[side], field.name)
        ? prescribedKnotRow(form, conditions[side], field.name, site, scheme.boundary?.dirichlet ?? "rate")
        : collocationRow(site, form.laws[index]);
      const last = endKnots && knot ? [knot] : [];
      const room = Math.ceil(needed / 2) - last.length;
      const own = conditions[side].filter((c) => c.field === field.name).filter((c, i) => !c.implied || i < room);
      const extra = declaredRows(scheme, "extra", space, side, field).filter(
        ({ law }) => !own.some((c) => overlap(c, law)),
      );
      const rows = [
        ...own.map((c) => ({ ...conditionRow(space, side, c), site: sites.atPoint(ZERO, side) })),
        ...extra.slice(0, Math.max(room - own.length, 0)),
        ...last,
      ];
      return { field: field.name, side, rows };
    }),
  );

  // A field and the fields that stand for its derivatives share their conditions.
  for (const family of new Set(form.fields.map(({ name }) => familyOf(form, name)))) {
    const members = slots.filter(({ field }) => familyOf(form, field) === family);
    const total = (needed * members.length) / 2;
    // A condition that only follows from another gives way where there is no room for it.
    for (const { rows } of members.toReversed()) {
      const implied = rows.findIndex(({ law }) => "implied" in law && law.implied);
      if (implied >= 0 && members.flatMap((slot) => slot.rows).length > total) rows.splice(implied, 1);
    }
    const excess = members.flatMap(({ rows }) => rows).length - total;
    if (excess > 0) {
      throw new InputError(
        `${family} has ${excess} more boundary condition${excess > 1 ? "s" : ""} than ${space.description} have room for.`,
        "Remove the surplus, or use a basis of higher degree.",
      );
    }
    fillSlots(space, members, total);
  }

  const skip = Math.max(endKnots, sites.reach);
  const rowsAt = (side: Side) => [
    ...interleave(slots.filter((slot) => slot.side === side)),
    ...range(endKnots, skip - 1).flatMap((i) => form.laws.map((law) => collocationRow(sites.nearEnd(i, side), law))),
  ];
  return collocationLayout("ghost coefficients", space, form.laws, sites.interior, skip, {
    left: rowsAt("left"),
    right: rowsAt("right"),
  });
}

/** The first row of each slot, then the second of each, as the columns go. */
export const interleave = (slots: readonly Slot[]): EndEquation[] =>
  range(0, Math.max(...slots.map(({ rows }) => rows.length)) - 1).flatMap((i) =>
    slots.flatMap(({ rows }) => rows[i] ?? []),
  );

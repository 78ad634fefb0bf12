/** The closure of the spline literature: collocate at every regular site, and give each outer coefficient an end row. */

import { SIDES, type Side } from "../../model/problem/sides.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { InputError } from "../../numerics/errors.ts";
import { ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { type Conditions, type Form, familyOf } from "../rewrite/form.ts";
import type { Collocation } from "../space/sites.ts";
import type { Space } from "../space/space.ts";
import { lastOf } from "../space/stencil.ts";
import { declaredRows, overlap } from "./declared.ts";
import { dirichletOn, prescribedKnotRow } from "./end-knot.ts";
import { collocationLayout, collocationRow, conditionRow, type EndEquation, inwards, type Layout } from "./layout.ts";
import { linkOf } from "./partners.ts";
import { notAKnot } from "./smoothness.ts";

/** The rows of one field at one end. */
export interface Slot {
  field: string;
  side: Side;
  rows: EndEquation[];
}

/** How many more rows than half an end needs, where a table's derivatives reach further to one side than its values. */
function leanOf(space: Space, side: Side): number {
  if (space.kind !== "table") return 0;
  const value = space.stencil(ZERO, 0);
  const [before, after] = [space.centre + value.first, space.extra - 1 - space.centre - lastOf(value)];
  return (inwards(side) * (before - after)) / 2;
}

/** The rows of a slot, less what its end needs beyond the other. */
export const loadOf = (space: Space, { rows, side }: Slot): number => rows.length - leanOf(space, side);

/** Adds not-a-knot rows, each where the load is least, until the slots hold `total`. */
export function fillSlots(space: Space, slots: readonly Slot[], total: number): void {
  for (let count = slots.flatMap(({ rows }) => rows).length; count < total; count++) {
    const { field, side, rows } = slots.reduce((a, b) => (loadOf(space, b) < loadOf(space, a) ? b : a));
    // A table that leans is a difference formula and no spline: it is exact for one degree less.
    const order = leanOf(space, side) ? space.order - 1 : space.order;
    rows.push(notAKnot(space, side, field, rows.filter(({ role }) => role === "smoothness").length, order));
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
      const rule = scheme.boundary?.dirichlet ?? "rate";
      const prescribed = dirichletOn(conditions[side], field.name);
      const knot = prescribed
        ? prescribedKnotRow(form, conditions[side], field.name, site, rule)
        : collocationRow(site, form.laws[index]);
      const share = Math.ceil(needed / 2 + leanOf(space, side));
      const { degenerate } = conditions[side].find((c) => c.field === field.name && c.degenerate) ?? {};
      const unusable = degenerate === "equation" || (degenerate && rule === "rate") || (prescribed && share < 2);
      const linked = linkOf(form, conditions[side], field.name)?.replaces;
      const last = endKnots && knot && !unusable && !linked ? [knot] : [];
      const room = share - last.length;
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

  // A field shares its conditions with its partner, and with the fields that stand for its derivatives.
  const head = (name: string) =>
    familyOf(form, [...conditions.left, ...conditions.right].find(({ partner }) => partner === name)?.field ?? name);
  for (const family of new Set(form.fields.map(({ name }) => head(name)))) {
    const members = slots.filter(({ field }) => head(field) === family);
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

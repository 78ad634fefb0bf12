/** The closure of the spline literature: collocate at every regular site, and give each outer coefficient an end row. */

import { SIDES, type Side } from "../../model/problem/sides.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { refuseIf } from "../../numerics/errors.ts";
import { ZERO } from "../../symbolic/expr.ts";
import { groupBy, range } from "../../symbolic/lists.ts";
import { type Conditions, conditionsOf, type Form, familyOf, mapSides, velocityOf } from "../rewrite/form.ts";
import type { Collocation } from "../space/sites.ts";
import type { Space } from "../space/space.ts";
import { lastOf } from "../space/stencil.ts";
import { extraRows } from "./declared.ts";
import { dirichletOn, prescribedKnotRow } from "./end-knot.ts";
import {
  collocationLayout,
  collocationRow,
  conditionRow,
  type EndEquation,
  interleave,
  inwards,
  type Layout,
} from "./layout.ts";
import { linkOf } from "./partners.ts";
import { notAKnot } from "./smoothness.ts";

/** The rows of one field at one end. */
export interface Slot {
  field: string;
  side: Side;
  rows: EndEquation[];
}

/** How many more rows than half an end needs, where a table's derivatives reach further to one side than its values. */
function surplusOf(space: Space, side: Side): number {
  if (space.kind !== "table") return 0;
  const value = space.stencil(ZERO, 0);
  const [before, after] = [space.centre + value.first, space.extra - 1 - space.centre - lastOf(value)];
  return (inwards(side) * (before - after)) / 2;
}

/** The number of rows in a slot, less the surplus that its end needs. */
export const loadOf = (space: Space, { rows, side }: Slot): number => rows.length - surplusOf(space, side);

/** Adds not-a-knot rows, each where the load is least, until the slots hold `total`. */
export function fillSlots(space: Space, slots: readonly Slot[], total: number): void {
  for (let count = slots.flatMap(({ rows }) => rows).length; count < total; count++) {
    const { field, side, rows } = slots.reduce((a, b) => (loadOf(space, b) < loadOf(space, a) ? b : a));
    // A table that reaches further to one side is a difference formula and no spline: it is exact for one degree less.
    const order = surplusOf(space, side) ? space.order - 1 : space.order;
    rows.push(notAKnot(space, side, field, rows.filter(({ role }) => role === "smoothness").length, order));
  }
}

/** The rows of these slots at one side, in the order of the columns. */
export const rowsAt = (slots: readonly Slot[], side: Side): EndEquation[] =>
  interleave(slots.filter((slot) => slot.side === side).map(({ rows }) => rows));

/** Beside the inner regular sites, a field needs this many rows over its two ends. */
const rowsNeeded = (space: Space) => space.extra + (space.phase ? 0 : 1);

/** What is known of a field at one end: its conditions, the scheme's extra rows, and the equation where that is of use. */
function statedRows(scheme: Scheme, form: Form, sites: Collocation, side: Side, index: number): EndEquation[] {
  const { space } = sites;
  const [field, law] = [form.fields[index], form.laws[index]];
  const all = form.boundary[0]?.[side] ?? [];
  const conditions = all.filter((each) => each.field === field.name);
  const [site, end] = [sites.nearEnd(0, side), sites.atPoint(ZERO, side)];
  const rule = scheme.boundary?.dirichlet ?? "rate";
  const prescribed = dirichletOn(conditions, field.name);
  const onKnot = prescribed ? prescribedKnotRow(form, all, field.name, site, rule) : collocationRow(site, law);
  const share = Math.ceil(rowsNeeded(space) / 2 + surplusOf(space, side));
  const { degenerate } = conditions.find((each) => each.degenerate) ?? {};
  const isUseless = degenerate === "equation" || (degenerate && rule === "rate") || (prescribed && share < 2);
  const last = !space.phase && onKnot && !isUseless && !linkOf(form, all, field.name)?.replaces ? [onKnot] : [];
  const room = share - last.length;
  const kept = conditions.filter(({ implied }, i) => !implied || i < room);
  // With no collocation at the end knot, only one more row lets a condition on the velocity reach the field.
  const velocity = velocityOf(form, field.name)?.name;
  const followsVelocity = space.phase && !kept.length && all.some((each) => each.field === velocity && !each.implied);
  return [
    ...(followsVelocity ? [collocationRow(end, law)] : []),
    ...kept.map((each) => ({ ...conditionRow(space, side, each), site: end })),
    ...extraRows(scheme, space, side, field, kept).slice(0, Math.max(room - kept.length, 0)),
    ...last,
  ];
}

/** Brings the slots of fields that share their conditions to the number of rows that they need. `name` is the leading field. */
function complete(space: Space, name: string, slots: readonly Slot[]): void {
  const total = (rowsNeeded(space) * slots.length) / 2;
  const excess = () => slots.flatMap(({ rows }) => rows).length - total;
  // A condition that only follows from another gives way where there is no room for it.
  for (const { rows } of slots.toReversed()) {
    const implied = rows.findIndex(({ law }) => "implied" in law && law.implied);
    if (implied >= 0 && excess() > 0) rows.splice(implied, 1);
  }
  refuseIf(
    excess() > 0,
    `${name} has ${excess()} more boundary condition${excess() > 1 ? "s" : ""} than ${space.description} have room for.`,
    "Remove the surplus, or use a basis of higher degree.",
  );
  fillSlots(space, slots, total);
}

export function ghostLayout(scheme: Scheme, form: Form, conditions: Conditions, sites: Collocation): Layout {
  const { space } = sites;
  const slots = form.fields.flatMap(({ name: field }, index) =>
    SIDES.map((side): Slot => ({ field, side, rows: statedRows(scheme, form, sites, side, index) })),
  );
  // A field shares its conditions with its partner, and with the fields that stand for its derivatives.
  const leaderOf = ({ field }: Slot) =>
    familyOf(form, conditionsOf(form).find(({ partner }) => partner === field)?.field ?? field);
  for (const [leader, members] of groupBy(slots, leaderOf)) complete(space, leader, members);

  const endKnots = space.phase ? 0 : 1;
  const skip = Math.max(endKnots, sites.reach);
  const ends = mapSides(conditions, (_, side) => [
    ...rowsAt(slots, side),
    ...range(endKnots, skip - 1).flatMap((i) => form.laws.map((law) => collocationRow(sites.nearEnd(i, side), law))),
  ]);
  return collocationLayout("ghost coefficients", space, form.laws, sites.interior, skip, ends);
}

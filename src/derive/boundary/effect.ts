/** Every condition that a problem states must reach the solution. This is judged by the pattern of the rows alone. */
import { alongAxis, jetsIn } from "../../model/jets.ts";
import { matching } from "../../model/matching.ts";
import { SIDES, type Side, sideName } from "../../model/problem/sides.ts";
import { InputError } from "../../numerics/errors.ts";
import { ZERO } from "../../symbolic/expr.ts";
import type { EndCondition, Form } from "../rewrite/form.ts";
import type { Space } from "../space/space.ts";
import { equationsOf } from "../space/stages.ts";
import type { StagePlan } from "../time/plan.ts";
import { type EndEquation, inwards, type Layout } from "./layout.ts";

type PlacedLaw = Pick<EndEquation, "label" | "law" | "site">;

const withoutEffect = ({ text, field }: EndCondition, axis: number, side: Side): InputError =>
  new InputError(
    `"${text}" would have no effect on the solution: the equations take no such condition on ${field} at this side.`,
    "Remove it, or put it on a field that lacks a condition there.",
    ["boundary", sideName(axis, side)],
    "problem",
  );

/**
 * Those of a side's `rows` that set a ghost which nothing reads. The first `count` of them are the rows of ghosts, and
 * `ghostsIn` lists the ghosts that a row reads when its site's knot is `knot` cells inside the end.
 */
function idleRows(
  rows: readonly PlacedLaw[],
  count: number,
  { laws, groups: [interior] }: Layout,
  ghostsIn: (row: Omit<PlacedLaw, "label">, knot?: number) => string[],
): PlacedLaw[] {
  if (count === 0) return [];
  // Each row of a ghost sets one of those that it reads, and matters if that one does.
  const candidates = rows.slice(0, count).map((row) => ghostsIn(row));
  const setters = matching(candidates);
  const read = new Set([
    ...rows.slice(count).flatMap((row) => ghostsIn(row)),
    ...laws.flatMap((law) => ghostsIn({ law, site: interior.sites[0] }, Math.max(interior.from, 1))),
  ]);
  for (const ghost of read) for (const next of candidates[setters.get(ghost) ?? -1] ?? []) read.add(next);
  const ghostOfRow = new Map([...setters].map(([ghost, row]) => [row, ghost]));
  return rows.slice(0, count).filter(({ law }, i) => !read.has(ghostOfRow.get(i) ?? `${law.field} -1`));
}

export function requireEffect(form: Form, space: Space, layout: Layout, plans: readonly StagePlan[]): void {
  const ghosts = space.kind === "differences" ? space.centre : 0;
  for (const [axis, ends] of form.boundary.entries()) {
    for (const side of ends ? SIDES : []) {
      const layers = layout.shell?.[axis]?.[side];
      const rows: readonly PlacedLaw[] = layers?.flatMap((layer) => layer.rows) ?? layout.ends[side];
      const count = layers?.slice(0, ghosts).flatMap((layer) => layer.rows).length ?? ghosts * form.fields.length;
      const idle = idleRows(rows, count, layout, ({ law, site }, knot = 0) =>
        jetsIn(...equationsOf([law], plans)).flatMap((jet) => {
          const { first, weights } = site.stencil(alongAxis(jet, axis));
          const indices = weights.flatMap((weight, k) => (weight === ZERO ? [] : knot + inwards(side) * (first + k)));
          return indices.filter((index) => index < 0).map((index) => `${jet.field} ${index}`);
        }),
      );
      const unused = ends?.[side].find(
        ({ text, implied, throughEquation }) =>
          !implied && !throughEquation && !rows.some((row) => row.label === text && !idle.includes(row)),
      );
      if (unused) throw withoutEffect(unused, axis, side);
    }
  }
}

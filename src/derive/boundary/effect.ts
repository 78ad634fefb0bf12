/** Every condition that a problem states must reach the solution. This is judged by the pattern of the rows alone. */
import { alongAxis, jetsIn } from "../../model/jets.ts";
import { matching } from "../../model/matching.ts";
import { SIDES, type Side, sideName } from "../../model/problem/sides.ts";
import { InputError } from "../../numerics/errors.ts";
import { ZERO } from "../../symbolic/expr.ts";
import type { EndCondition, Form, Law } from "../rewrite/form.ts";
import type { Space } from "../space/space.ts";
import { balancesOf, type StagePlan } from "../time/plan.ts";
import { type EndEquation, inwards, type Layout } from "./layout.ts";

type PlacedLaw = Pick<EndEquation, "label" | "law" | "site">;

const withoutEffect = ({ text, field }: EndCondition, axis: number, side: Side): InputError =>
  new InputError(
    `"${text}" would have no effect on the solution: the equations take no such condition on ${field} at this side.`,
    "Remove it, or put it on a field that lacks a condition there.",
    ["boundary", sideName(axis, side)],
    "problem",
  );

export function requireEffect(form: Form, space: Space, layout: Layout, plans: readonly StagePlan[]): void {
  const ghosts = space.kind === "differences" ? space.centre : 0;
  const fields = form.fields.length;
  const jetsOf = (law: Law) =>
    jetsIn(...plans.flatMap((plan) => balancesOf(plan, law)).flatMap(({ storage, flux }) => [storage, flux]));
  for (const [axis, ends] of form.boundary.entries()) {
    for (const side of ends ? SIDES : []) {
      const layers = layout.shell?.[axis]?.[side];
      const rows: readonly PlacedLaw[] = layers?.flatMap((layer) => layer.rows) ?? layout.ends[side];
      const outer = layers ? layers.slice(0, ghosts).flatMap((layer) => layer.rows) : rows.slice(0, ghosts * fields);
      /** The ghosts that a row reads, when its site's knot is `knot` cells inside the end. */
      const reads = ({ law, site }: Omit<PlacedLaw, "label">, knot = 0) =>
        jetsOf(law).flatMap((jet) => {
          const { first, weights } = site.stencil(alongAxis(jet, axis));
          return weights.flatMap((weight, k) => {
            const index = knot + inwards(side) * (first + k);
            return index < 0 && weight !== ZERO ? [`${jet.field} ${index}`] : [];
          });
        });
      const idle = new Set(outer);
      if (outer.length) {
        // Each row of a ghost sets one of those that it reads, and matters if that one does.
        const wanted = outer.map((row) => reads(row));
        const setters = matching(wanted);
        const [{ sites, from }] = layout.groups;
        const read = new Set([
          ...rows.slice(outer.length).flatMap((row) => reads(row)),
          ...layout.laws.flatMap((law) => reads({ law, site: sites[0] }, Math.max(from, 1))),
        ]);
        for (const ghost of read) for (const next of wanted[setters.get(ghost) ?? -1] ?? []) read.add(next);
        for (const [i, row] of outer.entries()) {
          const own = [...setters].find(([, setter]) => setter === i)?.[0];
          if (read.has(own ?? `${row.law.field} -1`)) idle.delete(row);
        }
      }
      const unused = ends?.[side].find(
        ({ text, implied, throughEquation }) =>
          !implied && !throughEquation && !rows.some((row) => row.label === text && !idle.has(row)),
      );
      if (unused) throw withoutEffect(unused, axis, side);
    }
  }
}

/**
 * The closure of a staggered grid. A field on the nodes is closed as on any grid. A field between them has no node on a side,
 * so a condition on it fixes its first ghost, and at the upper end the index of the end knot holds one ghost more.
 */
import type { Side } from "../../model/problem/sides.ts";
import { extrapolationDegree } from "../boundary/differences.ts";
import { interleave } from "../boundary/ghosts.ts";
import { collocationLayout, collocationRow, conditionRow, type Layout } from "../boundary/layout.ts";
import { extrapolation } from "../boundary/smoothness.ts";
import { RANKS } from "../boundary/tensor.ts";
import { type Conditions, type EndCondition, type Form, mapSides, orderOf } from "../rewrite/form.ts";
import type { Collocation } from "../space/sites.ts";
import { range } from "../space/stencil.ts";

/** With ghosts of a higher degree, the spectrum of a wave system leaves the imaginary axis. */
export const MAX_DEGREE = 4;

export function staggeredLayout(form: Form, conditions: Conditions, sites: Collocation): Layout {
  const { space } = sites;
  const rowsOf = (all: readonly EndCondition[], side: Side, index: number) => {
    const { name, at = [] } = form.fields[index];
    const own = all.filter(({ field }) => field === name);
    const onKnot = own.find(({ fixesGhost }) => !fixesGhost);
    const beyond = Boolean(at[0]) && side === "right";
    const ghosts = space.centre + Number(beyond);
    // A condition that finds no ghost is left out, and is then refused as having no effect.
    const given = own.filter((each) => each !== onKnot).slice(0, ghosts);
    const degree = Math.min(extrapolationDegree(space, orderOf(form, name), own), MAX_DEGREE);
    const outer = range(0, ghosts - given.length - 1).map((i) => extrapolation(space, side, name, i, degree));
    const knot = onKnot ? conditionRow(space, side, onKnot) : collocationRow(sites.nearEnd(0, side), form.laws[index]);
    const rows = [
      ...outer.map((row) => ({ ...row, site: { ...row.site, phase: at[0] } })),
      ...given.map((each) => conditionRow(space, side, each)),
      ...(beyond ? [] : [at[0] ? { ...knot, label: `${knot.label}, half a cell further in` } : knot]),
    ];
    return { field: name, side, rows };
  };
  const ends = mapSides(conditions, (all, side) => interleave(form.fields.map((_, index) => rowsOf(all, side, index))));
  return collocationLayout("ghost values", space, form.laws, sites.interior, 1, ends);
}

/**
 * In more dimensions, the row of such a last ghost stands where it meets the value conditions of another side. Where it meets
 * another ghost, an extrapolation stands and a condition gives way, since it would reach beyond the domain.
 */
export function withLastGhosts(layout: Layout, { fields }: Form): Layout {
  const shell = layout.shell?.map((ends, axis) => {
    const last = ends?.right.at(-1);
    if (!ends || !last) return ends;
    const rows = last.rows.map((row, k) =>
      fields[k].at?.[axis] ? { ...row, rank: RANKS.ghost + ("text" in row.law ? -0.5 : 0.5) } : row,
    );
    return { ...ends, right: ends.right.with(-1, { ...last, rows }) };
  });
  return { ...layout, shell };
}

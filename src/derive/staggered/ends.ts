/**
 * The closure of a staggered grid. A field on the nodes is closed as on any grid. A field between them has no node on a side,
 * so a condition on it fixes its first ghost, and at the upper end the index of the end knot holds one ghost more.
 */

import { alongAxis, jetsIn } from "../../model/jets.ts";
import type { Side } from "../../model/problem/sides.ts";
import { range } from "../../symbolic/lists.ts";
import { extrapolationDegree } from "../boundary/differences.ts";
import {
  collocationLayout,
  collocationRow,
  conditionRow,
  interleave,
  type Layout,
  type ShellRow,
  type ShellSlice,
} from "../boundary/layout.ts";
import { extrapolation } from "../boundary/smoothness.ts";
import { RANKS, shellRows } from "../boundary/tensor.ts";
import { type Conditions, type EndCondition, type Form, mapSides, orderOf, partsOf } from "../rewrite/form.ts";
import type { Collocation } from "../space/sites.ts";
import { lastOf } from "../space/stencil.ts";

/** With ghosts of a higher degree, the spectrum of a wave system leaves the imaginary axis. */
export const MAX_DEGREE = 4;

export function staggeredLayout(form: Form, conditions: Conditions, sites: Collocation): Layout {
  const { space } = sites;
  const rowsOf = (all: readonly EndCondition[], side: Side, index: number) => {
    const { name, at = [] } = form.fields[index];
    const stated = all.filter(({ field }) => field === name);
    const onKnot = stated.find(({ fixesGhost }) => !fixesGhost);
    const endsInGhost = Boolean(at[0]) && side === "right";
    const ghosts = space.centre + Number(endsInGhost);
    // A condition that finds no ghost is left out, and is then refused as having no effect.
    const given = stated.filter((each) => each !== onKnot).slice(0, ghosts);
    const degree = Math.min(extrapolationDegree(space, orderOf(form, name, 0), stated), MAX_DEGREE);
    const outer = range(0, ghosts - given.length - 1).map((i) => extrapolation(space, side, name, i, degree));
    const knot = onKnot ? conditionRow(space, side, onKnot) : collocationRow(sites.nearEnd(0, side), form.laws[index]);
    return [
      ...outer.map((row) => ({ ...row, site: { ...row.site, phase: at[0] } })),
      ...given.map((each) => conditionRow(space, side, each)),
      ...(endsInGhost ? [] : [at[0] ? { ...knot, label: `${knot.label}, half a cell further in` } : knot]),
    ];
  };
  const ends = mapSides(conditions, (all, side) => interleave(form.fields.map((_, index) => rowsOf(all, side, index))));
  return collocationLayout("ghost values", space, form.laws, sites.interior, 1, ends);
}

const isCondition = ({ law }: ShellRow) => "text" in law;

/** Whether any of these rows, if it were taken on a side, would read a ghost beyond that. */
const readsGhosts = (rows: readonly ShellRow[], { point }: ShellSlice, axis: number, side: Side): boolean =>
  jetsIn(...rows.flatMap(({ law }) => partsOf(law))).some((jet) => {
    const stencil = point.stencil(alongAxis(jet, axis));
    return side === "left" ? stencil.first < 0 : lastOf(stencil) > 0;
  });

/**
 * In more dimensions, the row of a ghost at the index of the upper end knot stands where it meets the value conditions of another side. Where it meets
 * another ghost, an extrapolation stands and a condition gives way, since it would reach beyond the domain.
 * A single layer of ghosts that nothing reads gets no rows, which halves the work at a plain wall.
 */
export function staggeredShell(layout: Layout, { fields }: Form): Layout {
  const { shell } = layout;
  if (!shell || !fields[0].at) return layout;
  const layersOf = (layers: readonly ShellSlice[], side: Side, axis: number) => {
    const last = layers[layers.length - 1];
    const isGhost = (k: number) => side === "right" && fields[k].at?.[axis];
    const rows = last.rows.map((row, k) =>
      isGhost(k) ? { ...row, rank: RANKS.ghost + (isCondition(row) ? -0.5 : 0.5) } : row,
    );
    const crossing = [...layers[0].rows, ...shellRows(shell.toSpliced(axis, 1))].filter(isCondition);
    const onSide = rows.filter((row, k) => !isGhost(k) || isCondition(row));
    const unread = layers.length === 2 && !readsGhosts([...onSide, ...crossing], last, axis, side);
    return [...layers.slice(0, -1).map((layer) => (unread ? { ...layer, rows: [] } : layer)), { ...last, rows }];
  };
  return {
    ...layout,
    shell: shell.map((ends, axis) => ends && mapSides(ends, (layers, side) => layersOf(layers, side, axis))),
  };
}

/**
 * Closures in two and three dimensions, as products of those in one. Each axis keeps its own end rows. Where the end
 * zones of several axes meet, the row of highest rank stands, and is taken at the other axes' own points.
 */

import { jetsIn, ordersOf, shiftOf, swapAxes } from "../../model/jets.ts";
import { atEnds, type Side } from "../../model/problem/sides.ts";
import { type Expr, num, sum } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { bindsValues, type Form, facing, type Law, mapLaw, mapSides, partsOf } from "../rewrite/form.ts";
import { plainSite } from "../space/sites.ts";
import type { Space } from "../space/space.ts";
import { IDENTITY, shifted } from "../space/stencil.ts";
import { grevillePoint } from "./greville.ts";
import {
  type EndEquation,
  inwards,
  type Layout,
  NO_ENDS,
  type Shell,
  type ShellRow,
  type ShellSlice,
} from "./layout.ts";
import { extrapolation } from "./smoothness.ts";

export const RANKS = { equation: 0, derivative: 1, value: 2, ghost: 3 };

const repeatsEquation = (law: Law) => law.kind === "constraint" && Boolean(law.throughEquation);

const inStep = (law: Law): Expr[] => (law.kind === "constraint" ? [...(law.atLevels?.values() ?? [])] : []);

function layersOf(
  ends: readonly EndEquation[],
  form: Form,
  space: Space,
  axis: number,
  side: Side,
  known: Map<Expr, Law>,
): ShellSlice[] {
  const fields = form.fields.length;
  const ghosts = space.kind === "differences" ? space.centre : 0;
  const isLinked = (law: Law, row: number) => law.field !== form.fields[row % fields].name;
  // Along a side with prescribed values, those give a partner's value in the corner better than a slope does.
  const reachesCorner = !ends.some(({ law }, row) => row >= ghosts * fields && isLinked(law, row));
  const rowOf = ({ role, label, law, site }: EndEquation, field: number, ghost: boolean): ShellRow => {
    const linked = isLinked(law, field);
    const fixes = law.kind === "constraint" && !linked && (law.discrete || bindsValues(law));
    const rank = ghost ? "ghost" : role === "collocation" && !linked ? "equation" : fixes ? "value" : "derivative";
    const turned = mapLaw(law, (e) => swapAxes(e, axis));
    // Sides with the same condition share one law, and so one kernel.
    const key = sum([partsOf(turned)[0], ...inStep(turned)]);
    const own = rank === "equation" || turned.kind === "evolution" ? form.laws[field] : (known.get(key) ?? turned);
    if (own === turned) known.set(key, own);
    return { label, law: own, site, rank: RANKS[rank], adds: law.kind === "constraint" && Boolean(law.discrete) };
  };
  const bare: Space = { ...space, stencil: (position) => shifted(IDENTITY, position.value.valueOf()) };
  const layers = range(0, ends.length / fields - 1).map((i): ShellSlice => {
    const ghost = i < ghosts;
    const rows = ends.slice(i * fields, (i + 1) * fields).map((end, field) => {
      const row = rowOf(end, field, ghost);
      if (!ghost || end.role === "smoothness") return row;
      // Data are not defined beyond the domain, and at a corner the equation could fix only one of two ghosts.
      const fallback = rowOf(extrapolation(space, side, form.fields[field].name, i, space.order + 1), field, true);
      const depth = Number(end.role === "condition" && !repeatsEquation(end.law) && reachesCorner);
      return { ...row, depth, fallback };
    });
    const position = space.kind === "differences" ? num(inwards(side) * (i - ghosts)) : grevillePoint(space, side, i);
    return {
      // A compact value at a ghost would reach past the outermost one, so there the coefficient itself is taken.
      point: plainSite(ghost && space.own?.compact ? bare : space, position, side),
      depth: ghost ? 2 : Number(space.kind === "differences" && i === ghosts),
      rows,
    };
  });
  const others = atEnds(form.boundary.toSpliced(axis, 1));
  const tangential = jetsIn(...others.map(({ residual }) => residual), ...atEnds(form.boundary).flatMap(inStep)).some(
    (jet) => ordersOf(jet)[axis] || shiftOf(jet)[axis],
  );
  const unread =
    ghosts === 1 && !space.own?.compact && !tangential && layers[1].rows.every(({ rank }) => rank === RANKS.value);
  return unread ? layers.with(0, { ...layers[0], rows: [] }) : layers;
}

/** `layoutOf` gives the closure in one dimension. */
export function tensorLayout(
  form: Form,
  space: Space,
  layoutOf: (facing: Form) => Layout,
  laws?: readonly Law[],
): Layout {
  const layouts = form.boundary.map((_, axis) => layoutOf(facing(form, axis)));
  const known = new Map<Expr, Law>();
  const whole = { ...form, laws: laws ?? form.laws };
  const shell = layouts.map(
    ({ ends }, axis) =>
      form.boundary[axis] && mapSides(ends, (rows, side) => layersOf(rows, whole, space, axis, side, known)),
  );
  const closure = layouts.find((_, axis) => form.boundary[axis])?.closure ?? "periodic";
  return { closure, laws: whole.laws, groups: layouts[0].groups, rowShift: 0, ends: NO_ENDS, shell };
}

/** Every row of a shell, fallbacks too. */
export const shellRows = (shell: Shell): ShellRow[] =>
  atEnds(shell).flatMap(({ rows }) => rows.flatMap((row) => (row.fallback ? [row, row.fallback] : [row])));

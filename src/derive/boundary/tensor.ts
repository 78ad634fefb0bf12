/**
 * Closures in two and three dimensions, as products of those in one. Each axis keeps its own end rows. Where the end
 * zones of several axes meet, the row of highest rank stands, and is taken at the other axes' own points.
 */

import { jetsIn, ordersOf, shiftOf, swapAxes } from "../../model/jets.ts";
import { atEnds, type Side } from "../../model/problem/sides.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { type Expr, num, sum } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { bindsValues, type Form, facing, type Law, mapLaw, mapSides, partsOf } from "../rewrite/form.ts";
import { plainSite } from "../space/sites.ts";
import type { Space } from "../space/space.ts";
import { IDENTITY, shifted } from "../space/stencil.ts";
import { grevillePoint } from "./greville.ts";
import {
  DEPTHS,
  type EndEquation,
  inwards,
  type Layout,
  type Shell,
  type ShellRow,
  type ShellSlice,
  withShell,
} from "./layout.ts";
import { extrapolation } from "./smoothness.ts";

/** What a row of a shell states, in the order of precedence. */
export const RANKS = { equation: 0, derivative: 1, value: 2, ghost: 3 };

const repeatsEquation = (law: Law) => law.kind === "constraint" && Boolean(law.throughEquation);

/** What a condition comes to at the levels inside a step. */
const atInnerLevels = (law: Law): Expr[] => (law.kind === "constraint" ? [...(law.atLevels?.values() ?? [])] : []);

/** Whether a row of another side, or one at a level inside a step, takes a difference along this axis. */
function hasTangentialRows({ boundary }: Form, axis: number): boolean {
  const others = atEnds(boundary.toSpliced(axis, 1)).map(({ residual }) => residual);
  const jets = jetsIn(...others, ...atEnds(boundary).flatMap(atInnerLevels));
  return jets.some((jet) => ordersOf(jet)[axis] || shiftOf(jet)[axis]);
}

/** The end rows of one side, which were derived as if it lay across x. `shared` has the laws of the sides so far. */
function layersOf(
  ends: readonly EndEquation[],
  form: Form,
  space: Space,
  axis: number,
  side: Side,
  shared: Map<Expr, Law>,
): ShellSlice[] {
  const fields = form.fields.length;
  const isNodal = space.kind === "differences";
  const ghosts = isNodal ? space.centre : 0;
  const isOfPartner = (law: Law, row: number) => law.field !== form.fields[row % fields].name;
  // Along a side with prescribed values, those give a partner's value in the corner better than a slope does.
  const reachesCorner = !ends.some(({ law }, row) => row >= ghosts * fields && isOfPartner(law, row));
  const rowOf = ({ role, label, law, site }: EndEquation, field: number, isGhost: boolean): ShellRow => {
    const isOwn = !isOfPartner(law, field);
    const fixesValue = law.kind === "constraint" && isOwn && (law.discrete || bindsValues(law));
    const rank = isGhost ? "ghost" : role === "collocation" && isOwn ? "equation" : fixesValue ? "value" : "derivative";
    const turned = mapLaw(law, (e) => swapAxes(e, axis));
    // Sides with the same condition share one law, and so one kernel.
    const key = sum([partsOf(turned)[0], ...atInnerLevels(turned)]);
    const isEquation = rank === "equation" || turned.kind === "evolution";
    const adds = law.kind === "constraint" && Boolean(law.discrete);
    return {
      label,
      law: isEquation ? form.laws[field] : entryOf(shared, key, () => turned),
      site,
      rank: RANKS[rank],
      adds,
    };
  };
  // A compact value at a ghost would reach past the outermost one, so there the coefficient itself is taken.
  const ofCoefficients: Space = { ...space, stencil: (position) => shifted(IDENTITY, position.value.valueOf()) };
  const layers = range(0, ends.length / fields - 1).map((i): ShellSlice => {
    const isGhost = i < ghosts;
    const rows = ends.slice(i * fields, (i + 1) * fields).map((end, field) => {
      const row = rowOf(end, field, isGhost);
      if (!isGhost || end.role === "smoothness") return row;
      // Data are not defined beyond the domain, and at a corner the equation could fix only one of two ghosts.
      const fallback = rowOf(extrapolation(space, side, form.fields[field].name, i, space.order + 1), field, true);
      const holdsInCorner = end.role === "condition" && !repeatsEquation(end.law) && reachesCorner;
      return { ...row, depth: holdsInCorner ? DEPTHS.side : DEPTHS.inside, fallback };
    });
    const position = isNodal ? num(inwards(side) * (i - ghosts)) : grevillePoint(space, side, i);
    return {
      point: plainSite(isGhost && space.own?.compact ? ofCoefficients : space, position, side),
      depth: isGhost ? DEPTHS.ghost : isNodal && i === ghosts ? DEPTHS.side : DEPTHS.inside,
      rows,
    };
  });
  const givesValues = ghosts === 1 && layers[1].rows.every(({ rank }) => rank === RANKS.value);
  const isGhostUnread = givesValues && !space.own?.compact && !hasTangentialRows(form, axis);
  return isGhostUnread ? layers.with(0, { ...layers[0], rows: [] }) : layers;
}

/** `layoutOf` gives the closure in one dimension. */
export function tensorLayout(
  form: Form,
  space: Space,
  layoutOf: (facing: Form) => Layout,
  laws?: readonly Law[],
): Layout {
  const layouts = form.boundary.map((_, axis) => layoutOf(facing(form, axis)));
  const shared = new Map<Expr, Law>();
  const whole = { ...form, laws: laws ?? form.laws };
  const shell = layouts.map(
    ({ ends }, axis) =>
      form.boundary[axis] && mapSides(ends, (rows, side) => layersOf(rows, whole, space, axis, side, shared)),
  );
  const { closure } = layouts.find((_, axis) => form.boundary[axis]) ?? layouts[0];
  return withShell({ ...layouts[0], laws: whole.laws }, closure, shell);
}

/** Every row of a shell, fallbacks too. */
export const shellRows = (shell: Shell): ShellRow[] =>
  atEnds(shell).flatMap(({ rows }) => rows.flatMap((row) => (row.fallback ? [row, row.fallback] : [row])));

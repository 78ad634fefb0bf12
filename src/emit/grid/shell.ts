/** The table of a grid's shell: for each axis and side, which row stands at which site in each layer of nodes. */

import type { ShellRow, ShellSlice } from "../../derive/boundary/layout.ts";
import { RANKS, shellRows } from "../../derive/boundary/tensor.ts";
import type { Law } from "../../derive/rewrite/form.ts";
import type { Site } from "../../derive/space/sites.ts";
import { AXES, type AxisJet, alongAxis } from "../../model/jets.ts";
import { SIDES, sideName } from "../../model/problem/sides.ts";
import { ZERO } from "../../symbolic/expr.ts";
import { jetsRead } from "../loops/rows.ts";
import { type SharedLayout, tableComment } from "../loops/writer.ts";
import { block } from "../text/code.ts";
import { list, record } from "../text/literal.ts";

/** "atNode", "atNode_xx" where a second derivative is the highest that is taken, or "beforeNode" for a place one cell back. */
function siteName({ position }: Site, axis: number, jets: readonly AxisJet[]): string {
  const offset = position.value.valueOf();
  const place = position === ZERO ? "atNode" : offset < 0 ? "beforeNode" : "afterNode";
  const order = Math.max(0, ...jets.map(({ x }) => x));
  return order ? `${place}_${AXES[axis].repeat(order)}` : place;
}

/** Defines the shell, and returns its name. `kernelOf` gives the code by which a row calls for the kernel of a law. */
export function shellCode(shared: SharedLayout, kernelOf: (law: Law) => string | number): string {
  const { context, weights, layout, stages, stem } = shared;
  const { shell = [], groups } = layout;
  const [innerSite] = groups[0].sites;
  // A plain module takes its inner rows through the shell's sites too.
  const innerRows = context.plain ? stages.flatMap(({ interior }) => interior[0].rows) : [];

  const siteCode = (site: Site, axis: number, laws: readonly Law[]) => {
    const rows = stages.flatMap((stage) => laws.flatMap((law) => stage.shell.get(law) ?? []));
    const jets = jetsRead([...rows, ...(site === innerSite ? innerRows : [])]).map((jet) => alongAxis(jet, axis));
    const fixed = record(weights.stencilsAt(site, "j", jets, axis));
    const stencils = jets.some((jet) => weights.varies(site, jet, axis)) ? `(j: number) => (${fixed})` : fixed;
    return context.define(siteName(site, axis, jets), record({ position: context.print(site.position), stencils }));
  };
  const rowCode = ({ law, site, rank, adds, depth, fallback }: ShellRow, axis: number): string =>
    record({
      kernel: kernelOf(law),
      site: siteCode(site, axis, [law]),
      rank,
      adds,
      ...(fallback && { depth, fallback: rowCode(fallback, axis) }),
    });
  const axisCode = (axis: number) => {
    // At the points of this axis, the other axes take their own end rows. Inside, they take the equations too.
    const crossing = shellRows(shell.toSpliced(axis, 1));
    const conditions = crossing.filter(({ rank }) => rank > RANKS.equation).map(({ law }) => law);
    const layerCode = ({ point, depth, rows }: ShellSlice) => {
      const site = siteCode(point, axis, rows.length ? conditions : []);
      return `${record({ point: site, depth }, { rows: list(rows.map((row) => rowCode(row, axis))) })},`;
    };
    const [left, right] = SIDES.map((side) => {
      const layers = shell[axis]?.[side].map(layerCode);
      return layers ? context.define(`${sideName(axis, side)}Layers`, block("[", layers, "]")) : "[]";
    });
    const laws = crossing.map(({ law }) => law);
    return `${record({ inner: siteCode(innerSite, axis, laws), left, right })},`;
  };

  const format =
    "The rows near the sides: for each axis and side, the layers of nodes from the outside in. Depth 1 is on the side, and 2 is a ghost beyond it. Where sides meet, the row of highest rank stands.";
  context.pending.push(...tableComment(shared, format));
  const axes = shell.map((_, axis) => axisCode(axis));
  const name = context.identifier(stem, layout);
  context.pending.push(...block(`const ${name} = new ${context.imported("Shell")}(grid, [`, axes, "]);"));
  return name;
}

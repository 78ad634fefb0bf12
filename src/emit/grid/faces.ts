/** The sides of a grid, where each condition gives one unknown at its own node. Such a shell needs no matrix. */

import type { ShellSlice } from "../../derive/boundary/layout.ts";
import { RANKS } from "../../derive/boundary/tensor.ts";
import { blockOf, columnOf, jetBehind } from "../../derive/program/band-pattern.ts";
import { atStart } from "../../derive/program/linearize.ts";
import type { LocalProgram, Stage } from "../../derive/program/program.ts";
import type { Site } from "../../derive/space/sites.ts";
import { alongAxis, DT, hasJets, type Jet, jetsIn, T } from "../../model/jets.ts";
import { SIDES } from "../../model/problem/sides.ts";
import { div, type Expr, ONE, ZERO } from "../../symbolic/expr.ts";
import { groupBy } from "../../symbolic/lists.ts";
import { dependsOn } from "../../symbolic/traverse.ts";
import { list, record } from "../text/literal.ts";
import { sideBySide } from "./loops.ts";
import { type KernelScope, Nodes } from "./nodes.ts";

/** Whether a jet at a site is just the coefficient of its node. */
function isNodalValue(site: Site, jet: Jet): boolean {
  const stencils = [0, 1, 2].map((axis) => site.stencil(alongAxis(jet, axis)));
  return (
    site.position === ZERO &&
    stencils.every(({ first, weights }) => !first && weights.length === 1 && weights[0] === ONE)
  );
}

/** How far each unknown lies below its start on one side, if its rows say so one by one. */
function correctionsOf(program: LocalProgram, stage: Stage, layers: readonly ShellSlice[]): Expr[] | undefined {
  const [{ rows, depth }, ...beyond] = layers.toReversed();
  const [inner] = stage.interior[0].group.sites;
  if (depth !== 1 || beyond.some((layer) => layer.rows.length)) return undefined;
  const corrections: Expr[] = [];
  for (const { law, site, rank, adds } of rows) {
    for (const { residual, jacobian } of stage.shell.get(law) ?? []) {
      const [[unknown, partial] = [], ...others] = jacobian;
      const isNodal = jetsIn(residual).every((jet) => isNodalValue(site, jet) && isNodalValue(inner, jet));
      if (!unknown || !partial || others.length || hasJets(partial) || !isNodal || adds || rank !== RANKS.value)
        return undefined;
      if (jetsIn(residual).filter(({ level }) => stage.stored.some(({ name }) => name === level)).length > 1)
        return undefined;
      corrections[columnOf(program, stage, jetBehind(unknown))] = div(
        atStart(residual, stage.stored, stage.start),
        partial,
      );
    }
  }
  return corrections.filter(Boolean).length === blockOf(program, stage) ? corrections : undefined;
}

/** A stage's `faces`, if every side is of that kind. Sides with the same conditions share a kernel. */
export function facesCode(scope: KernelScope, stage: Stage): string | undefined {
  const sides = [];
  for (const [axis, ends] of (stage.layout.shell ?? []).entries()) {
    for (const [end, side] of ends ? SIDES.entries() : []) {
      const layers = ends?.[side] ?? [];
      const corrections = stage.start && layers.length > 0 && correctionsOf(scope.context.program, stage, layers);
      if (!corrections) return undefined;
      sides.push({ place: list([axis, end]), corrections, conditions: layers[layers.length - 1].rows });
    }
  }
  const faces = [...groupBy(sides, ({ corrections }) => corrections.map(({ id }) => id).join()).values()].map(
    (alike) => {
      const [{ corrections, conditions }] = alike;
      const rows = conditions.flatMap(({ law }) => stage.shell.get(law) ?? []);
      const nodes = new Nodes({ ...scope, rows }, corrections);
      const loops = nodes.nest(sideBySide("corrections", "node"));
      const steady = !corrections.some((e) => dependsOn(e, (symbol) => symbol === T || symbol === DT));
      const labels = new Set(alike.flatMap((side) => side.conditions.map(({ label }) => label)));
      const kernel = nodes.kernel(
        "correct",
        `Solves on the sides, for ${[...labels].join("; ")}:`,
        ["corrections"],
        loops,
      );
      return record({ sides: list(alike.map(({ place }) => place)), steady }, kernel);
    },
  );
  return list(faces);
}

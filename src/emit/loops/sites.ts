/** A site as a record for the numerics, with its position and a stencil for each derivative that is taken there. */
import type { Site } from "../../derive/space/sites.ts";
import type { AxisJet } from "../../model/jets.ts";
import type { Context } from "../text/context.ts";
import { type Members, record } from "../text/literal.ts";
import { orderKey, stencilKey, type Weights } from "./weights.ts";

/** The record of a site's stencils, each under the key by which rows ask for it. */
export function stencilsCode(context: Context, jets: readonly AxisJet[], stencil: (jet: AxisJet) => string): string {
  const byKey = new Map(jets.map((jet) => [context.plain ? orderKey(jet) : stencilKey(jet), jet]));
  const ordered = [...byKey].sort(([, a], [, b]) => (a.shift?.[0] ?? 0) - (b.shift?.[0] ?? 0) || a.x - b.x);
  return record(Object.fromEntries(ordered.map(([key, jet]) => [key, stencil(jet)])));
}

/** The members of a site along x at some knot. */
export const siteMembers = (
  context: Context,
  weights: Weights,
  site: Site,
  knot: string,
  jets: readonly AxisJet[],
): Members => ({
  position: context.print(site.position),
  stencils: stencilsCode(context, jets, (jet) => weights.atSite(site, knot, jet)),
});

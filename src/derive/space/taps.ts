/** The stencil of a jet in any number of dimensions, which is the product of its stencils along the axes. */

import { alongAxis, type Jet } from "../../model/jets.ts";
import { cached, entryOf } from "../../symbolic/cache.ts";
import type { Expr } from "../../symbolic/expr.ts";
import { combinations } from "../../symbolic/lists.ts";
import type { Site } from "./sites.ts";
import { onAxis, type Stencil } from "./stencil.ts";

/** One coefficient that a jet reads. Both lists run over the axes. */
export interface Tap {
  /** How many nodes the coefficient lies from the site's knot. */
  offsets: number[];
  /** The weight of the coefficient is the product of these. */
  factors: Expr[];
}

type StencilSite = Pick<Site, "stencil">;
const stencilsOf = cached((_: StencilSite) => new Map<string, Stencil>());

/** The taps of a jet at a point that has one site along each axis. The last axis runs fastest. */
export function tapsAt(sites: readonly StencilSite[], jet: Jet): Tap[] {
  const stencils = sites.map((site, axis) => {
    const along = alongAxis(jet, axis);
    return entryOf(stencilsOf(site), JSON.stringify(along), () => onAxis(site.stencil(along), axis));
  });
  return combinations(stencils.map(({ weights }) => [...weights.keys()])).map((indices) => ({
    offsets: indices.map((k, axis) => stencils[axis].first + k),
    factors: indices.map((k, axis) => stencils[axis].weights[k]),
  }));
}

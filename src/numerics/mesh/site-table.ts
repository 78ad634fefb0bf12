import type { Stencil } from "./stencil.ts";

/** A place in a cell, and the stencils that are taken there. */
export interface TableSite {
  position: number;
  stencils: readonly Stencil[];
}

/**
 * The sites of some knots in one array, for a loop that knows its layout. A site has its position and then, for each
 * stencil, the weights on that stencil's span of coefficients and their sum.
 */
export function siteTable(
  firstKnot: number,
  lastKnot: number,
  spans: readonly (readonly [first: number, last: number])[],
  sitesAt: (knot: number) => readonly TableSite[],
): Float64Array {
  const length = spans.reduce((total, [first, last]) => total + last - first + 2, 1);
  const table = new Float64Array(lastKnot < firstKnot ? 0 : (lastKnot + 1) * sitesAt(firstKnot).length * length);
  for (let knot = firstKnot; knot <= lastKnot; knot++) {
    const sites = sitesAt(knot);
    let at = knot * sites.length * length;
    for (const { position, stencils } of sites) {
      table[at++] = position;
      for (const [k, { first, weights, total }] of stencils.entries()) {
        for (let j = spans[k][0]; j <= spans[k][1]; j++) table[at++] = weights[j - first] ?? 0;
        table[at++] = total;
      }
    }
  }
  return table;
}

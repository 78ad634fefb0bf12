/** A linearized row as the frozen steps read it, in numbers and in symbols alike. */

import { jetBehind } from "../../derive/program/band-pattern.ts";
import type { Site } from "../../derive/space/sites.ts";
import { onAxis, type Stencil } from "../../derive/space/stencil.ts";
import { alongAxis, COORDINATES, DT, isCoordinate, isJet, type Jet, SPACINGS, T } from "../../model/jets.ts";
import { cached, entryOf } from "../../symbolic/cache.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { div, type Expr, factorsOf, ONE, type Sym, sum } from "../../symbolic/expr.ts";
import { dependsOn, isConstant, mapChildren, memoized, symbolsOf } from "../../symbolic/traverse.ts";

/** The step that goes with each variable. */
export const STEPS = new Map<Expr, Sym>([[T, DT], ...COORDINATES.map((x, axis): [Expr, Sym] => [x, SPACINGS[axis]])]);

/** The terms of a sum such as x + h or t + dt/2, less the step. */
export function withoutOffsets(terms: readonly Expr[]): Expr[] {
  const steps = terms.flatMap((term) => (factorsOf(term).length === 1 && STEPS.get(factorsOf(term)[0])) || []);
  return terms.filter((term) => !steps.some((step) => isConstant(div(term, step))));
}

/** Takes the data at the row's own node. A coefficient that differed between its neighbours would make a wave seem to grow. */
export const atOwnNode = memoized<Expr>((e, recurse) => {
  if (!dependsOn(e, isCoordinate)) return e;
  return e.kind === "sum" ? sum(withoutOffsets(e.terms).map(recurse)) : mapChildren(e, recurse);
});

/** Each jet of an equation, with the derivative of the equation by it. */
export const partialsOf = memoized((equation) =>
  symbolsOf(equation)
    .filter(isJet)
    .map((jet): [Jet, Expr] => [jetBehind(jet), differentiate(equation, jet)]),
);

/** The weight that a row has on the coefficient with these indices. A site without test weights is row 0. */
export interface Tap<Weight> {
  row: number;
  indices: number[];
  weight: Weight;
}

type StencilSite = Pick<Site, "stencil" | "test">;
const stencilsOf = cached((_: StencilSite) => new Map<string, Stencil>());

/**
 * The product of a jet's stencils at one site for each axis, and of the test weights, in any arithmetic.
 * `origin` is the index of the site's own knot.
 */
export function tapsOf<Weight>(
  sites: readonly StencilSite[],
  jet: Jet,
  unit: Weight,
  times: (product: Weight, weight: Expr) => Weight,
  origin = 0,
): Tap<Weight>[] {
  const { first, weights } = sites[0].test ?? { first: -origin, weights: [ONE] };
  let taps = weights.map(
    (weight, k): Tap<Weight> => ({ row: origin + first + k, indices: [], weight: times(unit, weight) }),
  );
  for (const [axis, site] of sites.entries()) {
    const along = alongAxis(jet, axis);
    const stencil = entryOf(stencilsOf(site), JSON.stringify([axis, along]), () => onAxis(site.stencil(along), axis));
    taps = taps.flatMap(({ row, indices, weight }) =>
      stencil.weights.map((own, k) => ({
        row,
        indices: [...indices, origin + stencil.first + k],
        weight: times(weight, own),
      })),
    );
  }
  return taps;
}

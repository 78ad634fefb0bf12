/** Diffusion and sources beside finite volumes. */

import {
  COORDINATES,
  hasJets,
  isJet,
  jetSymbol,
  mapJets,
  ordersOf,
  shiftInSpace,
  shiftOf,
  withOrders,
} from "../../model/jets.ts";
import type { Divergence } from "../../model/problem/fluxes.ts";
import { hasInterface } from "../../model/problem/jumps.ts";
import { collect } from "../../symbolic/expand.ts";
import { div, type Expr, mul, ONE, sub, sum, termsOf } from "../../symbolic/expr.ts";
import { substitute } from "../../symbolic/traverse.ts";
import { differenced } from "../rewrite/differences.ts";
import type { Averages } from "./averages.ts";
import { aside, type Volumes, widthOf } from "./faces.ts";

export const differencesOrder = ({ scheme }: Pick<Volumes, "scheme">): number => scheme.space.differences?.order ?? 2;

/** A derivative that was written whole, as a difference of fluxes through the faces. */
export function inFluxes(volumes: Volumes, given: Divergence): Expr {
  const { geometry } = volumes;
  const { axis, flux } = given;
  const x = COORDINATES[axis];
  // The two cells of a face must take a conductivity that jumps there from the same side, or else their sum would change.
  const divergence = hasInterface(flux, axis)
    ? { ...given, flux: substitute(flux, x, aside(volumes, axis, x, "right")) }
    : given;
  // On an uneven mesh that difference is over the width that a node stands for, which is not the cell's.
  const share = div(sub(geometry.at(axis, 1), geometry.at(axis, -1)), mul(2, widthOf(geometry, axis)));
  return mul(share, differenced(divergence, differencesOrder(volumes), geometry));
}

/** e with each derivative along an uneven axis written out in the cells. */
export function onCentres(volumes: Volumes, e: Expr): Expr {
  if (!volumes.scheme.running) return e;
  return mapJets(e, (jet) => {
    const axis = ordersOf(jet).findIndex((order, k) => order && volumes.geometry.isUneven(k));
    if (axis < 0) return undefined;
    const flux = jetSymbol({ ...withOrders(jet, ordersOf(jet).with(axis, 0)), shift: undefined });
    return shiftInSpace(
      onCentres(volumes, inFluxes(volumes, { flux, axis, times: ordersOf(jet)[axis] })),
      shiftOf(jet),
    );
  });
}

/** e with the terms that hold no field averaged over the cell. */
export const withSourcesAveraged = (e: Expr, averages: Averages): Expr =>
  sum(
    termsOf(e).map((term) => {
      if (!hasJets(term)) return averages.inEveryStep(term);
      const parts = collect(term, isJet);
      return parts.has(ONE)
        ? sum(
            [...parts].map(([monomial, weight]) =>
              monomial === ONE ? averages.inEveryStep(weight) : mul(weight, monomial),
            ),
          )
        : term;
    }),
  );

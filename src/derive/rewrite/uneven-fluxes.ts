/**
 * The flux form on an uneven mesh. The outermost difference keeps the weights of equal cells, so that it still telescopes,
 * and is divided by the width of the node. All that lies inside it is taken from polynomials through the knots.
 */
import { AXES, COORDINATES, jetSymbol, mapJets, ordersOf, shiftInSpace, withOrders } from "../../model/jets.ts";
import type { Divergence } from "../../model/problem/fluxes.ts";
import { div, dot, type Expr, num, sub } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { simplify } from "../../symbolic/simplify.ts";
import { substitute } from "../../symbolic/traverse.ts";
import { differenceWeights } from "../space/stencil.ts";
import { type Geometry, weightsOn } from "../space/uneven.ts";

type Values = (offset: number) => Expr;

const around = (centre: number, count: number) => range(0, count - 1).map((k) => centre + k - (count - 1) / 2);

/** A derivative in the index of the knots, which counts cells, from `count` values about `centre`. */
function inIndex(valueAt: Values, derivative: number, centre: number, count: number): Expr {
  const offsets = around(0, count).map((offset) => num(2 * offset, 2));
  return dot(differenceWeights(offsets, derivative), around(centre, count).map(valueAt));
}

/** Places, derivatives and values between the nodes along one axis. */
export function onKnots(axis: number, order: number, geometry: Geometry) {
  const shifted = (e: Expr, by: number) => shiftInSpace(e, AXES.map(() => 0).with(axis, by));
  // The middle of a cell follows the mesh to the scheme's order, or else the outer difference would lose that.
  const place: Values = (offset) =>
    Number.isInteger(offset) ? geometry.at(axis, offset) : inIndex(place, 0, offset, order);
  const derivativeAt = (valueAt: Values, derivative: number, centre: number, count: number) => {
    const offsets = around(centre, count);
    const found = weightsOn(offsets.map(place), place(centre), derivative);
    // Longer weights are cheaper to evaluate as the recurrence leaves them.
    const weights = count > 2 ? found : found.map(simplify);
    // Differences keep the large weights of a narrow cell from magnifying round-off.
    const reference = derivative ? valueAt(offsets[count >> 1]) : 0;
    return dot(
      weights,
      offsets.map((offset) => sub(valueAt(offset), reference)),
    );
  };
  const betweenNodes = (valueAt: Values, derivative: number, centre: number) =>
    derivativeAt(valueAt, derivative, centre, order + 2 * (derivative >> 1));
  const between = (e: Expr, offset: number) =>
    mapJets(substitute(e, COORDINATES[axis], place(offset)), (jet) => {
      const across = jetSymbol(withOrders(jet, ordersOf(jet).with(axis, 0)));
      return betweenNodes((by) => shifted(across, by), ordersOf(jet)[axis], offset);
    });
  return { shifted, place, derivativeAt, betweenNodes, between };
}

export function differencedOnKnots(
  { flux, axis, times }: Divergence,
  order: number,
  staggered: boolean,
  geometry: Geometry,
): Expr {
  const { shifted, place, derivativeAt, betweenNodes, between } = onKnots(axis, order, geometry);
  const fluxAt: Values = (offset) => (staggered ? between(flux, offset) : shifted(geometry.placed(flux), offset));
  const innerAt: Values = (offset) => {
    if (times === 1) return fluxAt(offset);
    return staggered
      ? derivativeAt(fluxAt, times - 1, offset, order + times - 2)
      : betweenNodes(fluxAt, times - 1, offset);
  };
  const count = times === 1 && !staggered ? order + 1 : order;
  return div(inIndex(innerAt, 1, 0, count), inIndex(place, 1, 0, order + 1));
}

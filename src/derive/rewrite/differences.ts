/** Central differences along one axis, written out in the values at neighbouring nodes, on an even or an uneven mesh. */

import {
  COORDINATES,
  jetSymbol,
  jetsIn,
  mapJets,
  ordersOf,
  rankOf,
  SPACINGS,
  shiftAlong,
  withOrders,
} from "../../model/jets.ts";
import type { Divergence } from "../../model/problem/fluxes.ts";
import { div, dot, type Expr, mul, pow, sub, sum } from "../../symbolic/expr.ts";
import { simplify } from "../../symbolic/simplify.ts";
import { substitute } from "../../symbolic/traverse.ts";
import { EQUAL_CELLS, type Geometry } from "../space/geometry.ts";
import { centralOffsets, differenceWeights, lagrangeWeights } from "../space/stencil.ts";

/** A value at each offset from a node, in cells. */
type Values = (offset: number) => Expr;

/** A slope of slopes, both taken at the nodes, would not feel the shortest wave. Such a flux is taken between them. */
export const liesBetweenNodes = ({ flux, axis, times }: Divergence): boolean =>
  times % 2 === 1 && jetsIn(flux).some((jet) => ordersOf(jet)[axis]);

export class Differences {
  constructor(
    private readonly axis: number,
    private readonly order: number,
    private readonly geometry = EQUAL_CELLS,
  ) {}

  /**
   * A derivative at `centre`, from the values at whole offsets from it, or if `staggered` at half ones. `place` says where
   * those lie on an uneven mesh.
   */
  central(valueAt: Values, derivative: number, centre: number, staggered: boolean, place = this.place): Expr {
    if (!this.geometry.isUneven(this.axis))
      return div(this.undivided(valueAt, derivative, centre, staggered), pow(SPACINGS[this.axis], derivative));
    const offsets = centralOffsets(this.order, derivative, staggered).map((offset) => centre + offset);
    const found = lagrangeWeights(offsets.map(place), place(centre), derivative);
    // The weights of more than two points are cheaper to evaluate as the recurrence leaves them.
    const weights = offsets.length > 2 ? found : found.map(simplify);
    // Differences keep the large weights of a narrow cell from magnifying round-off.
    const reference = derivative ? valueAt(offsets[offsets.length >> 1]) : 0;
    return sum(offsets.map((offset, k) => mul(weights[k], sub(valueAt(offset), reference))));
  }

  /** e at an odd number of half cells from a node, from the fields at the nodes. */
  between(e: Expr, offset: number): Expr {
    const { axis } = this;
    return mapJets(substitute(e, COORDINATES[axis], this.place(offset)), (jet) => {
      const across = jetSymbol(withOrders(jet, ordersOf(jet).with(axis, 0)));
      return this.central((by) => shiftAlong(across, axis, by), ordersOf(jet)[axis], offset, true);
    });
  }

  /**
   * A derivative of a flux, as a difference that telescopes. On an uneven mesh the outermost difference therefore keeps
   * the weights of equal cells, and is divided by the same difference of the knots.
   */
  ofFlux(flux: Expr, times: number): Expr {
    const { axis, geometry } = this;
    const staggered = liesBetweenNodes({ flux, axis, times });
    const fluxAt: Values = (offset) =>
      staggered ? this.between(flux, offset) : shiftAlong(geometry.placed(flux), axis, offset);
    if (!geometry.isUneven(axis)) return this.central(fluxAt, times, 0, staggered);
    const innerAt: Values = times === 1 ? fluxAt : (offset) => this.central(fluxAt, times - 1, offset, !staggered);
    return div(this.undivided(innerAt, 1, 0, staggered || times > 1), this.undivided(this.place, 1, 0, false));
  }

  /** The middle of a cell follows the mesh to the order of the differences, or else the outermost one would lose that. */
  private readonly place: Values = (offset) =>
    Number.isInteger(offset) ? this.geometry.at(this.axis, offset) : this.undivided(this.place, 0, offset, true);

  /** A derivative by the index of the nodes. */
  private undivided(valueAt: Values, derivative: number, centre: number, staggered: boolean): Expr {
    const offsets = centralOffsets(this.order, derivative, staggered);
    const values = offsets.map((offset) => valueAt(centre + offset));
    return dot(differenceWeights(offsets, derivative), values);
  }
}

/** A derivative that a problem wrote whole, as a difference of its flux. */
export const differenced = ({ flux, axis, times }: Divergence, order: number, geometry: Geometry): Expr =>
  new Differences(axis, order, geometry).ofFlux(flux, times);

/**
 * Marks each jet in e with the rank that it has after `times` more derivatives. The values in a difference then still show
 * which derivative they stand for, and so which class of terms takes them.
 */
export const withWrittenRanks = (e: Expr, times: number): Expr =>
  mapJets(e, (jet) => jetSymbol({ ...jet, written: rankOf(jet) + times }));

/** Marks all the values in a finished difference with one such rank. */
export const writtenAs = (e: Expr, rank: number): Expr => mapJets(e, (jet) => jetSymbol({ ...jet, written: rank }));

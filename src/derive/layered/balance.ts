/** The equation of a node in a layered medium: each term integrated against the node's hat, and each flux over a cell. */

import { jetOf, jetsIn, rankOf, shiftAlong } from "../../model/jets.ts";
import { SIDES, type Side } from "../../model/problem/sides.ts";
import { collect } from "../../symbolic/expand.ts";
import { add, div, type Expr, mul, ONE, sub, sum, ZERO } from "../../symbolic/expr.ts";
import { mapSymbols, substitute } from "../../symbolic/traverse.ts";
import { ControlVolume, FACES } from "../rewrite/control-volume.ts";
import { Differences, differenced, liesBetweenNodes, withWrittenRanks } from "../rewrite/differences.ts";
import type { Geometry } from "../space/geometry.ts";
import { type Conductor, isSlope } from "./divergence-form.ts";
import { type Along, over } from "./means.ts";
import { type Arranged, type Medium, SHELL } from "./medium.ts";
import type { Resistances } from "./resistances.ts";

/** Means over cells keep this order, and no higher one. */
export const ORDER = 2;

export class NodeBalance {
  /** `classed` is for a scheme with classes of terms. */
  constructor(
    private readonly medium: Medium,
    private readonly resistances: Resistances,
    private readonly geometry: Geometry,
    private readonly classed: boolean,
  ) {}

  residualOf({ along, outer, conductors, terms }: Arranged): Expr {
    const parts = [
      ...conductors.map((conductor) => mul(outer, this.divergence(conductor, along))),
      ...[...terms].map(([whole, coefficient]) => this.term(whole, coefficient, along)),
    ];
    return substitute(sum(parts), SHELL, this.medium.shells?.weight ?? ONE);
  }

  private ranked(e: Expr, times: number): Expr {
    return this.classed ? withWrittenRanks(e, times) : e;
  }

  /** A node on a side has half a volume. That matters unless the side gives the value of every field. */
  private volumeAlong(axis: number): ControlVolume {
    const { boundary, domain, fields } = this.medium.problem;
    const [left, right] = SIDES.map((side, k) => {
      const values = boundary[axis]?.[side].filter(({ residual }) => jetsIn(residual).every((jet) => !rankOf(jet)));
      return values && values.length < fields.length ? domain[axis][k] : undefined;
    });
    return new ControlVolume(this.geometry, axis, { left, right });
  }

  /** e in the middle of the cell on one side of a node. */
  private atFace(e: Expr, axis: number, side: Side): Expr {
    return new Differences(axis, ORDER, this.geometry).between(e, FACES[side]);
  }

  /** In a cell whose layers are not in series, the parts of the flux are taken as plain differences in flux form take them. */
  private divergence(conductor: Conductor, along: readonly Along[]): Expr {
    const { averager } = this.medium;
    const { axis, parts } = conductor;
    const overHalf = (e: Expr, side: Side) =>
      this.geometry.placed(this.ranked(averager.mean(e, along.with(axis, { over: side })), 1));
    const { share = ZERO, flux = ZERO } = this.resistances.inSeries(conductor) ?? {};
    const inCells = parts.filter((part) => liesBetweenNodes({ flux: part, axis, times: 1 }));
    const atNodes = sum(parts.filter((part) => !inCells.includes(part)));
    const mixed = add(mul(share, flux), mul(sub(1, share), averager.mean(sum(inCells), over(along, axis, "cell"))));
    // With the slope factored out, its coefficient is one table of the kernel.
    const gathered = sum([...collect(mixed, (symbol) => symbol === conductor.slope)].map((term) => mul(...term)));
    const fromNodes = add(overHalf(atNodes, "right"), shiftAlong(overHalf(atNodes, "left"), axis, 1));
    const right = add(
      this.atFace(this.ranked(gathered, 1), axis, "right"),
      mul(this.atFace(sub(1, share), axis, "right"), fromNodes),
    );
    const volume = this.volumeAlong(axis);
    const atNode = volume.isCut ? this.ranked(averager.mean(sum(parts), over(along, axis, "point")), 1) : ZERO;
    return volume.outflow({ left: shiftAlong(right, axis, -1), right }, atNode);
  }

  /** The mean of e under the hat of a node. A slope that has a kink is taken in each of the node's two cells. */
  private underHat(e: Expr, along: readonly Along[]): Expr {
    const { medium, resistances } = this;
    const kinks = medium.kinksIn(e);
    const axis = kinks.find((each) => along[each.axis].over === "hat")?.axis;
    if (axis === undefined) {
      medium.noteCrossed(kinks);
      return medium.averager.mean(e, along);
    }
    const terms = collect(e, (symbol) => jetsIn(symbol).some((jet) => isSlope(jet, axis)));
    const withoutSlopes = terms.get(ONE) ?? ZERO;
    terms.delete(ONE);
    const withSlopes = sum([...terms].map((term) => mul(...term)));
    const local = resistances.withLocalSlopes(withSlopes, axis);
    const volume = this.volumeAlong(axis);
    const halves = SIDES.map((side) => {
      const mean = this.underHat(local, over(along, axis, side));
      const placed = resistances.withCellValues(mean, axis, (value) => this.atFace(this.ranked(value, 0), axis, side));
      // The mean over half a hat has the weight 1/2 already.
      return mul(div(mul(2, volume.halves[side]), volume.width), placed);
    });
    // In uncut cells, the halves add up to the usual central term only if it is linear in the slope.
    const halvesEverywhere =
      [...terms.keys()].every(jetOf) || medium.kinksIn(withSlopes).some((each) => each.axis !== axis);
    const nearBreak = halvesEverywhere ? ONE : medium.averager.table("breaks", ONE, along, axis);
    const central = mul(sub(1, nearBreak), medium.averager.mean(withSlopes, along));
    return add(this.underHat(withoutSlopes, along), mul(nearBreak, sum(halves)), central);
  }

  /** A term that is no conductor's. The flux of a divergence in it is averaged across its axis only. */
  private term(whole: Expr, coefficient: Expr, along: readonly Along[]): Expr {
    const { averager, divergences, shells } = this.medium;
    const discrete = mapSymbols(whole, (symbol) => {
      const divergence = divergences.get(symbol);
      if (!divergence) return undefined;
      const { axis, times } = divergence;
      const across = over(along, axis, liesBetweenNodes(divergence) ? "cell" : "point");
      const flux = this.ranked(this.resistances.moment(divergence) ?? averager.mean(divergence.flux, across), times);
      const width = averager.mean(ONE, over(along, axis, "point"));
      const difference = shells?.takes(divergence)
        ? shells.outflow(flux)
        : differenced({ flux, axis, times }, ORDER, this.geometry);
      return div(difference, width);
    });
    return mul(this.underHat(coefficient, along), discrete);
  }
}

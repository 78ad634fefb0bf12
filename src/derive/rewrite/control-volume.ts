/** The interval over which a law is balanced: a cell of finite volumes, or all that is nearer to a node than to its neighbours. */

import { isCall } from "../../model/problem/jumps.ts";
import type { Side } from "../../model/problem/sides.ts";
import { add, call, div, type Expr, isInteger, mul, ONE, pow, sub, sum, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { mapChildren, memoized } from "../../symbolic/traverse.ts";
import { inwards } from "../boundary/layout.ts";
import type { Geometry } from "../space/geometry.ts";
import { mapSides } from "./form.ts";

/** The offset of each face from the site, in cells. */
export const FACES = { left: -0.5, right: 0.5 };

/** e with each root and logarithm taken only where `test` holds, since zero times an undefined value is undefined. */
const definedOnlyWhere = (test: Expr, e: Expr): Expr =>
  memoized<Expr>((node, recurse) => {
    const isPartial = node.kind === "power" ? !isInteger(node.exponent) : isCall(node, "log");
    return isPartial ? call("if", test, node, 1) : mapChildren(node, recurse);
  })(e);

export class ControlVolume {
  /** The distance from the site to each face. */
  readonly halves: Record<Side, Expr>;
  readonly faces: Record<Side, Expr>;
  readonly width: Expr;
  /** For each side that cuts the volume of its node in half, the test that the face lies inside the domain. */
  private readonly inside: Record<Side, Expr | undefined>;

  /** `ends` has the coordinate of each such side. */
  constructor(geometry: Geometry, axis: number, ends: Partial<Record<Side, Expr>> = {}) {
    const centre = geometry.at(axis, 0);
    const uncut = mapSides(FACES, (offset) => geometry.at(axis, offset));
    this.inside = mapSides(uncut, (face, side) => ends[side] && call(side === "left" ? ">" : "<", face, ends[side]));
    this.halves = mapSides(uncut, (face, side) => mul(this.shareOf(side), mul(inwards(side), sub(centre, face))));
    this.faces = { left: sub(centre, this.halves.left), right: add(centre, this.halves.right) };
    this.width = add(this.halves.left, this.halves.right);
  }

  get isCut(): boolean {
    return Boolean(this.inside.left ?? this.inside.right);
  }

  /** The mean of a power of the coordinate, in a form in which nothing cancels. */
  meanPower(power: number): Expr {
    const { left, right } = this.faces;
    return div(sum(range(0, power).map((k) => mul(pow(left, k), pow(right, power - k)))), power + 1);
  }

  /** What flows out through the faces, over the width. Through a side flows `atNode`, which the side's condition sets. */
  outflow(fluxes: Record<Side, Expr>, atNode: Expr = ZERO): Expr {
    const { left, right } = mapSides(this.inside, (test, side) =>
      test ? mul(this.shareOf(side), definedOnlyWhere(test, fluxes[side])) : fluxes[side],
    );
    const throughSide = mul(sub(this.shareOf("left"), this.shareOf("right")), atNode);
    return div(add(sub(right, left), throughSide), this.width);
  }

  /** 0 where a face is cut off, and otherwise 1. As a factor it leaves a linear flux linear, which a branch would not. */
  private shareOf(side: Side): Expr {
    const test = this.inside[side];
    return test ? call("if", test, 1, 0) : ONE;
  }
}

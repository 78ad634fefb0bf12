/** Averages of data over a cell: by a Gauss rule in symbols, or by a function of the solver that finds their jumps. */

import { COORDINATES, isCoordinate, T } from "../../model/jets.ts";
import { switchesIn } from "../../model/problem/jumps.ts";
import { gaussLegendre } from "../../numerics/mesh/quadrature.ts";
import {
  add,
  call,
  decimal,
  div,
  type Expr,
  factorsOf,
  mul,
  product,
  sub,
  sum,
  termsOf,
  ZERO,
} from "../../symbolic/expr.ts";
import { breaksBelow, slopeOf } from "../../symbolic/supplied.ts";
import { contains, dependsOn, substitute } from "../../symbolic/traverse.ts";
import type { Geometry } from "../space/geometry.ts";

const PREFIX = "cellAverage";

/** Whether the function of this name is one that `Averages` has asked for. */
export const isAverage = (name: string): boolean => name.startsWith(PREFIX);

const switchesInSpace = (e: Expr) => switchesIn(e).filter((each) => dependsOn(each, isCoordinate));

/** A number that changes wherever e changes its formula; undefined if it never does. */
export function branchOf(e: Expr): Expr | undefined {
  const digits = switchesInSpace(e).map((each) => {
    if (breaksBelow(each, 2)) return breaksBelow(each, 1) ? each : slopeOf(each);
    if (["floor", "ceil"].includes(each.name)) return each;
    return call("if", each.args.length > 1 ? each : call(">", each.args[0], 0), 1, 0);
  });
  // Each switch is one binary digit, and a double holds about 50 of those.
  return digits.length ? sum(digits.map((digit, k) => mul(2 ** (k % 50), digit))) : undefined;
}

export class Averages {
  /** The datum of each function that the solver must define. */
  readonly data = new Map<string, Expr>();
  /** The averages of the exact solution, by field. */
  readonly exact = new Map<string, Expr>();

  constructor(
    private readonly geometry: Geometry,
    readonly order: number,
  ) {}

  /** A rule of this many Gauss points is well past the order of the scheme. */
  get points(): number {
    return (this.order >> 1) + 2;
  }

  /** A call of the solver's own function, which takes the time and a point of the cell. */
  whole(e: Expr): Expr {
    if (!dependsOn(e, isCoordinate)) return e;
    const name = [...this.data].find(([, datum]) => datum === e)?.[0] ?? PREFIX + (this.data.size + 1);
    this.data.set(name, e);
    const last = COORDINATES.findLastIndex((x) => contains(e, x));
    return call(
      name,
      ...[T, ...COORDINATES.slice(0, last + 1)].map((variable) => (contains(e, variable) ? variable : ZERO)),
    );
  }

  /** An average that is cheap enough for every step. Only a factor that has a jump and does not depend on t is left to the solver. */
  inEveryStep(e: Expr): Expr {
    return sum(
      termsOf(e).map((term) => {
        const varying = product(factorsOf(term).filter((factor) => dependsOn(factor, isCoordinate)));
        const cut = switchesInSpace(varying).length > 0 && !contains(varying, T);
        return mul(
          div(term, varying),
          cut ? this.whole(varying) : COORDINATES.reduce((inner, _, axis) => this.along(inner, axis), varying),
        );
      }),
    );
  }

  private along(e: Expr, axis: number): Expr {
    const x = COORDINATES[axis];
    const varying = product(factorsOf(e).filter((factor) => contains(factor, x)));
    if (!contains(varying, x)) return e;
    const [from, to] = [-0.5, 0.5].map((offset) => this.geometry.at(axis, offset));
    const samples = gaussLegendre(this.points).map(({ node, weight }) =>
      mul(decimal(weight), substitute(varying, x, add(from, mul(decimal(node), sub(to, from))))),
    );
    return mul(div(e, varying), sum(samples));
  }
}

/** Difference operators on any expression in the fields. They shift the expression, and with it its data. */
import { isJet, jetOf, jetSymbol, jetsIn, SPACINGS, shiftAlong, spaceDerivative } from "../../../model/jets.ts";
import { InputError } from "../../../numerics/errors.ts";
import { collect } from "../../../symbolic/expand.ts";
import {
  add,
  div,
  dot,
  type Expr,
  factorial,
  mul,
  num,
  ONE,
  pow,
  sub,
  sum,
  sym,
  ZERO,
} from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import { integrate } from "../../../symbolic/polynomial.ts";
import { liveFactor } from "../../program/linearize.ts";
import type { Evolution } from "../../rewrite/form.ts";
import { compactFormula } from "../../space/compact.ts";
import { differenceWeights, type Stencil, undividedDifference } from "../../space/stencil.ts";
import { atTime, isWhole, levelAt, mapLevels, stepOf } from "../plan.ts";

/** An axis by its number, or time. */
export type Direction = number | "t";

/** e some steps later. Between two levels the fields are interpolated linearly, and the data taken at that time. */
export function shiftInTime(e: Expr, steps: Expr): Expr {
  const whole = steps.kind === "num" ? steps.value.floor().valueOf() : 0;
  const share = sub(steps, whole);
  return mapLevels(atTime(e, steps), (jet) => {
    if (!isWhole(jet.level))
      throw new InputError(`a value at level ${jet.level} cannot be moved in time.`, "Give each value one level.");
    const at = (k: number) => jetSymbol({ ...jet, level: levelAt(stepOf(jet.level) + whole + k).name });
    return share === ZERO ? at(0) : add(mul(sub(1, share), at(0)), mul(share, at(1)));
  });
}

const shift = (e: Expr, direction: Direction, by: number): Expr =>
  direction === "t" ? shiftInTime(e, num(by)) : shiftAlong(e, direction, by);

const weighted = (e: Expr, direction: Direction, { first, weights }: Stencil): Expr =>
  dot(
    weights,
    weights.map((_, k) => shift(e, direction, first + k)),
  );

/** The undivided derivative of the polynomial through the values from `first` to `last`. */
export const interpolated = (e: Expr, direction: Direction, first: number, last: number, derivative: number): Expr =>
  weighted(e, direction, {
    first,
    weights: differenceWeights(
      range(first, last).map((k) => num(k)),
      derivative,
    ),
  });

export const secondDifference = (e: Expr, direction: Direction): Expr =>
  weighted(e, direction, undividedDifference(-1, 2));

/** The weights of the three-point compact formula for a second derivative, along each direction in turn. */
export const pade = (e: Expr, directions: readonly Direction[]): Expr =>
  directions.reduce((result: Expr, direction) => weighted(result, direction, compactFormula(1, 2).weights), e);

/** The Laplacian times `pade` along every axis, with each second derivative in its compact form. */
export function compactLaplacian(e: Expr, axes: readonly number[]): Expr {
  const others = (along: number) => axes.filter((axis) => axis !== along);
  return sum(axes.map((axis) => div(pade(secondDifference(e, axis), others(axis)), pow(SPACINGS[axis], 2))));
}

/** In each product of e that has the field as a factor, `value` takes the place of one such factor. */
export const withOwnFactor = (e: Expr, field: string, value: Expr): Expr =>
  sum(
    [...collect(e, isJet)].map(([monomial, weight]) => {
      const factor = liveFactor(monomial, field, (symbol) => jetOf(symbol)?.field === field);
      return mul(weight, factor ? mul(div(monomial, factor), spaceDerivative(value, jetsIn(factor)[0])) : monomial);
    }),
  );

const MAX_ORDER = 12;

/** The mean of t^a x^b over the diamond |t| + |x| <= 1, for even a and b. */
function diamondMoment(a: number, b: number): Expr {
  const t = sym("t", "placeholder");
  return integrate(div(mul(2, pow(t, a), pow(sub(1, t), b + 1)), b + 1), t, ONE);
}

/**
 * The mean of e over the diamond between the four neighbours of a node, to some order. Each term of its Taylor series
 * is estimated by interpolation on as few nodes and levels as keep that order. Pure time derivatives reach up to the
 * level `newest`, and the others to level n. Near an end, the nodes in space move inwards.
 */
export function diamondMean(e: Expr, order: number, newest: number, room?: Evolution["room"]): Expr {
  if (!Number.isInteger(order) || order < 1 || order > MAX_ORDER || (newest !== 0 && newest !== 1)) {
    throw new InputError(
      "diamond cannot read these arguments.",
      `Write diamond(q, order, n) or diamond(q, order, n + 1), with an order up to ${MAX_ORDER}.`,
    );
  }
  const evens = range(0, order - 1).filter((k) => k % 2 === 0);
  const terms = evens.flatMap((a) =>
    evens
      .filter((b) => a + b < order)
      .map((b) => {
        const last = b ? 0 : newest;
        const inTime = a ? interpolated(e, "t", last - (order - b) + 1, last, a) : e;
        const reach = Math.ceil((order - a) / 2) - 1;
        const inward = room && room.cells < reach ? [-room.cells, order - a - 1 - room.cells] : [-reach, reach];
        const [from, to] = room?.side === "right" ? [-inward[1], -inward[0]] : inward;
        return div(
          mul(diamondMoment(a, b), b ? interpolated(inTime, 0, from, to, b) : inTime),
          mul(factorial(a), factorial(b)),
        );
      }),
  );
  return sum(terms);
}

/**
 * Sorts the terms of a rate by the derivatives that they hold. A division by the width of a cell counts as a derivative,
 * so a term has the same class whether its space has left it in jets or has written it in neighbouring values.
 */
import { AXES, axisBeside, COORDINATES, hasJets, jetOf, ordersOf, SPACINGS } from "../../model/jets.ts";
import { add, childrenOf, type Expr, isInteger, mul, num, sum, ZERO } from "../../symbolic/expr.ts";
import { groupBy } from "../../symbolic/lists.ts";
import { contains, mapChildren, memoized } from "../../symbolic/traverse.ts";

export interface Derivatives {
  /** The number of derivatives in a term, over all its factors. So u_x^2 has two, as the (u u_x)_x that it comes from. */
  count: number;
  /** The axes along which they are taken. */
  axes: readonly number[];
  /** Whether the term holds a field. */
  hasField: boolean;
}

type Piece = Derivatives & { terms: Expr };

const union = (all: readonly Derivatives[]) => [...AXES.keys()].filter((a) => all.some(({ axes }) => axes.includes(a)));
const highest = (all: readonly Derivatives[]) => Math.max(...all.map(({ count }) => count));

function gathered(pieces: readonly Piece[]): Piece[] {
  const alike = groupBy(pieces, ({ count, hasField, axes }) => String([count, hasField, axes]));
  return [...alike.values()].map((all) => ({ ...all[0], terms: sum(all.map(({ terms }) => terms)) }));
}

const times = (left: readonly Piece[], right: readonly Piece[]) =>
  gathered(
    left.flatMap((a) =>
      right.map((b) => ({
        count: a.count + b.count,
        axes: union([a, b]),
        hasField: a.hasField || b.hasField,
        terms: mul(a.terms, b.terms),
      })),
    ),
  );

/** On equal cells, where a distance between knots shows as a multiple of h. */
const evenly = memoized<Expr>((e, recurse) => {
  const axis = axisBeside(e);
  return axis < 0 ? mapChildren(e, recurse) : add(COORDINATES[axis], mul(childrenOf(e)[1], SPACINGS[axis]));
});

/** Only sums of unlike terms are multiplied out, so that a long numerical flux stays whole. */
const piecesOf = memoized<Piece[]>((e, recurse) => {
  const whole = (count: number, axes: readonly number[]) => [{ count, axes, hasField: hasJets(e), terms: e }];
  const jet = jetOf(e);
  if (jet) {
    const orders = ordersOf(jet);
    return whole(
      orders.reduce((a, b) => a + b),
      [...orders.keys()].filter((axis) => orders[axis]),
    );
  }
  if (e.kind === "num" || e.kind === "sym") return whole(SPACINGS.some((h) => h === e) ? -1 : 0, []);
  if (e.kind === "product") return e.factors.map(recurse).reduce(times, recurse(num(e.coefficient)));
  if (e.kind === "sum") {
    // Data such as x + h/2 are one coefficient.
    const even = hasJets(e) ? [] : evenly(e) === e ? e.terms.flatMap(recurse) : recurse(evenly(e));
    return even.length && highest(even) <= 0 ? whole(highest(even), []) : gathered(e.terms.flatMap(recurse));
  }
  if (e.kind === "power") {
    const [base, exponent] = [recurse(e.base), e.exponent.kind === "num" ? e.exponent.value.valueOf() : 0];
    if (base.length > 1 && exponent > 0 && isInteger(e.exponent)) return Array(exponent).fill(base).reduce(times);
    const count = base.length > 1 && exponent < 0 ? 0 : exponent * highest(base);
    const widths = [...SPACINGS.keys()].filter((axis) => count > 0 && isWidth(e.base, axis));
    return whole(count || 0, [...new Set([...union(base), ...widths])].sort());
  }
  const inside = (e.name === "if" ? e.args.slice(1) : e.args).filter((each) => each !== ZERO).flatMap(recurse);
  return whole(inside.length ? highest(inside) : 0, union(inside));
});

const isWidth = (e: Expr, axis: number) => !hasJets(e) && contains(evenly(e), SPACINGS[axis]);

/** The terms of a rate that pass a test, and the others. */
export function byDerivatives(rate: Expr, test: (derivatives: Derivatives) => boolean): [taken: Expr, rest: Expr] {
  const pieces = piecesOf(rate);
  const total = (passes: boolean) => sum(pieces.filter((each) => test(each) === passes).map(({ terms }) => terms));
  return total(true) === ZERO ? [ZERO, rate] : [total(true), total(false)];
}

/** The largest number of derivatives in a term of e that has some along this axis. */
export const derivativesAlong = (e: Expr, axis: number): number =>
  Math.max(0, ...piecesOf(e).flatMap(({ count, axes }) => (axes.includes(axis) ? Math.max(count, 1) : [])));

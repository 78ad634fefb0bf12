/** Stencils in exact numbers: their weights on given offsets, and their algebra. */
import { H, type Jet, ordersOf, SPACINGS, shiftAlong, shiftOf } from "../../model/jets.ts";
import { add, div, type Expr, factorial, mul, type Num, num, ONE, pow, sub, sum, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { content, isZero, simplify } from "../../symbolic/simplify.ts";
import { remembered, substitute } from "../../symbolic/traverse.ts";

/** Exact weights on the coefficients c[j + first], c[j + first + 1], ... */
export interface Stencil {
  readonly first: number;
  readonly weights: readonly Expr[];
}

export const lastOf = ({ first, weights }: Stencil): number => first + weights.length - 1;
export const shifted = (stencil: Stencil, by: number): Stencil => ({ ...stencil, first: stencil.first + by });
export const weightAt = ({ first, weights }: Stencil, offset: number): Expr => weights[offset - first] ?? ZERO;
export const IDENTITY: Stencil = { first: 0, weights: [ONE] };

/** The mirror image of a stencil about offset 0. That of an odd derivative changes its sign. */
export const reflected = (stencil: Stencil, derivative = 0): Stencil => ({
  first: -lastOf(stencil),
  weights: stencil.weights.toReversed().map((weight) => mul((-1) ** derivative, weight)),
});

/** A stencil with simplified weights and no zeros at its ends. */
export function stencilOf(first: number, given: readonly Expr[]): Stencil {
  const weights = given.map((weight) => (isZero(weight) ? ZERO : simplify(weight)));
  const start = weights.findIndex((weight) => weight !== ZERO);
  if (start < 0) return { first: 0, weights: [ZERO] };
  return {
    first: first + start,
    weights: weights.slice(start, weights.findLastIndex((weight) => weight !== ZERO) + 1),
  };
}

export function combine(parts: readonly (readonly [factor: Expr, stencil: Stencil])[]): Stencil {
  const first = Math.min(...parts.map(([, stencil]) => stencil.first));
  const last = Math.max(...parts.map(([, stencil]) => lastOf(stencil)));
  return stencilOf(
    first,
    range(first, last).map((offset) =>
      add(...parts.map(([factor, stencil]) => mul(factor, weightAt(stencil, offset)))),
    ),
  );
}

/** The stencil that applies b and then a. */
export const compose = (a: Stencil, b: Stencil): Stencil =>
  combine(a.weights.map((weight, k) => [weight, shifted(b, a.first + k)]));

/** An offset in cells, which is a whole number or half of one, as an exact number. */
export const inCells = (offset: number): Num => num(2 * offset, 2);

/** The weights of a derivative at x of the polynomial through `nodes`, by the recurrence of Fornberg (1988). */
export const lagrangeWeights = (nodes: readonly Expr[], x: Expr, derivative: number): Expr[] =>
  nodes.map((node, i) => {
    // The node's Lagrange polynomial gains one factor at a time, and its derivatives at x follow by Leibniz's rule.
    const withFactor = (derivatives: Expr[], other: Expr) =>
      derivatives.map((each, k) =>
        div(add(mul(sub(x, other), each), k ? mul(k, derivatives[k - 1]) : ZERO), sub(node, other)),
      );
    const ofOne = range(0, derivative).map((k): Expr => (k ? ZERO : ONE));
    return nodes.toSpliced(i, 1).reduce(withFactor, ofOne)[derivative];
  });

const simplifiedWeights = remembered((offsets: readonly Expr[], derivative: number) =>
  lagrangeWeights(offsets, ZERO, derivative).map((weight) => simplify(weight)),
);

/** The weights, for unit spacing, of a derivative at 0 from the values at these offsets. */
export const differenceWeights = (offsets: readonly (Expr | number)[], derivative: number): readonly Expr[] =>
  simplifiedWeights(
    offsets.map((offset) => (typeof offset === "number" ? inCells(offset) : offset)),
    derivative,
  );

/** The offsets of a central formula from its centre: halves if it is `staggered`, and otherwise whole. */
export function centralOffsets(order: number, derivative: number, staggered: boolean): number[] {
  const count = staggered ? order + 2 * (derivative >> 1) : 2 * ((order + derivative - 1) >> 1) + 1;
  return range(0, count - 1).map((k) => k - (count - 1) / 2);
}

/** The difference formula on the knots from `first` to `last`, taken at knot 0. */
export function differenceStencil(first: number, last: number, derivative: number): Stencil {
  const weights = differenceWeights(range(first, last), derivative);
  return { first, weights: weights.map((weight) => div(weight, pow(H, derivative))) };
}

/** The undivided difference of some order: (1, -2, 1) for order 2. */
export function undividedDifference(first: number, order: number): Stencil {
  const binomial = (k: number) => div(factorial(order), mul(factorial(k), factorial(order - k)));
  return { first, weights: range(0, order).map((k) => mul((-1) ** (order - k), binomial(k))) };
}

/** The weights as a common scale times what is left, as in (1, 4, 1)/6. */
export function factored({ weights }: Stencil): { scale: Expr; weights: Expr[] } {
  const scale = content(weights);
  return { scale, weights: weights.map((weight) => simplify(div(weight, scale))) };
}

/** Stencils are derived along x. This one is for another axis. */
export const onAxis = ({ first, weights }: Stencil, axis: number): Stencil => ({
  first,
  weights: weights.map((weight) => substitute(weight, H, SPACINGS[axis])),
});

/** A stencil applied to e along an axis, written out in the values of e at the neighbouring nodes. */
export function applyStencil(stencil: Stencil, e: Expr, axis: number): Expr {
  const { first, weights } = onAxis(stencil, axis);
  return sum(weights.map((weight, k) => mul(weight, shiftAlong(e, axis, first + k))));
}

/** The nodes that a central difference of some order reaches to each side. */
const centralReach = (order: number, derivative: number): number => (derivative ? (order + derivative - 1) >> 1 : 0);

export const centralStencil = (order: number, derivative: number): Stencil =>
  differenceStencil(-centralReach(order, derivative), centralReach(order, derivative), derivative);

/** The ghosts that central differences need beyond each side, to give these jets. */
export const centralGhosts = (order: number, jets: readonly Jet[]): number =>
  Math.max(
    0,
    ...jets.flatMap((jet) => ordersOf(jet).map((x, axis) => centralReach(order, x) + Math.abs(shiftOf(jet)[axis]))),
  );

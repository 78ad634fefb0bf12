/**
 * The space of a scheme with stencils of its own. Compact operators are brought to a common denominator A. With u = A c
 * each derivative is an explicit stencil on c, so the solve with A is part of each stage's own.
 */

import { AXES, type AxisJet, alongAxis, highestDerivative, type Jet } from "../../model/jets.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { range } from "../../symbolic/lists.ts";
import { commonDenominator, compactOperator, without } from "./compact.ts";
import { declaredFor, declaredOperators, mirrored, type Operator } from "./operators.ts";
import { centralStencil, compose, IDENTITY, lastOf, type Stencil } from "./stencil.ts";

export const DEFAULT_ORDER = 2;

/**
 * The highest order to which extrapolated ghosts are stable. Beyond it, a mode at the end grows the faster the finer the
 * grid. A single equation gets further with a rate row, which an upwind stencil cannot take at an outflow end.
 */
const STABLE_CLOSURES = { waves: 4, upwind: 5, compact: 6, others: Number.POSITIVE_INFINITY };

export interface OwnStencils {
  /** At knot 0. */
  stencil(jet: AxisJet): Stencil;
  /** Whether the coefficients differ from the values at the nodes. */
  compact: boolean;
  upwind: boolean;
  /** The order that the end rows keep. */
  closure: number;
  /** The derivatives that the equations and their conditions take. */
  jets: readonly AxisJet[];
}

const central = (order: number, derivative: number): Operator => ({
  left: [],
  right: centralStencil(order + (order % 2), derivative),
  order,
});

/** The operator of the scheme's `differences`, for a derivative that has no stencil of its own. */
function byDifferences({ space }: Scheme, derivative: number): Operator {
  const { order = DEFAULT_ORDER, compact } = space.differences ?? {};
  if (!compact) return central(order, derivative);
  const { weights, values } = compactOperator(compact, derivative);
  return { left: weights === IDENTITY ? [] : [weights], right: values, order: 2 * (compact.length - 1) };
}

/** An upwind stencil serves the jets that have a direction. Any other jet of its derivative, as in a mixed one, gets none. */
export function operatorOf(scheme: Scheme, { x, axis = 0, lean }: AxisJet): Operator | undefined {
  const declared = declaredFor(scheme, x, axis);
  if (!declared) return x ? byDifferences(scheme, x) : undefined;
  if (!declared.upwind) return declared;
  return lean?.[0] ? (lean[0] > 0 ? declared : mirrored(declared, x)) : undefined;
}

function describe(scheme: Scheme, rest: boolean): string {
  const declared = declaredOperators(scheme).map(({ name, upwind, left, order }) =>
    [upwind && "upwind", left.length && "compact", `${name} of order ${order}`].filter(Boolean).join(" "),
  );
  const others = `central differences of order ${byDifferences(scheme, 1).order} for the rest`;
  return `stencils for ${[...declared, ...(rest ? [others] : [])].join(", ")}`;
}

/** The order that the end rows keep, where the interior has this `order`. */
function closureOrder(scheme: Scheme, jets: readonly Jet[], order: number, isCompact: boolean): number {
  const declared = declaredOperators(scheme);
  // The knots beyond an end are reflected, and a conservative stencil feels that kink in an uneven mesh.
  if (scheme.space.mesh && declared.some(({ conservative }) => conservative)) return Math.min(order, 2);
  const isWaveSystem =
    highestDerivative(jets) < 2 && new Set(jets.flatMap(({ field, level }) => (level ? field : []))).size > 1;
  const kind = isWaveSystem
    ? "waves"
    : declared.some(({ upwind }) => upwind)
      ? "upwind"
      : isCompact
        ? "compact"
        : "others";
  return Math.min(order, STABLE_CLOSURES[kind]);
}

/** `plain` gives the central stencil of a derivative, on the same coefficients. */
export function ownStencils(scheme: Scheme, jets: readonly Jet[]) {
  const { order: given = DEFAULT_ORDER } = scheme.space.differences ?? {};
  const declared = declaredOperators(scheme);
  const wanted = jets.flatMap((jet) => AXES.map((_, axis) => alongAxis(jet, axis)));
  const used = wanted.flatMap((jet) => operatorOf(scheme, jet) ?? []);
  const orders = [...used, ...declared.filter(({ conservative, dependent }) => conservative || dependent)].map(
    ({ order }) => order,
  );
  // The ends are closed to the order of the least accurate stencil, since a closure of higher order is less stable.
  const order = Math.max(1, orders.length ? Math.min(...orders) : given);
  const denominator = commonDenominator(used);
  const onCoefficients = ({ left, right }: Operator) => without(denominator, left).reduce(compose, right);
  const stencils = new Map<string, Stencil>();
  const plain = (x: number) => entryOf(stencils, `${x}`, () => onCoefficients(central(order, x)));
  const stencilFor = (jet: AxisJet) =>
    entryOf(stencils, [jet.x, jet.axis, jet.lean].join(), () => {
      const operator = operatorOf(scheme, jet);
      if (!operator) return jet.x ? onCoefficients(central(Math.max(order, given), jet.x)) : plain(0);
      // A compact operator that no step takes is not in the denominator, and only an end row can ask for it.
      return without(operator.left, denominator).length ? plain(jet.x) : onCoefficients(operator);
    });
  const highest = highestDerivative(jets);
  const reach = (stencil: Stencil) => Math.max(-stencil.first, lastOf(stencil));
  const ghosts = Math.max(
    ...range(0, highest).map((x) => reach(plain(x))),
    ...wanted.map((jet) => Math.max(reach(stencilFor(jet)), reach(plain(jet.x))) + Math.abs(jet.shift?.[0] ?? 0)),
  );
  const upwind = declared.some((each) => each.upwind);
  const compact = denominator.length > 0;
  const closure = closureOrder(scheme, jets, order, compact);
  const rest = wanted.some(({ x, axis = 0 }) => x && !declaredFor(scheme, x, axis));
  return {
    description: describe(scheme, rest),
    order,
    ghosts,
    plain,
    own: { stencil: stencilFor, compact, upwind, closure, jets: wanted.filter(({ x }) => x) },
  };
}

/** Compact (Padé) differences, derived from their offsets. */
import { H } from "../../model/jets.ts";
import { InputError } from "../../numerics/errors.ts";
import { div, type Expr, factorial, mul, neg, ONE, pow, ZERO } from "../../symbolic/expr.ts";
import { solve } from "../../symbolic/linear.ts";
import { combine, differenceStencil, range, type Stencil, shifted, stencilOf } from "./stencil.ts";

/**
 * The formula sum(weights * derivative) = sum(values * u)/h^derivative of highest order, its weights summing to 1.
 * The derivative stands at the offsets from -reach to reach, and u at as many more as that derivative needs.
 */
export function compactFormula(reach: number, derivative: number): { weights: Stencil; values: Stencil } {
  const wide = reach + ((derivative - 1) >> 1);
  const [near, far] = [range(-reach, reach), range(-wide, wide)];
  const moment = (offset: number, power: number) => (power < 0 ? ZERO : div(pow(offset, power), factorial(power)));
  const exactOn = (power: number) => [
    ...near.map((k) => moment(k, power - derivative)),
    ...far.map((k) => neg(moment(k, power))),
  ];
  const rows = [
    [...near.map(() => ONE), ...far.map(() => ZERO)],
    ...range(0, near.length + far.length - 2).map(exactOn),
  ];
  const solution: Expr[] | undefined = solve(
    rows,
    rows.map((_, i) => [i ? ZERO : ONE]),
  )?.flat();
  if (!solution)
    throw new InputError(`no compact formula on these offsets gives derivative ${derivative}.`, "Use other offsets.");
  return {
    weights: stencilOf(-reach, solution.slice(0, near.length)),
    values: stencilOf(
      -wide,
      solution.slice(near.length).map((weight) => mul(weight, pow(H, -derivative))),
    ),
  };
}

const compose = (a: Stencil, b: Stencil): Stencil =>
  combine(a.weights.map((weight, k) => [weight, shifted(b, a.first + k)]));

/**
 * Compact operators as a knot table. With u = A c, the derivative A^-1 B u is B c, so the solve with A is part of each
 * stage's own. Several operators are brought to their common denominator.
 */
export function compactTable(offsets: readonly number[], derivatives: readonly number[]): Stencil[] {
  const reach = offsets.length >> 1;
  if (reach < 1 || reach > 3 || offsets.join() !== range(-reach, reach).join()) {
    throw new InputError(
      "these offsets are not those of a centred formula.",
      "List them in order, from [-1, 0, 1] up to seven.",
    );
  }
  const identity = { first: 0, weights: [ONE] };
  // For odd derivatives past the first, the weights vanish on the shortest wave. Those stay explicit.
  const formulas = [...new Set([0, ...derivatives])].map((derivative) => {
    if (derivative === 1 || (derivative && derivative % 2 === 0))
      return { derivative, ...compactFormula(reach, derivative) };
    const wide = 2 * reach + (derivative >> 1);
    return {
      derivative,
      weights: identity,
      values: derivative ? differenceStencil(-wide, wide, derivative) : identity,
    };
  });
  const table: Stencil[] = [];
  for (const own of formulas) {
    table[own.derivative] = formulas
      .filter((other) => other !== own)
      .map(({ weights }) => weights)
      .reduce(compose, own.values);
  }
  return table;
}

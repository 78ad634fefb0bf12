/** Compact (Padé) differences, derived from their offsets. */

import { H } from "../../model/jets.ts";
import { InputError } from "../../numerics/errors.ts";
import { div, type Expr, factorial, mul, neg, num, ONE, pow, ZERO } from "../../symbolic/expr.ts";
import { solve } from "../../symbolic/linear.ts";
import { range } from "../../symbolic/lists.ts";
import { combine, differenceStencil, type Stencil, shifted, stencilOf } from "./stencil.ts";

/** What a derivative of x^power/power! is at each offset. */
export const moments = (offsets: readonly Expr[], power: number, derivative = 0): Expr[] =>
  offsets.map((offset) =>
    power < derivative ? ZERO : div(pow(offset, power - derivative), factorial(power - derivative)),
  );

/**
 * The weights of the values at `far` and of the derivative at `near` that are exact on as many powers as they can be.
 * They are scaled so that the latter, each times its `share`, sum to 1. Undefined if no one formula does that.
 */
export function compactWeights(
  far: readonly Expr[],
  near: readonly Expr[],
  derivative: number,
  share: (offset: Expr) => Expr,
) {
  const exactOn = (power: number) => [...moments(far, power), ...moments(near, power, derivative).map(neg)];
  const rows = [[...far.map(() => ZERO), ...near.map(share)], ...range(0, far.length + near.length - 2).map(exactOn)];
  const right = rows.map((_, i) => [i ? ZERO : ONE]);
  const solution = solve(rows, right)?.flat();
  return solution && [solution.slice(0, far.length), solution.slice(far.length)];
}

/**
 * The formula sum(weights * derivative) = sum(values * u)/h^derivative of highest order, its weights summing to 1.
 * The derivative stands at the offsets from -reach to reach, and u at as many more as that derivative needs.
 */
export function compactFormula(reach: number, derivative: number): { weights: Stencil; values: Stencil } {
  const wide = reach + ((derivative - 1) >> 1);
  const [far, near] = [wide, reach].map((most) => range(-most, most).map((k) => num(k)));
  const [values, weights] = compactWeights(far, near, derivative, () => ONE) ?? [];
  if (!values)
    throw new InputError(`no compact formula on these offsets gives derivative ${derivative}.`, "Use other offsets.");
  const scaled = values.map((weight) => mul(weight, pow(H, -derivative)));
  return { weights: stencilOf(-reach, weights), values: stencilOf(-wide, scaled) };
}

export const IDENTITY: Stencil = { first: 0, weights: [ONE] };

export const compose = (a: Stencil, b: Stencil): Stencil =>
  combine(a.weights.map((weight, k) => [weight, shifted(b, a.first + k)]));

/** The formula for a derivative that `differences: {compact: offsets}` stands for. */
export function compactOperator(offsets: readonly number[], derivative: number): { weights: Stencil; values: Stencil } {
  const reach = offsets.length >> 1;
  if (reach < 1 || reach > 3 || offsets.join() !== range(-reach, reach).join()) {
    throw new InputError(
      "these offsets are not those of a centred formula.",
      "List them in order, from [-1, 0, 1] up to seven.",
    );
  }
  if (derivative === 1 || (derivative && derivative % 2 === 0)) return compactFormula(reach, derivative);
  // For odd derivatives past the first, the weights vanish on the shortest wave. Those stay explicit.
  const wide = 2 * reach + (derivative >> 1);
  return { weights: IDENTITY, values: derivative ? differenceStencil(-wide, wide, derivative) : IDENTITY };
}

/**
 * Compact operators as a knot table. With u = A c, the derivative A^-1 B u is B c, so the solve with A is part of each
 * stage's own. Several operators are brought to their common denominator.
 */
export function compactTable(offsets: readonly number[], derivatives: readonly number[]): Stencil[] {
  const formulas = [...new Set([0, ...derivatives])].map((derivative) => ({
    derivative,
    ...compactOperator(offsets, derivative),
  }));
  const table: Stencil[] = [];
  for (const own of formulas) {
    table[own.derivative] = formulas
      .filter((other) => other !== own)
      .map(({ weights }) => weights)
      .reduce(compose, own.values);
  }
  return table;
}

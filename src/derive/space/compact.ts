/** Compact (Padé) differences, derived from their offsets. */

import { H } from "../../model/jets.ts";
import { InputError } from "../../numerics/errors.ts";
import { div, dot, type Expr, factorial, mul, neg, num, ONE, pow, sum, ZERO } from "../../symbolic/expr.ts";
import { solve } from "../../symbolic/linear.ts";
import { range } from "../../symbolic/lists.ts";
import { compose, differenceStencil, IDENTITY, type Stencil, stencilOf } from "./stencil.ts";

/** What a derivative of x^power/power! is at each offset. */
export const moments = (offsets: readonly Expr[], power: number, derivative = 0): Expr[] =>
  offsets.map((offset) =>
    power < derivative ? ZERO : div(pow(offset, power - derivative), factorial(power - derivative)),
  );

/** The terms of the condition that a formula is exact on a power of x: one for each value, then one for each derivative. */
export const exactnessOn = (power: number, far: readonly Expr[], near: readonly Expr[], derivative: number): Expr[] => [
  ...moments(far, power),
  ...moments(near, power, derivative).map(neg),
];

/**
 * The weights of the values at `far`, and those of the derivative at `near`, by undetermined coefficients. `given` lists
 * those that are fixed, in the same order, and the derivative at offset 0 has the weight 1 unless it is given. The others
 * make the formula exact on as many powers as they can. Undefined if no one formula does that.
 */
export function compactWeights(
  far: readonly Expr[],
  near: readonly Expr[],
  derivative: number,
  given: readonly (Expr | undefined)[] = [],
): [values: Expr[], derivatives: Expr[]] | undefined {
  const centre = far.length + near.indexOf(ZERO);
  const fixed = [...far, ...near].map((_, k) => given[k] ?? (k === centre ? ONE : undefined));
  const free = [...fixed.keys()].filter((k) => !fixed[k]);
  const known = fixed.map((weight) => weight ?? ZERO);
  const rows: Expr[][] = [];
  for (let power = 0; rows.length < free.length; power++) {
    if (power > 2 * fixed.length) return undefined;
    const row = exactnessOn(power, far, near, derivative);
    // A low power that no free weight acts on is left to the given ones.
    if (free.some((k) => row[k] !== ZERO)) rows.push(row);
  }
  const found = solve(
    rows.map((row) => free.map((k) => row[k])),
    rows.map((row) => [neg(dot(row, known))]),
  );
  const weights = found && known.map((weight, k) => found[free.indexOf(k)]?.[0] ?? weight);
  return weights && [weights.slice(0, far.length), weights.slice(far.length)];
}

/**
 * The formula sum(weights * derivative) = sum(values * u)/h^derivative of highest order, its weights summing to 1.
 * The derivative stands at the offsets from -reach to reach, and u at as many more as that derivative needs.
 */
export function compactFormula(reach: number, derivative: number): { weights: Stencil; values: Stencil } {
  const wide = reach + ((derivative - 1) >> 1);
  const [far, near] = [wide, reach].map((most) => range(-most, most).map((k) => num(k)));
  const [values, weights = []] = compactWeights(far, near, derivative) ?? [];
  const total = sum(weights);
  if (!values || total === ZERO)
    throw new InputError(`no compact formula on these offsets gives derivative ${derivative}.`, "Use other offsets.");
  const scaled = (first: number, all: readonly Expr[], divisor: Expr) =>
    stencilOf(
      first,
      all.map((weight) => div(weight, divisor)),
    );
  return { weights: scaled(-reach, weights, total), values: scaled(-wide, values, mul(total, pow(H, derivative))) };
}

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
 * stage's formula. Several operators are brought to their common denominator.
 */
export function compactTable(offsets: readonly number[], derivatives: readonly number[]): Stencil[] {
  const formulas = [...new Set([0, ...derivatives])].map((derivative) => ({
    derivative,
    ...compactOperator(offsets, derivative),
  }));
  const table: Stencil[] = [];
  for (const formula of formulas) {
    table[formula.derivative] = formulas
      .filter((other) => other !== formula)
      .map(({ weights }) => weights)
      .reduce(compose, formula.values);
  }
  return table;
}

const keyOf = ({ first, weights }: Stencil) => [first, ...weights.map(({ id }) => id)].join();

/** The factors that are left when each of `taken` has been removed once. */
export const without = (factors: readonly Stencil[], taken: readonly Stencil[]): readonly Stencil[] =>
  taken.reduce((rest, each) => {
    const index = rest.map(keyOf).indexOf(keyOf(each));
    return index < 0 ? rest : rest.toSpliced(index, 1);
  }, factors);

/** The fewest factors that hold the left side of each of these operators. */
export const commonDenominator = (operators: readonly { left: readonly Stencil[] }[]): Stencil[] =>
  operators.reduce<Stencil[]>((all, { left }) => all.concat(without(left, all)), []);

/** Linear conditions on named unknowns, in exact fractions, where there may be more than one solution. */
import Fraction from "fraction.js";

/** The coefficient of each unknown, and a constant under the empty name. */
export type Affine = ReadonlyMap<string, Fraction>;
/** A sum of multiples. */
type Sum = readonly (readonly [factor: Fraction, term: Affine])[];

export const affine = (constant: Fraction | number, ...terms: [name: string, coefficient: number][]): Affine =>
  new Map([["", new Fraction(constant)], ...terms.map(([name, value]) => [name, new Fraction(value)] as const)]);

function total(sum: Sum): Affine {
  const all = new Map<string, Fraction>();
  for (const [factor, term] of sum)
    for (const [name, value] of term) all.set(name, value.mul(factor).add(all.get(name) ?? 0));
  return new Map([...all].filter(([, value]) => !value.equals(0)));
}

/**
 * Makes each of `exact` vanish, and then the squares of each list of `small` least in turn. It gives the value of any
 * expression in the unknowns, and is undefined if there is no solution.
 */
export function leastSolution(exact: readonly Sum[], small: readonly (readonly Sum[])[]) {
  // Each equation eliminates one unknown from all that comes after it.
  const pivots: [string, Affine][] = [];
  const reduced = (e: Affine) =>
    pivots.reduce((left, [name, equation]) => {
      const factor = left.get(name)?.div(equation.get(name) ?? 1);
      return factor
        ? total([
            [new Fraction(1), left],
            [factor.neg(), equation],
          ])
        : left;
    }, e);
  const impose = (sum: Sum): boolean => {
    const equation = reduced(total(sum));
    const name = [...equation.keys()].find(Boolean);
    if (name) pivots.push([name, equation]);
    return Boolean(name) || equation.size === 0;
  };
  if (!exact.every(impose)) return undefined;
  for (const list of small) {
    const errors = list.map((sum) => reduced(total(sum)));
    for (const name of new Set(errors.flatMap((error) => [...error.keys()].filter(Boolean))))
      impose(errors.map((error) => [error.get(name) ?? new Fraction(0), error]));
  }
  return (e: Affine): Fraction => reduced(e).get("") ?? new Fraction(0);
}

/** The expansion of a nonlinearity in the harmonics of a carrier wave. */
import { isJet, show } from "../../model/jets.ts";
import { InputError } from "../../numerics/errors.ts";
import { inConjugates } from "../../symbolic/complex.ts";
import { collect } from "../../symbolic/expand.ts";
import { baseOf, call, div, type Expr, exponentOf, isInteger, ONE, pow, sym, ZERO } from "../../symbolic/expr.ts";
import { contains, mapChildren, memoized } from "../../symbolic/traverse.ts";

/** A number of modulus 1, and the power of it that a harmonic has. */
export const CARRIER = sym("carrier", "placeholder");
export const HARMONIC = sym("m", "placeholder");

const MAX_POWER = 16;

const asPolynomial = memoized<Expr>((e, recurse) => {
  if (e === call("conj", CARRIER)) return pow(CARRIER, -1);
  if (e.kind === "power" && isInteger(e.exponent) && e.exponent.value.n > MAX_POWER && contains(e.base, CARRIER))
    throw new InputError(`a power of ${show(e.exponent)} has too many harmonics.`, `The limit is ${MAX_POWER}.`);
  // `abs` stands only on real values, so its even powers need no sign.
  if (e.kind === "power" && e.base.kind === "call" && e.base.name === "abs" && isInteger(div(e.exponent, 2)))
    return pow(recurse(e.base.args[0]), e.exponent);
  return mapChildren(e, recurse);
});

/** The amplitude of each power of the carrier. */
export function harmonicsOf(e: Expr): Map<Expr, Expr> {
  const polynomial = asPolynomial(inConjugates(e, (symbol) => symbol === CARRIER || isJet(symbol)));
  return new Map(
    [...collect(polynomial, (symbol) => symbol === CARRIER)].map(([monomial, amplitude]) => {
      if (monomial === ONE) return [ZERO, amplitude];
      if (baseOf(monomial) === CARRIER && isInteger(exponentOf(monomial))) return [exponentOf(monomial), amplitude];
      throw new InputError(
        `${show(monomial).slice(0, 80)} has no last harmonic.`,
        "This scheme needs a nonlinearity that is a polynomial in the fields and their conjugates; use another.",
      );
    }),
  );
}

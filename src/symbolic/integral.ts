/** Antiderivatives that can be guessed, term by term. They are exact, and need no library to be loaded. */

import { differentiate } from "./differentiate.ts";
import { collect } from "./expand.ts";
import { baseOf, call, div, dot, type Expr, factorsOf, mul, pow, type Sym, ZERO } from "./expr.ts";
import { simplify } from "./simplify.ts";
import { contains } from "./traverse.ts";

const COFUNCTIONS: Record<string, string> = { sin: "cos", cos: "sin", sinh: "cosh", cosh: "sinh" };

/** Tries the functions whose derivative may be a constant multiple of the term. */
function integralOfTerm(term: Expr, z: Sym): Expr | undefined {
  if (term === call("abs", z)) return div(mul(z, term), 2);
  const guesses = factorsOf(term).flatMap((factor) => {
    const base = baseOf(factor);
    const cofunction = base.kind === "call" && COFUNCTIONS[base.name] && call(COFUNCTIONS[base.name], ...base.args);
    return [factor, mul(factor, base), call("log", pow(base, 2)), ...(cofunction ? [cofunction] : [])];
  });
  for (const guess of [mul(term, z), ...guesses]) {
    const slope = differentiate(guess, z);
    const factor = slope !== ZERO && simplify(div(term, slope));
    if (factor && !contains(factor, z)) return mul(factor, guess);
  }
  return undefined;
}

/** A function whose derivative in z is e; undefined if none is found. */
export function integralIn(e: Expr, z: Sym): Expr | undefined {
  const terms = collect(e, (symbol) => symbol === z);
  const integrals = [...terms.keys()].map((term) => integralOfTerm(term, z));
  return integrals.every((each) => each !== undefined) ? dot([...terms.values()], integrals) : undefined;
}

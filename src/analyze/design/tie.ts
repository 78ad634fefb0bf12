/** An equation that ties dt to h, such as dt = r*h^2. */

import type { Program } from "../../derive/program/program.ts";
import { DT, H } from "../../model/jets.ts";
import { atValues } from "../../model/parameters.ts";
import { InputError } from "../../numerics/errors.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { div, type Expr, num, PI, pow, type Sym, termsOf } from "../../symbolic/expr.ts";
import { parse, type Scope, splitEquation } from "../../symbolic/parse.ts";
import { degreeIn, simplify } from "../../symbolic/simplify.ts";
import { contains, symbolsOf } from "../../symbolic/traverse.ts";
import { designSymbol, inSymbols, isDesigned } from "./family.ts";

/** The value of a symbol at which a product is 1, if the symbol stands in it as a plain power. */
function solvedFor(symbol: Sym, product: Expr): Expr | undefined {
  const power = degreeIn(product, symbol);
  const rest = Number.isInteger(power) && power !== 0 && simplify(div(product, pow(symbol, power)));
  return rest && !contains(rest, symbol) ? pow(rest, num(-1, power)) : undefined;
}

/** The names that a tie brings with it, given those that the scheme and the problem have. */
export function newNames(tie: string, taken: readonly string[]): string[] {
  const any: Scope = { names: [], lookup: designSymbol };
  const names = symbolsOf(...splitEquation(tie).map((side) => parse(side, any))).map(({ name }) => name);
  return names.filter((name) => ![...taken, "h", "dt", "pi"].includes(name));
}

/** dt in terms of h. `given` has the values of new names that were set. */
export function readTie(
  tie: string,
  program: Program,
  unknowns: readonly Sym[],
  given: ReadonlyMap<string, Expr>,
): Expr {
  const own = inSymbols(program, unknowns).scheme.parameters;
  const names = new Map<string, Expr>([
    ...[...program.problem.parameters, ...own].map(({ symbol }) => [symbol.name, atValues(symbol, own)] as const),
    ...Object.entries({ h: H, dt: DT, pi: PI }),
    ...given,
  ]);
  const scope: Scope = { names: [...names.keys()], lookup: (name) => names.get(name) ?? designSymbol(name) };
  const [left, right] = splitEquation(tie).map((side) => parse(side, scope));
  const step = solvedFor(DT, simplify(div(left, right)));
  const power = step && termsOf(step).length === 1 ? degreeIn(step, H) : 0;
  if (!step || !(power >= 1) || !solvedFor(H, step))
    throw new InputError(
      "this does not make dt a multiple of a whole power of h.",
      'Write it as "dt = r*h^2" or "nu = a*dt/h".',
    );
  if (symbolsOf(step).filter((symbol) => isDesigned(symbol) && !solvedFor(symbol, step)).length)
    throw new InputError("a free or new name is no plain factor here.", 'Write it as "dt = r*h^2".');
  if (evaluate(step, (symbol) => (symbol === H ? 1 : Number.NaN)) <= 0)
    throw new InputError("this makes dt negative or zero.", "Check its sign.");
  return step;
}

/** What a name in a tie is on any grid: dt/h^2 for r in dt = r*h^2. */
export const ratioOf = (symbol: Sym, step: Expr): Expr | undefined => solvedFor(symbol, div(step, DT));

/** The formulas of steps that must come to one number, and not to a field or a multiplier. */
import { isCoordinate, isJet, show } from "../../model/jets.ts";
import { InputError } from "../../numerics/errors.ts";
import { isReal } from "../../symbolic/complex.ts";
import { childrenOf, type Expr } from "../../symbolic/expr.ts";
import { memoized, symbolsOf } from "../../symbolic/traverse.ts";
import { exposes, isReduction, isWave } from "../spectral/statements.ts";

export const isField = (e: Expr): boolean => exposes(e, (symbol) => isJet(symbol) || isCoordinate(symbol));

const reduces = memoized<boolean>((e, recurse) => isReduction(e) || childrenOf(e).some(recurse));

export function oneNumber(e: Expr): Expr {
  if (!isField(e) && !exposes(e, isWave) && isReal(e, isJet)) return e;
  throw new InputError(
    `${show(e).slice(0, 80)} is not one real number.`,
    "Take re(integral(...)), largest(abs(...)) or re(at(..., k)).",
  );
}

/** A number that takes no pass over the grid, which only an assignment makes. */
export function knownNumber(e: Expr): Expr {
  if (!reduces(e)) return oneNumber(e);
  throw new InputError(
    "an integral or a largest value cannot stand here.",
    "Give it a name first, as in size = largest(abs(u)).",
  );
}

export function constantNumber(e: Expr): Expr {
  if (symbolsOf(knownNumber(e)).every(({ scope }) => ["problem", "scheme", "constant"].includes(scope))) return e;
  throw new InputError("this depends on more than parameters.", "Use only parameters and at(L, k).");
}

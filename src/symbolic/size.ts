/** A bound on what an expression would be if written out. Shared parts let a short text stand for an enormous one. */
import { InputError } from "../numerics/errors.ts";
import { childrenOf, coefficientOf, type Expr } from "./expr.ts";
import { memoized } from "./traverse.ts";

export const MAX_PARTS = 100_000;
const MAX_DEPTH = 200;
const MAX_DIGITS = 10_000;
const LARGEST = 10n ** BigInt(MAX_DIGITS);

const measure = memoized<{ parts: number; depth: number }>((e, recurse) => {
  const { n, d } = coefficientOf(e);
  if (n > LARGEST || d > LARGEST)
    throw new InputError(`this makes a number of more than ${MAX_DIGITS} digits.`, "Use smaller powers.");
  return childrenOf(e)
    .map(recurse)
    .reduce((a, b) => ({ parts: a.parts + b.parts, depth: Math.max(a.depth, b.depth + 1) }), { parts: 1, depth: 0 });
});

/** The number of parts in e when it is written out. */
export const sizeOf = (e: Expr): number => measure(e).parts;

/** e itself, unless it is past the limits. */
export function bounded(e: Expr): Expr {
  const { parts, depth } = measure(e);
  if (parts <= MAX_PARTS && depth <= MAX_DEPTH) return e;
  const excess = parts > MAX_PARTS ? `${MAX_PARTS} parts` : `${MAX_DEPTH} levels`;
  throw new InputError(
    `with its definitions and derivatives written out, this has more than ${excess}.`,
    "Use fewer definitions that build on each other, or lower derivatives.",
  );
}

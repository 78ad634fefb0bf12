/** Problems that are too large to derive, refused before any work is spent on them. */
import { checkedJet, hasJets, jetsIn } from "../../model/jets.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { atEnds } from "../../model/problem/sides.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { childrenOf, type Expr, isInteger } from "../../symbolic/expr.ts";
import { memoized } from "../../symbolic/traverse.ts";

const MAX_FIELDS = 64;
const MAX_POWER = 64;
const MAX_TERMS = 20_000;

/** At most so many terms come of multiplying out the fields. */
const termsIn = memoized<number>((e, recurse) => {
  if (!hasJets(e)) return 1;
  const counts = childrenOf(e).map(recurse);
  if (counts.some((count) => count > MAX_TERMS)) return Number.POSITIVE_INFINITY;
  if (e.kind === "sum") return counts.reduce((a, b) => a + b);
  if (e.kind === "product") return counts.reduce((a, b) => a * b);
  if (e.kind !== "power" || e.base.kind !== "sum" || !isInteger(e.exponent)) return 1;
  const power = Math.max(e.exponent.value.valueOf(), 0);
  if (power > MAX_POWER)
    throw new InputError(`a sum of fields is raised to the power ${power}.`, `The limit is ${MAX_POWER}.`);
  return Array.from({ length: power }, (_, k) => (counts[0] + k) / (k + 1)).reduce((a, b) => a * b, 1);
});

function check(residual: Expr): void {
  jetsIn(residual).forEach(checkedJet);
  if (termsIn(residual) > MAX_TERMS)
    throw new InputError(`this multiplies out to more than ${MAX_TERMS} terms.`, "Use lower powers of sums.");
}

export function requireSize({ fields, equations, boundary }: Problem): void {
  if (fields.length > MAX_FIELDS)
    throw new InputError(`there are ${fields.length} fields.`, `The limit is ${MAX_FIELDS}.`, ["equations"]);
  for (const [i, { residual }] of equations.entries()) within(["equations", i], () => check(residual));
  for (const { residual } of atEnds(boundary)) within(["boundary"], () => check(residual));
}

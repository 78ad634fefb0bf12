/** The pass that multiplies a pair of factors once, where several products of a loop hold both. */
import { entryOf } from "../../symbolic/cache.ts";
import { coefficientOf, type Expr, mul, num } from "../../symbolic/expr.ts";
import { mapChildren, memoized, subexpressions } from "../../symbolic/traverse.ts";
import { temporary } from "./schedule.ts";

/** The pair of factors that stands in most of the products, if any stands in two. */
function commonestPair(products: Iterable<readonly Expr[]>): readonly Expr[] | undefined {
  const pairs = new Map<string, { pair: Expr[]; count: number }>();
  let best: { pair?: Expr[]; count: number } = { count: 1 };
  for (const factors of products) {
    for (const [k, a] of factors.entries()) {
      for (const b of factors.slice(k + 1)) {
        const found = entryOf(pairs, `${a.id} ${b.id}`, () => ({ pair: [a, b], count: 0 }));
        if (++found.count > best.count) best = found;
      }
    }
  }
  return best.pair;
}

/** The same values in fewer multiplications. Pairs are taken greedily, and one that is taken may be a factor of the next. */
export function withSharedFactors(values: readonly Expr[]): readonly Expr[] {
  const products = new Map<Expr, readonly Expr[]>();
  for (const e of subexpressions(...values)) if (e.kind === "product") products.set(e, e.factors);
  const pairs = new Map<Expr, readonly Expr[]>();
  for (let pair = commonestPair(products.values()); pair; pair = commonestPair(products.values())) {
    const [a, b] = pair;
    const shared = temporary(mul(a, b));
    pairs.set(shared, pair);
    for (const [e, factors] of products)
      if (factors.includes(a) && factors.includes(b))
        products.set(e, [...factors.filter((factor) => factor !== a && factor !== b), shared]);
  }
  const rewrite = memoized<Expr>((e, recurse) => {
    const [pair, factors] = [pairs.get(e), products.get(e)];
    if (pair) return temporary(mul(...pair.map(recurse)));
    return factors ? mul(num(coefficientOf(e)), ...factors.map(recurse)) : mapChildren(e, recurse);
  });
  return values.map(rewrite);
}

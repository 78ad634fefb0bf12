/** Walks over expressions. Each visits a shared subexpression once, so the cost follows the graph and not the tree. */
import { call, childrenOf, compare, type Expr, num, pow, product, type Sym, sum } from "./expr.ts";

/** A recursive function of expressions that remembers its results. */
export function memoized<T>(visit: (e: Expr, recurse: (e: Expr) => T) => T): (e: Expr) => T {
  const known = new Map<Expr, T>();
  const recurse = (e: Expr): T => {
    if (!known.has(e)) known.set(e, visit(e, recurse));
    return known.get(e) as T;
  };
  return recurse;
}

export function mapChildren(e: Expr, map: (child: Expr) => Expr): Expr {
  const before = childrenOf(e);
  const after = before.map((child) => map(child));
  if (after.every((child, i) => child === before[i])) return e;
  if (e.kind === "sum") return sum(after);
  if (e.kind === "product") return product([num(e.coefficient), ...after]);
  return e.kind === "call" ? call(e.name, ...after) : pow(after[0], after[1]);
}

/** Replaces, all at once, each symbol for which `replace` has an answer. */
export function mapSymbols(e: Expr, replace: (symbol: Sym) => Expr | undefined): Expr {
  return memoized<Expr>((node, recurse) =>
    node.kind === "sym" ? (replace(node) ?? node) : mapChildren(node, recurse),
  )(e);
}

export const substitute = (e: Expr, symbol: Sym, value: Expr): Expr =>
  mapSymbols(e, (found) => (found === symbol ? value : undefined));

/** Some expressions and all that they are made of. */
export function subexpressions(...expressions: Expr[]): Expr[] {
  const parts = new Set(expressions);
  for (const part of parts) for (const child of childrenOf(part)) parts.add(child);
  return [...parts];
}

const symbolSet = memoized<ReadonlySet<Sym>>((e, recurse) =>
  e.kind === "sym" ? new Set([e]) : new Set(childrenOf(e).flatMap((child) => [...recurse(child)])),
);

export const symbolsOf = (...items: Expr[]): Sym[] =>
  [...new Set(items.flatMap((e) => [...symbolSet(e)]))].sort(compare);

export const contains = (e: Expr, symbol: Sym): boolean => symbolSet(e).has(symbol);

export function dependsOn(e: Expr, test: (symbol: Sym) => boolean): boolean {
  for (const symbol of symbolSet(e)) if (test(symbol)) return true;
  return false;
}

export const isConstant = (e: Expr): boolean => !dependsOn(e, (symbol) => symbol.scope !== "constant");

/** A function of expressions and numbers that remembers its results. Shared expressions make the key exact. */
export function remembered<A extends (Expr | readonly Expr[] | number | string | undefined)[], T>(
  compute: (...args: A) => T,
): (...args: A) => T {
  const known = new Map<string, T>();
  return (...args) => {
    const key = args.map((arg) => (typeof arg === "object" ? [arg].flat().map(({ id }) => id) : arg)).join(";");
    if (!known.has(key)) known.set(key, compute(...args));
    return known.get(key) as T;
  };
}

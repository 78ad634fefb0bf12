/** Dominators in the graph of some expressions. */
import { entryOf } from "../../symbolic/cache.ts";
import { childrenOf, type Expr } from "../../symbolic/expr.ts";
import { memoized } from "../../symbolic/traverse.ts";

const common = (chains: readonly Expr[][]) => chains.reduce((a, b) => a.filter((each) => b.includes(each)));

/**
 * The groups of parts in some values, each with its dominator: the smallest part through which all its uses pass, if there is
 * one. Parts with the same `coreOf` count as one.
 */
export function dominatorsOf(
  values: readonly Expr[],
  coreOf: (e: Expr) => Expr,
  groupOf: (core: Expr) => string | undefined,
): { parts: Expr[]; dominator?: Expr }[] {
  const users = new Map<Expr, Expr[]>();
  const groups = new Map<string, Expr[]>();
  const visit = memoized<void>((core, recurse) => {
    const group = groupOf(core);
    if (group) entryOf(groups, group, () => []).push(core);
    for (const child of group ? [] : childrenOf(core).map(coreOf)) {
      entryOf(users, child, () => []).push(core);
      recurse(child);
    }
  });
  const roots = values.map(coreOf);
  roots.forEach(visit);
  const above = memoized<Expr[]>((core, recurse) =>
    roots.includes(core) ? [] : common((users.get(core) ?? []).map((user) => [user, ...recurse(user)])),
  );
  return [...groups.values()].map((parts) => ({ parts, dominator: common(parts.map(above)).at(0) }));
}

/** The pass that finds costly data worth an array on a grid, because they never change. */
import { isCoordinate } from "../../model/jets.ts";
import { childrenOf, type Expr, type Sym } from "../../symbolic/expr.ts";
import { TESTS } from "../../symbolic/functions.ts";
import { dependsOn, mapChildren, memoized, symbolsOf } from "../../symbolic/traverse.ts";
import { COST_OF_CALL, costAtPoint, evolves } from "./tables.ts";

/** Replaces each function of two or three coordinates that never changes, and that tables along the axes cannot give. */
export function withFixedParts(
  root: Expr,
  moves: (symbol: Sym) => boolean,
  read: (value: Expr) => Expr | undefined,
): Expr {
  const isCostly = (e: Expr): boolean =>
    symbolsOf(e).filter(isCoordinate).length > 1 && (ownCost(e) >= COST_OF_CALL || childrenOf(e).some(isCostly));
  const cost = costAtPoint((symbol) => (isCoordinate(symbol) ? 0 : undefined));
  const ownCost = (e: Expr) => childrenOf(e).reduce((rest, child) => rest - cost(child), cost(e));
  return memoized<Expr>((e, recurse) => {
    if (symbolsOf(e).filter(isCoordinate).length < 2) return e;
    const fixed =
      !dependsOn(e, (symbol) => evolves(symbol) || moves(symbol)) && !(e.kind === "call" && TESTS.has(e.name));
    return fixed ? (isCostly(e) && read(e)) || e : mapChildren(e, recurse);
  })(root);
}

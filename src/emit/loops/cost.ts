/** What an expression costs at each point of a loop, in multiplications. */
import { isJet } from "../../model/jets.ts";
import { childrenOf, type Expr, isInteger, type Sym } from "../../symbolic/expr.ts";
import { TESTS } from "../../symbolic/functions.ts";
import { dependsOn, memoized } from "../../symbolic/traverse.ts";

/** A part is worth a table from this cost on, which is about that of reading one. */
export const COST_OF_READ = 4;
export const COST_OF_CALL = 20;
const CHEAP = new Set(["abs", "sign", "if", ...TESTS]);

/** A test is no number, so it cannot be stored in place of one. */
export const isTest = (e: Expr): boolean => e.kind === "call" && TESTS.has(e.name);

/** `costOf` gives the cost of a symbol, and nothing for one that is constant in the loop. */
export function costAtPoint(costOf: (symbol: Sym) => number | undefined): (e: Expr) => number {
  const varies = (e: Expr) => dependsOn(e, (symbol) => costOf(symbol) !== undefined);
  return memoized<number>((e, recurse) => {
    if (!varies(e)) return 0;
    if (e.kind === "sym") return costOf(e) ?? 0;
    const parts = childrenOf(e).reduce((total, child) => total + recurse(child), 0);
    if (e.kind === "call") return parts + (CHEAP.has(e.name) ? 1 : COST_OF_CALL);
    if (e.kind !== "power") {
      // All that is constant in a sum or a product is hoisted as one number.
      const moving = childrenOf(e).filter(varies);
      const scaled = moving.length < childrenOf(e).length || (e.kind === "product" && !e.coefficient.abs().equals(1));
      return parts + moving.length - Number(!scaled);
    }
    return parts + (!isInteger(e.exponent) ? COST_OF_CALL : e.exponent.value.s < 0n ? COST_OF_READ : 1);
  });
}

/** The cost where the jets alone vary. */
export const costInJets = costAtPoint((symbol) => (isJet(symbol) ? 1 : undefined));

/** Whether the last operation of e, without its operands, costs as much as a call. */
export const endsInCall = (e: Expr, cost: (e: Expr) => number): boolean =>
  childrenOf(e).reduce((rest, child) => rest - cost(child), cost(e)) >= COST_OF_CALL;

import { differentiate } from "../../symbolic/differentiate.ts";
import { call, type Expr, isInteger, looksNegative, type Sym } from "../../symbolic/expr.ts";
import { contains, mapChildren, memoized } from "../../symbolic/traverse.ts";

/**
 * A partial derivative that is finite wherever e is. A root has no slope where its base is zero, and zero stands in
 * there: that is the limit in u*sqrt(abs(u)), and anywhere else it changes the path of an iteration and not its end.
 */
export function jacobianEntry(e: Expr, unknown: Sym): Expr {
  return memoized<Expr>((node, guarded) => {
    if (!contains(node, unknown)) return node;
    const inner = mapChildren(node, guarded);
    if (inner.kind !== "power" || isInteger(inner.exponent) || !contains(inner.base, unknown)) return inner;
    const { base, exponent } = inner;
    if (exponent.kind === "num" && !looksNegative(exponent)) return inner;
    const atZero = call("<=", base.kind === "call" && base.name === "abs" ? base : call("abs", base), 0);
    return call("if", exponent.kind === "num" ? atZero : call("&&", atZero, call("<", exponent, 0)), 0, inner);
  })(differentiate(e, unknown));
}

/** Calls of functions that are known only when a solver is created. Until then, a formula stands in for their values. */
import { call, childrenOf, type Expr, type Sym } from "./expr.ts";
import { memoized } from "./traverse.ts";

export interface Supplied {
  name: string;
  args: readonly Sym[];
  /** It is the derivative of the declared function by each of these arguments, which are in the order of `args`. */
  by: readonly number[];
  /** What stands in for it, in `args` and the parameters. */
  formula: Expr;
  value(formula: Expr, at: readonly number[]): number;
}

/** By the name in their calls. That tells the formula too, since two problems may give one name different ones. */
export const SUPPLIED = new Map<string, Supplied>();

/** As the caller names it: g, or g_t for its derivative. */
export const suppliedName = ({ name, args, by }: Supplied): string =>
  by.length ? `${name}_${by.map((k) => args[k].name).join("")}` : name;

export function suppliedCall(supplied: Supplied, operands: readonly Expr[]): Expr {
  const name = `${suppliedName(supplied)}(${supplied.args.map(({ name }) => name)}) = ${supplied.formula.id}`;
  SUPPLIED.set(name, supplied);
  return call(name, ...operands);
}

export const hasSupplied = memoized<boolean>(
  (e, recurse) => (e.kind === "call" && SUPPLIED.has(e.name)) || childrenOf(e).some((child) => recurse(child)),
);

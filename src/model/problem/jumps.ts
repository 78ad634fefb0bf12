/** The places where an expression switches from one formula to another. */

import { type Call, childrenOf, type Expr } from "../../symbolic/expr.ts";
import { breaksBelow } from "../../symbolic/supplied.ts";
import { contains, dependsOn, memoized } from "../../symbolic/traverse.ts";
import { COORDINATES, hasJets, isCoordinate, T } from "../jets.ts";

export const isCall = (e: Expr, ...names: string[]): e is Call => e.kind === "call" && names.includes(e.name);

/** Each comparison, `abs`, `sign`, `floor`, `ceil` and table with corners in e, the outermost first. */
export const switchesIn: (e: Expr) => Call[] = memoized<Call[]>((e, recurse) => {
  const own = isCall(e, "<", "<=", ">", ">=", "abs", "sign", "floor", "ceil") || breaksBelow(e, 2) ? [e as Call] : [];
  return [...new Set([...own, ...childrenOf(e).flatMap(recurse)])];
});

/** What decides each jump of e. A choice between the two sides of its own test is min or max, which is continuous. */
export const jumpsIn: (e: Expr) => Expr[] = memoized<Expr[]>((e, recurse) => {
  const inner = childrenOf(e).flatMap(recurse);
  if (breaksBelow(e, 1)) return [...childrenOf(e), ...inner];
  if (!isCall(e, "if", "sign", "floor", "ceil")) return inner;
  const [test, ...branches] = e.args;
  return branches.length && branches.every((branch) => childrenOf(test).includes(branch)) ? inner : [test, ...inner];
});

/** Whether e stands still: it depends on coordinates and parameters alone. */
export const isStill = (e: Expr): boolean =>
  !dependsOn(e, (symbol) => symbol === T || symbol.scope === "grid" || symbol.scope === "placeholder") && !hasJets(e);

/** The interfaces of e, which are its switches that stand still in space: across one axis, or across any. */
export const interfacesIn = (e: Expr, axis?: number): Call[] =>
  switchesIn(e).filter(
    (each) => isStill(each) && (axis === undefined ? dependsOn(each, isCoordinate) : contains(each, COORDINATES[axis])),
  );

export const hasInterface = (e: Expr, axis?: number): boolean => interfacesIn(e, axis).length > 0;

/** Whether an interface may be curved or slanted, and so not parallel to a side of the domain. */
export const isCurved = (e: Expr): boolean => COORDINATES.filter((coordinate) => contains(e, coordinate)).length > 1;

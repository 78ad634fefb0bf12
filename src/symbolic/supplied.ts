/** Calls of functions that are known only when a solver is created. Until then, a formula stands in for their values. */
import type { Interpolation, Piecewise, Table as TableOfRows } from "../numerics/functions/table.ts";
import { type Call, call, childrenOf, type Expr, type Sym, ZERO } from "./expr.ts";
import { memoized } from "./traverse.ts";

/** A function of one argument that rows stand in for, in place of a formula. */
export interface Table extends TableOfRows {
  /** Tells it from other rows under the same name. */
  id: string;
  /** The rows as JSON. */
  text: string;
  interpolation: Interpolation;
}

export interface Supplied {
  name: string;
  args: readonly Sym[];
  /** It is the derivative of the declared function by each of these arguments, which are in the order of `args`. */
  by: readonly number[];
  /** What stands in for it, in `args` and the parameters. */
  formula: Expr;
  value(formula: Expr, at: readonly number[]): number;
  table?: Table;
}

/** By the name in their calls. That tells the formula too, since two problems may give one name different ones. */
export const SUPPLIED = new Map<string, Supplied>();

/** As the caller names it: g, or g_t for its derivative. */
export const suppliedName = ({ name, args, by }: Supplied): string =>
  by.length ? `${name}_${by.map((k) => args[k].name).join("")}` : name;

/** The table, or the derivative of one, that a call of this name reads. */
export function curveOf(name: string): Piecewise | undefined {
  const { table, by = [] } = SUPPLIED.get(name) ?? {};
  return table && by.reduce((curve) => curve.derivative, table.curve);
}

/** Whether e is a call of a table that has fewer than this many continuous derivatives, counting its value. */
export const breaksBelow = (e: Expr, smoothness: number): boolean =>
  e.kind === "call" && (curveOf(e.name)?.smoothness ?? smoothness) < smoothness;

export function suppliedCall(supplied: Supplied, operands: readonly Expr[]): Expr {
  const { args, formula, table, by } = supplied;
  if (table && by.length > table.curve.degree) return ZERO;
  const name = `${suppliedName(supplied)}(${args.map(({ name }) => name)}) = ${table?.id ?? formula.id}`;
  SUPPLIED.set(name, supplied);
  return call(name, ...operands);
}

/** The derivative of a table, at the same argument. */
export function slopeOf({ name, args }: Call): Expr {
  const supplied = SUPPLIED.get(name) as Supplied;
  return suppliedCall({ ...supplied, by: [...supplied.by, 0] }, args);
}

export const hasSupplied = memoized<boolean>(
  (e, recurse) => (e.kind === "call" && SUPPLIED.has(e.name)) || childrenOf(e).some((child) => recurse(child)),
);

/** Whether e calls a function of which nothing is known, not even bounds. */
export const hasUnbounded = memoized<boolean>(
  (e, recurse) =>
    (e.kind === "call" && SUPPLIED.has(e.name) && !curveOf(e.name)) || childrenOf(e).some((child) => recurse(child)),
);

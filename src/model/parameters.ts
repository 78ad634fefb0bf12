import { InputError, within } from "../numerics/errors.ts";
import { evaluate, type Values } from "../symbolic/evaluate.ts";
import { type Expr, type Sym, sym } from "../symbolic/expr.ts";
import { parse, scopeOf } from "../symbolic/parse.ts";
import { symbolsOf } from "../symbolic/traverse.ts";
import { checkedName } from "./validate.ts";

/** A name that stays symbolic in the derivation, and is given its value when the solver is created. */
export interface Parameter {
  symbol: Sym;
  /** Its default, which may use the parameters before it. */
  value: Expr;
}

export type Owner = "problem" | "scheme";

/** Reads parameters and puts each after those that it uses. */
export function readParameters(declared: Record<string, string | number>, owner: Owner): Parameter[] {
  const keys = Object.keys(declared);
  const symbols = keys.map((key) =>
    sym(
      within(["parameters", key], () => checkedName(key)),
      owner,
    ),
  );
  const scope = scopeOf(symbols.map((symbol) => [symbol.name, symbol]));
  const ordered = new Map<Sym, Expr>();
  const visit = (symbol: Sym, pending: Sym[]) => {
    const key = keys[symbols.indexOf(symbol)];
    if (key === undefined || ordered.has(symbol)) return;
    if (pending.includes(symbol))
      throw new InputError("this is defined by itself.", "Give it a value.", ["parameters", key]);
    const value = within(["parameters", key], () => parse(declared[key], scope));
    for (const used of symbolsOf(value)) visit(used, [...pending, symbol]);
    ordered.set(symbol, value);
  };
  for (const symbol of symbols) visit(symbol, []);
  return [...ordered].map(([symbol, value]) => ({ symbol, value }));
}

/** The value of each parameter, with some of them overridden. Other symbols are NaN. */
export function parameterValues(parameters: readonly Parameter[], given: (symbol: Sym) => number | undefined): Values {
  const values = new Map<Sym, number>();
  const lookup = (symbol: Sym) => values.get(symbol) ?? Number.NaN;
  for (const { symbol, value } of parameters) values.set(symbol, given(symbol) ?? evaluate(value, lookup));
  return lookup;
}

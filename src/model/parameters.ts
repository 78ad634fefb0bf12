/** The parameters of a scheme or a problem: symbols, each with a value. */
import { InputError, within } from "../numerics/errors.ts";
import { roundingOf } from "../symbolic/decimals.ts";
import { evaluate, type Values } from "../symbolic/evaluate.ts";
import { type Expr, type Sym, sym } from "../symbolic/expr.ts";
import { parse, scopeOf } from "../symbolic/parse.ts";
import { MAX_PARTS } from "../symbolic/size.ts";
import { mapSymbols, symbolsOf } from "../symbolic/traverse.ts";
import { checkedName } from "./validate.ts";

/** A name that stays symbolic in the derivation, and is given its value when the solver is created. */
export interface Parameter {
  symbol: Sym;
  /** Its default, which may use the parameters before it. */
  value: Expr;
  /** How far the default may lie from what was meant, if it has rounded decimals. */
  rounding?: number;
}

export type Owner = "problem" | "scheme";

const MAX_PARAMETERS = 1000;

/** Reads parameters and puts each after those that it uses. Their own names win over those of `outer`. */
export function readParameters(
  declared: Record<string, string | number>,
  owner: Owner,
  outer = scopeOf([]),
): Parameter[] {
  const keys = Object.keys(declared);
  if (keys.length > MAX_PARAMETERS)
    throw new InputError(`there are ${keys.length} parameters.`, `Give at most ${MAX_PARAMETERS}.`, ["parameters"]);
  const symbols = keys.map((key) =>
    sym(
      within(["parameters", key], () => checkedName(key)),
      owner,
    ),
  );
  const twice = keys.find((_, k) => symbols.indexOf(symbols[k]) < k);
  if (twice) throw new InputError("this name is given twice, in two spellings.", "Keep one.", ["parameters", twice]);
  const own = scopeOf(symbols.map((symbol) => [symbol.name, symbol]));
  const scope = {
    names: [...own.names, ...outer.names],
    lookup: (name: string) => own.lookup(name) ?? outer.lookup(name),
  };
  const ordered = new Map<Sym, Expr>();
  const parts = new Map<Sym, number>();
  const visit = (symbol: Sym, pending: Sym[]) => {
    const key = keys[symbols.indexOf(symbol)];
    if (key === undefined || ordered.has(symbol)) return;
    if (pending.includes(symbol))
      throw new InputError("this is defined by itself.", "Give it a value.", ["parameters", key]);
    const value = within(["parameters", key], () => parse(declared[key], scope));
    for (const used of symbolsOf(value)) visit(used, [...pending, symbol]);
    const count = symbolsOf(value).reduce((total, used) => total + (parts.get(used) ?? 0), 1);
    if (count > MAX_PARTS) {
      const reason = `with the other parameters written out, this has more than ${MAX_PARTS} parts.`;
      throw new InputError(reason, "Give it as a number.", ["parameters", key]);
    }
    parts.set(symbol, count);
    ordered.set(symbol, value);
  };
  for (const symbol of symbols) visit(symbol, []);
  return [...ordered].map(([symbol, value]) => ({
    symbol,
    value,
    rounding: roundingOf(declared[keys[symbols.indexOf(symbol)]], (text) => parse(text, scope)),
  }));
}

/** The value of each parameter, with some of them overridden. Other symbols are NaN. */
export function parameterValues(parameters: readonly Parameter[], given?: (symbol: Sym) => number | undefined): Values {
  const values = new Map<Sym, number>();
  const lookup = (symbol: Sym) => values.get(symbol) ?? Number.NaN;
  for (const { symbol, value } of parameters) values.set(symbol, given?.(symbol) ?? evaluate(value, lookup));
  return lookup;
}

/** Puts the exact value of each parameter in its place. */
export const atValues = (e: Expr, parameters: readonly Parameter[]): Expr =>
  mapSymbols(e, (symbol) => {
    const found = parameters.find((parameter) => parameter.symbol === symbol);
    return found && atValues(found.value, parameters);
  });

/** Factoring, for display. nerdamer proposes, and its answer stands only if the exact core confirms it. */
import nerdamer from "nerdamer/nerdamer.core.js";
import "nerdamer/Algebra.js";
import { baseOf, type Expr, exponentOf, factorsOf, isInteger, mul, pow, sym, termsOf } from "./expr.ts";
import { parse, scopeOf } from "./parse.ts";
import { print } from "./print.ts";
import { areEqual, content, simplify } from "./simplify.ts";
import { mapSymbols, symbolsOf } from "./traverse.ts";

/** nerdamer's time grows steeply beyond these. */
const MAX_TERMS = 8;
const MAX_SYMBOLS = 3;

export function factor(e: Expr): Expr {
  const simple = simplify(e);
  const common = content([simple]);
  const primitive = simplify(mul(simple, pow(common, -1)));
  const symbols = symbolsOf(primitive);
  const terms = termsOf(primitive);
  const polynomial = terms
    .flatMap(factorsOf)
    .every((part) => baseOf(part).kind === "sym" && isInteger(exponentOf(part)));
  if (primitive.kind !== "sum" || !polynomial) return simple;
  if (terms.length > MAX_TERMS || symbols.length > MAX_SYMBOLS) return mul(common, primitive);
  try {
    // Users' names never reach nerdamer, which gives some of them meanings of its own.
    const text = print(mapSymbols(primitive, (symbol) => sym(`z${symbols.indexOf(symbol)}`)));
    const proposed = parse(
      nerdamer(`factor(${text})`).toString(),
      scopeOf(symbols.map((symbol, i) => [`z${i}`, symbol])),
    );
    return mul(common, areEqual(proposed, primitive) ? proposed : primitive);
  } catch {
    return mul(common, primitive);
  }
}

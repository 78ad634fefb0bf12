/** Antiderivatives, proposed by nerdamer. The caller must check them. */
import nerdamer from "nerdamer/nerdamer.core.js";
import "nerdamer/Algebra.js";
import "nerdamer/Calculus.js";
import { type Expr, type Sym, sym } from "./expr.ts";
import { parse, scopeOf } from "./parse.ts";
import { print } from "./print.ts";
import { mapSymbols, symbolsOf } from "./traverse.ts";

export function antiderivative(e: Expr, variable: Sym): Expr | undefined {
  const symbols = symbolsOf(e);
  const text = print(mapSymbols(e, (symbol) => sym(`z${symbols.indexOf(symbol)}`)));
  try {
    const answer = nerdamer(`integrate(${text}, z${symbols.indexOf(variable)})`).toString();
    return parse(
      answer.replace(/\be\^\(/g, "exp(").replace(/\be\^(z\d+)/g, "exp($1)"),
      scopeOf(symbols.map((symbol, i) => [`z${i}`, symbol])),
    );
  } catch {
    return undefined;
  }
}

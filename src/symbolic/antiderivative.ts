/** The one door to nerdamer. It can be wrong without an error, so the caller checks each answer. */
import nerdamer from "nerdamer/nerdamer.core.js";
import "nerdamer/Algebra.js";
import "nerdamer/Calculus.js";
import { type Expr, type Sym, sym } from "./expr.ts";
import { parse, scopeOf } from "./parse.ts";
import { print } from "./print.ts";
import { mapSymbols, symbolsOf } from "./traverse.ts";

/** The antiderivative that nerdamer proposes, if it has one that we can read. */
export function antiderivative(e: Expr, variable: Sym): Expr | undefined {
  // Users' names never reach nerdamer, which gives some of them meanings of its own.
  const symbols = symbolsOf(e, variable);
  const texts = [e, variable].map((each) => print(mapSymbols(each, (symbol) => sym(`z${symbols.indexOf(symbol)}`))));
  try {
    const answer = nerdamer(`integrate(${texts.join(", ")})`).toString();
    return parse(
      answer.replace(/\be\^\(/g, "exp(").replace(/\be\^(z\d+)/g, "exp($1)"),
      scopeOf(symbols.map((symbol, i) => [`z${i}`, symbol])),
    );
  } catch {
    return undefined;
  }
}

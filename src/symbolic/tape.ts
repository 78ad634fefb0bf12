/** Expressions as a tape, the plain data that interval arithmetic reads. */
import type { Entry, Tape } from "../numerics/functions/interval.ts";
import { toDouble } from "./evaluate.ts";
import { childrenOf, type Expr, num, PI, type Sym } from "./expr.ts";
import { memoized } from "./traverse.ts";

/** Variable k of the tape is `variables[k]`. Any other symbol, such as a field, may have any value. */
export function tapeOf(expressions: readonly Expr[], variables: readonly Sym[]): Tape {
  const entries: Entry[] = [];
  const record = memoized<number>((e, indexOf) => {
    const enter = (entry: Entry) => entries.push(entry) - 1;
    if (e.kind === "num") return enter(toDouble(e.value));
    if (e.kind === "sym") return enter(e === PI ? Math.PI : ["var", variables.indexOf(e)]);
    const operands = childrenOf(e).map((child) => indexOf(child));
    if (e.kind === "product" && !e.coefficient.equals(1)) operands.unshift(indexOf(num(e.coefficient)));
    return enter([e.kind === "call" ? e.name : { sum: "+", product: "*", power: "^" }[e.kind], ...operands]);
  });
  return { entries, results: expressions.map((e) => record(e)) };
}

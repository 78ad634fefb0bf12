/** Expressions as a tape, the plain data that interval arithmetic reads. */

import type { Entry, Tape } from "../numerics/functions/interval.ts";
import type { Piecewise } from "../numerics/functions/table.ts";
import { toDouble } from "./evaluate.ts";
import { childrenOf, type Expr, num, PI, type Sym } from "./expr.ts";
import { curveOf, SUPPLIED, type Supplied } from "./supplied.ts";
import { memoized } from "./traverse.ts";

/** Variable k of the tape is `variables[k]`. Any other symbol, such as a field, may have any value. */
export function tapeOf(expressions: readonly Expr[], variables: readonly Sym[]): Tape {
  const entries: Entry[] = [];
  const tables: Record<string, Piecewise> = {};
  const record = memoized<number>((e, indexOf) => {
    const enter = (entry: Entry) => entries.push(entry) - 1;
    if (e.kind === "num") return enter(toDouble(e.value));
    if (e.kind === "sym") return enter(e === PI ? Math.PI : ["var", variables.indexOf(e)]);
    const operands = childrenOf(e).map((child) => indexOf(child));
    const curve = e.kind === "call" && curveOf(e.name);
    if (curve) {
      const { name, by } = SUPPLIED.get(e.name) as Supplied;
      const operation = `table ${name}${"'".repeat(by.length)}`;
      tables[operation] = curve;
      return enter([operation, ...operands]);
    }
    if (e.kind === "product" && !e.coefficient.equals(1)) operands.unshift(indexOf(num(e.coefficient)));
    return enter([e.kind === "call" ? e.name : { sum: "+", product: "*", power: "^" }[e.kind], ...operands]);
  });
  return { entries, results: expressions.map((e) => record(e)), ...(Object.keys(tables).length > 0 && { tables }) };
}

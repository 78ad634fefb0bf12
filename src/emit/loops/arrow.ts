/** Expressions as functions of their symbols. */
import type { Program } from "../../derive/program/program.ts";
import type { Expr, Sym } from "../../symbolic/expr.ts";
import { symbolsOf } from "../../symbolic/traverse.ts";
import { arrowOf } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import { Sequence } from "./schedule.ts";

/** An arrow function for one value, or for a list of them. `source` gives the code for symbols that are no parameters. */
export function arrow(
  context: Context<Program>,
  parameters: readonly Sym[],
  result: Expr | readonly Expr[],
  source?: (symbol: Sym) => string | undefined,
): string {
  const values = [result].flat();
  const sequence = new Sequence(context, values, source);
  const codes = values.map((value) => sequence.value(value)).join(", ");
  const returned = Array.isArray(result) ? `[${codes}]` : codes;
  const used = symbolsOf(...values);
  const names = parameters.map((symbol) => `${used.includes(symbol) ? "" : "_"}${context.name(symbol)}: number`);
  const head = `(${names.join(", ")})`;
  const lines = sequence.take();
  return lines.length ? arrowOf(head, [...lines, `return ${returned};`]) : `${head} => ${returned}`;
}

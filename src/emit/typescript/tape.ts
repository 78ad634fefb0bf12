import type { Program } from "../../derive/program/program.ts";
import type { Tape } from "../../numerics/functions/interval.ts";
import { block, comment } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import { list, literal, type Members, record } from "../text/literal.ts";

const ENTRIES_PER_LINE = 5;

/** Defines a tape in the appendix, and returns the code for it, with its tables and any `more` members. */
export function tapeCode(
  context: Context<Program>,
  wanted: string,
  purpose: string,
  { entries, results, tables }: Tape,
  more?: Members,
): string {
  const items = entries.map((entry) => (entry === Math.PI ? "Math.PI" : literal(entry)));
  const lines = items.flatMap((_, k) =>
    k % ENTRIES_PER_LINE ? [] : `/* ${k} */ ${items.slice(k, k + ENTRIES_PER_LINE).join(", ")},`,
  );
  const code = record(block("entries: [", lines, "],"), { results: list(results) });
  const heading = [
    "",
    ...comment(`${purpose} Each entry is a number, a variable, or an operation on earlier entries.`),
  ];
  const name = context.define(wanted, code, { type: "Tape", heading, into: context.appendix });
  if (!tables && !more) return name;
  const curves = Object.keys(tables ?? {}).map((operation) => {
    const [, table, primes] = /^table (\w+)('*)$/.exec(operation) ?? [];
    return [operation, context.curve(table, primes.length)];
  });
  return record({ [`...${name}`]: true, tables: tables && record(Object.fromEntries(curves)), ...more });
}

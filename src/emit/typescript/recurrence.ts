/** The member of a model that holds the weights of a recurrence, as functions of the stage and the number of stages. */

import type { Program } from "../../derive/program/program.ts";
import { conditionsOf, partsOf } from "../../derive/rewrite/form.ts";
import type { Cases } from "../../derive/time/recurrence.ts";
import { isJet, isLinear, T } from "../../model/jets.ts";
import { hasNonlocal } from "../../model/scalars.ts";
import { collect } from "../../symbolic/expand.ts";
import { type Expr, ONE, ZERO } from "../../symbolic/expr.ts";
import { contains, mapSymbols, symbolsOf } from "../../symbolic/traverse.ts";
import { method, parametersOf } from "../text/code.ts";
import { type Context, local } from "../text/context.ts";
import { record } from "../text/literal.ts";

/** Whether the Jacobian is the same at all times and for any fields. */
const hasConstantSlopes = (e: Expr) =>
  isLinear(e) &&
  !hasNonlocal(e) &&
  [...collect(e, isJet)].every(([monomial, factor]) => monomial === ONE || !contains(factor, T));

/** `projection` is the code for the stage that restores the conditions, where there is one. */
export function recurrenceCode(context: Context<Program>, projection?: string): string | undefined {
  const { time, form } = context.program;
  if (!time.recurrence) return undefined;
  const { stages, sequences, entries, weights } = time.recurrence;
  const nameOf = (name: string) => context.identifier(name, `sequence ${name}`);
  const print = (e: Expr): string =>
    context.print(
      mapSymbols(e, (symbol) => {
        const entry = entries.get(symbol);
        return entry && local(nameOf(entry.name) + (entry.index ? `(${print(entry.index)})` : ""));
      }),
    );
  const inCases = <Value>({ special, general }: Cases<Value>, code: (value: Value) => string) => {
    const body =
      special.map(({ index, value }) => `j === ${print(index)} ? ${code(value)} : `).join("") + code(general);
    return { parameter: `(${parametersOf(["j"], [body])})`, body };
  };
  const valuesOf = <Value>({ special, general }: Cases<Value>) => [general, ...special.map(({ value }) => value)];
  const namesIn = (e: Expr): string[] =>
    symbolsOf(e).flatMap((symbol) => {
      const entry = entries.get(symbol);
      return entry ? [entry.name, ...namesIn(entry.index ?? ZERO)] : [];
    });
  /** The coefficients that some expressions read, directly or through others. */
  const needs = (roots: readonly Expr[]) => {
    const found = new Set(roots.flatMap(namesIn));
    for (const name of found)
      for (const other of valuesOf(sequences.get(name) as Cases<Expr>).flatMap(namesIn)) found.add(other);
    return found;
  };
  const indexed = new Set([...entries.values()].flatMap(({ name, index }) => (index ? name : [])));
  const wanted = needs(valuesOf(weights).flatMap((list) => list.slice(1)));
  // A single number is found at once, so it follows the sequences and the numbers that it needs.
  const rank = ([name, { general }]: [string, Cases<Expr>]) => (indexed.has(name) ? -1 : needs([general]).size);
  const definitions = [...sequences]
    .filter(([name]) => wanted.has(name))
    .sort((a, b) => rank(a) - rank(b))
    .map(([name, cases]) => {
      const { parameter, body } = inCases(cases, print);
      const value = indexed.has(name) ? `${context.imported("sequence")}(${parameter}: number => ${body})` : body;
      return `const ${nameOf(name)} = ${value};`;
    });
  const stage = inCases(weights, (list) => `[${list.slice(1).map(print).join(", ")}]`);
  const body = [
    ...definitions,
    "// The weights of u[j-1], u[j-2], dt*u_t[j-1] and dt*u_t[0] in stage j.",
    `return ${stage.parameter} => ${stage.body};`,
  ];
  const constant = [...form.laws, ...conditionsOf(form)].flatMap(partsOf).every(hasConstantSlopes);
  return record(
    { stages: context.print(stages), constantJacobian: String(constant), projection },
    method("weights", ["s"], body),
  );
}

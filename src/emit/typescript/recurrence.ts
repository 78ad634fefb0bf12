/** The member of a model that holds the weights of a recurrence, as functions of the stage and the number of stages. */
import type { Program } from "../../derive/program/program.ts";
import { conditionsOf, partsOf } from "../../derive/rewrite/form.ts";
import { isJet, isLinear, T } from "../../model/jets.ts";
import { collect } from "../../symbolic/expand.ts";
import { type Expr, ONE, ZERO } from "../../symbolic/expr.ts";
import { contains, mapSymbols, symbolsOf } from "../../symbolic/traverse.ts";
import { block, type Code, parametersOf } from "../text/code.ts";
import { type Context, local } from "../text/context.ts";

/** Whether the Jacobian is the same at all times and for any fields. */
const hasConstantSlopes = (e: Expr) =>
  isLinear(e) && [...collect(e, isJet)].every(([monomial, factor]) => monomial === ONE || !contains(factor, T));

/** `projection` is the code for the stage that restores the conditions, where there is one. */
export function recurrenceCode(context: Context<Program>, projection?: string): Code {
  const { time, form } = context.program;
  if (!time.recurrence) return [];
  const { stages, sequences, entries, weights } = time.recurrence;
  const nameOf = (name: string) => context.identifier(name, `sequence ${name}`);
  const print = (e: Expr): string =>
    context.print(
      mapSymbols(e, (symbol) => {
        const entry = entries.get(symbol);
        return entry && local(nameOf(entry.name) + (entry.index ? `(${print(entry.index)})` : ""));
      }),
    );
  const needs = (...roots: Expr[]) => {
    const namesIn = (e: Expr): string[] =>
      symbolsOf(e).flatMap((symbol) => {
        const entry = entries.get(symbol);
        return entry ? [entry.name, ...namesIn(entry.index ?? ZERO)] : [];
      });
    const found = new Set(roots.flatMap(namesIn));
    for (const name of found) for (const other of namesIn(sequences.get(name) ?? ZERO)) found.add(other);
    return found;
  };
  const indexed = new Set([...entries.values()].flatMap(({ name, index }) => (index ? name : [])));
  const used = [...sequences].filter(([name]) => needs(...weights).has(name));
  const ofStage = (code: string) => `(${parametersOf(["j"], [code])})`;
  const definitions = [
    ...used
      .filter(([name]) => indexed.has(name))
      .map(
        ([name, e]) =>
          `const ${nameOf(name)} = ${context.imported("sequence")}(${ofStage(print(e))}: number => ${print(e)});`,
      ),
    // A single number is found at once, so it must follow all that it needs.
    ...used
      .filter(([name]) => !indexed.has(name))
      .sort(([, a], [, b]) => needs(a).size - needs(b).size)
      .map(([name, e]) => `const ${nameOf(name)}: number = ${print(e)};`),
  ];
  const list = weights.map((weight) => `${print(weight)},`);
  const body = [
    ...definitions,
    "// The weights of u[j-1], u[j-2], dt*u_t[j-1] and dt*u_t[0] in stage j.",
    ...block(`return ${ofStage(list.join(" "))} => [`, list, "];"),
  ];
  const constant = [...form.laws, ...conditionsOf(form)].flatMap(partsOf).every(hasConstantSlopes);
  return block(
    "recurrence: {",
    [
      `stages: ${context.print(stages)},`,
      `constantJacobian: ${constant},`,
      ...(projection ? [`projection: ${projection},`] : []),
      ...block(`weights(${parametersOf(["s"], body)}) {`, body, "},"),
    ],
    "},",
  );
}

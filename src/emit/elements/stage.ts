/** The kernels for elements. Each term of a stage is one loop over its points, and the tables of the space do the rest. */
import { type ElementTerm, elementTermsOf, trialOf } from "../../derive/elements/terms.ts";
import { columnOf } from "../../derive/program/band-pattern.ts";
import type { Stage } from "../../derive/program/program.ts";
import { isJet, type Jet, jetSymbol, jetsIn } from "../../model/jets.ts";
import type { Expr, Sym } from "../../symbolic/expr.ts";
import { groupBy } from "../../symbolic/lists.ts";
import { evaluated, ifJacobian, partialsOf } from "../loops/rows.ts";
import { Invariants, Sequence } from "../loops/schedule.ts";
import type { StageWriter } from "../loops/writer.ts";
import { block, type Code, INDEPENDENT, takenFrom, wordsIn } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import { formulasComment } from "../text/equations.ts";
import { list, literal, literalMembers, record } from "../text/literal.ts";
import { WIDTH, withWidth } from "./space.ts";

/** The statements that take from `point` those arrays of each list that some code uses. */
function takenArrays(lists: Record<string, string[]>, code: Code): Code {
  const words = wordsIn(code);
  return Object.entries(lists).flatMap(([key, names]) => {
    const needed = names.slice(0, names.findLastIndex((name) => words.has(name)) + 1);
    const pattern = needed.map((name) => (words.has(name) ? name : "")).join(", ");
    return needed.length ? `const [${pattern}] = point.${key};` : [];
  });
}

/** The kernel that takes the values of `jets` at a term's points to its residuals and partial derivatives there. */
function kernelCode(context: Context, { region, rows: entries }: ElementTerm, jets: readonly Jet[]): Code {
  const rows = entries.map(({ row }) => row);
  const partials = partialsOf(rows);
  const geometry = [...context.coordinates, WIDTH];
  const varies = (symbol: Sym) => isJet(symbol) || geometry.includes(symbol);
  const constants = new Invariants(context, "k");
  const hoisted = (e: Expr) => constants.hoist(withWidth(region, e), varies);
  const arrayOf = (symbol: Sym) => context.identifier(`${context.name(symbol)}_at`, `points ${symbol.id}`);
  const arrays = {
    geometry: geometry.map(arrayOf),
    values: jets.map((jet) => arrayOf(jetSymbol(jet))),
    residuals: rows.map((_, k) => context.identifier(`residual${k}`)),
    partials: partials.map((_, k) => context.identifier(`partial${k}`)),
  };
  const sequence = new Sequence(context, evaluated(rows).map(hoisted), (symbol) =>
    varies(symbol) ? `${arrayOf(symbol)}[i]` : undefined,
  );
  const store = (array: string, e: Expr) => sequence.push(`${array}[i] = ${sequence.value(hoisted(e))};`);
  for (const [k, { residual }] of rows.entries()) store(arrays.residuals[k], residual);
  const always = sequence.take();
  for (const [k, { value }] of partials.entries()) store(arrays.partials[k], value);
  const loop = block("for (let i = 0; i < count; i++) {", [...always, ...ifJacobian(sequence.take())]);
  const body = [
    ...takenFrom("point", ["count"], loop),
    ...takenArrays(arrays, loop),
    ...constants.neededBy([INDEPENDENT, ...loop]),
  ];
  return context.kernel("evaluate", ["point", "t", "dt", "withJacobian"], body, []);
}

function termCode(context: Context, stage: Stage, term: ElementTerm): string {
  const { program } = context;
  const dimensions = program.problem.domain.length;
  const rows = term.rows.map(({ row }) => row);
  const jets = jetsIn(...evaluated(rows));
  const heading = [...groupBy(term.rows, ({ title }) => title)].flatMap(([title, alike]) =>
    formulasComment(
      `${title}:`,
      alike.map(({ row }) => row.equation),
    ),
  );
  const value = (jet: Jet) => {
    const field = program.form.fields.findIndex(({ name }) => name === jet.field);
    return record({ of: context.arrayOf(jet), field, ...literalMembers(trialOf(jet, dimensions)) });
  };
  const partials = partialsOf(rows).map(({ row, jet }) => ({
    residual: row,
    unknown: columnOf(program, stage, jet),
    ...trialOf(jet, dimensions),
  }));
  const lists = {
    values: list(jets.map(value)),
    residuals: literal(term.rows.map(({ index, test }) => ({ row: index, ...test }))),
    partials: literal(partials),
  };
  return record(heading, literalMembers(term.region), lists, kernelCode(context, term, jets));
}

export function elementStage(context: Context, stage: Stage): ReturnType<StageWriter> {
  const terms = elementTermsOf(stage, context.coordinates.length).map((term) => termCode(context, stage, term));
  const call = `new ${context.imported("ElementStage")}(${context.identifier("elements")}`;
  return { call, members: [`levels: ${stage.unknowns.length},`, `terms: ${list(terms)},`] };
}

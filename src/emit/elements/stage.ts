/** The code for elements. Each term of a stage is one loop over its points, and the tables of the space do the rest. */
import type { Elements } from "../../derive/elements/space.ts";
import { type ElementTerm, elementTermsOf, trialOf } from "../../derive/elements/terms.ts";
import { columnOf, jetBehind } from "../../derive/program/band-pattern.ts";
import type { Stage } from "../../derive/program/program.ts";
import { COORDINATES, isJet, jetSymbol, jetsIn, SPACINGS } from "../../model/jets.ts";
import { type Expr, type Sym, sym } from "../../symbolic/expr.ts";
import { substitute } from "../../symbolic/traverse.ts";
import { ifJacobian } from "../band/interior.ts";
import { evaluated, Invariants, Sequence } from "../loops/schedule.ts";
import { block, type Code, INDEPENDENT, quote, takenFrom, withNeeded, wordsIn } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import { formula, stated } from "../text/equations.ts";

/** On a face or a side, this takes the place of h: the width of the cells across it. */
const WIDTH = sym("width", "grid");

/** Plain data as a person would write it. */
function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  if (typeof value === "object" && value) return `{ ${membersOf(value)} }`;
  return typeof value === "string" ? quote(value) : String(value);
}

const membersOf = (record: object): string =>
  Object.entries(record)
    .flatMap(([key, value]) => (value === undefined ? [] : `${key}: ${literal(value)}`))
    .join(", ");

/** `meshes` are the names of the meshes. */
export function elementsCode(
  context: Context,
  { weighting: _, ends, ...space }: Elements,
  meshes: readonly string[],
): Code {
  const head = `const ${context.identifier("elements")} = new ${context.imported("Elements")}([${meshes.join(", ")}], {`;
  const rules = ends.some(Boolean)
    ? [
        "// For each axis, end and field: the derivative that each condition is on.",
        ...block(
          "ends: [",
          ends.map((axis) => `${literal(axis)},`),
          "],",
        ),
      ]
    : ["ends: [],"];
  return block(head, [`${membersOf(space)},`, ...rules], "});");
}

function termCode(context: Context, stage: Stage, { region, rows }: ElementTerm): Code {
  const { program } = context;
  const dimensions = program.problem.domain.length;
  const geometry = [...COORDINATES.slice(0, dimensions), WIDTH];
  const varies = (symbol: Sym) => isJet(symbol) || geometry.includes(symbol);
  const constants = new Invariants(context, "k");
  const across = region.faces ?? region.side?.[0];
  const hoisted = (e: Expr) =>
    constants.hoist(across === undefined ? e : substitute(e, SPACINGS[across], WIDTH), varies);
  const all = evaluated(rows.map(({ row }) => row));
  const jets = jetsIn(...all);
  const partials = rows.flatMap(({ row }, residual) =>
    [...row.jacobian].map(([jet, value]) => ({ residual, jet: jetBehind(jet), value })),
  );
  const arrayOf = (symbol: Sym) => context.identifier(`${context.name(symbol)}_at`, `points ${symbol.id}`);
  const numbered = (stem: string, items: readonly unknown[]) => items.map((_, k) => context.identifier(stem + k));
  const arrays = {
    geometry: geometry.map(arrayOf),
    values: jets.map((jet) => arrayOf(jetSymbol(jet))),
    residuals: numbered("residual", rows),
    partials: numbered("partial", partials),
  };
  const sequence = new Sequence(context, all.map(hoisted), (symbol) =>
    varies(symbol) ? `${arrayOf(symbol)}[i]` : undefined,
  );
  for (const [k, { row }] of rows.entries())
    sequence.push(`${arrays.residuals[k]}[i] = ${sequence.value(hoisted(row.residual))};`);
  const always = sequence.take();
  for (const [k, { value }] of partials.entries())
    sequence.push(`${arrays.partials[k]}[i] = ${sequence.value(hoisted(value))};`);
  const loop = block("for (let i = 0; i < count; i++) {", [...always, ...ifJacobian(sequence.take())]);
  const words = wordsIn(loop);
  const taken = Object.entries(arrays).flatMap(([key, names]) => {
    const used = names.map((name) => (words.has(name) ? name : ""));
    return used.some(Boolean)
      ? `const [${used.slice(0, used.findLastIndex(Boolean) + 1).join(", ")}] = point.${key};`
      : [];
  });
  const body = [
    ...takenFrom("point", ["count"], loop),
    ...taken,
    ...withNeeded(constants.definitions(), [INDEPENDENT, ...loop]),
  ];
  const list = (key: string, items: readonly string[]) =>
    items.length
      ? block(
          `${key}: [`,
          items.map((item) => `{ ${item} },`),
          "],",
        )
      : [`${key}: [],`];
  const fieldOf = (name: string) => program.form.fields.findIndex((field) => field.name === name);
  return block(
    "{",
    [
      ...[...new Set(rows.map(({ title }) => title))].flatMap((title) =>
        stated(
          `${title}:`,
          rows.flatMap((each) => (each.title === title ? formula(each.row.equation) : [])),
        ),
      ),
      `${membersOf(region)},`,
      ...list(
        "values",
        jets.map(
          (jet) =>
            `of: ${context.array(jet.field, jet.level ?? "")}, ${membersOf({ field: fieldOf(jet.field), ...trialOf(jet, dimensions) })}`,
        ),
      ),
      ...list(
        "residuals",
        rows.map(({ index, test }) => membersOf({ row: index, ...test })),
      ),
      ...list(
        "partials",
        partials.map(({ residual, jet }) =>
          membersOf({ residual, unknown: columnOf(program, stage, jet), ...trialOf(jet, dimensions) }),
        ),
      ),
      ...context.kernel("evaluate", ["point", "t", "dt", "withJacobian"], body, []),
    ],
    "},",
  );
}

export function elementStage(context: Context, stage: Stage): { opening: string; members: Code } {
  const { length: dimensions } = context.program.problem.domain;
  const terms = elementTermsOf(stage, dimensions).flatMap((term) => termCode(context, stage, term));
  return {
    opening: `new ${context.imported("ElementStage")}(${context.identifier("elements")}`,
    members: [`levels: ${stage.unknowns.length},`, ...block("terms: [", terms, "],")],
  };
}

/** The member of a model that reads its solution, if that lies on elements. */
export function readoutCode(context: Context): Code {
  if (!context.program.space.elements) return [];
  const reader = `new ${context.imported("ElementReader")}(${context.identifier("elements")}, this)`;
  return block("get readout() {", [`return ${reader};`], "},");
}

/** The tables of means that a module for layered media reads, and the breaks from which they are filled. */
import type { Along, MeanTable } from "../../derive/layered/means.ts";
import { interfacesIn, isCall, isCurved } from "../../model/problem/jumps.ts";
import { call, type Expr } from "../../symbolic/expr.ts";
import { tapeOf } from "../../symbolic/tape.ts";
import { symbolsOf } from "../../symbolic/traverse.ts";
import { arrow } from "../loops/schedule.ts";
import { block, type Code, comment, quote } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import { perAxis } from "../text/spacing.ts";
import { coordinatesOf, tapeCode, wrapped } from "./skeleton.ts";

const partsOf = ({ datum, along }: MeanTable): Expr[] => [datum, ...along.flatMap((each) => each?.hat ?? [])];

/** To be called once all that reads a table has been printed. */
export function meansCode(context: Context): Code {
  const tables = [...(context.program.layering?.averager.tables ?? [])].filter(([name]) => context.means.has(name));
  if (tables.length === 0) return [];
  const coordinates = coordinatesOf(context);
  const switches = [...new Set(tables.flatMap(([, table]) => partsOf(table)).flatMap((part) => interfacesIn(part)))];
  const used = symbolsOf(...switches);
  const parameters = context.program.problem.parameters.flatMap(({ symbol }) => (used.includes(symbol) ? symbol : []));
  const tape = (key: string, items: readonly Expr[]) =>
    `${key}: ${tapeCode(context, `${key}Breaks`, `The tests at which the data break on ${key} interfaces.`, tapeOf(items, [...coordinates, ...parameters]))},`;
  const flat = switches.filter((each) => !isCurved(each));
  const curved = switches.filter(isCurved).map((each) => (isCall(each, "abs") ? call("sign", each.args[0]) : each));
  const layers = context.identifier("layers");
  const meshes = coordinates.map((_, axis) => perAxis("mesh", axis));

  const hats = new Map<Expr, string>();
  for (const [, { along }] of tables)
    for (const hat of along.flatMap((each) => each?.hat ?? []))
      if (!hats.has(hat)) hats.set(hat, context.identifier(`conductivity${hats.size + 1}`));
  const weighting = (each?: Along) =>
    each ? `{ over: ${quote(each.over)}${each.hat ? `, hat: ${hats.get(each.hat)}` : ""} }` : "undefined";
  const definition = ([name, { method, datum, along, curved, axis }]: (typeof tables)[number]) => {
    const options = `{ along: [${along.map(weighting).join(", ")}]${curved ? ", curved: true" : ""} }`;
    const head = `const ${context.means.get(name)} = new ${context.imported("Means")}(${layers}, ${options}).${method}(`;
    return wrapped(head, arrow(context, coordinates, [datum]), axis === undefined ? ");" : `, ${axis});`);
  };
  return [
    "",
    ...block(
      `const ${layers} = new ${context.imported("Layers")}([${meshes.join(", ")}], {`,
      [
        tape("flat", flat),
        ...(curved.length ? [tape("curved", curved)] : []),
        `parameters: [${parameters.map((symbol) => context.print(symbol)).join(", ")}],`,
      ],
      "});",
    ),
    ...comment("The data, averaged in the cells that hold a break and sampled in all others."),
    ...[...hats].flatMap(([hat, name]) => wrapped(`const ${name} = `, arrow(context, coordinates, [hat]), ";")),
    ...tables.flatMap(definition),
  ];
}

/** The objects by which a module averages its data over cells: in finite volumes, and where layered media break. */
import type { Along, MeanTable } from "../../derive/layered/means.ts";
import { branchOf } from "../../derive/volumes/averages.ts";
import { T } from "../../model/jets.ts";
import { interfacesIn, isCall, isCurved } from "../../model/problem/jumps.ts";
import { call, type Expr } from "../../symbolic/expr.ts";
import { tapeOf } from "../../symbolic/tape.ts";
import { contains, symbolsOf } from "../../symbolic/traverse.ts";
import { arrow } from "../loops/arrow.ts";
import { block, type Code, comment, perAxis, quote } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import { list, record } from "../text/literal.ts";
import { tapeCode } from "./tape.ts";

function cellAveragesCode(context: Context): Code {
  const { data = [], points } = context.program.averages ?? {};
  const { coordinates } = context;
  const definitions = [...data].flatMap(([name, datum]) => {
    if (!context.means.has(name)) return [];
    const meshes = list(coordinates.map((x, axis) => (contains(datum, x) ? perAxis("mesh", axis) : "undefined")));
    const head = `const ${context.means.get(name)} = new ${context.imported("CellAverage")}(${meshes}, ${points},`;
    const functions = [datum, branchOf(datum) ?? []].flat().map((e) => `${arrow(context, [T, ...coordinates], e)},`);
    return block(head, functions, ");");
  });
  const purpose =
    "Averages over a cell. A second function tells the formulas of the first apart, so that its jumps are found.";
  return definitions.length ? ["", ...comment(purpose), ...definitions] : [];
}

/** The functions whose inverses weight a mean. */
const conductivitiesOf = ({ along }: MeanTable): Expr[] => along.flatMap((each) => each?.hat ?? []);

/** The `Layers` that find where some data break. */
function layersCode(context: Context, data: readonly Expr[]): string {
  const { coordinates } = context;
  const switches = [...new Set(data.flatMap((datum) => interfacesIn(datum)))];
  const used = symbolsOf(...switches);
  const parameters = context.program.problem.parameters.flatMap(({ symbol }) => (used.includes(symbol) ? symbol : []));
  const tape = (shape: string, tests: readonly Expr[]) => {
    const purpose = `The tests at which the data break on ${shape} interfaces.`;
    return tapeCode(context, `${shape}Breaks`, purpose, tapeOf(tests, [...coordinates, ...parameters]));
  };
  const flat = switches.filter((each) => !isCurved(each));
  const curved = switches.filter(isCurved).map((each) => (isCall(each, "abs") ? call("sign", each.args[0]) : each));
  const breaks = record({
    flat: tape("flat", flat),
    curved: curved.length > 0 && tape("curved", curved),
    parameters: context.list(parameters),
  });
  return `new ${context.imported("Layers")}(${list(coordinates.map((_, axis) => perAxis("mesh", axis)))}, ${breaks})`;
}

function layeredMeansCode(context: Context): Code {
  const tables = [...(context.program.layering?.averager.tables ?? [])].filter(([name]) => context.means.has(name));
  if (tables.length === 0) return [];
  const layers = context.identifier("layers");
  const data = tables.flatMap(([, table]) => [table.datum, ...conductivitiesOf(table)]);
  const into = [
    "",
    `const ${layers} = ${layersCode(context, data)};`,
    ...comment("The data, averaged in the cells that hold a break and sampled in all others."),
  ];
  const inSpace = (e: Expr) => arrow(context, context.coordinates, e);
  const weighting = (each?: Along) =>
    each
      ? record({ over: quote(each.over), hat: each.hat && context.define("conductivity", inSpace(each.hat), { into }) })
      : "undefined";
  for (const [name, { method, datum, along, curved, axis }] of tables) {
    const options = record({ along: list(along.map(weighting)), curved });
    const args = [inSpace(datum), axis ?? []].flat().join(", ");
    into.push(
      `const ${context.means.get(name)} = new ${context.imported("Means")}(${layers}, ${options}).${method}(${args});`,
    );
  }
  return into;
}

/** To be called once all that reads a mean has been printed. */
export const meansCode = (context: Context): Code => [...layeredMeansCode(context), ...cellAveragesCode(context)];

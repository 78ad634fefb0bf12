/** The functions by which a module of finite volumes averages its data over a cell. */
import { branchOf } from "../../derive/volumes/averages.ts";
import { T } from "../../model/jets.ts";
import { contains } from "../../symbolic/traverse.ts";
import { arrow } from "../loops/schedule.ts";
import { block, type Code, comment } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import { perAxis } from "../text/spacing.ts";
import { coordinatesOf, wrapped } from "./skeleton.ts";

/** To be called once all that takes an average has been printed. */
export function averagesCode(context: Context): Code {
  const { data = [], points } = context.program.averages ?? {};
  const coordinates = coordinatesOf(context);
  const definitions = [...data].flatMap(([name, datum]) => {
    if (!context.means.has(name)) return [];
    const meshes = coordinates.map((x, axis) => (contains(datum, x) ? perAxis("mesh", axis) : "undefined"));
    const head = `const ${context.means.get(name)} = new ${context.imported("CellAverage")}([${meshes.join(", ")}], ${points},`;
    const functions = [datum, branchOf(datum) ?? []].flat();
    return block(
      head,
      functions.flatMap((e) => wrapped("", arrow(context, [T, ...coordinates], [e]), ",")),
      ");",
    );
  });
  const purpose =
    "Averages over a cell. A second function tells the formulas of the first apart, so that its jumps are found.";
  return definitions.length ? ["", ...comment(purpose), ...definitions] : [];
}

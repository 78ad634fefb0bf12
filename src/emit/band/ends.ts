/** The code that assembles the end rows of a band. They are few, so they take their stencils from a table of sites. */
import { blockOf, columnOf } from "../../derive/program/band-pattern.ts";
import type { Row } from "../../derive/program/linearize.ts";
import type { Stage } from "../../derive/program/program.ts";
import { isJet, jetOf, X } from "../../model/jets.ts";
import { SIDES } from "../../model/problem/sides.ts";
import { type Expr, ZERO } from "../../symbolic/expr.ts";
import { groupBy } from "../../symbolic/lists.ts";
import { evaluated, ifJacobian, jetsRead, partialsOf } from "../loops/rows.ts";
import { type Invariants, Sequence } from "../loops/schedule.ts";
import { stencilKey, type Weights } from "../loops/weights.ts";
import { block, type Code, comment, plus, scaled } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import { rowsComment } from "../text/equations.ts";
import { list, record } from "../text/literal.ts";

/** The rows at a `site` of a table, about knot `j`, from matrix row `row` on. */
function atSite(context: Context, stage: Stage, rows: readonly Row[], constants: Invariants): Code {
  const hoisted = (e: Expr) => constants.hoist(e, (symbol) => symbol === X || isJet(symbol));
  const sequence = new Sequence(context, evaluated(rows).map(hoisted), (symbol) => {
    const jet = jetOf(symbol);
    if (jet) return `site.${stencilKey(jet)}.apply(${context.arrayOf(jet)}, j)`;
    return symbol === X ? "mesh.at(j + site.position)" : undefined;
  });
  sequence.load(...rows.map(({ residual }) => residual));
  for (const [r, { residual }] of rows.entries())
    if (residual !== ZERO) sequence.push(`residual[${plus("row", r)}] = ${sequence.value(hoisted(residual))};`);
  const always = sequence.take();
  for (const { row, jet, value } of partialsOf(rows)) {
    const column = plus(scaled("j", blockOf(context.program, stage)), columnOf(context.program, stage, jet));
    const args = [plus("row", row), column, `site.${stencilKey(jet)}`, sequence.value(hoisted(value))];
    sequence.push(`system.addStencil(${args.join(", ")});`);
  }
  return [...always, ...ifJacobian(sequence.take())];
}

/** Adds multiples of the rows that the conditions replace to those that stay. */
function transfersCode(context: Context, weights: Weights, stage: Stage): Code {
  const { unknowns, layout } = stage;
  const lines = SIDES.flatMap((side) => {
    const row = (index: number, level: number) => {
      const offset = index * unknowns.length + level;
      return side === "left" ? offset : plus(scaled("mesh.cells", blockOf(context.program, stage)), offset);
    };
    return (layout.transfers?.[side] ?? []).flatMap(({ from, to, factor }) => {
      const share = context.print(weights.constants.named(factor));
      return unknowns.map(
        (_, level) => `system.addRow(${row(from, level)}, ${row(to, level)}, ${share}, withJacobian);`,
      );
    });
  });
  return lines.length ? [...comment("Test functions that satisfy the conditions"), ...lines] : [];
}

/** End rows that state the same equation share one loop. */
export function endsCode(context: Context, weights: Weights, stage: Stage, constants: Invariants): Code {
  const transfers = transfersCode(context, weights, stage);
  const ends = SIDES.flatMap((side) => stage.ends[side].map((each) => ({ ...each, atRight: side === "right" })));
  const loops = [...groupBy(ends, ({ rows }) => rows.map(({ equation }) => equation.id).join()).values()].flatMap(
    (alike) => {
      const [{ rows }] = alike;
      const sites = alike.map(({ end, atRight }) => {
        const place = {
          atRight: String(atRight),
          position: context.print(end.site.position),
          row: end.row * stage.unknowns.length,
        };
        return record(place, weights.stencilsAt(end.site, atRight ? "mesh.cells" : "0", jetsRead(rows)));
      });
      const table = context.define("endSites", list(sites));
      return [
        ...rowsComment(`At the ends, ${[...new Set(alike.map(({ end }) => end.label))].join("; ")}:`, rows),
        ...block(`for (let i = 0; i < ${table}.length; i++) {`, [
          `const site = ${table}[i];`,
          "const j = site.atRight ? mesh.cells : 0;",
          `const row = ${scaled("j", blockOf(context.program, stage))} + site.row;`,
          ...(stage.layout.transfers ? rows.map((_, r) => `system.clearRow(${plus("row", r)}, withJacobian);`) : []),
          ...atSite(context, stage, rows, constants),
        ]),
      ];
    },
  );
  return [...transfers, ...loops];
}

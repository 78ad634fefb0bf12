/** The kernels for the rows of a shell: one that gives a row with its matrix at a point, and a faster form without the matrix. */

import { RANKS, shellRows } from "../../derive/boundary/tensor.ts";
import { columnOf, jetBehind } from "../../derive/program/band-pattern.ts";
import type { Row } from "../../derive/program/linearize.ts";
import type { Stage } from "../../derive/program/program.ts";
import type { Law } from "../../derive/rewrite/form.ts";
import { alongAxis, COORDINATES, isCoordinate, isJet, type Jet, jetOf } from "../../model/jets.ts";
import { type Expr, type Sym, ZERO } from "../../symbolic/expr.ts";
import { dependsOn, symbolsOf } from "../../symbolic/traverse.ts";
import { evaluated, partialsOf } from "../loops/rows.ts";
import { Sequence } from "../loops/schedule.ts";
import { evolves } from "../loops/tables.ts";
import { stencilKey } from "../loops/weights.ts";
import { block, type Code, INDEPENDENT, method, parametersOf, scaled } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import { rowsComment } from "../text/equations.ts";
import { list, listIfAny, members, record } from "../text/literal.ts";
import { coveredSides, formOf } from "./shell-forms.ts";

const stencilsOf = ({ coordinates }: Context, jet: Jet) =>
  coordinates.map((_, axis) => `point.along[${axis}].${stencilKey(alongAxis(jet, axis))}`).join(", ");

const jetCode = (context: Context, jet: Jet) => `point.value(${context.arrayOf(jet)}, ${stencilsOf(context, jet)})`;

function pointKernel(context: Context, stage: Stage, rows: readonly Row[]): Code {
  const sequence = new Sequence(context, evaluated(rows), (symbol) => {
    const jet = jetOf(symbol);
    if (jet) return jetCode(context, jet);
    return isCoordinate(symbol) ? `point.coordinates[${COORDINATES.indexOf(symbol)}]` : undefined;
  });
  sequence.load(...rows.map(({ residual }) => residual));
  for (const [level, { residual }] of rows.entries())
    if (residual !== ZERO) sequence.push(`point.residuals[${level}] += ${sequence.value(residual)};`);
  sequence.push("if (!withJacobian) return;");
  for (const { row, jet, value } of partialsOf(rows)) {
    const column = columnOf(context.program, stage, jet);
    sequence.push(`point.addStencil(${row}, ${column}, ${sequence.value(value)}, ${stencilsOf(context, jet)});`);
  }
  const body = sequence.take();
  return block(`(${parametersOf(["point", "t", "dt", "withJacobian"], body)}) => {`, body, "},");
}

/** A `ShellForm`, which adds the `rest` of a row at many places at once. */
function formCode(context: Context, rest: Expr, loose: readonly Sym[]): string {
  if (rest === ZERO) return "{}";
  const reads = symbolsOf(rest).filter(isJet);
  const sequence = new Sequence(context, [rest], (symbol) => {
    const [array, k] = isJet(symbol) ? ["values", reads.indexOf(symbol)] : ["places", COORDINATES.indexOf(symbol)];
    return k < 0 ? undefined : `${array}[${k ? `${scaled("count", k)} + ` : ""}place]`;
  });
  sequence.push(`residuals[place] += ${sequence.value(rest)};`);
  const loop = [INDEPENDENT, ...block("for (let place = 0; place < count; place++) {", sequence.take())];
  const taken = reads.map((symbol) => `${jetCode(context, jetBehind(symbol))};`);
  return record(
    {
      steady: !dependsOn(rest, evolves),
      located: dependsOn(rest, isCoordinate),
      loose: listIfAny(loose.map((symbol) => reads.indexOf(symbol))),
    },
    taken.length ? method("reads", ["point"], taken) : [],
    context.kernel("add", ["residuals", "values", "places", "count", "t", "dt"], loop, []),
  );
}

/** The members of a stage for the `laws` of its shell. A `direct` stage needs no forms for the equations on the sides that it covers. */
export function shellKernels(context: Context, stage: Stage, laws: readonly Law[], direct: boolean): Code {
  const placed = shellRows(stage.layout.shell ?? []);
  const covered = direct ? coveredSides(stage).flatMap(({ layer }) => layer.rows) : [];
  const needed = placed.filter((row) => row.rank !== RANKS.equation || !covered.includes(row)).map(({ law }) => law);
  const rowsOf = (law: Law) => stage.shell.get(law) ?? [];
  const forms = laws.map((law) => {
    const form = needed.includes(law) && formOf(stage, rowsOf(law));
    return form ? formCode(context, form.rest, form.loose) : "undefined";
  });
  const kernels = laws.flatMap((law) => {
    const labels = new Set(placed.flatMap((row) => (row.law === law ? row.label : [])));
    return [...rowsComment(`For ${[...labels].join("; ")}:`, rowsOf(law)), ...pointKernel(context, stage, rowsOf(law))];
  });
  const isFixed = !partialsOf(laws.flatMap(rowsOf)).some(({ value }) => dependsOn(value, evolves));
  return [
    ...members({ fixedShell: String(isFixed), shellForms: list(forms) }),
    ...block("shellRows: [", kernels, "],"),
  ];
}

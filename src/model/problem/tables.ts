/** Tables: functions of one argument that are given by rows, and the places where a problem reads them. */

import { InputError, within } from "../../numerics/errors.ts";
import { checkRows, type Interpolation, interpolant, type Rows, spanOf } from "../../numerics/functions/table.ts";
import { hashOf } from "../../numerics/state/state.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { call, decimal, div, type Expr, mul, sub, sym, ZERO } from "../../symbolic/expr.ts";
import { suppliedCall, type Table } from "../../symbolic/supplied.ts";
import { numberOf } from "../settings.ts";
import { checkedName } from "../validate.ts";
import type { TableDeclaration } from "./schema.ts";
import { type Operators, withArity } from "./scope.ts";

/** The rows of a file, with the words for its first and last ones. */
export interface FileRows extends Rows {
  ends: readonly [string, string];
}

/** By the name of their table. Whoever loads a problem reads these. */
export type TableFiles = ReadonlyMap<string, FileRows>;

/** A table is asked for its value at `argument`, wherever the tests come out as they are listed. */
export interface Lookup {
  table: Table;
  argument: Expr;
  tests: readonly (readonly [test: Expr, holds: boolean])[];
  /** The coordinates that are fixed, as one is on a side. */
  pinned: readonly (Expr | undefined)[];
  /** It is of the initial data. */
  initial?: boolean;
}

const ARGUMENT = sym("z", "argument");
/** `solve` reads one problem many times, and may have a million rows. */
const made = new WeakMap<Rows, Map<string, Table>>();

function inlineRows({ points, ...declared }: TableDeclaration): FileRows {
  const stray = Object.keys(declared).find((key) => key !== "between" && key !== "outside");
  if (stray) throw new InputError("this is for a table in a file.", "Give either `points` or `file`.", [stray]);
  if (!points) throw new InputError("this has no rows.", "Give `points` or `file`.");
  const [by, values] = [0, 1].map((k) => points.map((row, j) => within(["points", j, k], () => numberOf(row[k]))));
  within(["points"], () => checkRows({ by, values }));
  return { by, values, ends: ["row 1", `row ${by.length}`] };
}

function tableOf(name: string, rows: FileRows, interpolation: Interpolation): Table {
  const known = made.get(rows) ?? new Map<string, Table>();
  made.set(rows, known);
  return entryOf(known, JSON.stringify([name, interpolation]), () => {
    const text = JSON.stringify({ by: Array.from(rows.by), values: Array.from(rows.values) });
    const id = `${hashOf(text)} ${text.length} ${Object.values(interpolation)} ${rows.ends}`;
    const curve = interpolant(rows, interpolation);
    return { name, id, text, interpolation, curve, span: spanOf(rows, interpolation), ends: rows.ends };
  });
}

export function readTables(
  declared: Record<string, TableDeclaration> = {},
  taken: readonly string[],
  files?: TableFiles,
): Table[] {
  return Object.entries(declared).map(([key, declaration]) =>
    within(["tables", key], () => {
      const name = checkedName(key);
      if (taken.includes(name)) throw new InputError(`the name "${name}" is taken.`, "Rename one of them.");
      const { between, outside, points } = declaration;
      const rows = (!points && files?.get(key)) || inlineRows(declaration);
      return tableOf(name, rows, { ...(between && { between }), ...(outside && { outside }) });
    }),
  );
}

/** The functions that tables add to a scope. */
export const tableFunctions = (tables: readonly Table[]): Operators =>
  tables.map((table) =>
    withArity(table.name, 1, (z) => {
      const [first, last] = table.span.map((end) => decimal(end));
      const period = sub(last, first);
      const folded = sub(z, mul(period, call("floor", div(sub(z, first), period))));
      const supplied = { name: table.name, args: [ARGUMENT], by: [], formula: ZERO, value: () => Number.NaN, table };
      return suppliedCall(supplied, [table.interpolation.outside === "periodic" ? folded : z]);
    }),
  );

/** A band matrix of any size, shown by its end rows and the row that repeats between them. */

import { range } from "../../../symbolic/lists.ts";
import { indexText } from "../../data/notation/formulas.ts";
import type { Letters } from "../../data/notation/letters.ts";
import { renamedIn } from "../../data/notation/letters.ts";
import type { BandMatrix, MatrixRow } from "../../data/step/report.ts";
import {
  type Blocks,
  DOTS,
  either,
  formula,
  labelled,
  NUMBERS,
  part,
  separated,
  TERMINAL_WIDTH,
  table,
} from "../blocks.ts";
import { TIMES } from "../formulas.ts";

/** The cells on the smallest grid that shows the pattern. Dots stand in the rows between the first and last inner ones. */
function cellsOf({ columns: [low, high], inner, left, right }: BandMatrix, periodic: boolean): string[][] {
  const { from, to, first, entries } = inner;
  const lastOf = (row: MatrixRow) => row.first + row.entries.length - 1;
  // On a periodic grid, this many rows wrap around at each end.
  const [before, after] = periodic ? [Math.max(0, low - first), Math.max(0, lastOf(inner) - low)] : [0, 0];
  const cells = Math.max(
    from - to + before + after + 2,
    ...left.map((row) => lastOf(row) - high + 1),
    ...right.map((row) => low - row.first + 1),
  );
  const width = cells + high - low + 1;
  const placed = (start: number, own: readonly string[]) => {
    const row = range(1, width).map(() => "");
    for (const [k, entry] of own.entries()) row[(start + k - low + width) % width] = entry;
    return row;
  };
  const middle = range(from, cells + to).map((j) => {
    const label = j <= from + before ? indexText("", j) : j >= cells + to - after && indexText("N", j - cells);
    return placed(
      j + first,
      entries.map((entry) => (label ? entry.replace("[j]", `[${label}]`) : DOTS)),
    );
  });
  const rows = [
    ...left.map((row) => placed(row.first, row.entries)),
    ...middle,
    ...right.map((row) => placed(cells + row.first, row.entries)),
  ];
  // An empty row would look like a fault of the printer.
  return rows.map((row, k) =>
    row.some(Boolean) ? row : row.with(Math.min(k, width - 1), row === middle[1] ? DOTS : "0"),
  );
}

export function matrixBlocks(name: string, matrix: BandMatrix, periodic: boolean, { j, N }: Letters): Blocks {
  const { scale, inner, left, right } = matrix;
  const index = (source: string) => either(source, formula(renamedIn(source, { j, N })));
  const listed = (label: string, base: string, { first, entries }: MatrixRow) => [
    ["row ", index(label), ", from column ", index(indexText(base, first))],
    entries.length ? separated(entries.map(formula)) : formula("0"),
  ];
  const rows = [
    ...left.map((row, k) => listed(indexText("", inner.from - left.length + k), "", row)),
    listed("j", "j", inner),
    ...right.map((row, k) => listed(indexText("N", inner.to + 1 + k), "N", row)),
  ];
  const title = [formula(name), scale === "1" ? ", by rows" : [", by rows: ", formula(scale), " ", TIMES]];
  const byRows = part(title, labelled(rows, ":"));
  // A wide row that wraps around says no more for being repeated.
  if (periodic && inner.entries.length > 5) return byRows;
  const cells = cellsOf(matrix, periodic).map((row) =>
    row.map((cell) => (cell && cell !== DOTS ? formula(cell) : cell)),
  );
  const named = { name: formula(name), scale: scale === "1" ? undefined : formula(scale) };
  return table(undefined, cells, { ...NUMBERS, matrix: named, narrow: [byRows], limit: TERMINAL_WIDTH - 8 });
}

/** One column of a file against another, in numbers. */
import type { TableDeclaration } from "../../../model/problem/schema.ts";
import { asList } from "../../../model/validate.ts";
import { InputError, within } from "../../../numerics/errors.ts";
import {
  type Column,
  columnOf,
  datesOf,
  decimalIn,
  isDate,
  isTimeOfDay,
  mayBeSerial,
  momentOfSerial,
  numbersOf,
  timesOfDay,
} from "./cells.ts";
import { Sheet } from "./sheet.ts";

export type Layout = Pick<TableDeclaration, "by" | "value" | "decimal" | "dates" | "missing" | "origin" | "unit">;

/** How dates and times of day become t. The files of one problem share this. */
export interface Clock {
  /** The moment at which t is 0, in seconds since 1970. */
  origin?: number;
  unit?: Layout["unit"];
}

export interface Series {
  by: Float64Array;
  values: Float64Array;
  /** The number of each row in the file, and its argument as it is written there. */
  rows: readonly number[];
  written: readonly string[];
  clock: Clock;
  warnings: string[];
}

const SECONDS = { seconds: 1, minutes: 60, hours: 3600, days: 86400 };
const MISSING = /^(|-+|\?|\.|#?n\/?a|nan|null|none)$/i;

/** The arguments of a series, which are plain numbers, or dates or times of day that become t. */
function argumentsOf(column: Column, numbers: () => Float64Array, layout: Layout, shared: Clock) {
  const { dates, origin: stated, unit = shared.unit } = layout;
  const [first] = column.cells;
  const dated = dates === "serial" || (dates !== "none" && isDate(first));
  if (!dated && !isTimeOfDay(first)) {
    const idle = (["origin", "unit"] as const).find((each) => layout[each] !== undefined);
    const remedy = "Remove it, or add `dates: serial` if they are a spreadsheet's dates.";
    if (idle) throw new InputError(`\`${idle}\` is for dates and times, and these are numbers.`, remedy);
    const by = numbers();
    if (dates === "none" || !mayBeSerial(by, column.heading)) return { by, clock: shared, warnings: [] };
    const day = new Date(1000 * momentOfSerial(by[0])).toISOString().slice(0, 10);
    const warning = `${first} is read as a plain number, but may be a spreadsheet's number for ${day}. Say which, with \`dates: serial\` or \`dates: none\`.`;
    return { by, clock: shared, warnings: [warning] };
  }
  const order = dates === "day-first" || dates === "month-first" ? dates : undefined;
  const read = (cells: Column) => (dated ? datesOf(cells, order) : timesOfDay(cells));
  const seconds = dates === "serial" ? numbers().map(momentOfSerial) : read(column);
  const origin = stated
    ? within(["origin"], () => read(columnOf(stated))[0])
    : dated
      ? (shared.origin ?? seconds[0])
      : 0;
  const by = seconds.map((moment) => (moment - origin) / SECONDS[unit ?? "seconds"]);
  return { by, clock: { origin: dated ? origin : shared.origin, unit }, warnings: [] };
}

/**
 * What a layout leaves out of the clock is as in `shared`. Failing that, t counts seconds from the first date. If `by` is
 * an empty list, the arguments count the rows from 1.
 */
export function readSeries(text: string, layout: Layout, shared: Clock = {}): Series {
  const byNames = asList(layout.by ?? 1);
  const sheet = new Sheet(text, [...byNames, ...asList(layout.value)], byNames.length ? 2 : 1);
  const keys = byNames.map((name) => sheet.placeOf(name));
  if (layout.value === undefined && sheet.columns !== keys.length + 1)
    throw new InputError(`there are ${sheet.columns} columns.`, "Name the two to use, with `by` and `value`.");
  const place = sheet.placeOf(layout.value ?? [1, 2].find((each) => !keys.includes(each - 1)) ?? 3);
  if (keys.includes(place)) throw new InputError("`by` and `value` are the same column.", "Name both.");
  const { columns, rows } = sheet.take(
    [place, ...keys],
    ([value]) => layout.missing !== "skip" || !MISSING.test(value),
  );
  const [column, key, time] = columns;
  if (rows.length === 0) throw new InputError("there is no row with a value.", "Check the file and its columns.");
  const gap = column.cells.findIndex((cell) => MISSING.test(cell));
  if (gap >= 0) throw column.refuse(gap, "has no value", "Fill it in, or leave such rows out with `missing: skip`.");

  const joined = time ? { ...key, cells: key.cells.map((day, j) => `${day} ${time.cells[j]}`) } : key;
  const argument: Column = joined ?? { ...column, heading: "row", cells: rows.map((_, j) => String(j + 1)) };
  const written = argument.cells;
  const decimal =
    layout.decimal ?? decimalIn(column.cells) ?? decimalIn(isDate(written[0]) ? [] : written) ?? sheet.decimal;
  const values = numbersOf(column, decimal, sheet.usual);
  return {
    values,
    rows,
    written,
    ...argumentsOf(argument, () => numbersOf(argument, decimal, sheet.usual), layout, shared),
  };
}

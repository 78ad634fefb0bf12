/** One column of a file against another, in numbers. */
import type { TableDeclaration } from "../../../model/problem/schema.ts";
import { asList } from "../../../model/validate.ts";
import { InputError, within } from "../../../numerics/errors.ts";
import { dateOf, datesOf, decimalIn, isDate, isTimeOfDay, numbersOf, timesOfDay } from "./cells.ts";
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
}

const SECONDS = { seconds: 1, minutes: 60, hours: 3600, days: 86400 };
const MISSING = /^(|-+|\?|\.|#?n\/?a|nan|null|none)$/i;

/** What a layout leaves out of the clock is as in `shared`. Failing that, t counts seconds from the first date. */
export function readSeries(text: string, layout: Layout, shared: Clock = {}): Series {
  const sheet = new Sheet(text, [...asList(layout.by), ...asList(layout.value)]);
  const keys = asList(layout.by ?? 1).map((name) => sheet.placeOf(name));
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

  const argument = time ? { ...key, cells: key.cells.map((day, j) => `${day} ${time.cells[j]}`) } : key;
  const written = argument.cells;
  const dated = isDate(written[0]);
  const decimal = layout.decimal ?? decimalIn(column.cells) ?? decimalIn(dated ? [] : written) ?? sheet.decimal;
  const values = numbersOf(column, decimal, sheet.usual);
  if (!dated && !isTimeOfDay(written[0])) {
    const idle = (["origin", "unit"] as const).find((each) => layout[each] !== undefined);
    if (idle) throw new InputError(`\`${idle}\` is for dates and times, and these are numbers.`, "Remove it.");
    return { by: numbersOf(argument, decimal, sheet.usual), values, rows, written, clock: shared };
  }
  const seconds = dated ? datesOf(argument, layout.dates) : timesOfDay(argument);
  const { origin: stated, unit = shared.unit } = layout;
  const zero = (given: string) =>
    dated
      ? dateOf(given, layout.dates)
      : timesOfDay({ cells: [given], refuse: (_, fault, remedy) => new InputError(`this ${fault}.`, remedy) })[0];
  const origin = stated ? within(["origin"], () => zero(stated)) : dated ? (shared.origin ?? seconds[0]) : 0;
  const by = seconds.map((moment) => (moment - origin) / SECONDS[unit ?? "seconds"]);
  return { by, values, rows, written, clock: { origin: dated ? origin : shared.origin, unit } };
}

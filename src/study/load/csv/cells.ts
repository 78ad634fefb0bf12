/** Numbers, dates and times of day, as spreadsheets and loggers write them. What could be read in two ways is refused. */
import { InputError } from "../../../numerics/errors.ts";

/** The cells of one column, and the refusal of one of them. */
export interface Column {
  cells: readonly string[];
  heading?: string;
  refuse(index: number, fault: string, remedy: string): InputError;
}

const PLAIN = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
/** One mark with three digits after it may be decimal, or may group thousands. */
const EITHER = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = { ".": /^[-+]?\d{1,3}(,\d{3})+(\.\d*)?$/, ",": /^[-+]?\d{1,3}(\.\d{3})+(,\d*)?$/ };

export type Decimal = "." | ",";

const bare = (cell: string) => cell.replace(/[−–]/g, "-").replace(/(?<=\d)[\s'’](?=\d{3}(?!\d))/g, "");

function numberIn(cell: string, decimal: Decimal): number {
  if (decimal === "." && PLAIN.test(cell)) return Number(cell);
  const [text, group] = [bare(cell), decimal === "." ? "," : "."];
  if (text.includes(group) && !GROUPED[decimal].test(text)) return Number.NaN;
  const plain = text.replaceAll(group, "").replace(",", ".");
  return PLAIN.test(plain) ? Number(plain) : Number.NaN;
}

export const isNumber = (cell: string): boolean => [numberIn(cell, "."), numberIn(cell, ",")].some(Number.isFinite);

/** The mark of the first cell that can be read in one way only. */
export function decimalIn(cells: readonly string[]): Decimal | undefined {
  for (const cell of cells) {
    if (!/[.,]/.test(cell) || EITHER.test(bare(cell))) continue;
    const marks = ([".", ","] as const).filter((mark) => !Number.isNaN(numberIn(cell, mark)));
    if (marks.length === 1) return marks[0];
  }
  return undefined;
}

/** Where no cell has shown the `decimal` mark, the one that is `usual` beside this separator is believed, and no other. */
export function numbersOf({ cells, refuse }: Column, decimal: Decimal | undefined, usual: Decimal): Float64Array {
  return Float64Array.from(cells, (cell, j) => {
    if (!decimal && EITHER.test(bare(cell)) && !cell.includes(usual))
      throw refuse(
        j,
        "may have a decimal mark or a mark of thousands",
        'Say which is decimal: `decimal: "."` or `","`.',
      );
    const value = numberIn(cell, decimal ?? usual);
    if (Number.isFinite(value)) return value;
    throw isNumber(cell) && Number.isNaN(value)
      ? refuse(j, `does not have the decimal mark "${decimal ?? usual}" of the others`, "Use one mark throughout.")
      : refuse(j, "is no number", "Mend the cell, or remove the row.");
  });
}

const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
const CLOCK = String.raw`(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?`;
const DAY = String.raw`(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?([-/.,\s]+)(\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?[-/.,\s]+(\d{1,4})`;
const ZONE = String.raw`(z|utc|gmt|(?:utc|gmt)?[-+]\d\d(?::?\d\d)?)`;
const TIME_OF_DAY = new RegExp(`^${CLOCK}$`, "i");
const DATE = new RegExp(
  String.raw`^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+)?${DAY}(?:(?:t|,?\s+)${CLOCK}\s*${ZONE}?)?$`,
  "i",
);

export const isDate = (cell: string): boolean => DATE.test(cell);
export const isTimeOfDay = (cell: string): boolean => TIME_OF_DAY.test(cell);

function secondsOf(hours = "0", minutes = "0", seconds = "0", half = ""): number {
  if (half && Number(hours) > 12) return Number.NaN;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hours);
  return 3600 * hour + 60 * Number(minutes) + Number(seconds.replace(",", "."));
}

/** The seconds since 0:00. The hours may go past 24. */
export const timesOfDay = ({ cells, refuse }: Column): Float64Array =>
  Float64Array.from(cells, (cell, j) => {
    const match = TIME_OF_DAY.exec(cell);
    const time = match ? secondsOf(match[1], match[2], match[3], match[4]) : Number.NaN;
    if (!Number.isNaN(time)) return time;
    throw refuse(j, "is no time of day", "Write it as in 14:30 or 14:30:15.");
  });

export type DateOrder = "day-first" | "month-first";

/** The seconds since 1970, or NaN. `order` decides only what the form leaves open. */
function momentOf(match: RegExpExecArray, order: DateOrder): number {
  const [, a, gap, b, c, hours, minutes, seconds, half, zone = ""] = match;
  // A word sorts after every number, and is the name of a month.
  const monthFirst = a > "9999" || (!(b > "9999") && gap !== "." && order === "month-first");
  const [y, m, d] = /^\d{4}$/.test(a) ? [a, b, c] : monthFirst ? [c, a, b] : [c, b, a];
  const year = y.length === 2 ? Number(y) + (Number(y) < 69 ? 2000 : 1900) : y.length === 4 ? Number(y) : Number.NaN;
  const month = m > "9999" ? MONTHS.indexOf(m.slice(0, 3).toLowerCase()) : Number(m) - 1;
  const midnight = Date.UTC(year, month, Number(d));
  const time = secondsOf(hours, minutes, seconds, half);
  if (new Date(midnight).getUTCMonth() !== month || time > 86400) return Number.NaN;
  const [, sign, zoneHours, zoneMinutes] = (zone && /([-+])(\d\d):?(\d\d)?/.exec(zone)) || [];
  return midnight / 1000 + time - (sign === "-" ? -1 : 1) * secondsOf(zoneHours, zoneMinutes);
}

/** The seconds since 1970. A date with no zone is taken as it stands, so its clock must not change for the summer. */
export function datesOf({ cells, refuse }: Column, order?: DateOrder): Float64Array {
  const orders: DateOrder[] = order ? [order] : ["day-first", "month-first"];
  const readings = orders.map(() => new Float64Array(cells.length));
  const zoned = Boolean(DATE.exec(cells[0])?.[9]);
  for (const [j, cell] of cells.entries()) {
    const match = DATE.exec(cell);
    if (match && Boolean(match[9]) !== zoned)
      throw refuse(j, `has ${zoned ? "no" : "a"} time zone, unlike the first`, "Give one in every row, or in none.");
    for (const [k, reading] of readings.entries())
      if (!match) reading[j] = Number.NaN;
      else reading[j] = k && match[1].length === 4 ? readings[0][j] : momentOf(match, orders[k]);
  }
  const faults = readings.map((reading) => reading.findIndex(Number.isNaN));
  const [first, second] = readings.filter((_, k) => faults[k] < 0);
  if (!first)
    throw refuse(Math.max(...faults), "is no date", "Write every date in one form, such as 2024-03-31 14:30.");
  const open = second ? first.findIndex((moment, j) => moment !== second[j]) : -1;
  if (open < 0) return first;
  throw refuse(open, "may have the day or the month first", "Add `dates: day-first` or `dates: month-first`.");
}

/** A spreadsheet's numbers for the first days of 1970 and of 2100. */
const [SERIAL_1970, SERIAL_2100] = [25569, 73051];

/** The seconds since 1970, to the millisecond, of a spreadsheet's number for a date. */
export const momentOfSerial = (days: number): number => Math.round((days - SERIAL_1970) * 86400e3) / 1e3;

/** Whether numbers lie where a spreadsheet's dates do, under no heading or under one for dates that names no unit. */
export const mayBeSerial = (numbers: Float64Array, heading = "date"): boolean =>
  /dat[aeou]|day|time|stamp|zeit|fecha/i.test(heading) &&
  !/[([_ ](s|ms|secs?|seconds|min|minutes|h|hours)[)\]]?$/i.test(heading) &&
  numbers.every((days) => days >= SERIAL_1970 && days < SERIAL_2100);

/** A value of a declaration, to be read as a cell would be. */
export const columnOf = (text: string): Column => ({
  cells: [text.trim()],
  refuse: (_, fault, remedy) => new InputError(`this ${fault}.`, remedy),
});

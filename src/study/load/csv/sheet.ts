/** Finds the header and the rows in a file of delimited text, and takes columns from it. */
import Papa from "papaparse";
import { InputError } from "../../../numerics/errors.ts";
import { MAX_ROWS } from "../../../numerics/functions/table.ts";
import { suggest } from "../../../symbolic/spelling.ts";
import { type Column, type Decimal, decimalIn, isDate, isNumber, isTimeOfDay } from "./cells.ts";

/** The heading of a column, or its number from 1. */
export type ColumnName = string | number;

/** Where several would do, the earlier wins, since commas also stand in numbers. */
const DELIMITERS = ["\t", ";", "|", ","];
/** The rows begin within this many lines. */
const PREVIEW = 200;

const isDatum = (cell: string) => isNumber(cell) || isDate(cell) || isTimeOfDay(cell);
const filled = (cells: readonly string[]) => cells.findLastIndex(Boolean) + 1;
const isRemark = (cells: readonly string[]) => filled(cells) === 0 || cells[0].startsWith("#");
const quoted = (text: string) => JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}...` : text);

const folded = (name: string) =>
  name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_#\p{Cf}-]+/gu, "");
/** From the strictest to the most lenient, which leaves out a unit in brackets. */
const SPELLINGS = [(name: string) => name, folded, (name: string) => folded(name.replace(/[([].*[)\]]$/, ""))];

function placesOf(name: string, header: readonly string[]): number[] {
  const matches = SPELLINGS.map((spelt, k) =>
    header.flatMap((cell, place) => (spelt(cell) === SPELLINGS[Math.min(k, 1)](name.trim()) ? place : [])),
  );
  return matches.find((places) => places.length) ?? [];
}

export class Sheet {
  /** Empty if the file has none. */
  readonly header: readonly string[];
  /** The decimal mark that the first rows show, if they do. */
  readonly decimal?: Decimal;
  private readonly delimiter: string;
  /** The index of the first row of data. */
  private readonly first: number;
  readonly columns: number;

  /** The header is the row with most of the `wanted` headings; or with none of them, the last row above the numbers. */
  constructor(
    private readonly text: string,
    wanted: readonly ColumnName[],
    fewestColumns = 2,
  ) {
    const names = wanted.filter((name) => typeof name === "string");
    const named = (cells: string[]) => names.filter((name) => placesOf(name, cells).length).length;
    const readings = DELIMITERS.map((delimiter) => {
      const { data } = Papa.parse<string[]>(text.slice(0, 1e6), { delimiter, newline: "\n", preview: PREVIEW });
      const rows = data.map((cells) => cells.map((cell) => cell.trim()));
      const scores = rows.map((cells) => (filled(cells) >= fewestColumns ? named(cells) : 0));
      const most = Math.max(0, ...scores);
      const numeric = rows.map((cells) => !isRemark(cells) && cells.filter(isDatum).length > 1);
      const start = numeric.indexOf(true);
      const above = rows.slice(0, Math.max(start, 0)).findLastIndex((cells) => filled(cells) > 1);
      const header = most ? scores.lastIndexOf(most) : above;
      return { delimiter, rows, header, first: most ? header + 1 : start, most, fits: numeric.filter(Boolean).length };
    });
    // The delimiter that finds the most headings wins. Among equals, a later one must find twice the rows of numbers.
    const best = readings.reduce((a, b) => ((b.most - a.most || b.fits - 2 * a.fits) > 0 ? b : a));
    if (best.first < 0)
      throw new InputError("no rows of numbers are found.", "Save it as CSV, with commas, semicolons or tabs.");
    this.header = best.rows[best.header] ?? [];
    this.delimiter = best.delimiter;
    this.columns = filled(best.rows[best.header] ?? best.rows[best.first]);
    // A row of units may stand under the header.
    const next = best.rows.findIndex((cells, k) => k >= best.first && !isRemark(cells));
    const isUnits = next >= 0 && !best.rows[next].some(isDatum);
    this.first = isUnits ? next + 1 : best.first;
    this.decimal = decimalIn(best.rows.slice(this.first).flatMap((cells) => (isRemark(cells) ? [] : cells)));
  }

  /** The decimal mark that usually goes with this separator. */
  get usual(): Decimal {
    return this.delimiter === ";" ? "," : ".";
  }

  has(name: string): boolean {
    return placesOf(name, this.header).length > 0;
  }

  placeOf(name: ColumnName): number {
    const places = placesOf(String(name), this.header);
    if (typeof name === "number" && name <= this.columns) return name - 1;
    if (places.length === 1) return places[0];
    if (places.length) {
      const reason = `columns ${places.map((place) => place + 1).join(" and ")} are both called ${quoted(`${name}`)}.`;
      throw new InputError(reason, "Give the number of the one you mean.");
    }
    const headings = this.header.filter(Boolean);
    const remedy = headings.length
      ? suggest(`${name}`, headings)
      : "The file has no header, so give a column's number.";
    throw new InputError(`there is no column ${quoted(`${name}`)}.`, remedy);
  }

  /** Some columns, of the rows that `keep` accepts. A row has the number that a spreadsheet shows beside it. */
  take(places: readonly number[], keep: (cells: string[]) => boolean): { columns: Column[]; rows: number[] } {
    const lists = places.map((): string[] => []);
    const rows: number[] = [];
    let row = 0;
    const step = ({ data, errors }: Papa.ParseStepResult<string[]>) => {
      if (row++ < this.first) return;
      const cells = data.map((cell) => cell.trim());
      if (isRemark(cells)) return;
      if (errors.length) throw new InputError(`row ${row} has a quotation mark out of place.`, "Mend the row.");
      if (filled(cells) > Math.max(this.columns, this.header.length)) {
        const reason = `row ${row} has ${filled(cells)} cells, for ${this.columns} columns.`;
        throw new InputError(reason, "Give each column a heading. Numbers with commas need semicolons between them.");
      }
      const taken = places.map((place) => cells[place] ?? "");
      if (!keep(taken)) return;
      if (rows.push(row) > MAX_ROWS)
        throw new InputError(`there are more than ${MAX_ROWS} rows.`, "Thin them out, or run a part at a time.");
      for (let k = 0; k < taken.length; k++) lists[k].push(taken[k]);
    };
    Papa.parse<string[]>(this.text, { delimiter: this.delimiter, newline: "\n", step });
    const columns = lists.map((cells, k): Column => {
      const heading = this.header[places[k]] ? quoted(this.header[places[k]]) : places[k] + 1;
      const refuse: Column["refuse"] = (j, fault, remedy) =>
        new InputError(
          `in row ${rows[j]}, column ${heading}, ${cells[j] ? quoted(cells[j]) : "the cell"} ${fault}.`,
          remedy,
        );
      return { cells, heading: this.header[places[k]] || undefined, refuse };
    });
    return { columns, rows };
  }
}

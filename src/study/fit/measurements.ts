/** The measurements that a fit is given: from a file, or as lists. */
import { asList } from "../../model/validate.ts";
import { blaming, InputError } from "../../numerics/errors.ts";
import { suggest } from "../../symbolic/spelling.ts";
import { host } from "../host.ts";
import { type Clock, type Layout, readSeries } from "../load/csv/series.ts";
import { Sheet } from "../load/csv/sheet.ts";

/**
 * A CSV file; or the times as `t`, with a list for each measured probe, as the `history` of a run has them. A steady problem
 * has no times, and may have the values of one parameter in their place.
 */
export type MeasurementInput = string | Readonly<Record<string, ArrayLike<number>>>;

export interface MeasurementOptions extends Omit<Layout, "missing"> {
  /** The probe that was measured. By default, each one that has a column of its name. */
  probe?: string;
}

/** The measurements of one probe, in the order of `t`, which holds the times or what stands in for them. */
export interface Measured {
  probe: string;
  t: number[];
  values: number[];
}

export interface Measurements {
  data: Measured[];
  /** The parameter of a steady problem that varies from row to row, if one does. */
  varied?: string;
  warnings: string[];
}

/** What the measurements must suit. */
interface Subject {
  probes: readonly string[];
  /** The earliest and the latest time. A steady problem has none. */
  span?: readonly [number, number];
  /** The parameters that are not sought. */
  fixed: readonly string[];
  /** Dates count as they do in the problem's tables. */
  clock: Clock;
}

function sorted(
  probe: string,
  t: ArrayLike<number>,
  values: ArrayLike<number>,
  { span }: Subject,
  rowOf: (j: number) => number,
): Measured {
  const [start, end] = span ?? [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
  const slack = 1e-12 * (end - start);
  const order = Array.from(t, (time, j) => {
    if (!Number.isFinite(time + values[j]))
      throw new InputError(`row ${rowOf(j)} has ${time} and ${values[j]}.`, "Give two finite numbers.");
    if (time >= start - slack && time <= end + slack) return j;
    const reason = `row ${rowOf(j)} is at t = ${time}, and the problem goes from ${start} to ${end}.`;
    throw new InputError(
      reason,
      "Check the unit of time, or change the problem's `time`. A spreadsheet's dates need `dates: serial`.",
    );
  }).sort((a, b) => t[a] - t[b]);
  return { probe, t: order.map((j) => Math.max(t[j], start)), values: order.map((j) => values[j]) };
}

function requireProbe(name: string, { probes }: Subject): string {
  if (probes.includes(name)) return name;
  throw new InputError(`the problem has no probe "${name}".`, suggest(name, probes));
}

/** The parameter of a steady problem that has a column. */
function variedIn({ span, fixed }: Subject, hasColumn: (name: string) => boolean): string | undefined {
  const [varied, other] = span ? [] : fixed.filter(hasColumn);
  if (other)
    throw new InputError(`both ${varied} and ${other} have a column.`, "Let one parameter vary, and `set` the other.");
  return varied;
}

function fromLists(input: Exclude<MeasurementInput, string>, subject: Subject, probe?: string): Measurements {
  const varied = variedIn(subject, (name) => Object.hasOwn(input, name));
  const key = subject.span ? "t" : varied;
  const names = probe === undefined ? Object.keys(input).filter((name) => name !== key) : [probe];
  for (const name of names) requireProbe(name, subject);
  const argumentsOf = (name: string) => (key ? input[key] : Array.from(input[name] ?? [], (_, j) => j + 1));
  if (!names.length || names.some((name) => !input[name]?.length || input[name].length !== argumentsOf(name)?.length)) {
    const example = [key, probe ?? subject.probes[0]].filter(Boolean).join(", ");
    throw new InputError("these are no measurements.", `Give lists of one length, as in {${example}}.`);
  }
  return {
    data: names.map((name) => sorted(name, argumentsOf(name), input[name], subject, (j) => j + 1)),
    varied,
    warnings: [],
  };
}

function fromText(text: string, subject: Subject, options: MeasurementOptions): Measurements {
  const { probes, span, fixed, clock } = subject;
  const { probe, value, decimal, dates, origin, unit } = options;
  const candidates = probe === undefined ? probes : [probe];
  const sheet = new Sheet(text, candidates, span ? 2 : 1);
  const named = value === undefined ? candidates.filter((name) => sheet.has(name)) : [];
  if (named.length === 0 && candidates.length > 1)
    throw new InputError("it is not said which probe was measured.", `Give \`probe\`, as one of ${probes.join(", ")}.`);
  const chosen = asList(options.by).map((column) => sheet.placeOf(column));
  const varied = variedIn(subject, (name) => sheet.has(name) && chosen.every((place) => place === sheet.placeOf(name)));
  if (!span && chosen.length && !varied)
    throw new InputError(
      "a steady problem has no times, and `by` names no parameter that is fixed.",
      `Head that column with one of: ${fixed.join(", ")}.`,
    );
  const by = span ? options.by : asList(varied);
  const warnings = new Set<string>();
  const data = (named.length ? named : candidates).map((name) => {
    const series = readSeries(
      text,
      { by, value: named.length ? name : value, decimal, dates, origin, unit, missing: "skip" },
      clock,
    );
    for (const warning of series.warnings) warnings.add(warning);
    return sorted(name, series.by, series.values, subject, (j) => series.rows[j]);
  });
  if (!span && !varied && sheet.columns > data.length)
    warnings.add("no column is headed by a fixed parameter, so the rows are taken as repeated readings of one state.");
  return { data, varied, warnings: [...warnings] };
}

export function readMeasurements(input: MeasurementInput, subject: Subject, options: MeasurementOptions): Measurements {
  if (options.probe !== undefined) requireProbe(options.probe, subject);
  if (typeof input !== "string")
    return blaming("the measurements", () => fromLists(input ?? {}, subject, options.probe));
  const { file, text } = host.readTable(input);
  return blaming(file, () => fromText(text, subject, options));
}

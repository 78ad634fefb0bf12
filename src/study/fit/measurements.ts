/** The measurements that a fit is given: from a file, or as lists. */
import { blaming, InputError } from "../../numerics/errors.ts";
import { suggest } from "../../symbolic/spelling.ts";
import { host } from "../host.ts";
import { type Clock, type Layout, readSeries } from "../load/csv/series.ts";
import { Sheet } from "../load/csv/sheet.ts";

/** A CSV file; or the times as `t`, with a list for each measured probe, as the `history` of a run has them. */
export type MeasurementInput = string | Readonly<Record<string, ArrayLike<number>>>;

export interface MeasurementOptions extends Omit<Layout, "missing"> {
  /** The probe that was measured. By default, each one that has a column of its name. */
  probe?: string;
}

/** In the order of time. */
export interface Measured {
  probe: string;
  t: number[];
  values: number[];
}

type Span = readonly [start: number, end: number];

function sorted(
  probe: string,
  t: ArrayLike<number>,
  values: ArrayLike<number>,
  span: Span,
  rowOf: (j: number) => number,
) {
  const slack = 1e-12 * (span[1] - span[0]);
  const order = Array.from(t, (time, j) => {
    if (!Number.isFinite(time + values[j]))
      throw new InputError(`row ${rowOf(j)} has ${time} and ${values[j]}.`, "Give two finite numbers.");
    if (time >= span[0] - slack && time <= span[1] + slack) return j;
    const reason = `row ${rowOf(j)} is at t = ${time}, and the problem goes from ${span[0]} to ${span[1]}.`;
    throw new InputError(reason, "Check the unit of time, or change the problem's `time`.");
  }).sort((a, b) => t[a] - t[b]);
  return { probe, t: order.map((j) => Math.max(t[j], span[0])), values: order.map((j) => values[j]) };
}

/** Dates count as they do in the problem's tables, which have the `clock`. */
export function readMeasurements(
  input: MeasurementInput,
  { probes, span, clock }: { probes: readonly string[]; span: Span; clock: Clock },
  { probe, by, value, decimal, dates, origin, unit }: MeasurementOptions,
): Measured[] {
  const known = (name: string) => {
    if (probes.includes(name)) return name;
    throw new InputError(`the problem has no probe "${name}".`, suggest(name, probes));
  };
  const candidates = probe === undefined ? probes : [known(probe)];
  if (typeof input !== "string")
    return blaming("the measurements", () => {
      const { t, ...lists } = input ?? {};
      const names = probe === undefined ? Object.keys(lists).map(known) : candidates;
      if (!t || !names.length || names.some((name) => lists[name]?.length !== t.length))
        throw new InputError("these are no measurements.", `Give lists of one length, as in {t, ${candidates[0]}}.`);
      return names.map((name) => sorted(name, t, lists[name], span, (j) => j + 1));
    });
  const { file, text } = host.readTable(input);
  return blaming(file, () => {
    const sheet = new Sheet(text, candidates);
    const named = value === undefined ? candidates.filter((name) => sheet.has(name)) : [];
    if (named.length === 0 && candidates.length > 1)
      throw new InputError(
        "it is not said which probe was measured.",
        `Give \`probe\`, as one of ${probes.join(", ")}.`,
      );
    return (named.length ? named : candidates).map((name) => {
      const layout = { by, value: named.length ? name : value, decimal, dates, origin, unit, missing: "skip" as const };
      const series = readSeries(text, layout, clock);
      return sorted(name, series.by, series.values, span, (j) => series.rows[j]);
    });
  });
}

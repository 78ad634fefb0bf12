/** The results of a sweep, as data and as CSV. */
import type { Plan, Point, Shard } from "../../../model/sweep.ts";
import type { InputCode, RunCode } from "../../../numerics/errors.ts";
import type { RunReport } from "./run.ts";

export interface Outcome
  extends Pick<
    RunReport,
    "steps" | "t" | "errors" | "invariants" | "front" | "adaptive" | "findings" | "stopped" | "warnings"
  > {
  /** The step that was taken, where it is not the one that was given. */
  step?: number;
  /** The least and the greatest value of each component. */
  ranges: Record<string, [number, number]>;
  /** The final value of each of the problem's probes, and each component at the points that the sweep lists. */
  probes?: Record<string, number | number[]>;
  seconds: number;
}

/** The files of version 0.1.0 have no codes. */
export type Failure = { error: string; code?: InputCode | RunCode };

/** One run: its settings, and either its outcome or why it has none. */
export type SweepResult = Point & (({ error?: undefined } & Outcome) | (Failure & Partial<Outcome>));

export interface Minimum {
  parameter: string;
  value: number;
  error: number;
  /** The value is at an end of the scan, so a better one may lie beyond. */
  atEdge: boolean;
  run: SweepResult;
}

export interface SweepReport {
  plan: Plan;
  shard?: Shard;
  /** In the order of the plan. */
  runs: SweepResult[];
  minima?: Minimum[];
  failed: number;
  /** The points that have not been run, or whose search has not ended. */
  unfinished: number;
  /** The runs that were in the file already. */
  resumed?: number;
  /** The file that a sweep resumes from. */
  file?: string;
  warnings: string[];
}

export type Cells = Record<string, number | string | undefined>;

/** A parameter may be called what a column is, such as dt. */
const RESERVED = [
  "index",
  "scheme",
  "cells",
  "dt",
  "tol",
  "cfl",
  "until",
  "steps",
  "t",
  "seconds",
  "warnings",
  "error",
];

export function settingsOf({ scheme, cells, dt, tol, cfl, until, set, step }: SweepResult): Cells {
  const parameters = Object.entries(set).map(([name, value]) => [
    RESERVED.includes(name) ? `set.${name}` : name,
    Array.isArray(value) ? value.join(" ") : value,
  ]);
  const grid = Array.isArray(cells) ? cells.join("x") : cells;
  return { scheme, ...Object.fromEntries(parameters), cells: grid, dt: step ?? dt, tol, cfl, until };
}

/** A CSV file has `all` the figures. A printed table has room for fewer. */
export function figuresOf(run: SweepResult, { probes }: Plan, all: boolean): Cells {
  if (run.error !== undefined) return {};
  const cells: Cells = all ? { steps: run.steps, t: run.t } : run.adaptive ? { steps: run.steps } : {};
  for (const [field, norms] of Object.entries(run.errors))
    for (const [norm, value] of Object.entries(norms))
      if (all || norm !== "rms") cells[`${field} ${norm} error`] = value;
  for (const [name, range] of all || !Object.keys(run.errors).length ? Object.entries(run.ranges) : [])
    [cells[`${name} min`], cells[`${name} max`]] = range;
  for (const [name, values] of Object.entries(run.probes ?? {}))
    if (!Array.isArray(values)) cells[name in cells ? `probe ${name}` : name] = values ?? undefined;
    else for (const [k, value] of values.entries()) cells[`${name} at ${probes[k].join(" ")}`] = value;
  for (const [name, { initial, final }] of Object.entries(run.invariants))
    Object.assign(
      cells,
      all ? { [`${name} initial`]: initial, [`${name} final`]: final } : { [`${name} change`]: final - initial },
    );
  return { ...cells, ...run.findings, "stopped at": run.stopped?.t, "front at": run.front?.position };
}

export const columnsOf = (rows: readonly Cells[]) => [
  ...new Set(rows.flatMap((row) => Object.keys(row).filter((key) => row[key] !== undefined))),
];

/** Text is quoted, and kept from being read as a formula. */
const csvCell = (value: Cells[string]) =>
  typeof value === "string" && !/^\w[\w. ()-]*$/.test(value)
    ? `"${value.replace(/^(?=[\s=+@-])/, "'").replaceAll('"', '""')}"`
    : (value ?? "");

export function sweepCsv({ runs, plan }: SweepReport): string {
  const parts = [
    runs.map((run): Cells => ({ index: run.index, ...settingsOf(run) })),
    runs.map((run) => figuresOf(run, plan, true)),
    runs.map(({ seconds, warnings, error }): Cells => ({ seconds, warnings: warnings?.join(" ") || undefined, error })),
  ];
  const columns = parts.map(columnsOf);
  const rows = runs.map((_, k) => parts.flatMap((part, p) => columns[p].map((name) => part[k][name])));
  return [columns.flat(), ...rows].map((row) => `${row.map(csvCell).join()}\n`).join("");
}

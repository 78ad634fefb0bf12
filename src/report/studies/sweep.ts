/** The results of a sweep, as data, as a table and as CSV. */

import { brief, plural } from "../../analyze/figures.ts";
import type { Plan, Point, Shard } from "../../model/sweep.ts";
import type { InputCode, RunCode } from "../../numerics/errors.ts";
import { type Lines, section, table } from "../print/layout.ts";
import type { RunReport } from "../print/results.ts";

export interface Outcome
  extends Pick<RunReport, "steps" | "t" | "errors" | "invariants" | "front" | "adaptive" | "findings" | "warnings"> {
  /** The step that was taken, where it is not the one that was given. */
  step?: number;
  /** The least and the greatest value of each component. */
  ranges: Record<string, [number, number]>;
  /** Each component at each of the probes. */
  probes?: Record<string, number[]>;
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

type Cells = Record<string, number | string | undefined>;

/** A parameter may be called what a column is, such as dt. */
const RESERVED = ["index", "scheme", "cells", "dt", "tol", "until", "steps", "t", "seconds", "warnings", "error"];

function settingsOf({ scheme, cells, dt, tol, until, set, step }: SweepResult): Cells {
  const parameters = Object.entries(set).map(([name, value]) => [
    RESERVED.includes(name) ? `set.${name}` : name,
    Array.isArray(value) ? value.join(" ") : value,
  ]);
  const grid = Array.isArray(cells) ? cells.join("x") : cells;
  return { scheme, ...Object.fromEntries(parameters), cells: grid, dt: step ?? dt, tol, until };
}

/** The text has room for less than the file. */
function figuresOf(run: SweepResult, { probes }: Plan, all: boolean): Cells {
  if (run.error !== undefined) return {};
  const cells: Cells = all ? { steps: run.steps, t: run.t } : run.adaptive ? { steps: run.steps } : {};
  for (const [field, norms] of Object.entries(run.errors))
    for (const [norm, value] of Object.entries(norms))
      if (all || norm !== "rms") cells[`${field} ${norm} error`] = value;
  for (const [name, range] of all || !Object.keys(run.errors).length ? Object.entries(run.ranges) : [])
    [cells[`${name} min`], cells[`${name} max`]] = range;
  for (const [name, values] of Object.entries(run.probes ?? {}))
    for (const [k, value] of values.entries()) cells[`${name} at ${probes[k].join(" ")}`] = value;
  for (const [name, { initial, final }] of Object.entries(run.invariants))
    Object.assign(
      cells,
      all ? { [`${name} initial`]: initial, [`${name} final`]: final } : { [`${name} change`]: final - initial },
    );
  return { ...cells, ...run.findings, "front at": run.front?.position };
}

const columnsOf = (rows: readonly Cells[]) => [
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

const MAX_ROWS = 200;
const MAX_NOTES = 12;

/** Settings that no two runs differ in are given once, above the table. */
function runsTable(runs: readonly SweepResult[], plan: Plan): Lines {
  const settings = runs.map(settingsOf);
  const figures = runs.map((run) => figuresOf(run, plan, false));
  const shown = (value: Cells[string]) => (typeof value === "number" ? brief(value, 6) : (value ?? ""));
  const varies = (key: string) =>
    key === plan.minimize?.parameter || settings.some((each) => each[key] !== settings[0][key]);
  const [inputs, outputs] = [columnsOf(settings).filter(varies), columnsOf(figures)];
  const notes: string[] = [];
  const mark = (note: string) => `[${notes.includes(note) ? notes.indexOf(note) + 1 : notes.push(note)}]`;
  const rows = runs.map(({ seconds, error, warnings = [] }, k) => [
    ...inputs.map((key) => shown(settings[k][key])),
    ...outputs.map((key) =>
      key === "steps"
        ? String(figures[k][key] ?? "")
        : ((figures[k][key] as number | undefined)?.toExponential(4) ?? ""),
    ),
    seconds?.toFixed(3) ?? "",
    error === undefined ? warnings.map(mark).join("") : `failed ${mark(error)}`,
  ]);
  const common = columnsOf(settings).filter((key) => !varies(key));
  return [
    ...(common.length ? [common.map((key) => `${key} ${shown(settings[0][key])}`).join("; ")] : []),
    ...table([[...inputs, ...outputs, "seconds"], ...rows], (k) => inputs[k] !== "scheme" && k < rows[0].length - 1),
    ...notes.slice(0, MAX_NOTES).map((note, k) => `[${k + 1}] ${note.replaceAll("\n", " ")}`),
    ...(notes.length > MAX_NOTES ? [`JSON and CSV have ${plural(notes.length - MAX_NOTES, "more note")}.`] : []),
  ];
}

export function sweepText({ plan, shard, runs, minima, failed, unfinished, resumed, file }: SweepReport): Lines {
  const listed = minima?.length ? minima.map(({ run }) => run) : runs;
  const { parameter, field, norm } = plan.minimize ?? {};
  const title = minima?.length
    ? `${plan.problem}: the ${parameter} with the least ${norm} error${field ? ` in ${field}` : ""}`
    : plan.problem;
  const counts = [
    plural(runs.length, "run"),
    ...(resumed ? [`${resumed} of them from before`] : []),
    ...(failed ? [`${failed} failed`] : []),
    ...(unfinished ? [`${plural(unfinished, "point")} unfinished`] : []),
  ];
  return [
    ...section(title, listed.length ? runsTable(listed.slice(0, MAX_ROWS), plan) : []),
    ...(listed.length > MAX_ROWS ? [`  JSON and CSV have ${plural(listed.length - MAX_ROWS, "more row")}.`] : []),
    "",
    `${shard ? `Shard ${shard.join("/")}: ` : ""}${counts.join(", ")}${file ? `; kept in ${file}` : ""}`,
  ];
}

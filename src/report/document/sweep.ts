/** The report of a sweep. */
import { brief, plural } from "../../analyze/figures.ts";
import type { Plan } from "../../model/sweep.ts";
import {
  type Cells,
  columnsOf,
  figuresOf,
  type SweepReport,
  type SweepResult,
  settingsOf,
} from "../data/results/sweep.ts";
import { type Blocks, part, table, text } from "./blocks.ts";

const MAX_ROWS = 200;
const MAX_NOTES = 12;

/** Settings that no two runs differ in are given once, above the table. */
function runsTable(runs: readonly SweepResult[], plan: Plan): Blocks {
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
    text(common.map((key) => `${key} ${shown(settings[0][key])}`).join("; ")),
    table([...inputs, ...outputs, "seconds"], rows, {
      numeric: (k) => inputs[k] !== "scheme" && k < rows[0].length - 1,
    }),
    notes.slice(0, MAX_NOTES).map((note, k) => text(`[${k + 1}] ${note.replaceAll("\n", " ")}`)),
    notes.length > MAX_NOTES && text(`JSON and CSV have ${plural(notes.length - MAX_NOTES, "more note")}.`),
  ];
}

export function sweepBlocks({ plan, shard, runs, minima, failed, unfinished, resumed, file }: SweepReport): Blocks {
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
    part(title, [
      runsTable(listed.slice(0, MAX_ROWS), plan),
      listed.length > MAX_ROWS && text(`JSON and CSV have ${plural(listed.length - MAX_ROWS, "more row")}.`),
    ]),
    text(`${shard ? `Shard ${shard.join("/")}: ` : ""}${counts.join(", ")}${file ? `; kept in ${file}` : ""}`),
  ];
}

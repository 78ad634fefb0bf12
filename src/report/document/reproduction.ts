/** The tables of a paper, with published figures beside computed ones. */

import { brief, plural } from "../../analyze/figures.ts";
import type { LeftOut, PaperPlan, Reproduction, Row, Setting } from "../data/results/reproduction.ts";
import { type Blocks, indented, lines, part, table, text } from "./blocks.ts";

/** All figures are equally wide, so that one that is yet to come cannot move the columns. */
const figure = (value?: number | null) => (typeof value === "number" ? value.toExponential(4) : "-").padStart(11);

/** All that tells one row from another, by the heading of its column. */
function describe(row: Setting): Record<string, string> {
  const shown = (value: unknown) =>
    typeof value === "number" ? brief(value, 7) : Array.isArray(value) ? `[${value.length} values]` : String(value);
  const settings = [row.parameters, row.schemeParameters].flatMap(Object.entries);
  const at = typeof row.at === "object" ? Object.values(row.at) : [row.at ?? []].flat();
  return {
    scheme: row.scheme,
    problem: row.problem,
    set: settings.map(([name, value]) => `${name}=${shown(value)}`).join(" "),
    cells: [row.cells].flat().join("x"),
    dt: row.dt ? brief(row.dt, 5) : "",
    t: brief(row.until, 7),
    measure: row.quantity + (row.over === "all-steps" ? ", all steps" : ""),
    field: row.field ?? "",
    at: at.map(shown).join(),
  };
}

function remarkOn({ standing, note, error, agrees }: Row, notes: readonly string[]): string {
  const doubt = error ? `(${error.split("\n")[0]})` : agrees === false && "and unlike the independent";
  return [standing, note && `[${notes.indexOf(note) + 1}]`, doubt].filter(Boolean).join(" ");
}

/** What the rows of a table have in common goes into its title, and the rest into columns. */
function tableBlocks(planned: readonly Setting[], done: readonly Row[]): Blocks {
  const settings = planned.map(describe);
  const [first] = settings;
  const varying = Object.keys(first).filter((key) => settings.some((each) => each[key] !== first[key]));
  const common = Object.keys(first).filter((key) => !varying.includes(key) && first[key]);
  const notes = [...new Set(planned.flatMap(({ note }) => note ?? []))];
  const rows = planned.map(({ published, independent }, k) => [
    ...varying.map((key) => settings[k][key]),
    ...[published, done[k]?.computed, independent].map(figure),
    done[k] ? remarkOn(done[k], notes) : "",
  ]);
  const head = [...varying, "published", "computed", "independent", ""];
  const numeric = (column: number) => column >= varying.length && column < head.length - 1;
  return part(`${planned[0].table}: ${common.map((key) => `${key} ${first[key]}`).join("; ")}`, [
    table(head, rows, { numeric, shown: done.length }),
    done.length === planned.length && text(...notes.map((note, k) => `[${k + 1}] ${note}`)),
  ]);
}

/** A paper, as far as its rows are `done`. Another row only adds lines at the end, so the text can be printed as it grows. */
export function paperBlocks({ paper, source, quantities, leftOut, rows }: PaperPlan, done: readonly Row[]): Blocks {
  const gap = lines([""]);
  const starts = [...done.keys()].filter((k) => rows[k].table !== rows[k - 1]?.table);
  const tables = starts.map((from) => {
    const next = rows.findIndex(({ table }, k) => k > from && table !== rows[from].table);
    const to = next < 0 ? rows.length : next;
    return [gap, tableBlocks(rows.slice(from, to), done.slice(from, to))];
  });
  return [
    text(`${paper}: ${source}`),
    indented([
      text(...Object.entries(quantities).map((entry) => entry.join(": "))),
      tables,
      done.length === rows.length && [gap, text(tally(done), ...leftOut.map(omission)), gap],
    ]),
  ];
}

function tally(rows: readonly Row[]): string {
  if (rows.length === 0) return "No row was run.";
  const standings = (["reproduced", "round-off", "close", "differs", "unprinted", "failed"] as const)
    .map((standing) => [rows.filter((row) => row.standing === standing).length, standing.replace("differs", "differ")])
    .filter(([count]) => count);
  const checked = rows.filter(({ independent }) => independent !== null);
  const agreeing = checked.filter(({ agrees }) => agrees).length;
  const check = checked.length ? ` ${agreeing} of ${checked.length} agree with the independent figures.` : "";
  return `${plural(rows.length, "row")}: ${standings.map((each) => each.join(" ")).join(", ")}.${check}`;
}

function omission({ reason, count, quantities }: Pick<LeftOut, "reason" | "count" | "quantities">): string {
  const why = {
    measure: `the measure is not a general one (${quantities.join(", ")})`,
    length: "the runs are marked as too long to try",
    sample: "not among the quick ones; --all or --table runs them",
  };
  return `${plural(count, "row")} left out: ${why[reason]}.`;
}

/** The sum over several papers. */
export function totalBlocks({ papers }: Reproduction): Blocks {
  const omissions = (["measure", "length", "sample"] as const).flatMap((reason) => {
    const all = papers.flatMap(({ leftOut }) => leftOut).filter((each) => each.reason === reason);
    const count = all.reduce((sum, each) => sum + each.count, 0);
    return count ? [omission({ reason, count, quantities: [...new Set(all.flatMap((each) => each.quantities))] })] : [];
  });
  return part(`All ${papers.length} papers`, text(tally(papers.flatMap(({ rows }) => rows)), ...omissions));
}

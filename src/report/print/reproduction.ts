/** The tables of a paper, as text. Each row is printed as soon as it has been computed, so there is no document of the whole. */
import { brief, plural } from "../../analyze/figures.ts";
import type { LeftOut, PaperPlan, Reproduction, Row, Setting } from "../data/results/reproduction.ts";
import { type Blocks, part, text } from "../document/blocks.ts";
import { columns, indent, type Lines } from "./text.ts";

const figure = (value?: number | null) => (typeof value === "number" ? value.toExponential(4).padStart(11) : "-");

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

/** Lays out one paper. What a table's rows have in common goes into its heading, and the rest into columns. */
export class PaperText {
  private readonly done: Row[] = [];

  constructor(private readonly plan: PaperPlan) {}

  opening(): Lines {
    const { paper, source, quantities, rows } = this.plan;
    const measures = Object.entries(quantities).map(([name, definition]) => `${name}: ${definition}`);
    return [`${paper}: ${source}`, ...indent(measures), ...(rows.length ? [] : this.closing())];
  }

  /** The next row, with whatever opens its table or closes the paper. */
  row(row: Row): Lines {
    const { rows } = this.plan;
    const before = this.done.filter((each) => each.table === row.table).length;
    this.done.push(row);
    const siblings = rows.filter((each) => each.table === row.table);
    const described = siblings.map(describe);
    const keys = Object.keys(described[0]);
    const varying = keys.filter((key) => described.some((each) => each[key] !== described[0][key]));
    const common = keys.filter((key) => !varying.includes(key) && described[0][key]);
    const notes = [...new Set(siblings.flatMap(({ note }) => note ?? []))];
    const [head, ...lines] = columns(
      [
        [...varying, "published", "computed", "independent"],
        ...siblings.map(({ published, independent }, k) => [
          ...varying.map((key) => described[k][key]),
          ...[published, row.computed, independent].map((value) => figure(value).padStart(11)),
        ]),
      ],
      (column) => column >= varying.length,
    );
    const remarks = [
      row.standing,
      ...(row.note ? [`[${notes.indexOf(row.note) + 1}]`] : []),
      ...(row.error ? [`(${row.error.split("\n")[0]})`] : row.agrees === false ? ["and unlike the independent"] : []),
    ];
    const title = `${row.table}: ${common.map((key) => `${key} ${described[0][key]}`).join("; ")}`;
    return [
      ...indent([
        ...(before ? [] : ["", title, `  ${head}`]),
        `  ${lines[before]}  ${remarks.join(" ")}`,
        ...(before + 1 === siblings.length ? indent(notes.map((note, k) => `[${k + 1}] ${note}`)) : []),
      ]),
      ...(this.done.length === rows.length ? this.closing() : []),
    ];
  }

  private closing(): Lines {
    return ["", ...indent([tally(this.done), ...this.plan.leftOut.map(omission)]), ""];
  }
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

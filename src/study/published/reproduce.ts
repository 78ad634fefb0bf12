/** Runs a paper's cases, and sets each computed figure beside the published one. */
import { agrees, type Paper, standingOf, type TabledCase } from "../../model/published.ts";
import { InputError, RunError } from "../../numerics/errors.ts";
import type { LeftOut, PaperPlan, PaperReport, Reproduction, Row } from "../../report/data/results/reproduction.ts";
import { failureOf } from "../attempt.ts";
import { type BackendOptions, isNative } from "../compile/backend.ts";
import { Measurer } from "./measurer.ts";
import { generalMeasure } from "./measures.ts";
import { type Budget, findPaper, findTable, paperNames, sample } from "./papers.ts";

export interface ReproduceOptions extends Pick<BackendOptions, "backend"> {
  /** Runs every row, and not only the quick ones. */
  all?: boolean;
  /** Runs every row of this table, such as "3" or "Figure 7". */
  table?: string;
  /** Hears of each paper before its first run. */
  onPaper?: (plan: PaperPlan) => void;
  /** Hears each row as it is computed. */
  onRow?: (row: Row) => void;
}

/** The longest rows take a few seconds, and some tens when only one paper is asked for. */
const EVERY_PAPER: Budget = { small: 0, long: 2e7 };
const ONE_PAPER: Budget = { small: 1e6, long: 1e8, alike: true };

function choose(paper: Paper, { all, table }: ReproduceOptions, budget: Budget) {
  const wanted = table === undefined ? undefined : findTable(paper, table);
  let cases = paper.cases.filter((c) => !wanted || c.table === wanted);
  const leftOut: LeftOut[] = [];
  const keep = (reason: LeftOut["reason"], kept: TabledCase[]) => {
    const dropped = cases.filter((c) => !kept.includes(c));
    const distinct = (key: "table" | "quantity") => [...new Set(dropped.map((c) => c[key]))];
    if (dropped.length)
      leftOut.push({ reason, count: dropped.length, tables: distinct("table"), quantities: distinct("quantity") });
    cases = kept;
  };
  keep(
    "measure",
    cases.filter((c) => generalMeasure(c.quantity)),
  );
  keep(
    "length",
    cases.filter((c) => c.status !== "not-run"),
  );
  if (!all && !wanted) keep("sample", sample(cases, budget));
  const tables = [...new Set(cases.map((c) => c.table))];
  return { cases: tables.flatMap((name) => cases.filter((c) => c.table === name)), leftOut };
}

const plannedRow = (c: TabledCase): PaperPlan["rows"][number] => ({
  table: c.table,
  scheme: c.scheme,
  problem: c.problem,
  parameters: c.parameters ?? {},
  schemeParameters: c.schemeParameters ?? {},
  cells: c.cells,
  dt: c.dt ?? null,
  until: c.until,
  quantity: c.quantity,
  field: c.field,
  at: c.at,
  over: c.over ?? "final",
  published: c.published ?? null,
  independent: c.independent ?? null,
  note: c.note ?? c.loose,
});

async function rowOf(c: TabledCase, measurer: Measurer): Promise<Row> {
  try {
    const measured = await measurer.measure(c);
    const { independent } = c;
    return {
      ...plannedRow(c),
      computed: measured.value,
      standing: c.published === undefined ? "unprinted" : standingOf(measured, c.published),
      agrees: typeof independent === "number" ? agrees(measured, independent, c) : null,
    };
  } catch (thrown) {
    const error = failureOf(thrown);
    // A case may be there to show a blow-up, which a solver stops at.
    const foreseen = error instanceof RunError && /blow-up/.test(c.loose ?? "");
    return {
      ...plannedRow(c),
      computed: null,
      standing: "failed",
      agrees: foreseen,
      error: error.message,
      code: error.code,
    };
  }
}

/** `paper` is a name from the catalogue or the path of a file of cases. Without it, all the papers are sampled. */
export async function reproduce(paper?: string, options: ReproduceOptions = {}): Promise<Reproduction> {
  if (paper === undefined && options.table !== undefined)
    throw new InputError("a table belongs to one paper.", `Name it too: ${paperNames().join(", ")}.`, ["table"]);
  isNative(options);
  const papers: PaperReport[] = [];
  for (const given of paper === undefined ? paperNames() : [paper]) {
    const found = findPaper(given);
    const { cases, leftOut } = choose(found, options, paper === undefined ? EVERY_PAPER : ONE_PAPER);
    const definitions = Object.entries(found.quantities ?? {});
    const quantities = Object.fromEntries(definitions.filter(([name]) => cases.some((c) => c.quantity === name)));
    const heading = { paper: found.name, source: found.source, quantities, leftOut };
    options.onPaper?.({ ...heading, rows: cases.map(plannedRow) });
    const measurer = new Measurer(cases, {}, options.backend);
    const rows: Row[] = [];
    for (const c of cases) {
      rows.push(await rowOf(c, measurer));
      options.onRow?.(rows[rows.length - 1]);
    }
    papers.push({ ...heading, rows });
  }
  return { papers };
}

/** The report of `design`: the solutions, and the best of them beside the scheme as it was declared. */

import { brief, capitalized, plural } from "../../analyze/figures.ts";
import { joined } from "../data/notation/formulas.ts";
import type { DesignReport, DesignSolution, Merits } from "../data/results/design.ts";
import {
  assignments,
  type Blocks,
  figures,
  formula,
  indented,
  lines,
  NUMBERS,
  note,
  only,
  part,
  type Report,
  separated,
  type Text,
  table,
  text,
  WORDS,
  warnings,
} from "./blocks.ts";

const AIMS = { order: "order", dispersion: "dispersion", step: "the longest step" };

function orderText({ order: { space, time } }: Merits, tied: boolean): string {
  if (tied) return space === null ? "unknown" : `${space} in h`;
  return `${space ?? "unknown"} in space, ${time ?? "unknown"} in time`;
}

function stabilityText({ stable, stability, stepLimit, aStable }: Merits, tied: boolean): string {
  const limit = stepLimit ? `dt <= ${brief(stepLimit, 4)}` : stability;
  const atTie =
    tied &&
    stable !== null &&
    stability !== "stable for every step" &&
    `${stable ? "stable" : "unstable"} at the tied step`;
  return (
    [atTie, !(tied && stability === "stable at its own step") && limit, aStable && "A-stable"]
      .filter(Boolean)
      .join("; ") || "no verdict"
  );
}

function solutionBlocks(solution: DesignSolution, k: number, tied: boolean): Blocks {
  const { values, numbers, roots = {}, free, equation, polynomial, tableau, linearOnly } = solution;
  const value = ([name, exact]: [string, string]): Text => [
    formula(`${name} = ${exact}`),
    name in numbers && !/^-?[\d.]+(e-?\d+)?$/.test(exact) ? `  (${brief(numbers[name], 8)})` : "",
    roots[name] ? [", a root of ", formula(roots[name])] : "",
  ];
  const open = assignments(free);
  const terms = polynomial?.map((a, n) => (n > 1 ? `${brief(a, 8)}*z^${n}` : n ? "z" : "1"));
  const caveat = linearOnly ? ` (${linearOnly.linear} on linear problems only, else ${linearOnly.nonlinear})` : "";
  const order = `order ${orderText(solution, tied)}${caveat}`;
  const row = (entries: readonly number[]) => entries.map((a) => brief(a, 5));
  const butcher = tableau && [
    ...tableau.A.map((each) => row([each.reduce((a, b) => a + b), ...each])),
    ["", ...row(tableau.b)],
  ];
  return part(`Solution ${k + 1}${equation ? `, on ${equation}` : ""}: ${order}; ${stabilityText(solution, tied)}`, [
    lines(Object.entries(values).map(value)),
    open.length > 0 && text([`Still free: ${Object.keys(free).join(", ")}. It is judged at `, separated(open)]),
    terms && lines([formula(`R(z) = ${joined(terms)}`)]),
    butcher && only("page", table(undefined, butcher, { ...NUMBERS, butcher: true })),
  ]);
}

function comparison(before: Merits, after: Merits, tied: boolean): Blocks {
  const row = (name: string, cell: (merits: Merits) => Text | undefined) =>
    cell(before) || cell(after) ? [[name, cell(before) ?? "", cell(after) ?? ""]] : [];
  const error =
    (key: "space" | "time") =>
    ({ error }: Merits) =>
      error[key] && formula(error[key]);
  const rows = [
    ...row("order", (merits) => orderText(merits, tied)),
    ...row(tied ? "error" : "error in space", error("space")),
    ...row("error in time", error("time")),
    ...row("dispersion error", ({ dispersionError }) =>
      dispersionError === undefined ? undefined : brief(dispersionError),
    ),
    ...row("stability", (merits) => stabilityText(merits, tied)),
  ];
  const narrow = rows.map(([name, ...both]) =>
    part(name, lines(both.map((cell, k) => [k ? "after:  " : "before: ", cell]))),
  );
  const head = ["", "before", "after"];
  return [
    only("terminal", table(head, rows, { ...WORDS, narrow, limit: 120 })),
    only("page", table(head, rows, WORDS)),
  ];
}

export function designReport(report: DesignReport): Report {
  const { scheme, problem, equation, tie, cells, before, solutions, file } = report;
  const [best] = solutions;
  const tied = tie !== undefined || before.stability === "stable at its own step";
  const subtitle = `Design for ${AIMS[report.for]} on ${problem ?? equation}${tie ? `, with ${tie}` : ""}`;
  const count = best ? plural(solutions.length, "solution") : "no solution";
  const notes = report.notes.map((each) => (best ? note(each) : text(each)));
  const evidence = (["order", "waves", "stability"] as const).map(
    (key) => best && note(`${capitalized(key)} (${best.evidence[key]}): ${best.evidenceNotes[key]}`),
  );
  return {
    title: scheme,
    subtitle,
    blocks: [
      warnings(report.warnings),
      only("terminal", text(`${scheme}: d${subtitle.slice(1)}: ${count}`)),
      solutions.map((solution, k) => solutionBlocks(solution, k, tied)),
      best &&
        part(`Before and after, on ${cells.join(" by ")} cells`, [
          comparison(before, best, tied && report.for === "order"),
          only("terminal", note("The curves of both are in --html and --json.")),
          figures((plot) => plot.designFigures(before.curves, best.curves, report.band)),
        ]),
      best ? part("Notes", notes) : indented(notes),
      part("Evidence", evidence),
      file && only("terminal", text(`Wrote ${file}`)),
    ],
  };
}

/** The report of an inspection. Whatever was not derived for this scheme is left out. */

import { brief, capitalized } from "../../../analyze/figures.ts";
import type { Inspected } from "../../data/notation/notation.ts";
import {
  assignments,
  type Blocks,
  chapter,
  definitions,
  facts,
  formula,
  indented,
  lines,
  marked,
  note,
  only,
  part,
  type Report,
  separated,
  table,
  text,
  warnings,
} from "../blocks.ts";
import { accuracyBlocks } from "./accuracy.ts";
import { evidenceBlocks, summaryOf } from "./claims.ts";
import type { Readable } from "./readable.ts";
import { forReading, usedIn, withShownData } from "./readable.ts";
import { schemeBlocks } from "./scheme.ts";
import { stabilityBlocks } from "./stability.ts";
import { stepBlocks } from "./step.ts";

const CLOCKS = {
  steady:
    "The problem is steady, so t is only a device of the search. As dt grows, the step below becomes Newton's, and the terms in dt leave no error in the result.",
  backwards: "The problem's time runs backwards. Here t is the time before its start.",
};

/** What the letters stand for. */
function notationBlocks({ letters, knotTable = [], boundary, notation, parameters, step }: Readable): Blocks {
  const { h, dt, n, c, j, N, u } = letters;
  const unknowns = step?.unknowns ?? (knotTable.length > 0 && "coefficients");
  const points = unknowns === "averages" ? "cells" : `knots${boundary ? ` from 0 to ${N}` : ""}`;
  const name = formula(`${unknowns === "coefficients" ? c : (notation?.fields[0] ?? u)}[j]`);
  return text(
    `The width of a cell is ${h}, the time step is ${dt}, and the superscript ${n} counts time levels`,
    unknowns && [
      `The unknowns are the ${unknowns} `,
      name,
      knotTable.length || unknowns === "averages" ? `, where ${j} counts the ${points}` : "",
    ],
    notation && String(notation.fields) !== u && `In the scheme, ${u} stands for any field`,
    Object.keys(parameters).length > 0 &&
      "A formula that does not name a parameter of the scheme holds for its value above",
  );
}

/** The problem as the scheme takes it, and the numbers that the later formulas name. */
function equationBlocks(report: Readable): Blocks {
  const { problem, equations = [], held = {}, clock, step, stepError, amplification, stepLimit, family } = report;
  const nonlocal = Object.entries(held).map(([name, { term, value }]) => [name, term, brief(value, 6)]);
  const isRadial = String(report.notation?.axes) === "r";
  return [
    part(["Equations", problem ? ` of ${problem}` : ""], lines(equations.map(formula)), {
      verbatim: true,
      remark: report.volumes && "as small waves see them",
    }),
    part(
      "Nonlocal terms, which the analysis holds at their first values",
      table(["", "stands for", "value"], nonlocal),
    ),
    note(isRadial && "The left end is the inner one, and any x in the scheme's own formulas is the radius r."),
    note(clock && CLOCKS[clock]),
    part(
      "Dimensionless numbers",
      definitions(usedIn([step, stepError, amplification, stepLimit, family], report.numbers)),
    ),
  ];
}

/** A page has shown the warnings already, so it leaves out a finding that one of them repeats. */
const findingBlocks = ({ findings = [], warnings: warned }: Readable): Blocks =>
  findings.map(({ text: words }) =>
    warned.some((each) => capitalized(each).startsWith(words)) ? only("terminal", text(words)) : text(words),
  );

/** `extra` comes last: what a trial of the scheme showed. */
export function inspectionReport(inspected: Inspected, extra: Blocks = []): Report {
  const report = withShownData(forReading(inspected));
  const { scheme, problem, description, letters } = report;
  const parameters = assignments(report.parameters);
  const blocks = [
    only("terminal", text([scheme, description].filter(Boolean).join(": "))),
    indented([
      marked(
        { verbatim: true },
        report.source.map((source) => note(`Source: ${source}`)),
      ),
      report.order && facts(summaryOf(report)),
      warnings(report.warnings),
      parameters.length > 0 && text(["Parameters: ", separated(parameters)]),
      report.notes.map((each) => note(`Note: ${each}`)),
    ]),
    only("page", notationBlocks(report)),
    schemeBlocks(report),
    equationBlocks(report),
    chapter("The step", stepBlocks(report)),
    chapter("Accuracy", accuracyBlocks(report)),
    report.clock !== "steady" && chapter("Stability", stabilityBlocks(report)),
    part("Findings", findingBlocks(report)),
    part("Evidence", evidenceBlocks(report)),
    extra,
  ];
  const { names = [], fields = [], axes = ["x"], carried = [] } = report.notation ?? {};
  return {
    title: problem ? `${scheme} on ${problem}` : scheme,
    subtitle: description,
    blocks,
    letters,
    names: { all: [...names, ...Object.keys(report.parameters)], indexed: [...fields, ...carried, ...axes], axes },
  };
}

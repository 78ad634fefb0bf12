/** The reports of `tableau` on a tableau, a pair of them, a multistep formula, or a recurrence. */

import { brief, plural } from "../../analyze/figures.ts";
import type { TableauReport } from "../../analyze/tableau/describe.ts";
import type { MultistepReport } from "../../analyze/tableau/multistep.ts";
import type { RecurrenceReport } from "../../analyze/tableau/recurrence.ts";
import type { CouplingReport } from "../../analyze/tableau/tableau.ts";
import { constantOf } from "../../model/settings.ts";
import { regionOf } from "../data/analysis/region.ts";
import { renamedIn } from "../data/notation/letters.ts";
import {
  type Blocks,
  beside,
  either,
  figures,
  formula,
  indented,
  lines,
  NUMBERS,
  only,
  part,
  type Report,
  table,
  text,
  warnings,
} from "./blocks.ts";
import { conditionText, tableauBlocks } from "./tableau.ts";

type Titled<Data> = Data & { name: string; warnings: string[] };
type Pair = CouplingReport & { tableaux: TableauReport[] };

export const couplingBlocks = ({ order, failedCondition }: CouplingReport): Blocks =>
  text(
    `Together, with the coupling conditions: order ${order}${failedCondition ? "" : " or more"}`,
    failedCondition && conditionText(failedCondition),
  );

/** `stage` is what a page calls the stages. */
export function recurrenceBlocks(
  { equations, stages, least, order, intervals }: RecurrenceReport,
  stage = "u",
): Blocks {
  const rows = intervals.map((each) => [
    String(each.stages),
    brief(each.interval, 4),
    brief(each.interval / each.stages ** 2),
  ]);
  return [
    // On a page every index is a subscript, where a bare number would be set as a stage above.
    lines(equations.map((each) => either(each, formula(renamedIn(each, { u: stage }).replace(/\[(\d+|s)\]/g, "_$1"))))),
    text(`Order ${order}; explicit, with ${stages ?? `${least} or more`} stages`, [
      "It is stable for ",
      formula("-beta <= lambda*dt <= 0"),
    ]),
    table(["stages", formula("beta"), formula("beta/stages^2")], rows, NUMBERS),
  ];
}

function multistepBlocks(report: MultistepReport): Blocks {
  const { kind, steps, order, errorConstant, orderInTime, zeroStable, aStable, angle } = report;
  const reach = (axis: string, interval: number | "unbounded") =>
    interval === "unbounded"
      ? `Stable on the whole ${axis} axis`
      : interval
        ? `Stable on the ${axis} axis up to |z| = ${brief(interval, 4)}`
        : `Stable on no interval of the ${axis} axis`;
  const stability = aStable
    ? "A-stable"
    : angle
      ? `stable within ${angle} degrees of the negative axis`
      : "not A-stable";
  const residual = `${errorConstant} * dt^${order} * u_${"t".repeat(order + orderInTime)}`;
  const properties = [
    lines([report.formula, `rho = ${report.rho}`, `sigma = ${report.sigma}`].map(formula)),
    text(
      `Order ${order}; ${kind}, with ${plural(steps, "step")}, ${zeroStable ? "" : "not "}zero-stable, ${stability}`,
      errorConstant && [`Error constant ${errorConstant}: the residual is `, formula(residual)],
      reach("negative", report.realInterval),
      reach("imaginary", report.imaginaryInterval),
    ),
  ];
  const polynomial = report.polynomial.map((row) => row.map((entry) => constantOf(entry)));
  return beside(
    properties,
    figures((plot) => plot.regionFigures(regionOf(polynomial))),
  );
}

export function timeRuleReport(report: Titled<TableauReport | Pair | MultistepReport | RecurrenceReport>): Report {
  const titled = (subtitle: string, blocks: Blocks) => ({
    title: report.name,
    subtitle,
    blocks: [warnings(report.warnings), only("terminal", text(report.name)), indented(blocks)],
  });
  if ("stageOrder" in report)
    return titled(`A ${report.Gamma ? "Rosenbrock" : "Runge-Kutta"} tableau`, tableauBlocks(report, true));
  if ("zeroStable" in report) return titled("A multistep formula", multistepBlocks(report));
  if ("intervals" in report) return titled("A recurrence of stages", recurrenceBlocks(report));
  const parts = report.tableaux.map((each, k) => part(`Tableau ${k + 1}: ${each.name}`, tableauBlocks(each, true)));
  return titled("Tableaux for different terms", [parts, couplingBlocks(report)]);
}

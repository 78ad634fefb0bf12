/** What an inspection says of truncation errors and orders. */

import { pathText } from "../../../analyze/order/paths.ts";
import type { StepErrorReport } from "../../data/analysis/report.ts";
import type { Letters } from "../../data/notation/letters.ts";
import { renamedIn } from "../../data/notation/letters.ts";
import type { Blocks } from "../blocks.ts";
import { definitions, either, formula, labelled, lines, only, part, table, WORDS } from "../blocks.ts";
import { forAny, listingBlocks } from "../formulas.ts";
import { claim, orderText, SHORT_FORMULA } from "./claims.ts";
import type { Readable } from "./readable.ts";

function orderBlocks({ order, boundary, evidence, letters: { h, dt } }: Readable): Blocks {
  if (!order) return [];
  const { expected, startup, along, withGrid } = order;
  const rows = [
    ["interior", orderText(order.space), orderText(order.time)],
    ...(boundary ? [["end rows", orderText(order.boundary), ""]] : []),
    ...(startup === null ? [] : [["start-up", "", orderText(startup)]]),
    [
      `to expect${along ? `, with ${renamedIn(pathText(along), { h, dt })}` : ""}`,
      orderText(expected.space),
      orderText(expected.time),
    ],
    ...(withGrid ? [[`if ${h} shrinks with ${dt}`, "", orderText(withGrid)]] : []),
  ];
  return part("Order", table(["", `in ${h}`, `in ${dt}`], rows, WORDS), { remark: evidence?.order });
}

function errorBlocks(equations: StepErrorReport["equations"], { h, dt, tau }: Letters): Blocks {
  const terms = equations.flatMap(({ field, terms: all }) =>
    all.map((term, k) => [
      k ? "" : `for ${field}`,
      term.formula ?? `a term of order ${h}^${term.h} * ${dt}^${term.dt}, too long to write`,
    ]),
  );
  const sums = equations.map(({ field, residual }) => formula(`${tau}_${field} = ${residual} + ...`));
  const modified = equations.flatMap((each) => [
    ...(each.inTime ? [each.inTime] : []),
    each.dimensionless ?? each.modified,
  ]);
  return [
    part(either("Leading terms, scheme - equation", "Leading terms, scheme − equation"), [
      only("terminal", labelled(terms)),
      only("page", lines(sums)),
    ]),
    part("Modified equation", lines(modified.map((each) => either(each, formula(`${each} + ...`))))),
  ];
}

export function accuracyBlocks(report: Readable): Blocks {
  const { stepError, truncation, derived = [], evidence, letters, family } = report;
  const equations = stepError?.equations ?? [];
  const long = equations.some(({ modified }) => modified.length > SHORT_FORMULA);
  const errors = [
    errorBlocks(equations, letters),
    family?.stepError && forAny(family.stepError, errorBlocks(family.stepError.equations, letters)),
  ];
  const inSpace = Object.entries(truncation?.space ?? {}).map(([field, error]) => [
    ["in space, for ", formula(field)],
    formula(error),
  ]);
  const timeIsShown = equations.some(({ terms }) => terms.some((term) => term.dt && term.formula));
  return [
    derived.filter(({ prose }) => prose).map(listingBlocks),
    stepError && claim("Truncation error of the whole step", stepError, evidence?.stepError, errors, long),
    part("Residual of the exact solution", [
      (long || !equations.length) && only("page", labelled(inSpace)),
      truncation?.time && !timeIsShown && labelled([["in time, for a linear problem", formula(truncation.time)]]),
    ]),
    part(either("Data", "Data that the formulas name"), definitions(report.abbreviations), {
      clipped: true,
      folded: true,
    }),
    orderBlocks(report),
  ];
}

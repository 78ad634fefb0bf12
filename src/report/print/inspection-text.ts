/** An inspection, for a person to read. */

import { brief } from "../../analyze/figures.ts";
import { pathText } from "../../analyze/order/paths.ts";
import { growthText } from "../../analyze/stability/stability.ts";
import type { TableauReport } from "../../analyze/tableau/tableau.ts";
import { range } from "../../derive/space/stencil.ts";
import type { ClaimsReport } from "../data/evidence.ts";
import { coefficientName, type StencilReport } from "../data/formulas.ts";
import type { EndReport, ProgramReport, RowReport } from "../data/program.ts";
import type { SchemeReport } from "../data/scheme.ts";
import type { Listing } from "../data/spectral.ts";
import { clipped, stepErrorText, wavesAndModesText } from "./analysis-text.ts";
import { evidenceRows } from "./evidence-table.ts";
import { definitions, indented, type Lines, part, section, table } from "./layout.ts";

export function stencilTable(rows: readonly StencilReport[]): Lines {
  const all = rows.flatMap(({ offsets }) => offsets);
  const offsets = range(Math.min(...all), Math.max(...all));
  const cells = rows.map(({ of, scale, scaled, offsets: own }) => [
    of,
    ...offsets.map((k) => scaled[own.indexOf(k)] ?? ""),
    `* ${scale}`,
  ]);
  const grid = table(
    [["", ...offsets.map(coefficientName)], ...cells],
    (column) => column > 0 && column <= offsets.length,
  );
  // Weights too long to stand side by side get a line each.
  const listed = rows.flatMap(({ of, offsets: own, weights }) =>
    part(of, definitions(Object.fromEntries(own.map((k, i) => [coefficientName(k), weights[i]])), ":")),
  );
  const errors = table(
    rows.flatMap(({ of, error }) => (error ? [[of, error === "0" ? error : `${error} + ...`]] : [])),
  );
  return [
    ...(grid.every((line) => line.length <= 116) ? grid : listed),
    ...part("Truncation error, approximation - exact", errors),
  ];
}

export function tableauText(report: TableauReport): Lines {
  const { A, b, c, kind, order, stageOrder, failedCondition, aStable, lStable, symplectic } = report;
  const rows = table([...A.map((row, i) => [c[i], "|", ...row]), ["", "|", ...b]], () => true);
  const rule = "-".repeat(Math.max(...rows.map((row) => row.length)));
  const traits = [
    kind,
    lStable ? "L-stable" : aStable ? "A-stable" : "not A-stable",
    ...(symplectic ? ["symplectic"] : []),
  ];
  return [
    ...indented([...rows.slice(0, -1), rule, ...rows.slice(-1)]),
    `Order ${order}${failedCondition ? "" : " or more"}, stage order ${stageOrder}; ${traits.join(", ")}`,
    ...(report.embedded ? [`Embedded weights of order ${report.embedded.order}: ${report.embedded.b.join(", ")}`] : []),
    ...(failedCondition ? [`First condition that fails: ${failedCondition}`] : []),
    ...(report.tolerance ? [`These are numerical results, to within ${brief(report.tolerance)}`] : []),
    `R(z) = ${report.stabilityFunction}`,
  ];
}

const listed = (listings: readonly Listing[] = []): Lines =>
  listings.flatMap(({ title, lines }) => section(title, lines));

export function schemeText(report: SchemeReport & { listings?: Listing[] }): Lines {
  const { stencils, elementMatrices = [], listings } = report;
  const parameters = Object.entries(report.parameters).map(([name, value]) => `${name} = ${value}`);
  return [
    [report.scheme, report.description].filter(Boolean).join(": "),
    ...indented([
      ...report.source.map((source) => `Source: ${source}`),
      ...(parameters.length ? [`Parameters: ${parameters.join(", ")}`] : []),
      ...report.notes.map((note) => `Note: ${note}`),
    ]),
    ...section(`Knot table of ${report.space}`, [
      ...(report.uneven ? ["For equal cells. On other knots the solver computes the weights from the knots."] : []),
      ...(listings ? [] : stencilTable(report.knotTable)),
      ...(report.tolerance ? [`The weights are taken to be rounded, to within ${brief(report.tolerance)}`] : []),
    ]),
    ...listed(listings),
    ...(stencils ? section(stencils.title, stencilTable(stencils.rows)) : []),
    ...section(
      "Element matrices",
      elementMatrices.flatMap(({ of, scale, rows }) =>
        part(
          `Test function times ${of}: ${scale} *`,
          table(rows, () => true),
        ),
      ),
    ),
    "",
    `Time: ${report.time}`,
    ...indented(report.tableaux.flatMap(tableauText)),
  ];
}

const rowText = ({ equation, jacobian, matrix }: RowReport): Lines => [
  `0 = ${equation}`,
  ...indented([
    ...part("Linearized, by unknown", definitions(jacobian, ":")),
    ...part("Matrix row", definitions(matrix ?? {}, ":")),
  ]),
];

const endText = ({ rows, eliminated, sites }: EndReport): Lines => [
  ...part("Rows", table(rows.map(({ label, at }) => [at, label]))),
  ...part("Eliminated", definitions(eliminated)),
  ...sites.flatMap(({ at, stencils, matrix }) =>
    part(`At ${at}, after elimination`, [
      ...definitions(stencils),
      ...matrix.flatMap((row) => part("Matrix row", definitions(row, ":"))),
    ]),
  ),
];

function stabilityText(stability: NonNullable<ClaimsReport["stability"]>): Lines {
  const { amplification, shortestWave } = stability;
  return [
    `Largest |G| of any wave: ${brief(amplification, 6)}`,
    ...(shortestWave === undefined ? [] : [`The shortest wave has G = ${brief(shortestWave, 6)}`]),
    growthText(stability) ?? "No instability found: nothing grows but what the equation itself makes grow",
  ];
}

export function systemText(report: ProgramReport & ClaimsReport & { derived?: Listing[] }): Lines {
  const { boundary, order, truncation, stability, evidence } = report;
  const inTime = report.stepError?.equations.some(({ terms }) => terms.some(({ dt, formula }) => dt && formula));
  const power = (value: number | "spectral" | null) => (value === 0 ? "inconsistent" : String(value ?? "-"));
  return [
    ...section(`Equations of ${report.problem}`, report.equations),
    ...report.stages.flatMap(({ name, solves, constantMatrix, groups }) =>
      section(
        `Rows of ${name} (solves: ${solves}${constantMatrix ? "; the matrix is factored once" : ""})`,
        groups.flatMap(({ title, rows }) =>
          groups.length > 1 ? part(title, rows.flatMap(rowText)) : rows.flatMap(rowText),
        ),
      ),
    ),
    ...Object.entries(boundary ?? {}).flatMap(([side, end]) =>
      section(`The ${side} end: ${report.closure}`, endText(end)),
    ),
    ...listed(report.derived),
    ...(report.stepError ? stepErrorText(report.stepError, evidence.stepError) : []),
    ...section(
      "Residual of the exact solution",
      table([
        ...Object.entries(report.stepError ? {} : truncation.space).map(([field, text]) => [
          `in space, for ${field}`,
          text,
        ]),
        ...(truncation.time && !inTime ? [["in time, for a linear problem", truncation.time]] : []),
      ]),
    ),
    ...section("Data", definitions(report.abbreviations).map(clipped)),
    ...section(
      `Order (${evidence.order})`,
      table([
        ["", "in h", "in dt"],
        ["interior", power(order.space), power(order.time)],
        ...(boundary ? [["end rows", power(order.boundary)]] : []),
        ...(order.startup === null ? [] : [["start-up", "", power(order.startup)]]),
        [
          `to expect${order.along ? `, with ${pathText(order.along)}` : ""}`,
          power(order.expected.space),
          power(order.expected.time),
        ],
        ...(order.withGrid ? [["if h shrinks with dt", "", power(order.withGrid)]] : []),
      ]),
    ),
    ...(stability
      ? section(
          `Stability on ${stability.cells.join(" x ")} cells with dt = ${brief(stability.dt)} (${evidence.stable === "measured" ? "" : "numerical, "}${evidence.stable}, about the initial data)`,
          stabilityText(stability),
        )
      : []),
    ...wavesAndModesText(report),
    ...section("Evidence", table(evidenceRows(report))),
  ];
}

/** Stencils, tableaux and refinement studies: reports of their own, and parts of an inspection. */

import { brief } from "../../analyze/figures.ts";
import { precisionOf } from "../../analyze/tableau/precision.ts";
import { stabilityPolynomials, type TableauReport } from "../../analyze/tableau/tableau.ts";
import type { DifferenceReport } from "../../analyze/truncation/difference.ts";
import { range } from "../../derive/space/stencil.ts";
import { constantOf } from "../../model/settings.ts";
import { neg } from "../../symbolic/expr.ts";
import { regionOf } from "../data/curves.ts";
import { coefficientName, type StencilReport } from "../data/formulas.ts";
import { renamedIn } from "../data/notation.ts";
import { convergenceFigures, regionFigures, weightFigures } from "../plot/analysis-figures.ts";
import type { ConvergenceReport } from "../print/results.ts";
import {
  type Blocks,
  beside,
  type Formula,
  figures,
  lines,
  note,
  part,
  present,
  type Report,
  type Text,
  table,
  text,
  warnings,
} from "./blocks.ts";
import { type Derived, sentence } from "./derived.ts";
import { listingBlocks } from "./listings.ts";
import { withMathematics } from "./prose.ts";
import { formula } from "./tex.ts";

/** Characters that fit side by side on a printed page. */
const TABLE_WIDTH = 92;

/** A fraction stands on two lines. */
const widthOf = (cell: string) =>
  /^-?\d+\/\d+$/.test(cell) ? 0.85 * Math.max(...cell.split("/").map(({ length }) => length)) : cell.length;

const fits = (rows: readonly (readonly string[])[]) =>
  rows[0].reduce((width, _, k) => width + Math.max(...rows.map((row) => widthOf(row[k]))) + 3, 0) <= TABLE_WIDTH;

/** A line for each name and its value. */
export const equalities = (entries: Readonly<Record<string, string>> = {}): Blocks =>
  lines(Object.entries(entries).map(([name, value]) => formula(`${name} = ${value}`)));

/** A value behind the name of what it belongs to. */
export const labelled = (name: string, value: string): (string | Formula)[] => [
  formula(name),
  ":\u2003",
  formula(value),
];

/** Words of which some clauses are equations. A comma inside brackets does not end a clause. */
export function withFormulas(words: string): (string | Formula)[] {
  const clauses = [""];
  let depth = 0;
  for (const piece of words.split(/([,;] |[()[\]])/)) {
    depth += Number("([".includes(piece)) - Number(")]".includes(piece));
    if (depth === 0 && /^[,;] $/.test(piece)) clauses.push(piece, "");
    else clauses[clauses.length - 1] += piece;
  }
  return clauses.flatMap((clause) => {
    const [, lead, equation] = /^((?:[A-Za-z/]+ )*?)(\S+(?: [-+*/] \S+|, \S+)* = .*)$/.exec(clause) ?? [];
    return equation ? [lead, formula(equation)] : clause;
  });
}

function stencilBlocks(rows: readonly StencilReport[], drawn: boolean, letter: string): Blocks {
  if (!rows.length) return [];
  const coefficient = (offset: number) => letter + coefficientName(offset).slice(1);
  const all = rows.flatMap(({ offsets }) => offsets);
  const offsets = range(Math.min(...all), Math.max(...all));
  const cells = rows.map(({ of, scale, scaled, offsets: own }) => [
    of,
    scale,
    ...offsets.map((k) => scaled[own.indexOf(k)] ?? "0"),
  ]);
  const sums = rows.map(({ of, offsets: own, weights }) => [
    of,
    own.map((k, i) => `(${weights[i]})*${coefficient(k)}`).join(" + "),
  ]);
  const errors = rows.flatMap(({ of, error }) =>
    error ? [labelled(of, error === "0" ? error : `${error} + ...`)] : [],
  );
  return [
    fits(cells)
      ? beside(
          table(
            ["", "factor", ...offsets.map(coefficient).map(formula)],
            cells.map((row) => row.map(formula)),
          ),
          drawn && figures(() => weightFigures("Weights, each row without its factor", rows)),
        )
      : equalities(Object.fromEntries(sums)),
    errors.length > 0 && [text("The approximation less the exact value:"), lines(errors)],
  ];
}

function regionOfTableau({ name, A, b, c }: TableauReport) {
  const read = (row: readonly string[]) => row.map((entry) => constantOf(entry));
  const [P, Q] = stabilityPolynomials(precisionOf([{ name, A: A.map(read), b: read(b), c: read(c) }]));
  return regionOf([P.map(neg), Q]);
}

/** The vectors and the matrix of a tableau are bold, which no other symbol is. */
function inBold(source: string): Formula {
  const tex = source
    .replace(/^b (?=.)/, "b^T ")
    .replace(/\b[Abc](?=\b|_)|(?<= )1(?![\d/])/g, "\\mathbf{$&}")
    .replace("^T", "^{\\mathsf{T}}")
    .replace(/_(\w+)/, "_{$1}")
    .replaceAll(".", " \\circ ");
  return { source, tex, fixed: true };
}

/** From "b (c.c) = 1/2, not 1/3". */
function conditionText(condition: string): Text {
  const [weights, value, required] = condition.split(/ = |, not /);
  return [
    "The first order condition that fails: ",
    inBold(weights),
    " is ",
    formula(value),
    ", not ",
    formula(required),
    ".",
  ];
}

function tableauBlocks(report: TableauReport, drawn: boolean, { R, z } = { R: "R", z: "z" }): Blocks {
  const { A, b, c, embedded, kind, order, stageOrder, failedCondition, aStable, lStable, symplectic, tolerance } =
    report;
  const rows = [...A.map((row, i) => [c[i], ...row]), ["", ...b], ...(embedded ? [["", ...embedded.b]] : [])];
  const traits = [
    kind,
    lStable ? "L-stable" : aStable ? "A-stable" : "not A-stable",
    ...(symplectic ? ["symplectic"] : []),
  ];
  const entries = (name: string, row: readonly string[]) => [
    inBold(name),
    ": ",
    ...row.flatMap((each, k) => [k ? ", " : "", formula(each)]),
  ];
  const butcher = fits(rows)
    ? table(
        [inBold("c"), inBold("A"), ...b.slice(1).map(() => "")],
        rows.map((row, i) => row.map((entry) => (entry ? formula(entry) : inBold(i > A.length ? "b_e" : "b")))),
        A.length,
      )
    : lines([
        ...A.map((row, i) => entries(`A_${i + 1}`, row)),
        entries("b", b),
        ...(embedded ? [entries("b_e", embedded.b)] : []),
        entries("c", c),
      ]);
  const properties = [
    text(
      `Order ${order}${failedCondition ? "" : " or more"}, stage order ${stageOrder}; ${traits.join(", ")}. The stability function is`,
    ),
    lines([formula(`${R}(${z}) = ${report.stabilityFunction}`)]),
    note(failedCondition && conditionText(failedCondition)),
    embedded && text("The embedded weights ", inBold("b_e"), ` have order ${embedded.order}.`),
    tolerance ? note(`These are numerical results, to within ${brief(tolerance)}.`) : [],
  ];
  const region = drawn && figures(() => regionFigures(regionOfTableau(report)));
  return b.length > 4 || !fits(rows) ? [butcher, beside(properties, region)] : beside(butcher, [properties, region]);
}

/** With `regions`, each tableau shows where it is stable. */
export function schemeBlocks(report: Derived, regions: boolean): Blocks {
  const { knotTable = [], stencils, elementMatrices = [], tableaux = [], listings = [], letters } = report;
  const atKnot = (title: string) => renamedIn(title, { j: letters.j });
  const matrices = elementMatrices.map(({ of, scale, rows }) => [
    text("A test function times ", formula(of), " gives ", formula(scale), " times"),
    table(
      undefined,
      rows.map((row) => row.map(formula)),
    ),
  ]);
  return [
    part("Space", [
      text(sentence(report.space)),
      listings.map(({ prose, lines: all }) => prose && all.map(note)),
      report.uneven && note("The weights are for equal cells. On other knots the solver computes them from the knots."),
      part("At the knots", stencilBlocks(knotTable, !stencils, letters.c)),
      stencils && part(atKnot(stencils.title), stencilBlocks(stencils.rows, true, letters.c)),
      part("Element matrices", matrices, true),
    ]),
    part("Time", [
      !tableaux.some(({ name }) => name === report.time) &&
        lines([withFormulas(report.time.replace(/^(for|the|steps) /, (word) => sentence(word).slice(0, -1)))]),
      tableaux.map((each) => part(`Tableau: ${each.name}`, tableauBlocks(each, regions, letters))),
      listings.filter(({ prose }) => !prose).map(listingBlocks),
    ]),
  ];
}

export const tableauReport = (report: TableauReport): Report => ({
  title: report.name,
  subtitle: "A Runge-Kutta tableau",
  blocks: withMathematics(present([warnings(report.warnings), tableauBlocks(report, true)])),
});

function weightTable({ offsets, weights }: Pick<DifferenceReport, "offsets" | "weights">): Blocks {
  const [points, values] = [offsets, weights].map((row) => row.map(formula));
  return fits([offsets, weights])
    ? table(["offset", ...points], [["weight", ...values]])
    : table(
        ["offset", "weight"],
        points.map((point, k) => [point, values[k]]),
      );
}

export function differenceReport(report: DifferenceReport): Report {
  const { derivative, compact, order, errorCoefficient } = report;
  const of = (count: number) => (count ? `u_${"x".repeat(count)}` : "u");
  const wanted = formula(`h^${derivative} * ${of(derivative)}`);
  const blocks = [
    compact
      ? [
          text("The sum of ", wanted, " with the weights"),
          weightTable(compact),
          text("equals that of ", formula("u"), " with"),
        ]
      : text("These weights give ", wanted, "."),
    weightTable(report),
    order === null
      ? text("The formula is exact.")
      : [
          text(`The formula has order ${order}. The approximation less the exact value is`),
          lines([formula(`${errorCoefficient} * h^${order} * ${of(derivative + order)} + ...`)]),
        ],
  ];
  const title = `A ${compact ? "compact " : ""}difference formula for derivative ${derivative}`;
  return { title, blocks: present(blocks) };
}

export function convergenceBlocks(report: ConvergenceReport): Blocks {
  const { refine, against, runs, order } = report;
  const rows = runs.map((run) => [
    [run.cells].flat().join(" × "),
    run.dt ? formula(brief(run.dt, 6)) : "",
    formula(run.error.toExponential(3)),
    run.order?.toFixed(2) ?? "",
  ]);
  const measure = against === "exact" ? "the exact solution" : "the next finer run";
  return [
    text(
      `Refined in ${refine === "both" ? "space and time" : refine}, and measured against ${measure}. `,
      typeof order.expected === "string"
        ? "The error should fall faster than any power of h, until it meets round-off."
        : `The observed order is ${order.observed?.toFixed(2) ?? "unknown"}, and the expected one ${order.expected ?? "unknown"}.`,
    ),
    beside(
      table(["cells", formula("dt"), "largest error", "order"], rows),
      figures(() => convergenceFigures(report)),
    ),
  ];
}

export const convergenceReport = (report: ConvergenceReport): Report => ({
  title: `${report.scheme} on ${report.problem}`,
  subtitle: "A refinement study",
  blocks: withMathematics(present([warnings(report.warnings), convergenceBlocks(report)])),
});

/** Stencils, tables of formulas and listings of steps, as parts of an inspection. A stencil is also a report of its own. */

import type { DifferenceReport } from "../../analyze/truncation/difference.ts";
import { range } from "../../symbolic/lists.ts";
import type { InParameters } from "../data/analysis/report.ts";
import { indexText } from "../data/notation/formulas.ts";
import type { Listing } from "../data/scheme/listings.ts";
import type { StencilReport } from "../data/scheme/stencils.ts";
import type { Table } from "./blocks.ts";
import {
  type Blocks,
  beside,
  either,
  figures,
  formula,
  indented,
  labelled,
  lines,
  NUMBERS,
  part,
  present,
  type Report,
  separated,
  TERMINAL_WIDTH,
  type Text,
  table,
  text,
} from "./blocks.ts";

export const TIMES = either("*", "×");
const MINUS = either("-", "−");

/** A listing of more lines is detail. */
const SHORT_LISTING = 12;

/** Formulas that hold a scheme's parameters as symbols. They stand below the same for the declared values. */
export const forAny = ({ parameters }: InParameters, content: Blocks): Blocks =>
  part(["For any ", separated(parameters.map(formula))], content);

/** A table of formulas with no head. */
export const formulaTable = (rows: readonly (readonly string[])[], options?: Partial<Table>): Blocks =>
  table(
    undefined,
    rows.map((row) => row.map(formula)),
    { ...NUMBERS, ...options },
  );

/** The leading error of each stencil that has one. */
export function stencilErrorBlocks(stencils: readonly StencilReport[]): Blocks {
  const rows = stencils.flatMap(({ of, error }) =>
    error ? [[formula(of), formula(error === "0" ? error : `${error} + ...`)]] : [],
  );
  return part(["Truncation error, approximation ", MINUS, " exact"], labelled(rows));
}

/** Words of which some clauses are equations. A comma inside brackets does not end a clause. */
export function withFormulas(words: string): Text {
  const clauses = [""];
  let depth = 0;
  for (const piece of words.split(/([,;] |[()[\]])/)) {
    depth += Number("([".includes(piece)) - Number(")]".includes(piece));
    if (depth === 0 && /^[,;] $/.test(piece)) clauses.push(piece, "");
    else clauses[clauses.length - 1] += piece;
  }
  return clauses.map((clause) => {
    const [, lead, equation] = /^((?:[A-Za-z/]+ )*?)(\S+(?: [-+*/] \S+|, \S+)* = .*)$/.exec(clause) ?? [];
    return equation ? [lead, formula(equation)] : clause;
  });
}

/** A line of a listing, as a paper sets an algorithm. */
function statement(line: string): Text {
  const words = line.trimStart();
  const indent = "\u2003".repeat(line.length - words.length);
  const [, lead, condition, end] = /^(repeat |if )(.*?)( times:|:)$/.exec(words) ?? [];
  if (lead) return [indent + lead, formula(condition), end];
  return [indent, words.endsWith(":") ? words : separated(words.split(/; */).map(formula), ";\u2003")];
}

export const listingBlocks = ({ title, lines: all, prose }: Listing): Blocks =>
  part(title, prose ? text(...all) : lines(all.map((line) => either(line, statement(line)))), {
    folded: all.length > SHORT_LISTING,
  });

/** `letter` names the coefficients. */
export function stencilBlocks(rows: readonly StencilReport[], drawn: boolean, letter: string): Blocks {
  if (!rows.length) return [];
  const coefficient = (offset: number) => formula(`${letter}[${indexText("j", offset)}]`);
  const all = rows.flatMap(({ offsets }) => offsets);
  const offsets = range(Math.min(...all), Math.max(...all));
  const cells = rows.map(({ of, scale, scaled, offsets: reached }) => [
    formula(of),
    ...offsets.map((k) => (reached.includes(k) ? formula(scaled[reached.indexOf(k)]) : "")),
    [TIMES, " ", formula(scale)],
  ]);
  const listed = rows.map(({ of, offsets: reached, weights }) =>
    part(
      formula(of),
      labelled(
        reached.map((k, i) => [coefficient(k), formula(weights[i])]),
        ":",
      ),
    ),
  );
  return [
    beside(
      table(["", ...offsets.map(coefficient), ""], cells, {
        numeric: (column) => column > 0 && column <= offsets.length,
        narrow: listed,
        limit: TERMINAL_WIDTH,
      }),
      drawn && figures((plot) => plot.weightFigures("Weights, each row without its factor", rows)),
    ),
    stencilErrorBlocks(rows),
  ];
}

function weightBlocks(lead: string, { offsets, weights }: Pick<DifferenceReport, "offsets" | "weights">): Blocks {
  const [points, values] = [offsets, weights].map((row) => row.map(formula));
  const upright = table(
    ["offset", "weight"],
    points.map((point, k) => [point, values[k]]),
  );
  return [
    text([lead, either("", ":")]),
    indented(table(["offset", ...points], [["weight", ...values]], { narrow: present(upright) })),
  ];
}

export function differenceReport(report: DifferenceReport): Report {
  const { derivative, compact, order, errorCoefficient } = report;
  const wanted = `Derivative ${derivative}, times h^${derivative}`;
  const error = (highest: string) => formula(`${errorCoefficient} * h^${order} * ${highest} + ...`);
  const count = derivative + (order ?? 0);
  return {
    title: `A ${compact ? "compact " : ""}difference formula for derivative ${derivative}`,
    blocks: [
      compact && weightBlocks(`${wanted}, in the sum`, compact),
      weightBlocks(compact ? "equals the sum of the values" : wanted, report),
      text(
        order === null
          ? "It is exact"
          : [
              `Order ${order}: approximation `,
              MINUS,
              " exact",
              " = ",
              either(error(`u^(${count})`), error(`u_${"x".repeat(count)}`)),
            ],
      ),
    ],
  };
}

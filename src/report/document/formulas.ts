/** Stencils, tableaux and listings of steps. The first two are reports of their own, and all are parts of an inspection. */
import { brief } from "../../analyze/figures.ts";
import type { SymbolicTableau } from "../../analyze/tableau/formulas.ts";
import type { TableauReport } from "../../analyze/tableau/tableau.ts";
import type { DifferenceReport } from "../../analyze/truncation/difference.ts";
import { range } from "../../symbolic/lists.ts";
import { regionOfTableau } from "../data/analysis/region.ts";
import { indexText, type StencilReport } from "../data/formulas.ts";
import { renamedIn } from "../data/notation.ts";
import type { Listing } from "../data/scheme/listings.ts";
import {
  type Blocks,
  beside,
  either,
  type Formula,
  figures,
  formula,
  indented,
  labelled,
  lines,
  NUMBERS,
  only,
  part,
  present,
  type Report,
  separated,
  TERMINAL_WIDTH,
  type Text,
  table,
  text,
  warnings,
} from "./blocks.ts";
import { forAny } from "./family.ts";

export const TIMES = either("*", "×");
const MINUS = either("-", "−");

/** A listing of more lines is detail. */
const SHORT_LISTING = 12;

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
  const cells = rows.map(({ of, scale, scaled, offsets: own }) => [
    formula(of),
    ...offsets.map((k) => (own.includes(k) ? formula(scaled[own.indexOf(k)]) : "")),
    [TIMES, " ", formula(scale)],
  ]);
  const listed = rows.map(({ of, offsets: own, weights }) =>
    part(
      formula(of),
      labelled(
        own.map((k, i) => [coefficient(k), formula(weights[i])]),
        ":",
      ),
    ),
  );
  const errors = rows.flatMap(({ of, error }) =>
    error ? [[formula(of), formula(error === "0" ? error : `${error} + ...`)]] : [],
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
    part(["Truncation error, approximation ", MINUS, " exact"], labelled(errors)),
  ];
}

/** The vectors and the matrix of a tableau are bold, which no other symbol is. */
function inBold(source: string): Formula {
  const tex = source
    .replace(/\b([Ab])(\d+)/g, "$1_$2")
    .replace(/^b\S*(?= .)/, "$&^T")
    .replace(/\b[ABbc](?=\b|_)|(?<= )1(?![\d/])/g, "\\mathbf{$&}")
    .replace("Gamma", "\\mathbf{\\Gamma}")
    .replace("^T", "^{\\mathsf{T}}")
    .replace(/_(\w+)/g, "_{$1}")
    .replaceAll(".", " \\circ ");
  return { source, tex };
}

/** Reads a condition such as "b (c.c) = 1/2, not 1/3". */
export function conditionText(condition: string): Text {
  const [weights, value, required] = condition.split(/ = |, not /);
  return ["First condition that fails: ", inBold(weights), " = ", formula(value), ", not ", formula(required)];
}

const entries = (row: readonly string[]) => separated(row.map(formula));

/** The Butcher tableau, and for a Rosenbrock method the weights of its Jacobian. */
function butcherBlocks({ A, b, c, Gamma }: Pick<TableauReport, "A" | "b" | "c" | "Gamma">): Blocks[] {
  const vectors = [
    ...A.map((row, i) => [inBold(`A_${i + 1}`), entries(row)]),
    [inBold("b"), entries(b)],
    [inBold("c"), entries(c)],
  ];
  const butcher = table(undefined, [...A.map((row, i) => [c[i], ...row].map(formula)), ["", ...b.map(formula)]], {
    butcher: true,
    numeric: () => true,
    narrow: present(labelled(vectors)),
  });
  const jacobian = Gamma && [
    text(["The weights ", inBold("Gamma"), " of the Jacobian, with ", inBold("B = A + Gamma"), ":"]),
    table(
      undefined,
      Gamma.map((row) => row.map(formula)),
      NUMBERS,
    ),
  ];
  return [butcher, jacobian];
}

export function symbolicBlocks(tableau: SymbolicTableau, { R, z }: { R: string; z: string }): Blocks {
  const { variable, stabilityFunction } = tableau;
  const letter = z === "z" ? variable : z;
  return forAny(tableau, [
    butcherBlocks(tableau),
    stabilityFunction && lines([formula(`${R}(${letter}) = ${renamedIn(stabilityFunction, { [variable]: letter })}`)]),
  ]);
}

export function tableauBlocks(report: TableauReport, drawn: boolean, { R, z } = { R: "R", z: "z" }): Blocks {
  const { b, Gamma, embedded, kind, order, stageOrder, failedCondition, tolerance, symbolic } = report;
  const { aStable, lStable, symplectic, sspCoefficient, atInfinity } = report;
  const [butcher, jacobian] = butcherBlocks(report);
  const stability = lStable ? "L-stable" : aStable ? "A-stable" : "not A-stable";
  const properties = [
    text(
      `Order ${order}${failedCondition ? "" : " or more"}, stage order ${stageOrder}; ${kind}, ${stability}${symplectic ? ", symplectic" : ""}`,
      embedded && [`Embedded weights of order ${embedded.order}: `, entries(embedded.b)],
      embedded?.blind && [
        "On a linear problem these give the same result as ",
        inBold("b"),
        ", so a tolerance uses step doubling instead",
      ],
      sspCoefficient ? `Strong-stability coefficient: ${sspCoefficient}` : "",
      atInfinity ? ["At infinity, ", formula(`${R} = ${brief(atInfinity)}`)] : "",
      failedCondition && conditionText(failedCondition),
      tolerance ? `These are numerical results, to within ${brief(tolerance)}` : "",
    ),
    only(
      "page",
      text(
        ["The nodes are ", inBold("c"), ", the matrix ", inBold("A"), " and the weights ", inBold("b")],
        "The stability function is:",
      ),
    ),
    lines([formula(`${R}(${z}) = ${report.stabilityFunction}`)]),
  ];
  const region = drawn && figures((plot) => plot.regionFigures(regionOfTableau(report)));
  return [
    b.length > 4 || Gamma ? [butcher, jacobian, beside(properties, region)] : beside(butcher, [properties, region]),
    symbolic && symbolicBlocks(symbolic, { R, z }),
  ];
}

export const tableauReport = (report: TableauReport): Report => ({
  title: report.name,
  subtitle: `A ${report.Gamma ? "Rosenbrock" : "Runge-Kutta"} tableau`,
  blocks: [warnings(report.warnings), only("terminal", text(report.name)), indented(tableauBlocks(report, true))],
});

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

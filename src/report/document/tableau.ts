/** A Butcher tableau and its properties. */

import { brief } from "../../analyze/figures.ts";
import type { SymbolicTableau, TableauReport } from "../../analyze/tableau/describe.ts";
import { regionOfTableau } from "../data/analysis/region.ts";
import { renamedIn } from "../data/notation/letters.ts";
import type { Blocks, Formula, Text } from "./blocks.ts";
import { beside, figures, formula, labelled, lines, NUMBERS, only, present, separated, table, text } from "./blocks.ts";
import { forAny, formulaTable } from "./formulas.ts";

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
    ...NUMBERS,
    narrow: present(labelled(vectors)),
  });
  const jacobian = Gamma && [
    text(["The weights ", inBold("Gamma"), " of the Jacobian, with ", inBold("B = A + Gamma"), ":"]),
    formulaTable(Gamma),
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

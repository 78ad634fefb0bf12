/** The scheme by itself, in an inspection. */

import { brief, capitalized } from "../../analyze/figures.ts";
import { type Readable, renamedIn } from "../data/notation.ts";
import type { EndBlockReport } from "../data/scheme/differences.ts";
import type { OperatorReport } from "../data/scheme/operators.ts";
import {
  type Block,
  type Blocks,
  chapter,
  either,
  formula,
  indented,
  labelled,
  lines,
  type Medium,
  mapBlock,
  NUMBERS,
  note,
  only,
  part,
  pieces,
  present,
  type Text,
  table,
  text,
} from "./blocks.ts";
import { listingBlocks, stencilBlocks, symbolicBlocks, TIMES, tableauBlocks, withFormulas } from "./formulas.ts";
import { couplingBlocks, recurrenceBlocks } from "./time-rule.ts";
import { volumesBlocks } from "./volumes.ts";

const LEANING = /^(back|fore)_/;
const FOLDED = { folded: true };

/** Gives symbols other names in formulas, and some of them in words too. */
function renamed(content: Blocks, inFormulas: Record<string, string>, inWords = inFormulas): Block[] {
  const inMedium = (text: Text, medium: Medium) =>
    pieces(text, medium).map((piece) =>
      typeof piece === "string" ? renamedIn(piece, inWords) : { ...piece, source: renamedIn(piece.source, inFormulas) },
    );
  const change = (text: Text) => either(inMedium(text, "terminal"), inMedium(text, "page"));
  return present(content).map((block) => mapBlock(block, change, (inner) => renamed(inner, inFormulas, inWords)));
}

/** A flux, a limiter or a recurrence has names of its own. Those that the problem has too are marked as the scheme's. */
function apart(content: Blocks, { notation, numbers = {}, letters: { h, dt, j, F, f } }: Readable): Blocks {
  const taken = [...(notation?.names ?? []), ...Object.keys(numbers)].filter(
    (name) => name !== "u" && !notation?.axes.includes(name),
  );
  return renamed(
    content,
    { ...Object.fromEntries(taken.map((name) => [name, `${name}_s`])), h, dt, F, f, j: "j" },
    { j },
  );
}

function operatorBlocks({ operators = [], letters }: Readable): Blocks {
  const wave = either(`k*${letters.h} = ${letters.theta}`, formula(letters.theta));
  const each = (entry: (operator: OperatorReport) => string) =>
    labelled(operators.map((operator) => [formula(operator.of), formula(entry(operator))]));
  const leans = operators.some(({ of }) => LEANING.test(of));
  return (
    operators.length > 0 &&
    part("Stencils", [
      lines(operators.map((operator) => formula(operator.formula))),
      note(
        leans && "A wave that moves to the right takes the stencil back, and one that moves to the left takes fore.",
      ),
      part(
        ["Truncation error, approximation ", either("-", "−"), " exact"],
        each(({ error }) => `${error} + ...`),
      ),
      part(
        ["Modified wavenumber, in place of the power of ", wave],
        each(({ wavenumber }) => wavenumber),
        { remark: "symbolic, unchecked" },
      ),
    ])
  );
}

const endBlockBlocks = ({ order, norm, derivatives, slope }: EndBlockReport): Blocks =>
  part(`End block of order ${order}, which sums by parts`, [
    lines([["Norm: ", formula("h"), " times ", ...[...norm, "1"].flatMap((weight) => [formula(weight), ", "]), "..."]]),
    derivatives.map(({ of, scale, rows }) =>
      part(
        [formula(of), " at the first nodes: ", formula(scale), " ", TIMES],
        table(
          undefined,
          rows.map((row) => row.map(formula)),
          NUMBERS,
        ),
      ),
    ),
    part(
      ["The slope at the end, in the second derivative: ", formula("1/h"), " ", TIMES],
      table(undefined, [slope.map(formula)], NUMBERS),
    ),
  ]);

export function schemeBlocks(report: Readable): Blocks {
  const {
    knotTable = [],
    stencils,
    elementMatrices = [],
    elementUnknowns,
    tableaux = [],
    listings = [],
    time,
    tolerance,
    letters,
  } = report;
  const matrices = elementMatrices.map(({ title = "Test function times", of, scale, rows }) =>
    part(
      [`${title} `, formula(of), ": ", formula(scale), " ", TIMES],
      table(
        undefined,
        rows.map((row) => row.map(formula)),
        NUMBERS,
      ),
    ),
  );
  const unknown = report.step?.unknowns === "values" ? "u" : letters.c;
  // The picture of the step's stability shows the region, where there is one.
  const drawn = !report.region?.modulus.length;
  const blocks = [
    listings.filter(({ prose }) => prose).map(listingBlocks),
    chapter("Space", [
      operatorBlocks(report),
      report.volumes && apart(volumesBlocks(report.volumes, report.space, letters.u), report),
      elementUnknowns &&
        part(capitalized(report.space), [
          note(`On one cell and along one axis, the unknowns are ${elementUnknowns}.`),
          matrices,
        ]),
      !elementUnknowns &&
        part(`Knot table of ${report.space}`, [
          note(report.uneven && "For equal cells. On other knots the solver computes the weights from the knots."),
          stencilBlocks(knotTable, !stencils, unknown),
          note(tolerance ? `The weights are taken to be rounded, to within ${brief(tolerance)}` : ""),
        ]),
      stencils &&
        part(
          either(stencils.title, renamedIn(stencils.title, { j: letters.j })),
          stencilBlocks(stencils.rows, true, unknown),
        ),
      part(
        "Where the fields lie",
        labelled(
          Object.entries(report.places ?? {}).map(([name, along]) => [
            formula(name),
            along.flatMap((each, k) => [k ? ", " : "", formula(each)]),
          ]),
          ":",
        ),
      ),
      report.endBlock && endBlockBlocks(report.endBlock),
      !elementUnknowns && part("Element matrices", matrices, FOLDED),
    ]),
    chapter("Time", [
      only(
        "page",
        lines([
          tableaux[0]?.name === time
            ? `Tableau: ${time}`
            : withFormulas(time.replace(/^(for|the|steps) /, capitalized)),
        ]),
      ),
      listings.filter(({ prose }) => !prose).map(listingBlocks),
      only("terminal", text(`Time: ${time}`)),
      tableaux.map((each) =>
        indented(
          tableaux.length > 1
            ? part(`Tableau: ${each.name}`, tableauBlocks(each, drawn, letters))
            : tableauBlocks(each, drawn, letters),
        ),
      ),
      indented([
        report.dependentTableaux?.map((each) => symbolicBlocks(each, letters)),
        report.coupling && couplingBlocks(report.coupling),
        report.recurrence && [
          // On a page, u with a subscript is a value at a node.
          only("page", text(["The stages are the ", formula(`${letters.Y}[j]`), ", where:"])),
          apart(recurrenceBlocks(report.recurrence, letters.Y), report),
        ],
      ]),
    ]),
  ];
  return renamed(blocks, { u: letters.u });
}

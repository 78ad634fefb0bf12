/** The scheme by itself, in an inspection. */

import { brief, capitalized } from "../../../analyze/figures.ts";
import { AXES } from "../../../model/jets.ts";
import { renamedIn } from "../../data/notation/letters.ts";
import type { EndBlockReport } from "../../data/scheme/differences.ts";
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
  note,
  only,
  part,
  pieces,
  present,
  separated,
  type Text,
  text,
} from "../blocks.ts";
import { formulaTable, listingBlocks, stencilBlocks, stencilErrorBlocks, TIMES, withFormulas } from "../formulas.ts";
import { symbolicBlocks, tableauBlocks } from "../tableau.ts";
import { couplingBlocks, recurrenceBlocks } from "../time-rule.ts";
import type { Readable } from "./readable.ts";
import { volumesBlocks } from "./volumes.ts";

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
  // The scheme shares u and the Cartesian axes with the problem. A limiter's r is not the radius.
  const shared = ["u", ...AXES.filter((axis) => notation?.axes.includes(axis))];
  const taken = [...(notation?.names ?? []), ...Object.keys(numbers)].filter((name) => !shared.includes(name));
  return renamed(
    content,
    { ...Object.fromEntries(taken.map((name) => [name, `${name}_s`])), h, dt, F, f, j: "j" },
    { j },
  );
}

function operatorBlocks({ operators = [], letters, evidence }: Readable): Blocks {
  const wave = either(`k*${letters.h} = ${letters.theta}`, formula(letters.theta));
  const wavenumbers = operators.map(({ of, wavenumber }) => [formula(of), formula(wavenumber)]);
  const leans = operators.some(({ of }) => /^(back|fore)_/.test(of));
  return (
    operators.length > 0 &&
    part("Stencils", [
      lines(operators.map((operator) => formula(operator.formula))),
      note(
        leans && "A wave that moves to the right takes the stencil back, and one that moves to the left takes fore.",
      ),
      stencilErrorBlocks(operators),
      part(["Modified wavenumber, in place of the power of ", wave], labelled(wavenumbers), {
        remark: `symbolic, ${evidence?.stencils}`,
      }),
    ])
  );
}

/** A matrix under a title that ends with its factor. */
const scaledBlocks = (title: Text, scale: string, rows: readonly string[][]) =>
  part([title, ": ", formula(scale), " ", TIMES], formulaTable(rows));

const endBlockBlocks = ({ order, norm, derivatives, slope }: EndBlockReport): Blocks =>
  part(`End block of order ${order}, which sums by parts`, [
    lines([["Norm: ", formula("h"), " times ", separated([...norm, "1"].map(formula)), ", ..."]]),
    derivatives.map(({ of, scale, rows }) => scaledBlocks([formula(of), " at the first nodes"], scale, rows)),
    scaledBlocks("The slope at the end, in the second derivative", "1/h", [slope]),
  ]);

function spaceBlocks(report: Readable): Blocks {
  const { knotTable = [], stencils, elementMatrices = [], elementUnknowns, tolerance, letters } = report;
  const matrices = elementMatrices.map(({ title = "Test function times", of, scale, rows }) =>
    scaledBlocks([`${title} `, formula(of)], scale, rows),
  );
  if (elementUnknowns)
    return part(capitalized(report.space), [
      note(`On one cell and along one axis, the unknowns are ${elementUnknowns}.`),
      matrices,
    ]);
  const unknown = report.step?.unknowns === "values" ? "u" : letters.c;
  const places = Object.entries(report.places ?? {}).map(([name, along]) => [
    formula(name),
    separated(along.map(formula)),
  ]);
  return [
    operatorBlocks(report),
    report.volumes && apart(volumesBlocks(report.volumes, report.space, letters.u, report.evidence?.limiter), report),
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
    part("Where the fields lie", labelled(places, ":")),
    report.endBlock && endBlockBlocks(report.endBlock),
    part("Element matrices", matrices, { folded: true }),
  ];
}

function timeBlocks(report: Readable): Blocks {
  const { tableaux = [], listings = [], time, letters } = report;
  // The picture of the step's stability shows the region, where there is one.
  const drawn = !report.region?.modulus.length;
  const rule =
    tableaux[0]?.name === time ? `Tableau: ${time}` : withFormulas(time.replace(/^(for|the|steps) /, capitalized));
  return [
    only("page", lines([rule])),
    listings.filter(({ prose }) => !prose).map(listingBlocks),
    only("terminal", text(`Time: ${time}`)),
    indented([
      tableaux.map((each) => {
        const blocks = tableauBlocks(each, drawn, letters);
        return tableaux.length > 1 ? part(`Tableau: ${each.name}`, blocks) : blocks;
      }),
      report.dependentTableaux?.map((each) => symbolicBlocks(each, letters)),
      report.coupling && couplingBlocks(report.coupling),
      report.recurrence && [
        // On a page, u with a subscript is a value at a node.
        only("page", text(["The stages are the ", formula(`${letters.Y}[j]`), ", where:"])),
        apart(recurrenceBlocks(report.recurrence, letters.Y), report),
      ],
    ]),
  ];
}

export function schemeBlocks(report: Readable): Blocks {
  const bases = report.listings?.filter(({ prose }) => prose).map(listingBlocks);
  const blocks = [bases, chapter("Space", spaceBlocks(report)), chapter("Time", timeBlocks(report))];
  return renamed(blocks, { u: report.letters.u });
}

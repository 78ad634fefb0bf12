/** The parts of an inspection that claim nothing: the scheme by itself, and the rows of its step on a problem. */

import { brief, capitalized, plural } from "../../analyze/figures.ts";
import type { StepStencilReport } from "../data/analysis.ts";
import type { EndBlockReport } from "../data/differences.ts";
import { type Readable, renamedIn } from "../data/notation.ts";
import type { OperatorReport } from "../data/operators.ts";
import type { EndReport, ProgramReport, RowReport } from "../data/program.ts";
import {
  type Block,
  type Blocks,
  chapter,
  definitions,
  either,
  figures,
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
import { listingBlocks, shifted, stencilBlocks, TIMES, tableauBlocks, withFormulas } from "./formulas.ts";
import { couplingBlocks, recurrenceBlocks } from "./time-rule.ts";
import { volumesBlocks } from "./volumes.ts";

/** The weights of a larger stencil would fill pages. The rows say the same more briefly. */
const MAX_WEIGHTS = 60;
const LEANING = /^(back|fore)_/;
const FOLDED = { folded: true };

/** Gives the scheme's field u another letter, in words and formulas alike. */
function withField(blocks: readonly Block[], u: string): Block[] {
  const renamed = (text: Text, medium: Medium) =>
    pieces(text, medium).map((piece) =>
      typeof piece === "string" ? renamedIn(piece, { u }) : { ...piece, source: renamedIn(piece.source, { u }) },
    );
  const change = (text: Text) => either(renamed(text, "terminal"), renamed(text, "page"));
  return blocks.map((block) => mapBlock(block, change, (inner) => withField(inner, u)));
}

function operatorBlocks({ operators = [], letters }: Readable): Blocks {
  const wave = formula(`k*${letters.h} = ${letters.theta}`);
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
  // The picture of the step's stability shows the region, where there is one.
  const drawn = !report.region?.modulus.length;
  const blocks = [
    listings.filter(({ prose }) => prose).map(listingBlocks),
    chapter("Space", [
      operatorBlocks(report),
      report.volumes && volumesBlocks(report.volumes, report.space, letters.u),
      elementUnknowns &&
        part(capitalized(report.space), [
          note(`On one cell and along one axis, the unknowns are ${elementUnknowns}.`),
          matrices,
        ]),
      !elementUnknowns &&
        part(`Knot table of ${report.space}`, [
          note(report.uneven && "For equal cells. On other knots the solver computes the weights from the knots."),
          stencilBlocks(knotTable, !stencils, letters.c),
          note(tolerance ? `The weights are taken to be rounded, to within ${brief(tolerance)}` : ""),
        ]),
      stencils &&
        part(
          either(stencils.title, renamedIn(stencils.title, { j: letters.j })),
          stencilBlocks(stencils.rows, true, letters.c),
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
        report.coupling && couplingBlocks(report.coupling),
        report.recurrence && recurrenceBlocks(report.recurrence),
      ]),
    ]),
  ];
  return withField(present(blocks), letters.u);
}

/** The data call the coefficients c[j]. `c` is the letter that they have in the document. */
const inLetter = (source: string, c: string) => formula(source.replace(/\bc(?=(_\w+)?\[)/g, c));

const matrixRow = (weights: Record<string, string>, c: string) =>
  part(
    "Matrix row",
    labelled(
      Object.entries(weights).map(([key, weight]) => [inLetter(key, c), formula(weight)]),
      ":",
    ),
  );

const rowBlocks = ({ equation, jacobian, matrix = {} }: RowReport, c: string): Blocks => [
  lines([formula(`0 = ${equation}`)]),
  indented([part("Linearized, by unknown", definitions(jacobian, ":")), matrixRow(matrix, c)]),
];

function endBlocks({ rows, penalties = {}, eliminated, sites }: EndReport, c: string): Blocks {
  const sums = (all: Record<string, string>) =>
    labelled(
      Object.entries(all).map((sides) => sides.map((side) => inLetter(side, c))),
      "=",
    );
  return [
    part("Rows", labelled(rows.map(({ label, at }) => [formula(at), withFormulas(label)]))),
    part("Penalty terms, by equation", definitions(penalties, ":")),
    part("Eliminated", sums(eliminated)),
    sites.map(({ at, stencils, matrix }) =>
      part(["At ", formula(at), ", after elimination"], [sums(stencils), matrix.map((row) => matrixRow(row, c))]),
    ),
  ];
}

function frozenBlocks({ rows }: StepStencilReport, letter: string): Blocks {
  if (rows.flatMap(({ entries }) => entries).length > MAX_WEIGHTS) return [];
  const single = new Set(rows.flatMap(({ entries }) => entries.map(({ field }) => field))).size === 1;
  const node = (offset: readonly number[]) => offset.map((by, axis) => shifted("jkl"[axis], by));
  return rows.map(({ stage, equation, entries }) => {
    const weights = entries.map(({ field, offset, level, weight }) => [
      formula(`${letter}${single ? "" : `_${field}`}[${node(offset)},${level}]`),
      formula(weight),
    ]);
    return part(`In ${stage}, the row for ${equation}, by coefficient`, labelled(weights));
  });
}

/** The matrices that a step factors anew, and the stages that iterate. */
function costText(stages: ProgramReport["stages"]): string {
  const [direct, iterated] = [true, false].map((single) => stages.filter(({ solves }) => (solves === "1") === single));
  const fresh = direct.filter(({ constantMatrix, matrixOf }) => !constantMatrix && !matrixOf).length;
  const iteration = iterated.length
    ? `an iteration for ${iterated.map(({ name }) => name).join(" and ")}`
    : "no iteration";
  return `Cost of a step: ${fresh ? plural(fresh, "factorization") : "no new factorization"}, ${plural(direct.length, "linear solve")} and ${iteration}`;
}

export function stepBlocks({
  stages = [],
  boundary = {},
  closure,
  stepStencil,
  derived = [],
  letters,
}: Readable): Blocks {
  return [
    stepStencil?.rows.length ? figures((plot) => plot.stepFigures(stepStencil)) : [],
    stages.some(({ matrixOf }) => matrixOf) && text(costText(stages)),
    stages.map(({ name, solves, constantMatrix, matrixOf, groups }) =>
      part(
        `Rows of ${name}`,
        groups.map(({ title, rows }) => {
          const blocks = rows.map((row) => rowBlocks(row, letters.c));
          return groups.length > 1 ? part(title, blocks) : blocks;
        }),
        {
          ...FOLDED,
          remark: `solves: ${solves}${matrixOf ? `; with the factors of ${matrixOf}` : constantMatrix ? "; the matrix is factored once" : ""}`,
        },
      ),
    ),
    stepStencil && only("page", part("Weights with frozen coefficients", frozenBlocks(stepStencil, letters.c), FOLDED)),
    Object.entries(boundary).map(([side, end]) =>
      part(`The ${side} end${closure ? `: ${closure}` : ""}`, endBlocks(end, letters.c), FOLDED),
    ),
    derived.filter(({ prose }) => !prose).map(listingBlocks),
  ];
}

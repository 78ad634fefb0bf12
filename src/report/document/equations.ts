/** The rows of a step, inside and at the ends. */
import type { StepStencilReport } from "../data/analysis.ts";
import type { EndReport, RowReport } from "../data/program.ts";
import { stepFigures } from "../plot/analysis-figures.ts";
import { type Blocks, figures, lines, note, part } from "./blocks.ts";
import type { Derived } from "./derived.ts";
import { listingBlocks } from "./listings.ts";
import { equalities, labelled, withFormulas } from "./scheme.ts";
import { formula } from "./tex.ts";

/** The weights of a larger stencil would fill pages. The rows say the same more briefly. */
const MAX_WEIGHTS = 60;

const weights = (title: string, entries: Readonly<Record<string, string>> = {}): Blocks =>
  Object.keys(entries).length > 0 && [
    note(title),
    lines(Object.entries(entries).map(([name, value]) => labelled(name, value))),
  ];

const rowBlocks = ({ equation, jacobian, matrix }: RowReport): Blocks => [
  lines([formula(`0 = ${equation}`)]),
  weights("Linearized, by unknown:", jacobian),
  weights("The row of the matrix:", matrix),
];

const endBlocks = ({ rows, eliminated, sites }: EndReport): Blocks => [
  lines(rows.map(({ label, at }) => ["At ", formula(at), ": ", ...withFormulas(label)])),
  Object.keys(eliminated).length > 0 && [note("Eliminated:"), equalities(eliminated)],
  sites.map(({ at, stencils, matrix }) => [
    note(["At ", formula(at), ", after elimination:"]),
    equalities(stencils),
    matrix.map((row) => weights("The row of the matrix:", row)),
  ]),
];

function frozenBlocks({ rows }: StepStencilReport, letter: string): Blocks {
  if (rows.flatMap(({ entries }) => entries).length > MAX_WEIGHTS) return [];
  const single = new Set(rows.flatMap(({ entries }) => entries.map(({ field }) => field))).size === 1;
  const node = (offset: readonly number[]) => offset.map((by, axis) => "jkl"[axis] + (by > 0 ? `+${by}` : by || ""));
  return rows.map(({ stage, equation, entries }) =>
    weights(
      `In ${stage}, the row for ${equation}, by coefficient:`,
      Object.fromEntries(
        entries.map(({ field, offset, level, weight }) => [
          `${letter}${single ? "" : `_${field}`}[${node(offset)},${level}]`,
          weight,
        ]),
      ),
    ),
  );
}

export function equationBlocks(report: Derived): Blocks {
  const { stages = [], boundary = {}, stepStencil, derived = [] } = report;
  return [
    derived.filter(({ prose }) => !prose).map(listingBlocks),
    stepStencil?.rows.length ? figures(() => stepFigures(stepStencil)) : [],
    stages.map(({ name, solves, constantMatrix, groups }) =>
      part(
        `Rows of ${name}`,
        [
          note(`Linear solves: ${solves}.${constantMatrix ? " The matrix is factored once." : ""}`),
          groups.map(({ title, rows }) => (groups.length > 1 ? part(title, rows.map(rowBlocks)) : rows.map(rowBlocks))),
        ],
        true,
      ),
    ),
    stepStencil && part("Weights with frozen coefficients", frozenBlocks(stepStencil, report.letters.c), true),
    Object.entries(boundary).map(([side, end]) =>
      part([`The ${side} end`, report.closure].filter(Boolean).join(": "), endBlocks(end), true),
    ),
    part("Data that the formulas name", equalities(report.abbreviations), true),
  ];
}

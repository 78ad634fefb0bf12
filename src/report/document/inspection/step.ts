/** The step as a paper gives it: its equations on the grid, their matrices, and its ends. */

import { plural } from "../../../analyze/figures.ts";
import { indexText } from "../../data/notation/formulas.ts";
import type { Letters } from "../../data/notation/letters.ts";
import type { ProgramReport } from "../../data/program/program.ts";
import type { SolveReport, StepReport } from "../../data/step/report.ts";
import {
  type Blocks,
  definitions,
  figures,
  formula,
  indented,
  labelled,
  lines,
  marked,
  note,
  only,
  part,
  separated,
  TERMINAL_WIDTH,
  text,
} from "../blocks.ts";
import { listingBlocks, withFormulas } from "../formulas.ts";
import { matrixBlocks } from "./matrix.ts";
import type { Readable } from "./readable.ts";

type Stage = ProgramReport["stages"][number];

/** The characters that the stages of a tableau may take. */
const MAX_STAGES = 260;
const MAX_ROW = 4000;
const FOLDED = { folded: true };

/** The terminal gives each side of a long equation a line. */
const equations = (all: readonly string[] = []) => {
  const sides = all.flatMap((each) =>
    each.length > TERMINAL_WIDTH - 4 ? each.replace(" = ", "\n  = ").split("\n") : each,
  );
  return indented([only("terminal", lines(sides)), only("page", lines(all.map(formula)))]);
};
const jacobianBlocks = (jacobian: Record<string, string>, title = "Linearized") =>
  part(`${title}, by unknown`, definitions(jacobian, ":"));

/** The matrices that a step factors anew, and the stages that iterate. */
function costText(stages: ProgramReport["stages"]): string {
  const [direct, iterated] = [true, false].map((single) => stages.filter(({ solves }) => (solves === "1") === single));
  const fresh = direct.filter(({ constantMatrix, matrixOf }) => !constantMatrix && !matrixOf).length;
  const iteration = iterated.length
    ? `an iteration for ${iterated.map(({ name }) => name).join(" and ")}`
    : "no iteration";
  return `Cost of a step: ${fresh ? plural(fresh, "factorization") : "no new factorization"}, ${plural(direct.length, "linear solve")} and ${iteration}`;
}

const solvesText = ({ solves, constantMatrix, matrixOf }: Stage) =>
  `solves: ${solves}${matrixOf ? `; with the factors of ${matrixOf}` : constantMatrix ? "; the matrix is factored once" : ""}`;

/** The rows in derivatives, for a step that has no stencils or whose stencils would fill pages. */
const rowBlocks = (stage: Stage): Blocks =>
  part(
    `Rows of ${stage.name}`,
    stage.groups.map(({ title, rows }) => {
      const blocks = rows.map(({ equation, jacobian }) =>
        equation.length + Object.values(jacobian).join().length > MAX_ROW
          ? note("One row is too long to print, and is in the JSON.")
          : [lines([formula(`0 = ${equation}`)]), indented(jacobianBlocks(jacobian))],
      );
      return stage.groups.length > 1 ? part(title, blocks) : blocks;
    }),
    { ...FOLDED, remark: solvesText(stage), clipped: true },
  );

/** Whether an equation only copies a field from one level to another. */
const isCopy = (equation: string) => /^(\w+\[.*,)[^,]+\] = \1[^,]+\]$/.test(equation);

const isExplicit = ({ equations: all, iteration }: SolveReport) =>
  !iteration && all.every((each) => /^\w+\[[^\]]*\] = /.test(each));

function solveBlocks(solve: SolveReport, step: StepReport): Blocks {
  const { equations: own, system, iteration, factored } = solve;
  const where = {
    "at nodes": step.unknowns === "averages" ? "In each cell:" : "At an inner point:",
    "by integrals": "For each inner test function:",
    "at Gauss points": "At each Gauss point:",
  };
  const jacobians = iteration?.jacobians ?? [];
  const changing = own.every(isCopy) ? own : own.filter((each) => !isCopy(each));
  const count =
    iteration?.solves === "until converged" ? "until it converges" : [formula(`${iteration?.solves}`), " times"];
  return [
    text(where[step.imposed]),
    equations(changing),
    changing.length < own.length && text("The other fields keep their values."),
    iteration &&
      text([
        ["This is linearized about an iterate ", formula(iteration.iterate), ", at first ", formula(iteration.start)],
        [", and solved ", count, "."],
      ]),
    system
      ? [text(iteration ? "Each solve is:" : "In vectors:"), equations(system)]
      : // The weights of neighbouring nodes would only repeat the equation.
        !/\[j/.test(JSON.stringify(jacobians)) &&
        jacobians.map((row, k) =>
          jacobianBlocks(row, jacobians.length > 1 ? `Equation ${k + 1} linearized` : undefined),
        ),
    note(factored && "The solver replaces the matrix by a product of one factor for each axis."),
  ];
}

function stageBlocks({ stages }: StepReport, { letters: { L, J, w }, recurrence }: Readable): Blocks {
  if (!stages) return [];
  const { formulas, vector, stored, times, parts, jacobian } = stages;
  const system = [
    "Write all this as ",
    formula(`d/dt (${stored}) = ${L}(t, ${vector})`),
    vector === w ? [", with all the unknowns in ", formula(w)] : "",
  ];
  const split = parts.length > 0 && [text(["Each tableau takes its part of ", formula(L), ":"]), equations(parts)];
  // Long stages would only repeat the tableau.
  if (recurrence || (!jacobian && formulas.join().length > MAX_STAGES))
    return [text([system, `. The ${recurrence ? "recurrence" : "rule"} above advances it.`]), split];
  const lead = jacobian
    ? ["With the Jacobian ", formula(J), " and ", formula(`${L}_t`), " at the old level, the stages are:"]
    : ["The stages take ", formula(L), " at ", separated(times.map(formula)), " of the step:"];
  return [text([system, "."]), split, text(lead), equations(formulas)];
}

function matricesBlocks(
  { vectors, matrices, sums, entries, imposed }: StepReport,
  { boundary, letters }: Readable,
): Blocks {
  const extents = Object.entries(vectors).map(([name, [first, last]]) => [
    formula(`${name}[${indexText("", first)}]`),
    " to ",
    formula(`${name}[${indexText("N", last)}]`),
  ]);
  const names = Object.keys(entries).map((name) => name.split("["));
  const sparse = names.some(
    ([name, index]) => index && !names.some((other) => other[0] === name && /^j/.test(other[1])),
  );
  const identity = Object.values(sums).some((each) => each.split(/\W/).includes(letters.I));
  return part("Matrices", [
    text(
      extents.length > 0 && [
        "The vectors hold ",
        separated(extents, "; "),
        boundary ? "." : ", and their indices wrap around.",
      ],
      imposed === "at Gauss points" && names.length > 0 && "Each row belongs to one Gauss point.",
      identity && [formula(letters.I), " is the identity."],
    ),
    definitions(sums),
    Object.entries(matrices).map(([name, matrix]) => matrixBlocks(name, matrix, !boundary, letters)),
    definitions(entries),
    note(sparse && "The entries that are not given are zero."),
  ]);
}

/** What the signs of a weak form mean. */
function weakText({ solves }: StepReport, { phi }: Letters): Blocks {
  const all = solves.flatMap((each) => each.equations).join();
  const [before, after, jump, mean] = ["before", "after", "jump", "mean"].map((name) => formula(`${name}(${phi})`));
  return text(
    all.includes("integral(") &&
      all.includes(`${phi}[j]`) && ["The ", formula(`${phi}[j]`), " are the functions of the basis."],
    all.includes("faces(") && [
      ["At a face, ", before, " and ", after, " are the limits from its two sides, ", mean, " is their mean, and "],
      [jump, " is the second less the first. Beyond a side, the conditions give the limit."],
    ],
  );
}

function paperBlocks(step: StepReport, report: Readable): Blocks {
  const { stages = [], letters } = report;
  const inSpace = step.stages || step.unknowns === "averages";
  const here = [
    weakText(step, letters),
    step.unknowns === "averages" &&
      text([
        formula(letters.F),
        " is the numerical flux of ",
        formula(letters.f),
        ", from the values that are reconstructed on the two sides of a face.",
      ]),
    part("Definitions", definitions(step.definitions), { clipped: true }),
    step.histories.length > 0 && [text("On equal steps, the history is:"), equations(step.histories)],
    note(
      step.substeps > 1 && `Each of these ${step.substeps} sub-steps takes an equal share of the step.`,
      step.evenOnly && "This holds on equal cells with smooth data. Elsewhere the solver finds its own weights.",
    ),
  ];
  const solves = step.solves.map((solve, k) =>
    part(
      inSpace ? "Discrete in space" : `Equations of ${solve.name}`,
      [solveBlocks(solve, step), k === step.solves.length - 1 && here, stageBlocks(step, report)],
      {
        remark: inSpace ? undefined : isExplicit(solve) ? "explicit" : stages[k] && solvesText(stages[k]),
      },
    ),
  );
  return marked({ onGrid: true }, [solves, matricesBlocks(step, report)]);
}

export function stepBlocks(report: Readable): Blocks {
  const { step, stages = [], boundary = {}, closure, stepStencil, derived = [] } = report;
  return [
    stepStencil?.rows.length ? figures((plot) => plot.stepFigures(stepStencil)) : [],
    step ? paperBlocks(step, report) : stages.map(rowBlocks),
    stages.some(({ matrixOf }) => matrixOf) && text(costText(stages)),
    Object.entries(boundary).map(([side, { rows, penalties }]) =>
      part(
        `The ${side} end${closure ? `: ${closure}` : ""}`,
        [
          labelled(rows.map(({ label, at }) => [formula(at), withFormulas(label)])),
          part("Penalty terms, by equation", definitions(penalties, ":")),
          part("Eliminated", definitions(step?.eliminated[side]), { onGrid: true }),
        ],
        FOLDED,
      ),
    ),
    derived.filter(({ prose }) => !prose).map(listingBlocks),
  ];
}

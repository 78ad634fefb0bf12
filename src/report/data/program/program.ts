/** What is derived for a scheme on a problem: its equations, and the rows of its stages. */

import { dimensionlessOf } from "../../../analyze/problem/dimensionless.ts";
import type { Row } from "../../../derive/program/linearize.ts";
import {
  factoringStage,
  type LocalProgram,
  type Program,
  type SpectralProgram,
  type Stage,
} from "../../../derive/program/program.ts";
import { type Assign, flatten } from "../../../derive/program/statements.ts";
import { hasHistory, statedLaws } from "../../../derive/rewrite/form.ts";
import type { Site } from "../../../derive/space/sites.ts";
import { sidesOf } from "../../../derive/time/fractional.ts";
import { jetOf, show } from "../../../model/jets.ts";
import { parameterValues } from "../../../model/parameters.ts";
import { axisNames } from "../../../model/problem/polar.ts";
import { SIDES, sideName } from "../../../model/problem/sides.ts";
import type { Expr } from "../../../symbolic/expr.ts";
import type { Abbreviations } from "../notation/formulas.ts";
import { derivedListings, type Listing, spelling } from "../scheme/listings.ts";
import { Coefficients } from "./elimination.ts";
import type { EndReport } from "./ends.ts";
import { describeEnd } from "./ends.ts";

export interface RowReport {
  /** What a solution of the stage makes zero. */
  equation: string;
  /** The linearized row: its coefficient for each unknown value and derivative. */
  jacobian: Record<string, string>;
  /** The same row, by coefficient. Given for collocation stages of one level. */
  matrix?: Record<string, string>;
}

export interface ProgramReport {
  problem: string;
  /** Set where the problem is steady, or its time runs backwards. The equations here then have another t than it has. */
  clock?: "steady" | "backwards";
  /** As they are discretized: first order in time, after any reduction or correction. */
  equations: string[];
  /** The nonlocal terms that the equations here hold as parameters, by the names of those, each with its value at the start. */
  held?: Record<string, { term: string; value: number }>;
  /** On stencils, what each dimensionless number stands for, such as `{ nu: "a*dt/h" }`. */
  numbers?: Record<string, string>;
  /** `matrixOf` names the earlier stage whose factors a stage solves with. */
  stages: {
    name: string;
    solves: string;
    constantMatrix: boolean;
    matrixOf?: string;
    groups: { title: string; rows: RowReport[] }[];
  }[];
  /** By the name of each side. */
  boundary?: Record<string, EndReport>;
  closure: string;
  derived?: Listing[];
  /** The long pieces of data that the formulas name. */
  abbreviations: Record<string, string>;
}

type Rows = Omit<ProgramReport, "abbreviations">;

function describeHeld({ holding, parameters }: Program["problem"]): Pick<ProgramReport, "held"> {
  const values = parameterValues(parameters);
  const entries = [...(holding?.terms ?? [])].map(([symbol, term]) => [
    symbol.name,
    { term: show(term), value: values(symbol) },
  ]);
  return holding ? { held: Object.fromEntries(entries) } : {};
}

const describeEquations = ({ problem, form }: Program, text: (e: Expr) => string) => ({
  problem: problem.name,
  ...((problem.steady || problem.backwards) && {
    clock: problem.steady ? ("steady" as const) : ("backwards" as const),
  }),
  ...describeHeld(problem),
  equations: statedLaws(form).map((law) =>
    law.kind === "evolution" && hasHistory(law)
      ? sidesOf(form, law).map(text).join(" = ")
      : law.kind === "evolution"
        ? `${law.secondOrder ? "d^2/dt^2" : "d/dt"} (${text(law.quantity)}) = ${text(law.rate)}`
        : `${text(law.residual)} = 0`,
  ),
});

/** A stage that holds an integral of its own unknowns is solved more than once. */
function solvesText({ solves, scalars }: Stage): string {
  if (scalars?.affine) return "2";
  return solves === "converge" || scalars?.coupled.length ? "until converged" : show(solves);
}

function describeRow({ equation, jacobian }: Pick<Row, "equation" | "jacobian">, text: (e: Expr) => string): RowReport {
  return {
    equation: text(equation),
    jacobian: Object.fromEntries([...jacobian].map(([jet, partial]) => [show(jet), text(partial)])),
  };
}

function rowsOnStencils(program: LocalProgram, data: Abbreviations): Rows {
  const { form, step: stages, numbers } = program;
  const numberLines = ({ next }: { next: Assign }) =>
    [...next.values].map(([number, value]) => `${show(number).replace("[n]", "[n+1]")} = ${show(value)}`);
  const sides = form.boundary.flatMap((ends, axis) =>
    ends ? SIDES.map((side) => [sideName(axis, side), describeEnd(program, axis, side, data)]) : [],
  );
  const matrixRow = (row: Row, { layout, unknowns }: Stage, site?: Site) =>
    site && !site.test && !layout.shell && unknowns.length === 1
      ? new Coefficients("j", program, data).matrixRow(row, site)
      : undefined;
  return {
    ...describeEquations(program, data.text),
    stages: stages.map((stage) => ({
      name: stage.name,
      solves: solvesText(stage),
      constantMatrix: stage.constantMatrix,
      matrixOf: factoringStage(program, stage)?.name,
      groups: stage.interior.map(({ group, rows }) => ({
        title: group.title,
        rows: rows.map((row) => ({ ...describeRow(row, data.text), matrix: matrixRow(row, stage, group.sites[0]) })),
      })),
    })),
    ...(numbers && { derived: [{ title: "The carried numbers", lines: numberLines(numbers) }] }),
    closure: stages[0].layout.closure,
    boundary: sides.length ? Object.fromEntries(sides) : undefined,
    numbers: dimensionlessOf(program).definitions,
  };
}

function rowsOnBases(program: SpectralProgram, data: Abbreviations): Rows {
  const { problem } = program;
  const text = (e: Expr) => spelling(problem.polar ? e : data.shorten(e));
  const derived = derivedListings(program, text);
  const solves = flatten(program.step).filter((each) => each.kind === "solve");
  const title = `At each node in ${axisNames(problem).slice(0, program.axes.length).join(", ")}`;
  return {
    ...describeEquations(program, text),
    stages: solves.map(({ name, iteration, constantMatrix, matrixOf, unknowns, jacobian }) => ({
      name,
      solves: iteration === "none" ? "1" : "until converged",
      constantMatrix,
      matrixOf: matrixOf && solves.find((each) => jetOf(each.unknowns[0].value)?.level === matrixOf)?.name,
      groups: [
        { title, rows: unknowns.map(({ equation }, k) => describeRow({ equation, jacobian: jacobian[k] }, text)) },
      ],
    })),
    derived,
    closure: "each condition takes the row of its end",
  };
}

export const describeProgram = (program: Program, data: Abbreviations): Rows =>
  program.kind === "stencil" ? rowsOnStencils(program, data) : rowsOnBases(program, data);

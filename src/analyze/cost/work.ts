/**
 * A rough count of the work that a scheme needs for a tolerance, in explicit stages at one node. It only has to rank
 * schemes, and it reads no clock, so that the same problem always gets the same scheme.
 */
import { unknownsInCell } from "../../derive/elements/space.ts";
import { innerMatrix } from "../../derive/program/inner-matrix.ts";
import type { LocalProgram, Program, SpectralProgram, Stage } from "../../derive/program/program.ts";
import { flatten } from "../../derive/program/statements.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import type { Orders } from "../order/orders.ts";

export interface Demand {
  tol: number;
  /** The cells along each axis that the data need. */
  cells: number;
  span: number;
  /** Once a scheme has run on these cells: the error in space that it had, and the order, if the solution limits that. */
  seen?: { error: number; order?: number };
  /** The highest orders that the breaks of the data leave to a scheme. */
  limit?: { space: number; time: number };
  /** What it takes to follow a front, or a layer at a side, that is too thin for equal cells. */
  needs?: "capturing" | "fitted mesh";
}

/** How a scheme steps on a problem. */
export interface Method {
  dimensions: number;
  pacing: keyof typeof RIGIDITY;
  doubles: boolean;
}

export interface LikelyGrid {
  cells: number;
  steps: number;
}

/** A hard problem has an error of a tenth with these cells, by the number of axes, and these steps. */
const [CELLS, STEPS, TYPICAL_ERROR] = [[64, 16, 8], 10, 0.1];
/** The work is multiplied by this, by what chooses the steps. Equal steps are all as short as the shortest needed, and a scheme's own cannot be refined. */
const RIGIDITY = { tolerance: 1, "equal steps": 5, scheme: 1e4 };
/** A Galerkin row is a sum over points of quadrature. */
export const QUADRATURE = 5;
/** A reconstruction and a numerical flux, for each order of the scheme. */
const FACES = 2;
/** The tests that keep a field positive. */
const GUARD = 2;
/** A scheme that lacks what the problem needs is ranked below all that have it. */
const LAST_RESORT = 1e12;
/** The stages that are charged to a recurrence, whose own number follows from the run. */
const TYPICAL_STAGES = 50;
/** The order that is credited to a spectral basis. */
const SPECTRAL_ORDER = 12;

const growth = (factor: number, order: number | null) => Math.max(factor, 1) ** (1 / (order || 1));

/** How many times the work of plain differences a scheme is charged for its space, and for lacking what is needed. */
export function surcharge({ space, order }: Pick<Scheme, "space" | "order">, { needs }: Pick<Demand, "needs">): number {
  const faces = space.volumes ? FACES * (Number(order?.space) || 2) * (space.volumes.positive === true ? GUARD : 1) : 1;
  const unfit =
    needs === "capturing"
      ? !space.volumes
      : needs === "fitted mesh" && !/\bpeclet\b/.test(JSON.stringify(space.mesh ?? ""));
  return faces * (unfit ? LAST_RESORT : 1);
}

/** What chooses the steps. A tolerance can do so only for a one-step scheme. */
export function pacingOf(program: Program): "tolerance" | "equal steps" | "scheme" {
  if (program.front || program.requiredStep || program.plansSteps) return "scheme";
  return program.startup.length || program.memories || program.offLevel ? "equal steps" : "tolerance";
}

/** Whether the error is found by step doubling. Without an embedded pair, each step is taken three times, and to a stricter tolerance. */
export const doubles = (program: Program): boolean =>
  pacingOf(program) === "tolerance" && !(program.embedded ?? program.embeddedIn);

export const methodOf = (program: Program): Method => ({
  dimensions: program.problem.domain.length,
  pacing: pacingOf(program),
  doubles: doubles(program),
});

/** The work of an implicit stage whose rows reach this many nodes. */
export const solveWork = (levels: number, reach: number, sparse: boolean, solves: number, constant: boolean): number =>
  levels * (1 + levels * (sparse ? 3 * reach : 1 + reach / 2) * (constant ? 0.5 : 1)) * solves;

/** The work of an implicit stage that couples its unknowns at this many places. */
export const denseWork = (unknowns: number, places: number, rounds: number, constant: boolean): number =>
  unknowns * (rounds * (4 + (unknowns * places) / 4) + (unknowns * places) ** 2 / (constant ? 100 : 30));

function stageWork(program: LocalProgram, stage: Stage): number {
  const constant = stage.constantMatrix || Boolean(stage.matrixOf);
  if (program.space.elements) {
    const inCell = unknownsInCell(program) / program.form.fields.length;
    const solves = stage.solves === "converge" ? 3 : 1;
    return inCell * solveWork(stage.unknowns.length, 3 * inCell, program.problem.domain.length > 1, solves, constant);
  }
  const iterates = stage.solves === "converge" && !stage.linear;
  // Quadrature has no stencil to count. Its rows reach the splines of a cell.
  if (!stage.interior[0].group.sites.length)
    return solveWork(stage.unknowns.length, program.space.extra + 1, false, iterates ? 3 : 1, constant);
  const { solver, factors } = stage.matrix ?? innerMatrix(program, stage, false);
  if (solver === "diagonal") return 1;
  const reach = new Set(factors.flatMap((factor) => factor.map(({ offsets }) => String(offsets)))).size;
  const sparse = solver === "sparse" && program.problem.domain.length > 1;
  return solveWork(stage.unknowns.length, reach, sparse, factors.length > 1 || iterates ? 3 : 1, constant);
}

/** The Fourier modes stay apart, and the nodes of the other axes make one dense block, unless they have differences. */
function spectralWork({ step, axes, complex }: SpectralProgram, cells: number): number {
  const places = axes.reduce((count, { kind }) => count * { fourier: 1, differences: 3, chebyshev: cells }[kind], 1);
  const works = flatten(step).map((statement) => {
    if (statement.kind === "assign") return 2 * statement.values.size;
    const { unknowns, iteration, constantMatrix } = statement;
    return denseWork(unknowns.length, places, iteration === "none" ? 1 : 8, constantMatrix);
  });
  return works.reduce((a, b) => a + b, 0) / (complex ? 1 : 2);
}

export function stepWork(program: Program, cells: number): number {
  if (program.kind === "spectral") return spectralWork(program, cells);
  const stages = program.step.reduce((total, stage) => total + stageWork(program, stage), 0);
  return stages * program.form.fields.length * (program.scheme.space.galerkin ? QUADRATURE : 1);
}

/** The cells along each axis and the steps that accuracy alone is likely to need. */
export function likelyGrid(method: Method, { space, time }: Orders["expected"], demand: Demand): LikelyGrid {
  const { tol, cells, seen, limit } = demand;
  const own = space === "spectral" ? SPECTRAL_ORDER : space || 1;
  const order = Math.min(own, seen?.order ?? SPECTRAL_ORDER, limit?.space ?? own);
  const inTime = Math.min(time || 1, limit?.time ?? Number.POSITIVE_INFINITY);
  const base = Math.max(CELLS[method.dimensions - 1] / (space === "spectral" ? 2 : 1), cells);
  return {
    cells: Math.round(base * growth(Math.min(seen?.error ?? 1, TYPICAL_ERROR) / tol, order)),
    steps: Math.ceil(STEPS * growth(((method.doubles ? 10 : 1) * TYPICAL_ERROR) / tol, inTime)),
  };
}

/** `step` is the work of one step at one node. */
export const totalWork = (method: Method, { cells, steps }: LikelyGrid, step: number): number =>
  cells ** method.dimensions * steps * ((method.doubles ? 3 : 1) * step) * RIGIDITY[method.pacing];

export const workOf = (program: Program, grid: LikelyGrid): number =>
  totalWork(methodOf(program), grid, stepWork(program, grid.cells) * (program.time.recurrence ? TYPICAL_STAGES : 1));

/** What is derived, as data. */

import { brief } from "../../analyze/figures.ts";
import { gridOf, withTiedStep } from "../../analyze/grid.ts";
import { fewestCells } from "../../derive/program/band-pattern.ts";
import { knotsOf, type Program } from "../../derive/program/program.ts";
import { parameterValues } from "../../model/parameters.ts";
import type { Numeric, Setting } from "../../model/settings.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Inspection } from "../../report/data/inspection.ts";
import type { SpaceEvidence } from "../../report/data/scheme/evidence.ts";
import type { SchemeReport } from "../../report/data/scheme/scheme.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import type { CompileOptions } from "../compile/compile.ts";
import { compiledStep, compileProbe } from "../compile/source.ts";
import { optionalNumber, readCells } from "../load/numbers.ts";
import { type ProblemInput, prepare, type SchemeInput, withScheme } from "../load/prepare.ts";
import { notUsed } from "../options.ts";
import { withSoundScheme } from "../run/advice.ts";

export interface InspectOptions extends CompileOptions {
  /** The grid for the analysis of stability: by default 64 cells, and a hundredth of the time span. */
  cells?: Setting;
  dt?: Numeric;
}

export type { Inspection };

/** The grid to analyze, and a warning for each option that the scheme overrules. */
export function readGrid(program: Program, options: InspectOptions) {
  const values = parameterValues(program.problem.parameters);
  const [[start, end], ...domain] = [program.problem.time, ...program.problem.domain].map((ends) =>
    ends.map((each) => evaluate(each, values)),
  );
  const listed = domain.map((_, axis) => knotsOf(program)?.[axis]?.list?.length);
  const stated = readCells(options.cells);
  const given = stated ?? [64];
  const wanted = domain.map((_, axis) => given[axis] ?? given[0]);
  const cells = listed.map((count, axis) => (count ? count - 1 : wanted[axis]));
  const fewest = program.kind === "spectral" ? 2 : fewestCells(program);
  if (!(domain.every(([left, right]) => left < right) && start < end))
    throw new InputError("the domain or the time span is empty.", "Give each with its lower end first.");
  if (given.length > domain.length || !cells.every((count) => Number.isInteger(count) && count >= fewest)) {
    throw new InputError(
      `${listed.some(Boolean) ? cells : given} cells will not do.`,
      `Give a whole number, ${fewest} or more, for each axis.`,
      ["cells"],
    );
  }
  const asked = optionalNumber("dt", options.dt);
  const usable = program.plansSteps ? undefined : asked;
  const grid = withTiedStep(program, gridOf(program, cells, usable ?? (end - start) / 100, end - start));
  if (!(grid.dt > 0)) throw new InputError(`the time step is ${grid.dt}.`, "Give a positive number.", ["dt"]);
  if (program.front) {
    const why = "stability is not analyzed with a moving boundary";
    return { grid: undefined, unused: notUsed(why, { cells: options.cells, dt: asked }) };
  }
  const { name } = program.scheme;
  const why = program.problem.steady
    ? "the problem is steady"
    : program.plansSteps
      ? `${name} plans its own steps`
      : `${name} ties dt to h, which makes it ${brief(grid.dt, 8)}`;
  const unused = [
    ...(asked !== undefined && Math.abs(asked - grid.dt) > 1e-9 * grid.dt ? notUsed(why, { dt: asked }) : []),
    ...(stated && String(wanted) !== String(cells) ? notUsed(`the knots make ${cells} cells`, { cells: stated }) : []),
  ];
  return { grid, unused };
}

/** The stencils and the time rule; with a problem, also the rows, the ends, the orders and the stability. */
export function inspect(scheme: SchemeInput, problem: ProblemInput, options?: InspectOptions): Promise<Inspection>;
export function inspect(
  scheme: SchemeInput,
  problem?: ProblemInput,
  options?: InspectOptions,
): Promise<(SchemeReport & SpaceEvidence) | Inspection>;
export async function inspect(
  scheme: SchemeInput,
  problem?: ProblemInput,
  options: InspectOptions = {},
): Promise<(SchemeReport & SpaceEvidence) | Inspection> {
  // A program that only runs solvers does not load the modules of the report.
  const { inspectScheme } = await import("../../report/data/scheme/evidence.ts");
  if (problem === undefined) return withScheme(scheme, options.set ?? {}, (read) => inspectScheme(read, compileProbe));
  const { program } = await prepare(scheme, problem, options.set);
  const { grid, unused } = readGrid(program, options);
  const { describeInspection } = await import("../../report/data/inspection.ts");
  return describeInspection(compiledStep(program), {
    grid,
    isChosen: options.cells !== undefined,
    warningsOf: (verdict) => [...unused, ...withSoundScheme(program, verdict, grid)],
  });
}

import { InputError } from "../../numerics/errors.ts";
import type { FitReport } from "../../report/data/results/fit.ts";
import { moduleOn } from "../compile/backend.ts";
import { Pairing } from "../compile/pairing.ts";
import { optionalNumber, readCells } from "../load/numbers.ts";
import type { ProblemInput, SchemeInput } from "../load/prepare.ts";
import { run } from "../run/run.ts";
import { scheduleOf, slackOf } from "../run/schedule.ts";
import { solve } from "../solve/solve.ts";
import type { Measured } from "./measurements.ts";

import type { FitOptions } from "./task.ts";

export interface Method {
  scheme: SchemeInput;
  options: FitReport["options"];
  warnings: string[];
}

const DEFAULT_TOL = 1e-5;

/** The scheme and the grid for these values, and what a run on them has to say. */
export async function methodFor(problem: ProblemInput, options: FitOptions, at: number[]): Promise<Method> {
  const { scheme, set, backend, threads } = options;
  const common = { set, backend, threads, at, until: at.at(-1) };
  const [cells, dt, tol] = [
    readCells(options.cells),
    optionalNumber("dt", options.dt),
    optionalNumber("tol", options.tol),
  ];
  if (!cells && dt === undefined) {
    const found = await solve(problem, { ...common, tol: tol ?? DEFAULT_TOL, schemes: scheme ? [scheme] : undefined });
    return { scheme: scheme ?? found.scheme, options: found.choice.options, warnings: found.warnings };
  }
  if (!scheme) throw new InputError("a grid needs a scheme.", "Name one, or leave out cells and dt.", ["scheme"]);
  const { warnings } = await run(scheme, problem, { ...common, cells, dt, tol });
  return { scheme, options: JSON.parse(JSON.stringify({ cells: cells?.[1] ? cells : cells?.[0], dt, tol })), warnings };
}

/** A function that runs the problem, and gives each measured probe at its own times. */
export async function modelOf(
  problem: ProblemInput,
  method: Method,
  options: FitOptions,
  data: Measured[],
  at: number[],
) {
  const compiled = await new Pairing(method.scheme, problem, { set: options.set }).compiled();
  const { createSolver, about } = await moduleOn(compiled, options);
  const computed = (parameters: Record<string, number>, grid = method.options): number[][] => {
    const solver = createSolver({
      ...compiled.options,
      ...grid,
      parameters: { ...compiled.options.parameters, ...parameters },
    });
    if (solver.stepping === "front")
      throw new InputError(`${about.scheme} cannot end its steps at the times of the measurements.`, "Use another.");
    const { step } = scheduleOf(solver, { ...grid, at, until: at.at(-1) });
    const slack = slackOf(solver.t, at[at.length - 1]);
    const levels = new Map<number, Record<string, number>>();
    for (const t of at) {
      // A condition to stop ends no fit.
      while (solver.direction * (t - solver.t) > slack)
        for (const _ of solver.stepsTo(t, solver.stepping === "equal" ? step : undefined));
      levels.set(t, solver.probes());
    }
    return data.map(({ probe, t }) => t.map((time) => levels.get(time)?.[probe] ?? Number.NaN));
  };
  return { computed, name: about.scheme };
}

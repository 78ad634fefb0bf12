/** The computed side of a fit: the scheme and the grid that it runs, and the probes that those give. */
import { InputError } from "../../numerics/errors.ts";
import type { Solver } from "../../numerics/stepping/solver.ts";
import type { FitReport } from "../../report/data/results/fit.ts";
import { detailFor } from "../compile/answers.ts";
import { Pairing } from "../compile/pairing.ts";
import { optionalNumber, readCells } from "../load/numbers.ts";
import type { SchemeInput } from "../load/prepare.ts";
import { stopWarning } from "../run/doubts.ts";
import type { RunResult } from "../run/observers.ts";
import { run } from "../run/run.ts";
import { scheduleOf, slackOf } from "../run/schedule.ts";
import { solve } from "../solve/solve.ts";
import type { Task } from "./task.ts";

type Grid = FitReport["options"];

export interface Method {
  scheme: SchemeInput;
  grid: Grid;
  warnings: string[];
}

const DEFAULT_TOL = 1e-5;

const named = ({ free }: Task, values: readonly number[], prefix = "") =>
  Object.fromEntries(free.map((name, k) => [prefix + name, values[k]]));

/** The settings with these values of the free parameters, and with the last value of a varied one. */
const settingsAt = (task: Task, values: readonly number[]) => ({
  ...task.options.set,
  ...named(task, values, "problem."),
  ...(task.varied && { [`problem.${task.varied}`]: task.at[task.at.length - 1] }),
});

/** A fit does not use the problem's condition to stop, and so has nothing to say of it. */
const warningsOf = (result: RunResult) =>
  result.warnings.filter((warning) => !stopWarning(result.solver.about, result).includes(warning));

/** The scheme and the grid for these values of the free parameters, and what a run on them has to say. */
export async function methodFor(task: Task, values: readonly number[]): Promise<Method> {
  const { input, options, steady, at } = task;
  const { scheme, backend, threads } = options;
  const common = { set: settingsAt(task, values), backend, threads, ...(!steady && { at, until: at.at(-1) }) };
  const [cells, dt, tol] = [
    readCells(options.cells),
    optionalNumber("dt", options.dt),
    optionalNumber("tol", options.tol),
  ];
  if (!cells && dt === undefined) {
    const found = await solve(input, { ...common, tol: tol ?? DEFAULT_TOL, schemes: scheme ? [scheme] : undefined });
    return { scheme: scheme ?? found.scheme, grid: found.choice.options, warnings: warningsOf(found) };
  }
  if (!scheme) throw new InputError("a grid needs a scheme.", "Name one, or leave out cells and dt.", ["scheme"]);
  const warnings = warningsOf(await run(scheme, input, { ...common, cells, dt, tol }));
  const grid = { cells: cells?.[1] ? cells : cells?.[0], ...(!steady && { dt, tol }) };
  return { scheme, grid: JSON.parse(JSON.stringify(grid)), warnings };
}

/** The probes of one run at each of some times. */
function probesInTime(solver: Solver, grid: Grid, at: readonly number[]): Record<string, number>[] {
  if (solver.stepping === "front")
    throw new InputError(
      `${solver.about.scheme} cannot end its steps at the times of the measurements.`,
      "Use another.",
    );
  const { step } = scheduleOf(solver, { ...grid, at, until: at.at(-1) });
  const slack = slackOf(solver.t, at[at.length - 1]);
  return at.map((t) => {
    // A condition to stop ends no fit.
    while (solver.direction * (t - solver.t) > slack)
      for (const _ of solver.stepsTo(t, solver.stepping === "equal" ? step : undefined));
    return solver.probes();
  });
}

/** `computed` runs the problem for some values of the free parameters, and gives each measured probe at its own times. */
export async function modelOf(task: Task, method: Method, near: readonly number[]) {
  const { input, options, data, at, steady, varied } = task;
  const { createSolver, about } = await new Pairing(method.scheme, input, { set: options.set }).module(options);
  const { tol } = method.grid;
  const detail = about.adapts && tol ? await detailFor(input, settingsAt(task, near), tol, at.at(-1)) : undefined;
  const places = new Map(at.map((t, k) => [t, k]));
  const computed = (values: readonly number[], grid = method.grid): number[][] => {
    const create = (others = {}) =>
      createSolver({ ...grid, detail, parameters: { ...named(task, values), ...others } });
    const states = varied
      ? at.map((value) =>
          create({ [varied]: value })
            .advance()
            .probes(),
        )
      : steady
        ? Array(at.length).fill(create().advance().probes())
        : probesInTime(create(), grid, at);
    return data.map(({ probe, t }) => t.map((time) => states[places.get(time) as number][probe]));
  };
  return { computed, name: about.scheme };
}

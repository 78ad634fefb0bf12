/** A refinement study: the observed order beside the derived one. */
import { gridOf } from "../analyze/grid.ts";
import { judge } from "../analyze/verdict.ts";
import type { Numeric, Setting } from "../model/settings.ts";
import { InputError } from "../numerics/errors.ts";
import { divideSpan, type Solver } from "../numerics/solver.ts";
import type { ConvergenceReport } from "../report/results.ts";
import { type CompileOptions, loadSource, sourceOf } from "./compile.ts";
import { type ProblemInput, prepare, type SchemeInput } from "./prepare.ts";
import { cellsOf, optionalNumber, readCells } from "./run.ts";

export interface ConvergeOptions extends CompileOptions {
  /** The coarsest grid and the longest step. */
  cells: Setting;
  dt?: Numeric;
  until?: Numeric;
  /** What is halved from run to run; both by default. */
  refine?: "space" | "time" | "both";
  /** The number of runs; 4 by default. */
  levels?: Numeric;
  /** Measures each run against the next finer one, even where the exact solution is known. */
  finer?: boolean;
}

const MAX_LEVELS = 12;

function distance(coarse: Solver, fine: Solver): number {
  const points = coarse.axes.reduce<number[][]>(
    (all, axis) => [...axis.points].flatMap((value) => all.map((point) => point.concat(value))),
    [[]],
  );
  const gaps = coarse.about.fields.map((field) =>
    coarse
      .values(field)
      .reduce((most, value, j) => Math.max(most, Math.abs(value - fine.evaluate(field, points[j]))), 0),
  );
  return Math.max(...gaps);
}

export async function converge(
  scheme: SchemeInput,
  problem: ProblemInput,
  options: ConvergeOptions,
): Promise<ConvergenceReport> {
  const { refine = "both" } = options;
  const cells = readCells(options.cells);
  const [dt, until, levels = 4] = (["dt", "until", "levels"] as const).map((key) => optionalNumber(key, options[key]));
  if (!Number.isInteger(levels) || levels < 2 || levels > MAX_LEVELS) {
    throw new InputError(`${levels} runs show no order.`, `Give a whole number from 2 to ${MAX_LEVELS}.`, ["levels"]);
  }
  const { declared, system, options: settings } = await prepare(scheme, problem, options.set);
  const exact = system.problem.exact.size > 0 && !options.finer;
  if (system.space.knots?.list && refine !== "time")
    throw new InputError("a list of knots cannot be refined.", "Declare the mesh as a map, or refine in time.");
  if (system.front && (!exact || refine === "time"))
    throw new InputError(
      "with a moving boundary, each grid has its own steps.",
      "Refine in space, against an exact solution.",
    );
  if (system.requiredStep && refine === "time") throw new InputError("the scheme ties dt to h.", "Refine both.");
  const { about, createSolver } = await loadSource(sourceOf(declared));

  const count = exact ? levels : levels + 1;
  const coarsest = createSolver({ ...settings, cells, dt });
  const span = (until ?? coarsest.endTime) - coarsest.t;
  // Whole numbers of steps, each exactly half the one before.
  const longest = dt && span > 0 && !system.requiredStep ? divideSpan(span, dt).dt : undefined;
  const runs = Array.from({ length: count }, (_, k) => {
    const finer = cells?.map((each) => each * (refine === "time" ? 1 : 2 ** k));
    const solver = createSolver({
      ...settings,
      cells: finer,
      dt: longest && longest / (refine === "space" ? 1 : 2 ** k),
    });
    return { solver, cells: cellsOf(solver), dt: solver.dt ?? null };
  });
  const finest = runs[count - 1];
  const { order, warnings } = judge(
    system,
    finest.dt ? gridOf(system, [finest.cells].flat(), finest.dt, span) : undefined,
  );
  for (const { solver } of runs) solver.advance(until ?? solver.endTime);
  const errors = runs
    .slice(0, levels)
    .map(({ solver }, k) =>
      exact ? Math.max(...Object.values(solver.errors()).map(({ max }) => max)) : distance(solver, runs[k + 1].solver),
    );
  const orders = errors.map((error, k) => (k && error && errors[k - 1] ? Math.log2(errors[k - 1] / error) : null));
  const { space, time } = order.expected;
  return {
    scheme: about.scheme,
    problem: about.problem,
    refine,
    against: exact ? "exact" : "finer run",
    runs: errors.map((error, k) => ({ cells: runs[k].cells, dt: runs[k].dt, error, order: orders[k] })),
    order: {
      observed: orders[levels - 1],
      expected: { space, time, both: time === null ? null : Math.min(space ?? time, time) }[refine],
    },
    warnings,
  };
}

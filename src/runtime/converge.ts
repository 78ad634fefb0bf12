/** A refinement study: the observed order beside the derived one. */
import { gridOf } from "../analyze/grid.ts";
import { judge } from "../analyze/verdict.ts";
import type { Numeric } from "../model/settings.ts";
import { InputError } from "../numerics/errors.ts";
import type { Solver } from "../numerics/solver.ts";
import type { ConvergenceReport } from "../report/results.ts";
import { type CompileOptions, loadSource, sourceOf } from "./compile.ts";
import { type ProblemInput, prepare, type SchemeInput } from "./prepare.ts";
import { optionalNumber } from "./run.ts";

export interface ConvergeOptions extends CompileOptions {
  /** The coarsest grid and the longest step. */
  cells: Numeric;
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
  const { x } = coarse;
  const gaps = coarse.about.fields.map((field) =>
    coarse.values(field).reduce((most, value, j) => Math.max(most, Math.abs(value - fine.evaluate(field, x[j]))), 0),
  );
  return Math.max(...gaps);
}

export async function converge(
  scheme: SchemeInput,
  problem: ProblemInput,
  options: ConvergeOptions,
): Promise<ConvergenceReport> {
  const { refine = "both" } = options;
  const [cells, dt, until, levels = 4] = (["cells", "dt", "until", "levels"] as const).map((key) =>
    optionalNumber(key, options[key]),
  );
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
  const { about, createSolver } = await loadSource(sourceOf(declared));

  const grids = Array.from({ length: exact ? levels : levels + 1 }, (_, k) => ({
    cells: cells && cells * (refine === "time" ? 1 : 2 ** k),
    dt: dt && dt / (refine === "space" ? 1 : 2 ** k),
  }));
  const solvers = grids.map((grid) => createSolver({ ...settings, ...grid }));
  const sizes = solvers.map((solver) => solver.cells);
  const [last, finest] = [solvers.length - 1, solvers[solvers.length - 1]];
  const span = (until ?? finest.endTime) - finest.t;
  const { order, warnings } = judge(
    system,
    grids[last].dt && span > 0 ? gridOf(system, sizes[last], grids[last].dt, span) : undefined,
  );
  // Whole numbers of steps, each exactly half the one before.
  const first = solvers[0].advance(until);
  const steps = grids.map((grid) => (dt && grid.dt && first.steps ? ((span / first.steps) * grid.dt) / dt : null));
  for (const [k, solver] of solvers.entries()) {
    solvers[k] = k ? createSolver({ ...settings, cells: sizes[k], dt: steps[k] ?? undefined }).advance(until) : solver;
  }
  const errors = solvers
    .slice(0, levels)
    .map((solver, k) =>
      exact ? Math.max(...Object.values(solver.errors()).map(({ max }) => max)) : distance(solver, solvers[k + 1]),
    );
  const runs = errors.map((error, k) => ({
    cells: sizes[k],
    dt: steps[k],
    error,
    order: k && error && errors[k - 1] ? Math.log2(errors[k - 1] / error) : null,
  }));
  const { space, time } = order.expected;
  return {
    scheme: about.scheme,
    problem: about.problem,
    refine,
    against: exact ? "exact" : "finer run",
    runs,
    order: { observed: runs[levels - 1].order, expected: { space, time, both: Math.min(space ?? time, time) }[refine] },
    warnings,
  };
}

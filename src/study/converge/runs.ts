/** The runs of a refinement study, from the coarsest to the finest. They need only a module, and no derivation. */

import type { Numeric, Setting } from "../../model/settings.ts";
import { InputError } from "../../numerics/errors.ts";
import { divideSpan, type Solver, timeBetween } from "../../numerics/stepping/solver.ts";
import type { ConvergenceReport } from "../../report/data/results/run.ts";
import { attempt } from "../attempt.ts";
import type { SolverModule } from "../compile/compiled.ts";
import { optionalNumber, readCells } from "../load/numbers.ts";
import type { Norm } from "../run/distance.ts";
import { cellsOf } from "../run/execute.ts";

export interface Refinement {
  /** The coarsest grid and the longest step. */
  cells: Setting;
  dt?: Numeric;
  /** In place of dt, the largest Courant number of any run. */
  cfl?: Numeric;
  until?: Numeric;
  /** What is halved from run to run; both by default. */
  refine?: ConvergenceReport["refine"];
  /** Where both are refined, dt is kept in proportion to this power of h; 1 by default. */
  power?: Numeric;
  /** The number of runs; 4 by default. */
  levels?: Numeric;
  /** Measures each run against the next finer one, even where the exact solution is known. */
  finer?: boolean;
}

const MAX_LEVELS = 12;

export function readPlan(options: Refinement) {
  const { refine = "both", finer } = options;
  const cells = readCells(options.cells);
  const [dt, cfl, until, levels = 4, power = 1] = (["dt", "cfl", "until", "levels", "power"] as const).map((key) =>
    optionalNumber(key, options[key]),
  );
  if (!Number.isInteger(levels) || levels < 2 || levels > MAX_LEVELS) {
    throw new InputError(`${levels} runs show no order.`, `Give a whole number from 2 to ${MAX_LEVELS}.`, ["levels"]);
  }
  if (dt !== undefined && cfl !== undefined)
    throw new InputError("dt and a Courant number cannot both set the steps.", "Leave one of the two out.", ["cfl"]);
  if (!["space", "time", "both"].includes(refine))
    throw new InputError(`"${refine}" cannot be refined.`, "Give space, time or both.", ["refine"]);
  if (!(power > 0 && power <= 8) || (power !== 1 && refine !== "both"))
    throw new InputError(`dt cannot follow h^${power} here.`, "Refine both, with a power between 0 and 8.", ["power"]);
  return { refine, finer, cells, dt, cfl, until, levels, power };
}

export type Plan = ReturnType<typeof readPlan>;
type Run = Pick<ConvergenceReport["runs"][number], "cells" | "dt" | "set"> & { solver: Solver };

function requireRefinable({ stepping }: Solver, { refine, power }: Plan, exact: boolean, counts?: object): void {
  if (stepping === "front" && (!exact || refine === "time"))
    throw new InputError(
      "with a moving boundary, each grid has its own steps.",
      "Refine in space, against an exact solution.",
    );
  if (stepping === "planned" && !counts && refine !== "space")
    throw new InputError("this module plans its own steps.", "Refine in space, or give its scheme and problem.", [
      "refine",
    ]);
  if (!takesStep(stepping) && ((refine === "time" && !Object.keys(counts ?? {}).length) || power !== 1))
    throw new InputError(
      stepping === "ratio" ? "the scheme ties dt to h." : "the scheme sets its own steps.",
      "Refine both, with no power.",
    );
}

const takesStep = (stepping: Solver["stepping"]) => stepping === "free" || stepping === "equal";

/** Each probe on the last run. The changes over the last three give its order, and by extrapolation its error. */
function probesOf(runs: readonly Run[]): ConvergenceReport["probes"] {
  const [last, before, first] = runs
    .map(
      ({ solver }): Record<string, number> => ({
        ...solver.probes(),
        ...(solver.stopped !== undefined && { "time of the stop": solver.stopped }),
      }),
    )
    .reverse();
  const entries = Object.entries(last).map(([name, value]) => {
    const change = Math.abs(value - before[name]);
    const gain = Math.abs(before[name] - first?.[name]) / change;
    const shows = gain > 1 && change > 1e-13 * Math.abs(value);
    return [name, { value, order: shows ? Math.log2(gain) : null, error: shows ? change / (gain - 1) : null }];
  });
  return entries.length ? Object.fromEntries(entries) : undefined;
}

export class RefinementRuns {
  private constructor(
    private readonly plan: Plan,
    /** Without an exact solution, there is one more run than the plan has levels. */
    readonly runs: readonly Run[],
    readonly span: number,
  ) {}

  /** A scheme that plans its steps is refined in time by the parameters that count them. Only its derivation knows those `counts`. */
  static of(plan: Plan, { createSolver }: SolverModule, counts?: Record<string, number>): RefinementRuns {
    const { refine, cells, dt, cfl, until, levels, power } = plan;
    const coarsest = createSolver({ cells, dt, cfl });
    // An exact solution may be singular at the start.
    const exact = !plan.finer && attempt(() => Object.keys(coarsest.errors()).length) !== 0;
    requireRefinable(coarsest, plan, exact, counts);
    const span = coarsest.direction * timeBetween(coarsest.t, until ?? coarsest.endTime);
    // Whole numbers of steps, each in the same ratio to the one before.
    const longest = dt && span > 0 && takesStep(coarsest.stepping) ? divideSpan(span, dt).dt : undefined;
    // The Courant number goes as dt/h.
    const gain = { space: 2, time: 0.5, both: 2 ** (1 - power) }[refine];
    const [count, runs] = [exact ? levels : levels + 1, [] as Run[]];
    for (let k = 0; k < count; k++) {
      const [inSpace, inTime] = [refine === "time" ? 1 : 2 ** k, refine === "space" ? 1 : 2 ** (power * k)];
      const set = Object.fromEntries(Object.entries(counts ?? {}).map(([name, steps]) => [name, steps * inTime]));
      const solver = createSolver({
        schemeParameters: set,
        cells: cells?.map((each) => each * inSpace),
        dt: longest && divideSpan(span, longest / inTime).dt,
        cfl: cfl && cfl * gain ** (gain > 1 ? k + 1 - count : k),
      });
      const step = solver.dt ?? solver.courant?.step ?? null;
      runs.push({ solver, cells: cellsOf(solver), dt: step, ...(Object.keys(set).length > 0 && { set }) });
    }
    return new RefinementRuns(plan, runs, span);
  }

  advance(): this {
    for (const { solver } of this.runs) solver.advance(this.plan.until);
    return this;
  }

  /** What the runs show, with no order to expect. */
  report(norm: Norm): ConvergenceReport {
    const { runs } = this;
    const { refine, levels } = this.plan;
    const exact = runs.length === levels;
    const errors = runs
      .slice(0, levels)
      .map(({ solver }, k) => (exact ? Math.max(...norm.errors(solver)) : norm.distance(solver, runs[k + 1].solver)));
    const orders = errors.map((error, k) => (k && error && errors[k - 1] ? Math.log2(errors[k - 1] / error) : null));
    const probes = probesOf(runs);
    const { scheme, problem } = runs[0].solver.about;
    return {
      scheme,
      problem,
      refine,
      against: exact ? "exact" : "finer run",
      norm: norm.name,
      runs: runs.slice(0, levels).map(({ solver, ...run }, k) => ({
        ...run,
        error: errors[k],
        order: orders[k],
        ...(solver.about.probes && { probes: solver.probes() }),
        ...(solver.stopped !== undefined && { stopped: solver.stopped }),
      })),
      ...(probes && { probes }),
      order: { observed: orders[levels - 1], expected: null },
      warnings: [],
    };
  }
}

/** A refinement study: the observed order beside the derived one. */

import { judgeAndCheck } from "../../analyze/check/verdict.ts";
import { brief } from "../../analyze/figures.ts";
import { gridOf } from "../../analyze/grid.ts";
import { isQuotient } from "../../analyze/order/paths.ts";
import type { Verdict } from "../../analyze/verdict.ts";
import { listsKnots } from "../../derive/program/program.ts";
import { countsIn } from "../../derive/program/statements.ts";
import { parameterValues } from "../../model/parameters.ts";
import type { Numeric, Setting } from "../../model/settings.ts";
import { InputError, RunError } from "../../numerics/errors.ts";
import { divideSpan, timeBetween } from "../../numerics/stepping/solver.ts";
import type { ConvergenceReport } from "../../report/data/run.ts";
import type { CompileOptions } from "../compile/compile.ts";
import { compiledStep, loadSource, sourceOf } from "../compile/source.ts";
import { optionalNumber, readCells } from "../load/numbers.ts";
import { type ProblemInput, prepare, type SchemeInput } from "../load/prepare.ts";
import { NO_SPAN, notUsed } from "../options.ts";
import { withSoundScheme } from "../run/advice.ts";
import { largest, MAX, MEAN, type Norm } from "../run/distance.ts";
import { cellsOf } from "../run/execute.ts";
import { frontOf } from "../solve/front.ts";
import { scopedSettings } from "../solve/options.ts";

type Refined = ConvergenceReport["refine"];

export interface ConvergeOptions extends CompileOptions {
  /** The coarsest grid and the longest step. */
  cells: Setting;
  dt?: Numeric;
  /** In place of dt, the largest Courant number of any run. */
  cfl?: Numeric;
  until?: Numeric;
  /** What is halved from run to run; both by default. */
  refine?: Refined;
  /** Where both are refined, dt is kept in proportion to this power of h; 1 by default. */
  power?: Numeric;
  /** The number of runs; 4 by default. */
  levels?: Numeric;
  /** Measures each run against the next finer one, even where the exact solution is known. */
  finer?: boolean;
  /** For a problem that starts from another's result, the file of that result. */
  from?: string;
}

const MAX_LEVELS = 12;
/** An observed order this far below the derived one gets a warning. */
const SHORTFALL = 0.5;
/** Where every order of the largest error is above this, the solution has no jump. */
const ROUGH = 1.2;

/** The order in whatever is halved. Where that is both, it is the order in h. */
function expectedOrder({ order, truncation }: Verdict, refine: Refined, power: number): number | "spectral" | null {
  // The orders along one path say nothing of another.
  const { space, time } = order.along
    ? { space: order.boundary ?? order.space, time: order.time && Math.min(order.time, order.startup ?? order.time) }
    : order.expected;
  const [inH, inDt] = { space: [1, 0], time: [0, 1], both: [1, power] }[refine];
  const mixed = truncation.filter(isQuotient).map(({ h, dt }) => Math.max(inH * h + inDt * dt, 0));
  const own = refine === "space" ? space : time;
  if (refine !== "both") return typeof own === "number" ? Math.min(own, ...mixed) : own;
  if (time === null) return null;
  return Math.min(
    typeof space === "number" ? space : Number.POSITIVE_INFINITY,
    power * (order.withGrid ?? time),
    ...mixed,
  );
}

/** Why a study may show less than the derived order. */
function shortfall(
  { runs, order: { observed, expected }, refine, against }: ConvergenceReport,
  size: number,
  { awayFromExtrema }: Verdict["order"],
): string[] {
  if (observed === null || typeof expected !== "number" || observed > expected - SHORTFALL) return [];
  const other = refine === "space" ? "time" : "space";
  const cause =
    runs[runs.length - 1].error < 1e-11 * size
      ? "The error is down to round-off: start coarser, or take fewer levels."
      : awayFromExtrema
        ? "The scheme has that order only away from extrema, and the error is the largest anywhere."
        : refine !== "both" && against === "exact"
          ? `The error in ${other} may dominate: measure against the next finer run, which cancels it.`
          : refine !== "both"
            ? `A term in both h and dt, as start values often add, may dominate: take ${refine === "time" ? "more cells" : "a shorter step"}, or refine both.`
            : "The grids may be too coarse to show it, or the solution too rough.";
  return [`the observed order ${brief(observed)} is below the derived ${expected}. ${cause}`];
}

export async function converge(
  scheme: SchemeInput,
  problem: ProblemInput,
  options: ConvergeOptions,
): Promise<ConvergenceReport> {
  const { refine = "both", from } = options;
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
  const {
    declared,
    program,
    options: settings,
    givenOn,
  } = await prepare(scheme, problem, options.set, { from, cells });
  const exact = program.problem.exact.size > 0 && !options.finer;
  if (listsKnots(program) && refine !== "time")
    throw new InputError("a list of knots cannot be refined.", "Declare the mesh as a map, or refine in time.");
  if (program.front && (!exact || refine === "time"))
    throw new InputError(
      "with a moving boundary, each grid has its own steps.",
      "Refine in space, against an exact solution.",
    );
  const ownSteps = Boolean(program.requiredStep || program.front || program.plansSteps);
  // A scheme that plans its steps is refined in time by the parameters that count them.
  const counts = program.plansSteps ? countsIn(program.step) : [];
  const values = parameterValues(program.scheme.parameters);
  if (ownSteps && ((refine === "time" && counts.length === 0) || power !== 1))
    throw new InputError(
      program.requiredStep ? "the scheme ties dt to h." : "the scheme sets its own steps.",
      "Refine both, with no power.",
    );
  const { about, createSolver } = await loadSource(sourceOf(declared), options);

  const count = exact ? levels : levels + 1;
  const coarsest = createSolver({ ...settings, cells, dt, cfl });
  const span = timeBetween(coarsest.t, until ?? coarsest.endTime);
  // Whole numbers of steps, each in the same ratio to the one before.
  const longest = dt && span > 0 && !ownSteps ? divideSpan(span, dt).dt : undefined;
  const grids = Array.from({ length: count }, (_, k) => cells?.map((each) => each * (refine === "time" ? 1 : 2 ** k)));
  // The result that a problem starts from is brought to each grid.
  const starts = [settings.given];
  for (const finer of grids.slice(1)) starts.push(refine === "time" ? settings.given : await givenOn(finer));
  // The Courant number goes as dt/h.
  const gain = { space: 2, time: 0.5, both: 2 ** (1 - power) }[refine];
  const runs = grids.map((finer, k) => {
    const step = longest && divideSpan(span, longest / (refine === "space" ? 1 : 2 ** (power * k))).dt;
    const set = Object.fromEntries(counts.map((each) => [each.name, values(each) * (refine === "space" ? 1 : 2 ** k)]));
    const solver = createSolver({
      ...settings,
      schemeParameters: { ...settings.schemeParameters, ...set },
      given: starts[k],
      cells: finer,
      dt: step,
      cfl: cfl && cfl * gain ** (gain > 1 ? k + 1 - count : k),
    });
    return {
      solver,
      cells: cellsOf(solver),
      dt: solver.dt ?? solver.courant?.step ?? null,
      ...(counts.length > 0 && { set }),
    };
  });
  // The run that is nearest to a step limit.
  const hardest = runs[refine === "time" ? 0 : count - 1];
  const grid = hardest.dt && span > 0 ? gridOf(program, [hardest.cells].flat(), hardest.dt, span) : undefined;
  const verdict = judgeAndCheck(compiledStep(program), grid);
  const warnings = withSoundScheme(program, verdict, grid);
  try {
    for (const { solver } of runs) solver.advance(until ?? solver.endTime);
  } catch (error) {
    if (!(error instanceof RunError && verdict.stability?.unstable)) throw error;
    throw error.adding(`As analyzed beforehand, ${warnings.at(-1)}`);
  }
  const measured = (norm: Norm) => {
    const errors = runs
      .slice(0, levels)
      .map(({ solver }, k) => (exact ? Math.max(...norm.errors(solver)) : norm.distance(solver, runs[k + 1].solver)));
    const orders = errors.map((error, k) => (k && error && errors[k - 1] ? Math.log2(errors[k - 1] / error) : null));
    return { norm: norm.name, errors, orders };
  };
  const inMax = measured(MAX);
  // On one grid, even a jump converges in time as a smooth solution does.
  const rough = refine !== "time" && span > 0 && inMax.orders.some((order) => order !== null && order < ROUGH);
  const set = scopedSettings({ set: settings.parameters });
  const front = rough ? await frontOf(problem, program.problem, { set, span }) : undefined;
  const { norm, errors, orders } = front?.discontinuous ? measured(MEAN) : inMax;
  const derived = expectedOrder(verdict, refine, power);
  const report: ConvergenceReport = {
    scheme: about.scheme,
    problem: about.problem,
    refine,
    against: exact ? "exact" : "finer run",
    norm,
    runs: runs.slice(0, levels).map(({ solver, ...run }, k) => ({ ...run, error: errors[k], order: orders[k] })),
    order: {
      observed: orders[levels - 1],
      expected: norm === "mean" ? Math.min(Number(derived ?? 1) || 1, 1) : derived,
    },
    ...(verdict.stability?.unstable && { unstable: true }),
    warnings,
  };
  const doubts = verdict.stability?.unstable
    ? []
    : front?.discontinuous
      ? [
          `the solution is discontinuous: ${front.cause}. So the errors are means over the domain, which fall with order 1 at a shock, and more slowly at a jump that is only carried along.`,
        ]
      : shortfall(report, largest(runs[count - 1].solver), verdict.order);
  return { ...report, warnings: [...(program.steady ? notUsed(NO_SPAN, { until }) : []), ...warnings, ...doubts] };
}

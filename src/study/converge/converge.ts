/** A refinement study: the observed order beside the derived one. */

import { judgeAndCheck } from "../../analyze/check/verdict.ts";
import { brief } from "../../analyze/figures.ts";
import { gridOf } from "../../analyze/grid.ts";
import { integralConditionWarnings } from "../../analyze/order/nonlocal.ts";
import { isQuotient } from "../../analyze/order/paths.ts";
import type { Verdict } from "../../analyze/verdict.ts";
import { listsKnots, type Program } from "../../derive/program/program.ts";
import { countsIn } from "../../derive/program/statements.ts";
import { parameterValues } from "../../model/parameters.ts";
import { InputError, RunError } from "../../numerics/errors.ts";
import type { ConvergenceReport } from "../../report/data/results/run.ts";
import type { CompileOptions } from "../compile/compile.ts";
import { withDefaults } from "../compile/compiled.ts";
import { compiledStep, loadSource, sourceOf } from "../compile/source.ts";
import { problemSettings } from "../load/posed.ts";
import { type ProblemInput, prepare, type SchemeInput } from "../load/prepare.ts";
import { NO_SPAN, notUsed } from "../options.ts";
import { withSoundScheme } from "../run/advice.ts";
import { largest, MAX, MEAN } from "../run/distance.ts";
import { steepFrontOf } from "../solve/choice/steep-front.ts";
import { type Plan, type Refinement, RefinementRuns, readPlan } from "./runs.ts";

type Refined = ConvergenceReport["refine"];

export interface ConvergeOptions extends CompileOptions, Refinement {
  /** For a problem that starts from another's result, the file of that result. */
  from?: string;
}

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
  const alone = refine === "space" ? space : time;
  if (refine !== "both") return typeof alone === "number" ? Math.min(alone, ...mixed) : alone;
  if (time === null) return null;
  return Math.min(
    typeof space === "number" ? space : Number.POSITIVE_INFINITY,
    power * (order.withGrid ?? time),
    ...mixed,
  );
}

/** Why a study may show less than the derived order. `size` is that of the solution. */
function likelyCause({ runs, refine, against }: ConvergenceReport, size: number, order: Verdict["order"]): string {
  if (runs[runs.length - 1].error < 1e-11 * size)
    return "The error is down to round-off: start coarser, or take fewer levels.";
  if (order.awayFromExtrema)
    return "The scheme has that order only away from extrema, and the error is the largest anywhere.";
  if (runs[0].dt === null || refine === "both")
    return "The grids may be too coarse to show it, or the solution too rough.";
  return against === "exact"
    ? `The error in ${refine === "space" ? "time" : "space"} may dominate: measure against the next finer run, which cancels it.`
    : `A term in both h and dt, as start values often add, may dominate: take ${refine === "time" ? "more cells" : "a shorter step"}, or refine both.`;
}

/** What a study shows that differs from the derived order. `jump` says why the solution has one, if it has. */
function doubtAbout(report: ConvergenceReport, size: number, verdict: Verdict, jump?: string): string[] {
  const { observed, expected } = report.order;
  if (verdict.stability?.unstable) return [];
  if (jump)
    return [
      `the solution is discontinuous: ${jump}. So the errors are means over the domain, which fall with order 1 at a shock, and more slowly at a jump that is only carried along.`,
    ];
  if (observed === null || typeof expected !== "number" || observed > expected - SHORTFALL) return [];
  return [
    `the observed order ${brief(observed)} is below the derived ${expected}. ${likelyCause(report, size, verdict.order)}`,
  ];
}

/** The part of a plan that the program can follow. */
function planFor(program: Program, asked: Plan): Plan {
  const { steady } = program.problem;
  if (steady && (asked.refine === "time" || asked.power !== 1))
    throw new InputError("a steady problem has no steps to refine.", "Refine in space.", [
      asked.power === 1 ? "refine" : "power",
    ]);
  const plan: Plan = steady ? { ...asked, refine: "space", dt: undefined, cfl: undefined, until: undefined } : asked;
  if (listsKnots(program) && plan.refine !== "time")
    throw new InputError("a list of knots cannot be refined.", "Declare the mesh as a map, or refine in time.");
  return plan;
}

export async function converge(
  scheme: SchemeInput,
  problem: ProblemInput,
  options: ConvergeOptions,
): Promise<ConvergenceReport> {
  const asked = readPlan(options);
  const { power, cells, until, dt, cfl } = asked;
  const prepared = await prepare(scheme, problem, options.set, { from: options.from, cells });
  const { program, options: settings } = prepared;
  const { steady } = program.problem;
  const plan = planFor(program, asked);
  const { refine } = plan;
  const values = parameterValues(program.scheme.parameters);
  const module = withDefaults(
    await loadSource(sourceOf(prepared.declared), options),
    settings,
    await prepared.starter(),
  );
  const counts = (program.plansSteps && !steady ? countsIn(program.step) : []).map((n) => [n.name, values(n)]);
  const study = RefinementRuns.of(plan, module, Object.fromEntries(counts));
  const { runs, span } = study;
  // The run that is nearest to a step limit.
  const hardest = runs[refine === "time" ? 0 : runs.length - 1];
  const grid = hardest.dt && span > 0 ? gridOf(program, [hardest.cells].flat(), hardest.dt, span) : undefined;
  const verdict = judgeAndCheck(compiledStep(program), grid);
  const onOneGrid = refine === "time" ? integralConditionWarnings(program) : [];
  const warnings = [...onOneGrid, ...withSoundScheme(program, verdict, grid)];
  try {
    study.advance();
  } catch (error) {
    if (!(error instanceof RunError && verdict.stability?.unstable)) throw error;
    throw error.adding(`As analyzed beforehand, ${warnings.at(-1)}`);
  }
  const inMax = study.report(MAX);
  // On one grid, even a jump converges in time as a smooth solution does.
  const rough = refine !== "time" && span > 0 && inMax.runs.some(({ order }) => order !== null && order < ROUGH);
  const front = rough
    ? await steepFrontOf(problem, program.problem, { set: problemSettings(settings.parameters), span })
    : undefined;
  const jump = front?.discontinuous ? front.cause : undefined;
  const measured = jump ? study.report(MEAN) : inMax;
  const derived = expectedOrder(verdict, refine, power);
  const report: ConvergenceReport = {
    ...measured,
    order: { ...measured.order, expected: jump ? Math.min(Number(derived ?? 1) || 1, 1) : derived },
    ...(verdict.stability?.unstable && { unstable: true }),
  };
  const { solver: finest } = runs[runs.length - 1];
  const doubts = doubtAbout(report, largest(finest), verdict, jump);
  const unused = steady || program.steady ? notUsed(NO_SPAN, { until, dt, cfl }) : [];
  return { ...report, warnings: [...unused, ...warnings, ...finest.doubts(), ...doubts] };
}

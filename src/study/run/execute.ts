/** Runs a compiled solver. This needs neither the declarations nor the generator, so a worker thread starts quickly. */

import { brief } from "../../analyze/figures.ts";
import { InputError, RunError } from "../../numerics/errors.ts";
import { type Solver, timeBetween } from "../../numerics/stepping/solver.ts";
import type { RunReport } from "../../report/data/results/run.ts";
import { type BackendOptions, fasterModule, moduleOf, moduleOn, REPAYS } from "../compile/backend.ts";
import { type Advice, type Compiled, type Extent, type SolverSettings, withDefaults } from "../compile/compiled.ts";
import { host } from "../host.ts";
import { NO_SPAN, notUsed } from "../options.ts";
import { type CheckpointFiles, Checkpoints } from "./checkpoint.ts";
import { largest } from "./distance.ts";
import { checkGrowth, doubtsAboutResult, doubtsAboutSteps, runawayWatch } from "./doubts.ts";
import { march } from "./march.ts";
import type { Observers, RunResult } from "./observers.ts";
import { resolutionWatch } from "./resolution.ts";
import { longestStep, type Schedule, scheduleOf, type Timing } from "./schedule.ts";
import { Tally } from "./tally.ts";
import { wiggleWarning } from "./wiggles.ts";

export interface ExecuteOptions extends Timing, Observers, BackendOptions {
  cells?: number | readonly number[];
  /** These replace some of the settings with which the solver was compiled. */
  settings?: SolverSettings;
  /** The analysis of this run. Without it, only the result is checked. */
  advise?: (extent?: Extent) => Advice | Promise<Advice>;
  /** The caller compares grids, and so needs no warning of a coarse one. */
  refining?: boolean;
  files?: CheckpointFiles;
  /** Earlier levels are recorded too, and not just the last. */
  hasSeries?: boolean;
}

/** Where a tolerance chooses the steps, the analysis takes this share of the span as its step. */
const SHORT_STEP = 1e-7;

/** As results give them: a number in one dimension, and otherwise a list. */
export const cellsOf = ({ axes }: Solver): number | number[] =>
  axes.length > 1 ? axes.map(({ cells }) => cells) : axes[0].cells;

/** Shares out the time of a run. Each `lap` adds the seconds since the last one to a phase. */
function phaseClock() {
  const seconds = { generate: 0, compile: 0, solve: 0 };
  let mark = performance.now();
  const lap = (phase: keyof typeof seconds) => {
    const now = performance.now();
    seconds[phase] += (now - mark) / 1000;
    mark = now;
  };
  return { seconds, lap };
}

/** The solver at its start, on the back end that is asked for or else the fastest, and the times that it is to reach. */
async function setUp(compiled: Compiled, options: ExecuteOptions, { lap }: ReturnType<typeof phaseClock>) {
  const { cells, dt, tol, cfl, settings } = options;
  if (dt !== undefined && !([dt].flat().length > 0 && [dt].flat().every((each) => each > 0)))
    throw new InputError("a step is not positive.", "Give positive steps, with a point for decimals.", ["dt"]);
  const module = await moduleOn(compiled, options);
  lap("compile");
  const timeless = compiled.steady && { until: undefined, at: undefined };
  const timing = compiled.plansSteps ? { ...options, dt: undefined, ...timeless } : options;
  const grid = { ...settings, cells, dt: longestStep(timing), tol, cfl };
  host.requireMemory(withDefaults(moduleOf(compiled.code), compiled.options), grid);
  const solver = withDefaults(module, compiled.options).createSolver(grid);
  const schedule = scheduleOf(solver, timing);
  lap("solve");
  const { until, step } = schedule;
  const steps = step && !solver.adaptive ? Math.abs(timeBetween(solver.t, until) / step) : undefined;
  // A checkpoint holds matrices only for the code that made them, so its choice must not depend on the cache.
  const repays = options.files ? { ...REPAYS, cached: REPAYS.cold } : REPAYS;
  const faster = options.backend === undefined && (await fasterModule(compiled, solver, steps, repays));
  lap("compile");
  return { solver: faster ? withDefaults(faster, compiled.options).createSolver(grid) : solver, schedule };
}

/** The grid and the step to analyze. */
function extentOf(solver: Solver, cells: number | number[], { step }: Schedule, span: number): Extent | undefined {
  const adaptive = Boolean(solver.adaptive);
  // A tolerance keeps the step within its limit, so what matters then is growth that no short step cures.
  const dt = solver.steady ? span : adaptive ? SHORT_STEP * span : step;
  return dt && span > 0 ? { cells: [cells].flat(), dt, span, adaptive } : undefined;
}

function* unusedOptions(compiled: Compiled, solver: Solver, options: ExecuteOptions): Generator<string> {
  const { dt, tol, cfl, until, at, trackError } = options;
  if (solver.steady) yield* notUsed(NO_SPAN, { dt, tol, cfl });
  else if (compiled.plansSteps) yield* notUsed(`${solver.about.scheme} plans its own steps`, { dt });
  if (compiled.steady) yield* notUsed(NO_SPAN, { until, at });
  if (trackError && !compiled.hasExact) yield "the problem has no `exact`, so there is no error to track.";
}

/** The figures of a report. `cells` are those that the solver started with. */
function outcomeOf(
  solver: Solver,
  tally: Tally,
  cells: RunReport["cells"],
  { list, step, until }: Schedule,
  finished: boolean,
) {
  const { about, steps, front, findings, adaptive, courant, stopped } = solver;
  const { knots, ...remeshing } = solver.remeshing ?? {};
  return {
    scheme: about.scheme,
    problem: about.problem,
    cells: knots ? solver.cells : cells,
    dt: list ? [...list] : (courant?.longest ?? step ?? null),
    steps,
    t: list && finished && stopped === undefined ? until : solver.t,
    errors: tally.errors(),
    invariants: tally.invariants(),
    ...(solver.steady && { steady: true as const }),
    ...(about.probes && { probes: solver.probes() }),
    ...(about.stop && stopped !== undefined && { stopped: { t: stopped, condition: about.stop } }),
    ...(front && { front }),
    ...(adaptive && { adaptive }),
    ...("meshes" in remeshing && { remeshing }),
    ...(courant && steps && { courant: { cfl: courant.cfl, shortest: courant.shortest, longest: courant.longest } }),
    ...(findings && { findings }),
    ...(!finished && { interrupted: true as const }),
  };
}

export async function execute(compiled: Compiled, options: ExecuteOptions): Promise<RunResult> {
  const { trackError, refining } = options;
  const clock = phaseClock();
  const { solver, schedule } = await setUp(compiled, options, clock);
  const [cells, size] = [cellsOf(solver), largest(solver)];
  const span = solver.direction * timeBetween(solver.t, schedule.until);
  const checkpoints = options.files && new Checkpoints(options.files, solver, compiled, options);
  const resumed = checkpoints?.resume();
  const probes = Boolean(solver.about.probes) && !options.tabulated && !solver.steady;
  const tally = new Tally(solver, { errors: trackError, probes }, resumed);
  clock.lap("solve");

  const advice = await options.advise?.(extentOf(solver, cells, schedule, span));
  const { diagnosis, hint, runaways = [], wiggles } = advice ?? {};
  const warnings: string[] = [];
  const warn = (warning?: string | false) => warning && warnings.push(warning) && options.onWarning?.(warning);
  [...unusedOptions(compiled, solver, options), ...schedule.warnings, ...(advice?.warnings ?? [])].forEach(warn);
  if (resumed && options.hasSeries)
    warn(`a checkpoint holds one level, so snapshots and pictures start at t = ${brief(solver.t)}.`);
  clock.lap("generate");

  // A resumed run finds the warnings so far by itself, so a checkpoint holds only those that the steps give.
  const foreseen = warnings.length;
  const findings = () => ({ ...tally.gathered, warnings: warnings.slice(foreseen) });
  resumed?.warnings.forEach(warn);
  // A tolerance shortens the steps as the solution grows, and stops the run at the pole.
  const watchRunaway = runawayWatch(solver, solver.adaptive || solver.steady ? [] : runaways, warn);
  // An unstable step fills the highest modes on any grid, and has its own warning.
  const watchResolution = refining || diagnosis ? undefined : resolutionWatch(solver, schedule.until, warn);
  const watch = (last = false) => {
    watchRunaway();
    watchResolution?.(last);
  };
  watch();
  tally.recordProbes();
  const onOutput = () => {
    tally.recordProbes(true);
    return options.onOutput?.(solver);
  };
  const leaps = (options.leaps ?? !options.onStep) && !(probes || trackError || checkpoints || runaways.length);
  const finished = await march(solver, schedule, { ...options, onOutput, leaps }, () => {
    tally.afterStep();
    watch();
    checkpoints?.keep(findings);
  }).catch((error) => {
    const cause = diagnosis ?? hint;
    throw error instanceof RunError && cause ? error.adding(cause) : error;
  });
  checkpoints?.keep(findings, finished);

  const growth = checkGrowth(solver, size, span, advice);
  // Grids that are compared would not agree on growth that comes from the scheme.
  if (!refining) [!solver.steady && growth, ...solver.doubts()].forEach(warn);
  tally.afterStep();
  watch(true);
  if (wiggles && !refining && !diagnosis) warn(wiggleWarning(solver, wiggles));
  const report = { ...outcomeOf(solver, tally, cells, schedule, finished), seconds: clock.seconds, warnings };
  [...doubtsAboutResult(solver, report), ...doubtsAboutSteps(solver, options, schedule, span)].forEach(warn);
  clock.lap("solve");
  return { ...report, ...(probes && { history: tally.history }), solver };
}

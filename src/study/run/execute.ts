/** Runs a compiled solver, with the checks that keep a wrong result from passing in silence. */

import { brief } from "../../analyze/figures.ts";
import { InputError, RunError } from "../../numerics/errors.ts";
import { type Solver, timeBetween } from "../../numerics/stepping/solver.ts";
import { type BackendOptions, fasterModule, moduleOf, moduleOn, REPAYS } from "../compile/backend.ts";
import type { Advice, Compiled, Extent } from "../compile/compiled.ts";
import { host } from "../host.ts";
import { NO_SPAN, notUsed } from "../options.ts";
import { type CheckpointFiles, Checkpoints } from "./checkpoint.ts";
import { largest } from "./distance.ts";
import { HistoryRecorder } from "./history.ts";
import type { Observers, RunResult } from "./observers.ts";
import { resolutionWatch } from "./resolution.ts";
import { runawayWatch } from "./runaway.ts";
import { longestStep, type Schedule, scheduleOf, slackOf, type Timing } from "./schedule.ts";
import { wiggleWarning } from "./wiggles.ts";

export interface ExecuteOptions extends Timing, Observers, BackendOptions {
  cells?: number | readonly number[];
  /** The analysis of this run. Without it, only the result is checked. */
  advise?: (extent?: Extent) => Advice | Promise<Advice>;
  /** The caller compares grids, and so needs no warning of a coarse one. */
  refining?: boolean;
  files?: CheckpointFiles;
  /** Earlier levels are recorded too, and not just the last. */
  hasSeries?: boolean;
}

/** Growth by this factor, in a step known to be unstable, has left no digit worth reporting. */
const BLOWN_UP = 1e8;
/** A Courant number may end this many times above the one that was asked for. */
const OUTRUN = 1.1;
const SHORT_STEP = 1e-7;
/** Milliseconds between turns of the event loop. */
const PAUSE_EVERY = 100;

/** As results give them: a number in one dimension, and otherwise a list. */
export const cellsOf = ({ axes }: Solver): number | number[] =>
  axes.length > 1 ? axes.map(({ cells }) => cells) : axes[0].cells;

/** Throws if the solution has plainly blown up, and otherwise says if it may have. `size` is what it started with. */
function checkGrowth(solver: Solver, size: number, allowed: number, diagnosis?: string): string | undefined {
  const final = largest(solver);
  if (final <= BLOWN_UP * (size || 1)) return undefined;
  const wrong = Object.values(solver.errors()).some(({ max }) => max > 0.999 * final);
  const cause =
    "Likely causes: a step that became unstable as the coefficients changed, a rough mesh, or ill-posed conditions.";
  if (diagnosis || wrong)
    throw new RunError(solver.t, `the solution has blown up to ${brief(final)}.\n${diagnosis ?? cause}`, "blow-up");
  return size && final > size * allowed
    ? `the solution has grown from ${brief(size)} to ${brief(final)}, more than the linearized equation explains. ${cause}`
    : undefined;
}

/** Takes all the steps, with output on the way. The result is false if the run was interrupted. */
async function march(solver: Solver, schedule: Schedule, options: ExecuteOptions, afterStep: () => void) {
  const { until, stops, step } = schedule;
  const { dt, onStep, onOutput, onProgress, signal } = options;
  const { t: start, direction } = solver;
  const isBefore = (a: number, b: number) => direction * (b - a) > slack;
  const list = typeof dt === "object" ? dt : undefined;
  const slack = slackOf(start, until);
  const stepped = () => {
    afterStep();
    onStep?.(solver, until);
  };
  // A steady state is found once, however many times are asked for.
  const steady = () => solver.steps > 0 && solver.t === start;
  function* steps(stop: number) {
    if (solver.stepping === "planned") {
      if (!steady() && stop !== solver.t) yield* solver.stepsTo(stop, undefined, signal ?? { aborted: false });
      return;
    }
    if (!list)
      return yield* solver.stepsTo(stop, solver.stepping === "equal" ? step : undefined, undefined, options.leaps);
    while (solver.stopped === undefined && solver.steps < list.length && (stop === until || isBefore(solver.t, stop)))
      yield solver.step(list[solver.steps]);
  }
  let shown = -1;
  const output = async () => {
    if (shown !== solver.steps) await onOutput?.(solver);
    shown = solver.steps;
  };
  let pause = performance.now() + PAUSE_EVERY;

  onStep?.(solver, until);
  // A resumed run has passed some of the stops.
  for (const stop of stops.filter((each) => each === until || !isBefore(each, start))) {
    for (const _ of signal?.aborted || solver.stopped !== undefined ? [] : steps(stop)) {
      const { progress } = solver;
      if (progress === undefined) stepped();
      if ((signal || onProgress) && performance.now() > pause) {
        onProgress?.({ t: solver.t + (progress ?? 0) * (stop - solver.t), until, steps: solver.steps });
        await host.pause();
        pause = performance.now() + PAUSE_EVERY;
      }
      if (signal?.aborted && progress === undefined) break;
    }
    const interrupted = signal?.aborted && isBefore(solver.t, until);
    await output();
    if (solver.stopped !== undefined) return true;
    if (interrupted) return false;
  }
  return true;
}

/** Runs a compiled solver. This needs neither the declarations nor the generator, so a worker thread starts quickly. */
export async function execute(compiled: Compiled, options: ExecuteOptions): Promise<RunResult> {
  let mark = performance.now();
  const lap = () => {
    const before = mark;
    mark = performance.now();
    return (mark - before) / 1000;
  };
  const { dt, trackError } = options;
  if (dt !== undefined && !([dt].flat().length > 0 && [dt].flat().every((each) => each > 0)))
    throw new InputError("a step is not positive.", "Give positive steps, with a point for decimals.", ["dt"]);
  const module = await moduleOn(compiled, options);
  const { createSolver, about } = module;
  const seconds = { generate: 0, compile: lap(), solve: 0 };
  const timeless = compiled.steady && { until: undefined, at: undefined };
  const timing = compiled.plansSteps ? { ...options, dt: undefined, ...timeless } : options;
  const grid = { cells: options.cells, dt: longestStep(timing), tol: options.tol, cfl: options.cfl };
  host.requireMemory(moduleOf(compiled.code), { ...compiled.options, ...grid });
  let solver = createSolver({ ...compiled.options, ...grid });
  const cells = cellsOf(solver);
  const schedule = scheduleOf(solver, timing);
  const { until, step } = schedule;
  seconds.solve = lap();
  const steps = step && !solver.adaptive ? Math.abs(timeBetween(solver.t, until) / step) : undefined;
  // A checkpoint holds matrices only for the code that made them, so its choice must not depend on the cache.
  const repays = options.files ? { ...REPAYS, cached: REPAYS.cold } : REPAYS;
  const faster = options.backend === undefined && (await fasterModule(compiled, solver, steps, repays));
  seconds.compile += lap();
  if (faster) solver = faster.createSolver({ ...compiled.options, ...grid });
  const [initial, size, span] = [solver.invariants(), largest(solver), solver.direction * timeBetween(solver.t, until)];
  const checkpoints = options.files && new Checkpoints(options.files, solver, compiled, options);
  const resumed = checkpoints?.resume();
  seconds.solve += lap();

  // A tolerance keeps the step within its limit, so what matters then is growth that no short step cures.
  const analyzed = solver.steady ? span : solver.adaptive ? SHORT_STEP * span : step;
  const advice = await options.advise?.(
    analyzed && span > 0
      ? { cells: [cells].flat(), dt: analyzed, span, adaptive: Boolean(solver.adaptive) }
      : undefined,
  );
  const warnings: string[] = [];
  const warn = (warning: string) => warnings.push(warning) && options.onWarning?.(warning);
  if (solver.steady) notUsed(NO_SPAN, { dt, tol: options.tol, cfl: options.cfl }).forEach(warn);
  else if (dt !== timing.dt) warn(`${about.scheme} plans its own steps, so dt is not used.`);
  if (compiled.steady) notUsed(NO_SPAN, { until: options.until, at: options.at }).forEach(warn);
  schedule.warnings.forEach(warn);
  if (trackError && !compiled.hasExact) warn("the problem has no `exact`, so there is no error to track.");
  advice?.warnings.forEach(warn);
  if (resumed && options.hasSeries)
    warn(`a checkpoint holds one level, so snapshots and pictures start at t = ${brief(solver.t)}.`);
  seconds.generate = lap();

  const worst = { ...resumed?.worst };
  Object.assign(initial, resumed?.initial);
  resumed?.warnings.forEach(warn);
  const own = warnings.length - (resumed?.warnings.length ?? 0);
  // A tolerance shortens the steps as the solution grows, and stops the run at the pole.
  const watchRunaway = runawayWatch(solver.adaptive || solver.steady ? [] : (advice?.runaways ?? []), warn);
  watchRunaway(solver);
  // An unstable step fills the highest modes on any grid, and has its own warning.
  const watchResolution = options.refining || advice?.diagnosis ? undefined : resolutionWatch(solver, until, warn);
  watchResolution?.();
  const recorder =
    about.probes && !options.tabulated && !solver.steady ? new HistoryRecorder(resumed?.probes) : undefined;
  recorder?.see(solver);
  const afterStep = () => {
    recorder?.see(solver);
    watchRunaway(solver);
    watchResolution?.();
    if (trackError)
      for (const [field, { max }] of Object.entries(solver.errors())) worst[field] = Math.max(worst[field] ?? 0, max);
    // An invariant that spans two levels has its first value now.
    if (solver.steps === 1) Object.assign(initial, { ...solver.invariants(), ...initial });
  };
  const { diagnosis, hint = diagnosis, growthRate = 0 } = advice ?? {};
  const gathered = () => ({ initial, worst, warnings: warnings.slice(own), probes: recorder?.recorded });
  const onOutput = () => {
    recorder?.see(solver, true);
    return options.onOutput?.(solver);
  };
  const leaps =
    (options.leaps ?? !options.onStep) && !(recorder || trackError || checkpoints || advice?.runaways?.length);
  const finished = await march(solver, schedule, { ...timing, onOutput, leaps }, () => {
    afterStep();
    checkpoints?.keep(gathered);
  }).catch((error) => {
    throw error instanceof RunError && hint ? error.adding(diagnosis ?? hint) : error;
  });
  checkpoints?.keep(gathered, finished);
  const growth = checkGrowth(solver, size, BLOWN_UP * Math.exp(2 * growthRate * span), diagnosis);
  // Grids that are compared would not agree on growth that comes from the scheme.
  if (growth && !options.refining && !solver.steady) warn(growth);
  if (!options.refining) solver.doubts().forEach(warn);
  const roundOff = solver.adaptive?.roundOff;
  if (roundOff)
    warn(
      `on this grid, round-off limits the accuracy of some field to about ${brief(roundOff, 1)}, whatever the tolerance.`,
    );
  afterStep();
  watchResolution?.(true);
  const wiggles = advice?.wiggles && !options.refining && !diagnosis && wiggleWarning(solver, advice.wiggles);
  if (wiggles) warn(wiggles);
  const final = solver.invariants();
  for (const name of Object.keys(final).filter((key) => !Number.isFinite(final[key] + initial[key]))) {
    warn(`the invariant ${name} is not finite. Check that its density is defined for this solution.`);
  }
  const errors = Object.entries(solver.errors()).map(([field, norms]) => [
    field,
    trackError ? { ...norms, maxOverSteps: worst[field] } : norms,
  ]);
  const probes = about.probes && solver.probes();
  for (const [name, value] of Object.entries(probes ?? {}))
    if (!Number.isFinite(value)) warn(`the probe ${name} is not finite. Check that it is defined for this solution.`);
  const { front, findings, adaptive, courant, stopped } = solver;
  const { knots, ...remeshing } = solver.remeshing ?? {};
  if (about.stop && finished && (stopped === undefined || solver.steps === 0))
    warn(
      `the condition ${about.stop} ${solver.steps ? `has not come to hold by t = ${brief(solver.t, 10)}` : "holds from the start"}.`,
    );
  if (
    solver.stopsAtRows &&
    !adaptive &&
    !courant &&
    typeof dt === "number" &&
    step &&
    !options.at &&
    solver.steps > Math.round(span / step)
  )
    warn(
      `steps end at the rows of the tables, so some are shorter than dt${options.tabulated ? "" : `, and there are ${solver.steps}`}.`,
    );
  if (courant && solver.stepping === "equal" && courant.longest > OUTRUN * courant.step) {
    const reached = brief((courant.cfl * courant.longest) / courant.step, 2);
    warn(`a multistep formula keeps its first step, and the Courant number has grown to ${reached}.`);
  }
  seconds.solve += lap();
  return {
    scheme: about.scheme,
    problem: about.problem,
    cells: knots ? solver.cells : cells,
    dt: typeof timing.dt === "object" ? [...timing.dt] : (courant?.longest ?? step ?? null),
    steps: solver.steps,
    t: typeof timing.dt === "object" && finished && stopped === undefined ? until : solver.t,
    errors: Object.fromEntries(errors),
    invariants: Object.fromEntries(
      Object.keys(final).map((name) => [name, { initial: initial[name], final: final[name] }]),
    ),
    ...(solver.steady && { steady: true }),
    ...(probes && { probes }),
    ...(about.stop && stopped !== undefined && { stopped: { t: stopped, condition: about.stop } }),
    ...(front && { front }),
    ...(adaptive && { adaptive }),
    ...("meshes" in remeshing && { remeshing }),
    ...(courant &&
      solver.steps && { courant: { cfl: courant.cfl, shortest: courant.shortest, longest: courant.longest } }),
    ...(findings && { findings }),
    ...(!finished && { interrupted: true }),
    seconds,
    warnings,
    ...(recorder && { history: recorder.history }),
    solver,
  };
}

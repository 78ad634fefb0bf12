/** Generates, compiles and runs, with a look at the scheme on the way. */
import { brief } from "../analyze/figures.ts";
import { gridOf } from "../analyze/grid.ts";
import { judge } from "../analyze/verdict.ts";
import { itemsOf, type Numeric, numberOf, type Setting } from "../model/settings.ts";
import { InputError, RunError, within } from "../numerics/errors.ts";
import { divideSpan, type Solver } from "../numerics/solver.ts";
import type { RunReport } from "../report/results.ts";
import { type CompileOptions, loadSource, sourceOf } from "./compile.ts";
import { type ProblemInput, prepare, type SchemeInput } from "./prepare.ts";

export interface RunOptions extends CompileOptions {
  /** The number of intervals: one for every axis, or one for each. A list of knots implies it. */
  cells?: Setting;
  /** The longest step, or a list of uneven steps. Left out where the scheme finds its own. */
  dt?: Setting;
  /** The end of the problem's span by default; for a list of steps, their sum. */
  until?: Numeric;
  /** Also finds the largest error over all the steps. */
  trackError?: boolean;
  /** Hears each warning as it arises, most of them before the first step. */
  onWarning?: (warning: string) => void;
}

export interface RunResult extends RunReport {
  /** At the final time. */
  solver: Solver;
}

/** Growth by this factor, in a step known to be unstable, has left no digit worth reporting. */
const BLOWN_UP = 1e8;

export const optionalNumber = (key: string, given?: Setting): number | undefined =>
  given === undefined ? undefined : within([key], () => numberOf(given));

export const readCells = (given?: Setting): number[] | undefined =>
  given === undefined ? undefined : within(["cells"], () => itemsOf(given).map(numberOf));

/** As results give them: a number in one dimension, and otherwise a list. */
export const cellsOf = ({ axes }: Solver): number | number[] =>
  axes.length > 1 ? axes.map(({ cells }) => cells) : axes[0].cells;

const largest = (solver: Solver) =>
  Math.max(...solver.about.fields.flatMap((field) => solver.range(field).map(Math.abs)));

/** Throws if the solution has plainly blown up, and otherwise says if it may have. `size` is what it started with. */
function checkGrowth(solver: Solver, size: number, allowed: number, diagnosis?: string): string | undefined {
  const final = largest(solver);
  if (final <= BLOWN_UP * (size || 1)) return undefined;
  const wrong = Object.values(solver.errors()).some(({ max }) => max > 0.999 * final);
  const cause =
    "Likely causes: a step that became unstable as the coefficients changed, a rough mesh, or ill-posed conditions.";
  if (diagnosis || wrong)
    throw new RunError(solver.t, `the solution has blown up to ${brief(final)}.\n${diagnosis ?? cause}`);
  return size && final > size * allowed
    ? `the solution has grown from ${brief(size)} to ${brief(final)}, more than the linearized equation explains. ${cause}`
    : undefined;
}

function readSteps(given?: Setting): { dt?: number; list?: number[] } {
  if (given === undefined) return {};
  const steps = within(["dt"], () => itemsOf(given).map(numberOf));
  const isList = typeof given === "object" || steps.length > 1 || String(given).includes("[");
  if (steps.length === 0 || steps.some((step) => step <= 0))
    throw new InputError("a step is not positive.", "Give positive steps, with a point for decimals.", ["dt"]);
  return { dt: steps.reduce((a, b) => Math.max(a, b)), list: isList ? steps : undefined };
}

/** The end of the run and the step that reaches it. */
function planSteps(solver: Solver, { dt, list }: ReturnType<typeof readSteps>, given?: number) {
  const reach = list?.reduce((a, b) => a + b, solver.t);
  const until = given ?? reach ?? solver.endTime;
  if (reach !== undefined && Math.abs(reach - until) > 1e-12 * Math.max(Math.abs(until), until - solver.t)) {
    throw new InputError(`the steps end at t = ${reach}, not at ${until}.`, "Change the list, or leave `until` out.", [
      "dt",
    ]);
  }
  return { until, step: dt === undefined || list || until <= solver.t ? dt : divideSpan(until - solver.t, dt).dt };
}

export async function run(scheme: SchemeInput, problem: ProblemInput, options: RunOptions): Promise<RunResult> {
  let mark = performance.now();
  const lap = () => {
    const before = mark;
    mark = performance.now();
    return (mark - before) / 1000;
  };
  const { dt, list } = readSteps(options.dt);
  const prepared = await prepare(scheme, problem, options.set);
  const source = sourceOf(prepared.declared);
  const seconds = { generate: lap(), compile: 0, solve: 0 };
  const { createSolver, about } = await loadSource(source);
  seconds.compile = lap();
  const solver = createSolver({ ...prepared.options, cells: readCells(options.cells), dt });
  const cells = cellsOf(solver);
  const { until, step } = planSteps(solver, { dt: solver.dt, list }, optionalNumber("until", options.until));
  const [initial, size, span] = [solver.invariants(), largest(solver), until - solver.t];
  seconds.solve = lap();

  const verdict = judge(
    prepared.system,
    step && span > 0 ? gridOf(prepared.system, [cells].flat(), step, span) : undefined,
  );
  const warnings: string[] = [];
  const warn = (warning: string) => warnings.push(warning) && options.onWarning?.(warning);
  if (dt && step && step !== solver.dt && !prepared.system.requiredStep)
    warn(`dt = ${brief(dt, 8)} does not divide the time span, so it is shortened to ${brief(step, 8)}.`);
  if (options.trackError && !prepared.system.problem.exact.size)
    warn("the problem has no `exact`, so there is no error to track.");
  verdict.warnings.forEach(warn);
  seconds.generate += lap();

  const worst = new Map<string, number>();
  const track = () => {
    for (const [field, { max }] of Object.entries(solver.errors()))
      worst.set(field, Math.max(worst.get(field) ?? 0, max));
  };
  const afterStep = () => {
    if (options.trackError) track();
    // An invariant that spans two levels has its first value now.
    if (solver.steps === 1) Object.assign(initial, { ...solver.invariants(), ...initial });
  };
  const diagnosis = verdict.stability?.unstable && `As analyzed beforehand, ${verdict.warnings.at(-1)}`;
  try {
    for (const each of list ?? []) solver.step(each) && afterStep();
    if (!list) solver.advance(until, afterStep);
  } catch (error) {
    throw error instanceof RunError && diagnosis ? new RunError(error.t, `${error.reason}\n${diagnosis}`) : error;
  }
  const growth = checkGrowth(
    solver,
    size,
    BLOWN_UP * Math.exp(2 * (verdict.stability?.growthRate ?? 0) * span),
    diagnosis,
  );
  if (growth) warn(growth);
  afterStep();
  const final = solver.invariants();
  for (const name of Object.keys(final).filter((key) => !Number.isFinite(final[key] + initial[key]))) {
    warn(`the invariant ${name} is not finite. Check that its density is defined for this solution.`);
  }
  const errors = Object.entries(solver.errors()).map(([field, norms]) => [
    field,
    options.trackError ? { ...norms, maxOverSteps: worst.get(field) } : norms,
  ]);
  seconds.solve += lap();
  return {
    scheme: about.scheme,
    problem: about.problem,
    cells,
    dt: list ?? step ?? null,
    steps: solver.steps,
    t: list ? until : solver.t,
    errors: Object.fromEntries(errors),
    invariants: Object.fromEntries(
      Object.keys(final).map((name) => [name, { initial: initial[name], final: final[name] }]),
    ),
    ...(solver.front && { front: solver.front }),
    seconds,
    warnings,
    solver,
  };
}

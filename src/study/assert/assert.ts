/** Assertions on a generated module, for any test runner. Each measures runs, and a failure shows them as a table. */
import { brief } from "../../analyze/figures.ts";
import { InputError, RunError } from "../../numerics/errors.ts";
import type { SolverNames, SolverOptions } from "../../numerics/module/setup.ts";
import type { Solver } from "../../numerics/stepping/solver.ts";
import type { ConvergenceReport } from "../../report/data/results/run.ts";
import { spread } from "../../report/data/snapshots/frames.ts";
import { type Blocks, indented, NUMBERS, table, text } from "../../report/document/blocks.ts";
import { convergenceBlocks } from "../../report/document/run.ts";
import { textOf } from "../../report/print/text.ts";
import { suggest } from "../../symbolic/spelling.ts";
import type { SolverModule } from "../compile/compiled.ts";
import { converge, type ModuleConvergeOptions, moduleIn } from "../converge/module.ts";
import { largest } from "../run/distance.ts";

export interface OrderOptions<Names extends SolverNames = SolverNames> extends ModuleConvergeOptions<Names> {
  /** How far the order of the last two runs may be from the one asserted, on either side; 0.2 by default. */
  within?: number;
}

export interface StabilityOptions<Names extends SolverNames = SolverNames> extends Omit<SolverOptions<Names>, "tol"> {
  until?: number;
  /** The factor by which a disturbance may grow between any two times; 20 by default. */
  growth?: number;
}

export interface ConservationOptions<Names extends SolverNames = SolverNames> extends SolverOptions<Names> {
  until?: number;
  /** The change that is allowed, as a share of the first value; 1e-11 by default. */
  relative?: number;
  /** A change that is allowed whatever the first value, which may be 0. */
  absolute?: number;
}

/** The rows of a table of steps. */
const ROWS = 8;
/** A disturbance is this share of the solution: far above round-off, and small enough to be linear. */
const NOISE = 1e-7;
/** A disturbance that has decayed to this share of itself may be mostly round-off, from which no growth is counted. */
const FADED = 1e-4;
/** The steps within which a multistep formula has started. */
const STARTUP_STEPS = 6;
/** A run is ended once its growth is this many times what is allowed. */
const FAR_BEYOND = 1e4;

/** Test runners know an assertion by this name. */
class AssertionError extends Error {
  override readonly name = "AssertionError";
}

const failure = (claim: string, ...evidence: Blocks[]) => new AssertionError(`${claim}\n\n${textOf(evidence)}`);

const tooShort = () => new InputError("the run has too few steps.", "Give a later time, or a shorter step.", ["until"]);

function requireBounds(bounds: Record<string, unknown>): void {
  for (const [key, value] of Object.entries(bounds))
    if (!(typeof value === "number" && value >= 0))
      throw new InputError(`${value} is no bound.`, "Give a number that is not negative.", [key]);
}

/** Resolves to the study. */
export async function assertOrder<Names extends SolverNames>(
  module: SolverModule<Names>,
  order: number,
  options: OrderOptions<NoInfer<Names>>,
): Promise<ConvergenceReport> {
  const { within = 0.2, ...study } = options ?? {};
  requireBounds({ order, within });
  const report = await converge(module, study);
  const { observed } = report.order;
  if (observed !== null && Math.abs(observed - order) <= within) return report;
  const claim = `The order is ${observed?.toFixed(2) ?? "unknown"}, and not within ${within} of ${order}.`;
  throw failure(claim, convergenceBlocks({ ...report, order: { observed, expected: order } }));
}

/** The numbers of one level, of which the last is the one that is bounded. */
type Level = readonly [step: number, t: number, ...measures: number[]];

/** Measures each level of a run, and fails if the last measure passes its bound, or if the run itself fails. */
function assertBounded(
  levels: Iterable<Level>,
  bound: () => number,
  head: readonly string[],
  claim: (worst: Level) => string,
): void {
  const last = (level: Level) => level[level.length - 1];
  let [kept, stride, worst, stopped]: [Level[], number, Level?, string?] = [[], 1];
  let latest: Level | undefined;
  try {
    for (latest of levels) {
      if (!worst || (!Number.isNaN(last(worst)) && !(last(latest) <= last(worst)))) worst = latest;
      if (latest[0] % stride === 0) kept.push(latest);
      // A long run keeps a bounded number of evenly spaced levels.
      if (kept.length > 16 * ROWS) [kept, stride] = [kept.filter(([step]) => step % (2 * stride) === 0), 2 * stride];
    }
  } catch (error) {
    if (!(error instanceof RunError && worst)) throw error;
    stopped = `The run failed: ${error.message}`;
  }
  if (!worst || !latest || (!stopped && latest === kept[0])) throw tooShort();
  const exceeded = !(last(worst) <= bound());
  if (!exceeded && !stopped) return;
  const shown = new Set([...spread(kept.length, ROWS).map((k) => kept[k]), worst, latest]);
  const rows = [...shown]
    .sort(([a], [b]) => a - b)
    .map(([step, t, ...measures]) => [
      String(step),
      brief(t, 6),
      ...measures.map((value, k) => value.toExponential(k === 0 && head.length === 2 ? 12 : 3)),
    ]);
  const steps = indented(table(["step", "t", ...head], rows, NUMBERS));
  throw exceeded ? failure(claim(worst), steps, text(stopped)) : failure(String(stopped), steps);
}

const nameOf = ({ about }: Solver) => `${about.scheme} on ${about.problem}`;

/** The root mean square of the gap between two solutions on one grid. */
function gap(solver: Solver, other: Solver): number {
  let [sum, count] = [0, 0];
  for (const name of solver.components) {
    const others = other.own(name).values;
    for (const [i, value] of solver.own(name).values.entries()) sum += (value - others[i]) ** 2;
    count += others.length;
  }
  return Math.sqrt(sum / count);
}

/** Round-off alone would show an instability only after many steps, so a copy of the run starts with noise in every mode. */
export function assertStable<Names extends SolverNames>(
  module: SolverModule<Names>,
  options: StabilityOptions<NoInfer<Names>>,
): void {
  const { until, growth = 20, ...settings } = (options ?? {}) as StabilityOptions;
  requireBounds({ growth });
  const [solver, disturbed] = [0, 1].map(() => moduleIn(module).createSolver(settings));
  if (solver.stepping === "front" || solver.stepping === "planned")
    throw new InputError(
      `${solver.about.scheme} finds its own steps, so two runs differ.`,
      "Assert its order instead.",
    );
  const [steps, disturbedSteps] = [solver.stepsTo(until), disturbed.stepsTo(until)];

  function* levels(): Generator<Level> {
    yield [0, solver.t, largest(solver), 0, 1];
    // The start values of a multistep formula may come from the data, and would then ignore the noise.
    while (solver.stepping !== "free" && solver.steps < STARTUP_STEPS && !steps.next().done) disturbedSteps.next();
    disturbed.perturb(NOISE * (largest(solver) || 1));
    const first = gap(solver, disturbed);
    // The next step also makes the noise meet the conditions at the sides, which is no growth of the scheme's.
    let [least, t, counted] = [Infinity, solver.t, 0];
    for (const _ of steps) {
      // Where a Courant number sets the steps, the disturbed run takes the same ones.
      if (solver.courant && solver.stepping === "free") disturbed.step(Math.abs(solver.t - t));
      else disturbedSteps.next();
      const size = gap(solver, disturbed);
      [least, t, counted] = [Math.min(least, size), solver.t, counted + 1];
      // The round-off of a solution that has grown is no disturbance.
      const factor = size / Math.max(least, FADED * first, FADED * NOISE * largest(solver));
      yield [solver.steps, t, largest(solver), size, factor];
      if (factor > FAR_BEYOND * growth) return;
    }
    if (counted < 2) throw tooShort();
  }
  assertBounded(
    levels(),
    () => growth,
    ["solution", "disturbance", "growth"],
    ([, t, , , factor]) =>
      `${nameOf(solver)} is unstable: by t = ${brief(t, 6)} a disturbance has grown by a factor of ${brief(factor)}, where ${growth} is allowed. If the equation itself amplifies it so much, raise \`growth\`.`,
  );
}

export function assertConserved<Names extends SolverNames>(
  module: SolverModule<Names>,
  invariant: string,
  options: ConservationOptions<NoInfer<Names>>,
): void {
  const { until, relative = 1e-11, absolute = 0, ...settings } = (options ?? {}) as ConservationOptions;
  requireBounds({ relative, absolute });
  const solver = moduleIn(module).createSolver(settings);
  let first: number | undefined;

  function* levels(): Generator<Level> {
    const steps = solver.stepsTo(until);
    do {
      const known = solver.invariants();
      // An invariant that spans two levels has its first value after a step.
      if (Object.hasOwn(known, invariant)) {
        first ??= known[invariant];
        yield [solver.steps, solver.t, known[invariant], Math.abs(known[invariant] - first)];
      } else if (solver.steps) {
        const names = Object.keys(known);
        const remedy = names.length ? suggest(invariant, names) : "Declare it under the problem's `invariants`.";
        throw new InputError(`${nameOf(solver)} has no invariant "${invariant}".`, remedy);
      }
    } while (!steps.next().done);
  }
  const bound = () => Math.max(relative * Math.abs(first ?? 0), absolute);
  assertBounded(levels(), bound, [invariant, "change"], ([, t, , change]) => {
    const hint = !absolute && change > Math.abs(first ?? 0) / 100 && change < 1e-10;
    return `${nameOf(solver)} does not conserve ${invariant}: by t = ${brief(t, 6)} it has changed by ${brief(change)}, where ${brief(bound())} is allowed.${hint ? " If it should be 0, give `absolute`." : ""}`;
  });
}

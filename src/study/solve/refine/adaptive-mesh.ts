/**
 * Seeks the solution on an adaptive mesh. A run controls only the errors that it makes as it goes, and the equation may
 * add those up or amplify them. So runs with ever tighter tolerances are compared, until their gap is small enough.
 */

import { RunError } from "../../../numerics/errors.ts";
import { FEWEST_ADAPTED } from "../../../numerics/module/setup.ts";
import { timeBetween } from "../../../numerics/stepping/solver.ts";
import { caught } from "../../attempt.ts";
import { detailFor } from "../../compile/answers.ts";
import type { Answer, Search } from "../answer.ts";
import type { AdaptiveScheme } from "../choice/adaptive-scheme.ts";
import { errorOfAdapted, LOOSER, longestChosen } from "./estimate.ts";
import { follow } from "./rounds.ts";
import { type Round, Runner, type RunnerOptions, Shortfall, type Steps } from "./runner.ts";

/** The first run has this many times the tolerance that is asked for, within these bounds. */
const [FIRST, LOOSEST, TIGHTEST] = [25, 1e-2, 1e-12];
/** Each run has this many times the fewest cells of the one before, so that the two differ wherever that limit holds. */
const FINER = 1.5;
const MAX_FAILURES = 2;
/** An estimate below this that no longer falls has met round-off, or something else that no tolerance mends. */
const SMALL = 1e-3;

async function* tighterRounds(
  { degree, order, growthRate, tol, span }: AdaptiveScheme,
  runner: Runner,
): AsyncGenerator<Round> {
  const longest = longestChosen(growthRate, Math.abs(timeBetween(...span)));
  const first = Math.max(Math.min(FIRST * tol, LOOSEST), LOOSER * TIGHTEST);
  // The mesh follows the order of approximation of the pieces, which collocation may not reach.
  const power = Math.min(Number(order.space ?? 2) / (degree + 1), 1);
  const gaps: number[] = [];
  let [previous, beforeThat]: (Round | undefined)[] = [];
  for (let k = 0, failures = 0; first / LOOSER ** k > TIGHTEST / 2; k++) {
    const runTol = Number((first / LOOSER ** k).toPrecision(2));
    const steps = { cells: Math.round(FEWEST_ADAPTED * FINER ** k), dt: longest * 2 ** (1 - k), tol: runTol };
    const run = await runner.sampled(steps.cells, steps).catch(caught(RunError));
    if (run instanceof RunError) {
      if (++failures === MAX_FAILURES) throw run;
      continue;
    }
    const { result, samples, seconds } = run;
    if (previous) gaps.push(samples.gapFrom(previous.samples, false));
    const hidden = { error: samples.unresolved, cause: "the solution has a jump or a layer that no cell resolves" };
    const space = Math.max(previous ? errorOfAdapted(gaps, runTol, power) : 1, hidden.error);
    const row = { cells: result.remeshing?.most ?? 0, steps: result.steps, order: null, space, time: 0, tol: runTol };
    const round = { ...run, row, steps, hidden, met: space <= tol };
    yield round;
    if (space < SMALL && [previous, beforeThat].every((earlier) => earlier && space > earlier.row.space / 2))
      throw new Shortfall(space === hidden.error ? hidden.cause : "tighter tolerances do not lessen the error");
    runner.requireTime(2 * seconds);
    [previous, beforeThat] = [round, previous];
  }
  throw new Shortfall("round-off allows no tighter tolerance");
}

export async function onAdaptiveMesh(
  scheme: AdaptiveScheme,
  { problem, options }: Search,
  limits: RunnerOptions,
): Promise<Answer> {
  const { name, input, description, order, among, compiled, degree, growthRate, span, tol, doubts, steep } = scheme;
  const settingsFor = async (_: number, steps: Steps) => ({
    detail: await detailFor(problem, compiled.options.parameters, steps.tol ?? tol, span[1]),
  });
  const runner = new Runner(
    { compiled: async () => compiled, settingsFor, span, growthRate, measure: { degree } },
    limits,
  );
  const refined = await follow<never>(
    tighterRounds(scheme, runner),
    SMALL,
    async (rows) => void options.onRefinement?.(name, rows[rows.length - 1]),
  ).catch((error) => {
    throw error instanceof Shortfall ? error.before("the first run ended") : error;
  });
  return { ...refined, runner, input, tol, steep, doubts, choice: { description, order, pacing: "tolerance", among } };
}

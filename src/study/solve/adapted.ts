/**
 * Seeks the solution on an adaptive mesh. A run controls only the errors that it makes as it goes, and the equation may
 * add those up or amplify them. So runs with ever tighter tolerances are compared, until their gap is small enough.
 */

import { brief } from "../../analyze/figures.ts";
import { RunError } from "../../numerics/errors.ts";
import { type Detail, FEWEST_ADAPTED } from "../../numerics/module/setup.ts";
import { timeBetween } from "../../numerics/stepping/solver.ts";
import type { Refinement } from "../../report/data/results/solution.ts";
import { execute } from "../run/execute.ts";
import type { Observers } from "../run/observers.ts";
import { stopsOf } from "../run/schedule.ts";
import type { Adaptation } from "./adaptation.ts";
import { type Answer, type RunnerOptions, repeated, Stopped, sampled } from "./answer.ts";
import { errorOfAdapted, LOOSER, longestChosen } from "./estimate.ts";
import type { Round } from "./refine.ts";
import { Samples } from "./samples.ts";

/** The first run has this many times the tolerance that is asked for, within these bounds. */
const [FIRST, LOOSEST, TIGHTEST] = [25, 1e-2, 1e-12];
/** Each run has this many times the fewest cells of the one before, so that the two differ wherever that limit holds. */
const FINER = 1.5;
const MAX_FAILURES = 2;

export async function adapted(
  plan: Adaptation,
  detailFor: (tol: number) => Promise<Detail>,
  options: RunnerOptions,
  onRefinement?: (scheme: string, refinement: Refinement) => void,
): Promise<Answer> {
  const { name, compiled, degree, order, growthRate, tol, span } = plan;
  const { backend, threads, at, budget, watch } = options;
  const stops = stopsOf(...span, at ?? []);
  const runOf = (settings: Round["steps"]) => async (observers: Observers) =>
    execute(
      { ...compiled, options: { ...compiled.options, detail: await detailFor(settings.tol ?? tol) } },
      {
        ...{ backend, threads, at, until: options.until === undefined ? undefined : span[1] },
        ...{ advise: () => ({ warnings: [], growthRate }), refining: true, ...settings, set: undefined, ...observers },
      },
    );
  const rounds: Round[] = [];
  const gaps: number[] = [];
  const longest = longestChosen(growthRate, Math.abs(timeBetween(...span)));
  const first = Math.max(Math.min(FIRST * tol, LOOSEST), LOOSER * TIGHTEST);

  /** Why the tolerance is not met, if it is not. */
  async function tighten(): Promise<string | undefined> {
    for (let k = 0, failures = 0; first / LOOSER ** k > TIGHTEST / 2; k++) {
      const own = Number((first / LOOSER ** k).toPrecision(2));
      const steps = { cells: Math.round(FEWEST_ADAPTED * FINER ** k), dt: longest * 2 ** (1 - k), tol: own };
      const run = await sampled(runOf(steps), new Samples(stops.length, { degree }), options).catch((error) => {
        if (!(error instanceof RunError && ++failures < MAX_FAILURES)) throw error;
      });
      if (!run) continue;
      const { result, samples, seconds } = run;
      const [rough, rougher] = rounds.toReversed();
      // The pieces are held to their order of approximation, which collocation may not reach.
      const share = Math.min(Number(order.space ?? 2) / (degree + 1), 1);
      if (rough) gaps.push(samples.gapFrom(rough.samples, false));
      const shown = rough ? errorOfAdapted(gaps, own, share) : 1;
      const hidden = { error: samples.unresolved, cause: "the solution has a jump or a layer that no cell resolves" };
      const space = Math.max(shown, hidden.error);
      const row = { cells: result.remeshing?.most ?? 0, steps: result.steps, order: null, space, time: 0, tol: own };
      rounds.push({ ...run, row, steps, hidden, met: space <= tol });
      onRefinement?.(name, row);
      if (space <= tol) return undefined;
      if (rougher && space < 1e-3 && space > rougher.row.space / 2 && space > rough.row.space / 2)
        return space === hidden.error ? hidden.cause : "tighter tolerances do not lessen the error";
      if (2 * seconds > budget - watch.seconds())
        return `the next run would take ${brief(2 * seconds, 2)} s or more, which is over the budget`;
    }
    return "round-off allows no tighter tolerance";
  }

  const shortfall = await tighten().catch((error) => {
    if (!(error instanceof Stopped)) throw error;
    if (rounds.length) return error.message;
    throw new RunError(
      error.t,
      `${error.message}, before the first run ended. Give a larger budget or an earlier end.`,
    );
  });
  const best = rounds.reduce((a, b) => (b.row.space <= a.row.space || b.row.space > 1e-3 ? b : a));
  const { input, description, among, doubts, steep } = plan;
  return {
    ...{ input, tol, steep, best, doubts, shortfall, mean: false },
    rows: rounds.map(({ row }) => row),
    choice: { description, order, pacing: "tolerance", among, dropped: [] },
    repeat: (observers) => repeated(runOf(best.steps), observers, options),
  };
}

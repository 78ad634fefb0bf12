/** Solves a problem to a tolerance: it picks the scheme, the grid and the steps, and says what it picked. */

import { brief } from "../../analyze/figures.ts";
import type { Numeric, Setting } from "../../model/settings.ts";
import { InputError, RunError } from "../../numerics/errors.ts";
import type { Refinement, SolutionReport } from "../../report/data/solution.ts";
import type { BackendOptions } from "../compile/backend.ts";
import { host } from "../host.ts";
import { optionalNumber, optionalNumbers } from "../load/numbers.ts";
import { capturingSchemes } from "../load/outline.ts";
import type { ProblemInput } from "../load/prepare.ts";
import { MAX, MEAN, type Norm } from "../run/distance.ts";
import type { Observers, OutputOptions, RunResult } from "../run/observers.ts";
import { type Stopwatch, stopwatch } from "../run/stopwatch.ts";
import type { Appraisal } from "./appraisal.ts";
import type { CandidateOptions } from "./options.ts";
import type { Round } from "./refine.ts";
import { Runner } from "./runner.ts";
import { search } from "./search.ts";
import { type Choice, Shortlist } from "./shortlist.ts";

export interface SolveOptions
  extends CandidateOptions,
    BackendOptions,
    OutputOptions,
    Pick<Observers, "onWarning" | "onProgress" | "signal"> {
  /** Times for output. The estimate covers them too. */
  at?: Setting;
  /** The seconds of computing after which it gives up refining; 120 by default. */
  budget?: Numeric;
  /** Hears of each grid as it is done. */
  onRefinement?: (scheme: string, refinement: Refinement) => void;
}

export interface SolveResult extends RunResult, SolutionReport {
  /** `search` is all that came before the run that is reported. */
  seconds: RunResult["seconds"] & { search: number };
}

const DEFAULT_BUDGET = 120;

/** Errors that grow this many times over a run show that the solution is sensitive to them. */
const SENSITIVE = 1e3;

/** The way out, where a scheme that does not capture a jump has met one. */
function captureHint({ sight: { front }, problem }: Shortlist, choice?: Appraisal): string | undefined {
  if (!(front?.discontinuous && front.capturable) || choice?.program.scheme.space.volumes) return undefined;
  const [name] = capturingSchemes(problem);
  return name
    ? `Here ${front.cause}, so use a scheme that captures shocks, such as ${name}.`
    : "To capture its shocks, write each equation in conservative form, as q_t + diff(flux, x) = source.";
}

const AT_A_JUMP =
  "The equation does not smooth the jump, and the mean error falls no faster than the cells shrink. Allow a larger tolerance or budget.";

/** `way` is the way out, where the cause is known. */
function unmet(
  { row: { space, time }, steps, hidden, samples }: Round,
  tol: number,
  why: string,
  way?: string,
): string {
  const error =
    space + time < 1
      ? `The error is estimated at ${brief(space + time, 2)} of ${samples.slowest ? `the size of the probe ${samples.slowest}` : "a field's size"}.`
      : "No digit of the result can be trusted.";
  const growth = steps.tol ? time / steps.tol : 0;
  const hint =
    growth > SENSITIVE
      ? `Small errors grow ${brief(growth, 1)} times over this span, as in chaos, so try an earlier end.`
      : "Allow a larger tolerance or budget, or check that the solution has no jump or singularity.";
  const also = hidden.error > tol && hidden.cause !== why ? `, and ${hidden.cause}` : "";
  return `the tolerance of ${brief(tol)} is not met: ${why}${also}. ${error} ${way || hint}`;
}

function uncheckedStart({ program: { problem } }: Appraisal, { from }: SolveOptions): string[] {
  if (!problem.source || from !== undefined) return [];
  return [
    `the estimate leaves out the error of the start. To control that too, solve ${problem.source.name} with --out, and give that JSON file with --from.`,
  ];
}

/** The exact solution plays no part in the estimate, so it is a check on it. */
function missedExact({ result: { errors, solver }, samples }: Round, tol: number, norm: Norm): string[] {
  const all = norm.errors(solver);
  return Object.keys(errors).flatMap((field, k) => {
    const size = samples.sizes[solver.components.findIndex((name) => name === field || name === `re(${field})`)];
    return all[k] > tol * size
      ? `the grids agree, but ${field} differs from \`exact\` by ${brief(all[k] / size)} of its size. Check that \`exact\` solves the problem with these conditions.`
      : [];
  });
}

export async function solve(problem: ProblemInput, options: SolveOptions = {}): Promise<SolveResult> {
  const started = performance.now();
  const at = optionalNumbers("at", options.at);
  const budget = optionalNumber("budget", options.budget) ?? DEFAULT_BUDGET;
  if (!(budget > 0)) throw new InputError(`${budget} seconds will not do.`, "Give a positive number.", ["budget"]);
  const told = new Set<string>();
  const tell = (warning: string) => told.has(warning) || (told.add(warning) && options.onWarning?.(warning));

  const { checkRecording, recorded } = await host.recorder();
  await checkRecording({ ...options, at, inputs: [{}, problem, options.from] });
  const shortlist = await Shortlist.of(problem, options);
  if (options.history !== undefined && shortlist.problem.probes.size === 0)
    throw new InputError("the problem has no `probes`.", "Add some, or leave this out.", ["history"]);
  const { tol } = shortlist.demand;
  let watch: Stopwatch | undefined;
  let first: Choice | undefined;
  const runnerOf = (choice: Choice) => {
    first ??= choice;
    // The budget is for solving, so it starts once a scheme has been chosen.
    watch ??= stopwatch();
    choice.doubts.forEach(tell);
    return new Runner(choice, problem, shortlist, { ...options, at, budget, watch });
  };
  const { runner, best, rows, shortfall, dropped } = await search(shortlist, runnerOf, options.onRefinement).catch(
    (error) => {
      const hint = error instanceof RunError && captureHint(shortlist, first);
      throw hint ? error.adding(hint) : error;
    },
  );
  const searched = (performance.now() - started) / 1000;

  return recorded({ ...options, at, inputs: [runner.choice.input, problem, options.from] }, async (hooks) => {
    // Which run is the last is known only afterwards, so for files that show its course it is repeated.
    const course = options.plot?.length || options.snapshots !== undefined || (at && options.out?.length);
    const result = course ? await runner.repeat(best, hooks) : best.result;
    const { row, samples } = best;
    const estimate = { total: row.space + row.time, space: row.space, time: row.time };
    const interrupted = result.interrupted || (shortfall && options.signal?.aborted);
    const norm = runner.mean ? MEAN : MAX;
    const way = [runner.mean && AT_A_JUMP, captureHint(shortlist, runner.choice)].filter(Boolean).join(" ");
    const warnings = [
      ...runner.choice.doubts,
      ...runner.doubts(best),
      ...result.warnings,
      ...uncheckedStart(runner.choice, options),
      ...samples.faint.map(
        (name) =>
          `the probe ${name} cannot be told from 0, so it is held only to about ${brief(tol * samples.probeSizes[name], 2)}.`,
      ),
      ...(shortfall ? [unmet(best, tol, shortfall, way)] : missedExact(best, tol, norm)),
    ];
    warnings.forEach(tell);
    const { order, pacing, description } = runner.choice;
    return {
      ...result,
      ...(interrupted && { interrupted: true as const }),
      seconds: { ...result.seconds, search: searched - (course ? 0 : result.seconds.solve) },
      warnings: [...new Set(warnings)],
      tol,
      met: !shortfall,
      norm: norm.name,
      ...(shortlist.sight.front && { steep: shortlist.sight.front.cause }),
      estimate,
      sizes: {
        ...Object.fromEntries(result.solver.components.map((name, k) => [name, samples.sizes[k]])),
        ...samples.probeSizes,
      },
      choice: {
        description,
        order,
        pacing,
        among: shortlist.size,
        dropped,
        options: { cells: row.cells, ...best.steps },
      },
      refinements: rows,
    };
  });
}

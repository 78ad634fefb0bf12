/** Solves a problem to a tolerance: it picks the scheme, the grid and the steps, and says what it picked. */

import { brief } from "../../analyze/figures.ts";
import { InputError, RunError } from "../../numerics/errors.ts";
import type { SolutionReport } from "../../report/data/results/solution.ts";
import { caught } from "../attempt.ts";
import { answersAbout } from "../compile/answers.ts";
import { host } from "../host.ts";
import type { ProblemInput } from "../load/prepare.ts";
import { quickNumber, quickNumbers } from "../load/quick-numbers.ts";
import { MAX, MEAN, type Norm } from "../run/distance.ts";
import type { RunResult } from "../run/observers.ts";
import { type Stopwatch, stopwatch } from "../run/stopwatch.ts";
import type { Answer, Search } from "./answer.ts";
import type { SolveOptions } from "./options.ts";
import { onAdaptiveMesh } from "./refine/adaptive-mesh.ts";
import type { Round } from "./refine/runner.ts";

export interface SolveResult extends RunResult, SolutionReport {
  /** `search` is all that came before the run that is reported. */
  seconds: RunResult["seconds"] & { search: number };
}

const DEFAULT_BUDGET = 120;

/** Errors that grow this many times over a run show that the solution is sensitive to them. */
const SENSITIVE = 1e3;

/** The warning that the tolerance is not met. */
function unmet({ best, tol, shortfall, remedy }: Answer): string {
  const { steps, hidden, samples } = best;
  const { space, time } = best.row;
  const error =
    space + time < 1
      ? `The error is estimated at ${brief(space + time, 2)} of ${samples.worstProbe ? `the size of the probe ${samples.worstProbe}` : "a field's size"}.`
      : "No digit of the result can be trusted.";
  const growth = steps.tol ? (steps.cells ? space : time) / steps.tol : 0;
  const hint =
    growth > SENSITIVE
      ? `Small errors grow ${brief(growth, 1)} times over this span, as in chaos, so try an earlier end.`
      : "Allow a larger tolerance or budget, or check that the solution has no jump or singularity.";
  const also = hidden.error > tol && hidden.cause !== shortfall ? `, and ${hidden.cause}` : "";
  return `the tolerance of ${brief(tol)} is not met: ${shortfall}${also}. ${error} ${remedy || hint}`;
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

/** Searches on an adaptive mesh or on fixed ones. The analysis is loaded only for what the cache does not hold. */
async function answerTo(search: Search): Promise<Answer> {
  const { problem, options, begin, dropped } = search;
  const { adapt, schemes, set, tol, until, from, history, signal } = options;
  const { answer: cached } = await answersAbout(schemes ?? [], problem, {
    adapt,
    set,
    tol,
    until,
    from,
    history: Boolean(history),
  });
  const analysis = () => import("./choice/adaptive-scheme.ts");
  const when = await cached("when to adapt", async () => (await analysis()).whenToAdapt(problem, options));
  const adaptiveScheme = () =>
    cached("adaptive scheme", async () => (await analysis()).adaptiveSchemeFor(problem, options));
  const onFixedMeshes = async (later?: typeof tryAdapting) =>
    (await import("./search.ts")).onFixedMeshes(search, later);
  let hasTried = false;

  /** An adaptive mesh that nobody has asked for is tried once, and leaves half the budget to fixed ones. */
  async function tryAdapting(): Promise<Answer | undefined> {
    const scheme = !hasTried && (await adaptiveScheme());
    hasTried = true;
    if (typeof scheme !== "object" || scheme.doubts.length) return undefined;
    const limits = begin([]);
    const budget = (limits.budget + limits.watch.seconds()) / 2;
    const outcome = await onAdaptiveMesh(scheme, search, { ...limits, budget }).catch(caught(RunError));
    if (!(outcome instanceof RunError) && (!outcome.shortfall || signal?.aborted)) return outcome;
    dropped.push({
      name: scheme.name,
      reason: outcome instanceof RunError ? outcome.message : `${outcome.shortfall}.`,
    });
    return undefined;
  }

  if (when === "first") return (await tryAdapting()) ?? onFixedMeshes();
  if (when !== "asked") return onFixedMeshes(when === "later" ? tryAdapting : undefined);
  const scheme = await adaptiveScheme();
  if (typeof scheme !== "string") return onAdaptiveMesh(scheme, search, begin(scheme.doubts));
  if (schemes) throw new InputError(`the mesh cannot adapt: ${scheme}.`, "Name no scheme.", ["adapt"]);
  const answer = await onFixedMeshes();
  return { ...answer, doubts: [`the mesh cannot adapt, so its cells are equal: ${scheme}.`, ...answer.doubts] };
}

/** The report of an answer, whose best run has this `result`. */
function reportOf(answer: Answer, result: RunResult, { dropped }: Search): SolutionReport & { warnings: string[] } {
  const { tol, best, shortfall, steep } = answer;
  const { row, samples } = best;
  const norm = answer.runner.mean ? MEAN : MAX;
  const faint = samples.faintProbes.map(
    (name) =>
      `the probe ${name} cannot be told from 0, so it is held only to about ${brief(tol * samples.probeSizes[name], 2)}.`,
  );
  const last = shortfall ? [unmet(answer)] : missedExact(best, tol, norm);
  return {
    warnings: [...new Set([...answer.doubts, ...result.warnings, ...faint, ...last])],
    tol,
    met: !shortfall,
    norm: norm.name,
    ...(steep && { steep }),
    estimate: { total: row.space + row.time, space: row.space, time: row.time },
    sizes: {
      ...Object.fromEntries(result.solver.components.map((name, k) => [name, samples.sizes[k]])),
      ...samples.probeSizes,
    },
    choice: {
      ...answer.choice,
      dropped,
      options: { cells: row.cells, ...best.steps, ...(result.remeshing && { adapt: true }) },
    },
    refinements: answer.rows,
  };
}

export async function solve(problem: ProblemInput, options: SolveOptions = {}): Promise<SolveResult> {
  const started = performance.now();
  const at = await quickNumbers("at", options.at);
  const budget = (await quickNumber("budget", options.budget)) ?? DEFAULT_BUDGET;
  if (!(budget > 0)) throw new InputError(`${budget} seconds will not do.`, "Give a positive number.", ["budget"]);
  const told = new Set<string>();
  const tell = (warning: string) => told.has(warning) || (told.add(warning) && options.onWarning?.(warning));

  const { checkRecording, recorded } = await host.recorder();
  await checkRecording({ ...options, at, inputs: [{}, problem, options.from] });
  let watch: Stopwatch | undefined;
  const begin = (doubts: readonly string[]) => {
    // The budget is for solving, so it starts once a scheme has been chosen.
    watch ??= stopwatch();
    doubts.forEach(tell);
    return { ...options, at, budget, watch };
  };
  const search: Search = { problem, options, begin, dropped: [] };
  const answer = await answerTo(search);
  const searched = (performance.now() - started) / 1000;

  return recorded({ ...options, at, inputs: [answer.input, problem, options.from] }, async (observers) => {
    // Which run is the last is known only afterwards, so for files that show its course it is repeated.
    const repeats = options.plot?.length || options.snapshots !== undefined || (at && options.out?.length);
    const result = repeats ? await answer.runner.repeat(answer.best, observers) : answer.best.result;
    const report = reportOf(answer, result, search);
    report.warnings.forEach(tell);
    return {
      ...result,
      ...(answer.shortfall && options.signal?.aborted && { interrupted: true as const }),
      seconds: { ...result.seconds, search: searched - (repeats ? 0 : result.seconds.solve) },
      ...report,
    };
  });
}

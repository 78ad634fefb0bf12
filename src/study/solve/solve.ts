/** Solves a problem to a tolerance: it picks the scheme, the grid and the steps, and says what it picked. */

import { brief } from "../../analyze/figures.ts";
import { InputError, RunError } from "../../numerics/errors.ts";
import type { SolutionReport } from "../../report/data/results/solution.ts";
import { cachedFor } from "../compile/pairing.ts";
import { host } from "../host.ts";
import type { ProblemInput } from "../load/prepare.ts";
import { quickNumber, quickNumbers } from "../load/quick-numbers.ts";
import { MAX, MEAN, type Norm } from "../run/distance.ts";
import type { RunResult } from "../run/observers.ts";
import { type Stopwatch, stopwatch } from "../run/stopwatch.ts";
import { adapted } from "./adapted.ts";
import type { Answer, RunnerOptions } from "./answer.ts";
import type { SolveOptions } from "./options.ts";
import type { Round } from "./refine.ts";

export interface SolveResult extends RunResult, SolutionReport {
  /** `search` is all that came before the run that is reported. */
  seconds: RunResult["seconds"] & { search: number };
}

const DEFAULT_BUDGET = 120;

/** Errors that grow this many times over a run show that the solution is sensitive to them. */
const SENSITIVE = 1e3;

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
  const growth = steps.tol ? (steps.cells ? space : time) / steps.tol : 0;
  const hint =
    growth > SENSITIVE
      ? `Small errors grow ${brief(growth, 1)} times over this span, as in chaos, so try an earlier end.`
      : "Allow a larger tolerance or budget, or check that the solution has no jump or singularity.";
  const also = hidden.error > tol && hidden.cause !== why ? `, and ${hidden.cause}` : "";
  return `the tolerance of ${brief(tol)} is not met: ${why}${also}. ${error} ${way || hint}`;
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

/** Searches on an adaptive mesh or on equal cells. The analysis is loaded only for what the cache does not hold. */
async function answerTo(
  problem: ProblemInput,
  options: SolveOptions,
  begin: (doubts: readonly string[]) => RunnerOptions,
): Promise<Answer> {
  const { adapt, schemes, set, tol, until, from, history, signal } = options;
  const analysis = () => import("./adaptation.ts");
  const remembered = <T>(question: string, make: () => Promise<T>) =>
    cachedFor(problem, schemes ?? [], { question, adapt, set, tol, until, from, history: Boolean(history) }, make);
  const occasion = await remembered("occasion", async () => (await analysis()).occasionOf(problem, options));
  const planned = () => remembered("adaptation", async () => (await analysis()).adaptationOf(problem, options));
  const detail = (own: number) =>
    remembered(`detail ${own}`, async () => (await analysis()).detailFor(problem, options, own));
  const dropped: Answer["choice"]["dropped"] = [];
  const doubts: string[] = [];

  /** An adaptive mesh that nobody has asked for leaves half the budget to equal cells. */
  async function tried(): Promise<Answer | undefined> {
    const plan = await planned();
    if (typeof plan === "string" || plan.doubts.length) return undefined;
    const given = begin([]);
    const budget = (given.budget + given.watch.seconds()) / 2;
    try {
      const answer = await adapted(plan, detail, { ...given, budget }, options.onRefinement);
      if (!answer.shortfall || signal?.aborted) return answer;
      dropped.push({ name: plan.name, reason: `${answer.shortfall}.` });
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      dropped.push({ name: plan.name, reason: error.message });
    }
    return undefined;
  }

  if (occasion === "asked") {
    const plan = await planned();
    if (typeof plan !== "string") return adapted(plan, detail, begin(plan.doubts), options.onRefinement);
    if (schemes) throw new InputError(`the mesh cannot adapt: ${plan}.`, "Name no scheme.", ["adapt"]);
    doubts.push(`the mesh cannot adapt, so its cells are equal: ${plan}.`);
  }
  const answer =
    (occasion === "first" && (await tried())) ||
    (await (await import("./on-grids.ts")).onGrids(problem, options, begin, occasion === "later" ? tried : undefined));
  answer.choice.dropped.unshift(...dropped);
  answer.doubts.unshift(...doubts);
  return answer;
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
  const answer = await answerTo(problem, options, (doubts) => {
    // The budget is for solving, so it starts once a scheme has been chosen.
    watch ??= stopwatch();
    doubts.forEach(tell);
    return { ...options, at, budget, watch };
  });
  const { tol, best, shortfall, steep } = answer;
  const searched = (performance.now() - started) / 1000;

  return recorded({ ...options, at, inputs: [answer.input, problem, options.from] }, async (hooks) => {
    // Which run is the last is known only afterwards, so for files that show its course it is repeated.
    const course = options.plot?.length || options.snapshots !== undefined || (at && options.out?.length);
    const result = course ? await answer.repeat(hooks) : best.result;
    const { row, samples } = best;
    const estimate = { total: row.space + row.time, space: row.space, time: row.time };
    const interrupted = result.interrupted || (shortfall && options.signal?.aborted);
    const norm = answer.mean ? MEAN : MAX;
    const warnings = [
      ...answer.doubts,
      ...result.warnings,
      ...samples.faint.map(
        (name) =>
          `the probe ${name} cannot be told from 0, so it is held only to about ${brief(tol * samples.probeSizes[name], 2)}.`,
      ),
      ...(shortfall ? [unmet(best, tol, shortfall, answer.way)] : missedExact(best, tol, norm)),
    ];
    warnings.forEach(tell);
    return {
      ...result,
      ...(interrupted && { interrupted: true as const }),
      seconds: { ...result.seconds, search: searched - (course ? 0 : result.seconds.solve) },
      warnings: [...new Set(warnings)],
      tol,
      met: !shortfall,
      norm: norm.name,
      ...(steep && { steep }),
      estimate,
      sizes: {
        ...Object.fromEntries(result.solver.components.map((name, k) => [name, samples.sizes[k]])),
        ...samples.probeSizes,
      },
      choice: {
        ...answer.choice,
        options: { cells: row.cells, ...best.steps, ...(result.remeshing && { adapt: true }) },
      },
      refinements: answer.rows,
    };
  });
}

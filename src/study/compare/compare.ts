/** Error against time for several schemes on one problem. The runs take turns on one thread, to be timed fairly. */

import { brief } from "../../analyze/figures.ts";
import type { Numeric, Setting, Settings } from "../../model/settings.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Solver } from "../../numerics/stepping/solver.ts";
import { type Comparison, type Entry, frontier, ranked } from "../../report/data/results/comparison.ts";
import type { BackendOptions } from "../compile/backend.ts";
import type { Compiled, SolverModule, Starter } from "../compile/compiled.ts";
import { Pairing } from "../compile/pairing.ts";
import { loadLabelled } from "../load/catalogue.ts";
import { optionalNumber, readCells } from "../load/numbers.ts";
import type { ProblemInput, SchemeInput } from "../load/prepare.ts";
import { chartTarget, NO_SPAN, notUsed } from "../options.ts";
import { largest, MAX, MEAN, type Norm } from "../run/distance.ts";
import { cellsOf } from "../run/execute.ts";
import { Shortlist } from "../solve/choice/shortlist.ts";
import { type Limits, TimedRuns } from "./timed-runs.ts";

export interface CompareOptions extends Pick<BackendOptions, "backend"> {
  /** By default, those of the catalogue that the analysis favours. */
  schemes?: readonly SchemeInput[];
  /** How many of those to take; 6 by default. */
  top?: Numeric;
  set?: Settings;
  /** The coarsest grid and the longest step. */
  cells?: Setting;
  dt?: Numeric;
  until?: Numeric;
  /** For a problem that starts from another's result, the file of that result. */
  from?: string;
  /** The time of one run at which refinement ends; 0.25 by default. */
  seconds?: Numeric;
  /** The error at which refinement ends; by default, near round-off. */
  error?: Numeric;
  /** An .svg file for the chart. */
  plot?: string;
  /** Is told of each scheme before its runs, with the share of the work that is done. */
  onProgress?: (scheme: string, fraction: number) => void;
}

const TOP = 6;
const ROUND_OFF = 1e-11;
/** The reference may take this many times as long as a run that it measures. */
const REFERENCE_TIME = 4;
/** An error is reported only if it is this many times the estimate for the reference. */
const MARGIN = 2;

const ONLY_THE_GRID = "it plans its own steps, so only its grid is refined. Its parameters set the error in time.";

interface Entrant {
  label: string;
  compiled: Compiled;
  module: SolverModule;
  starter?: Starter;
  warnings: string[];
}

function positive(key: string, given?: Numeric): number | undefined {
  const value = optionalNumber(key, given);
  if (value === undefined || value > 0) return value;
  throw new InputError(`${value} is not positive.`, "Give a number above 0.", [key]);
}

async function enter(
  schemes: readonly SchemeInput[],
  problem: ProblemInput,
  { set, backend, from }: CompareOptions,
): Promise<Entrant[]> {
  const { labels } = await loadLabelled("scheme", schemes);
  const entrants: Entrant[] = [];
  for (const [k, scheme] of schemes.entries()) {
    const pairing = new Pairing(scheme, problem, { set, from });
    const compiled = await pairing.compiled();
    const module = await pairing.module({ backend, threads: 1 });
    const starter = compiled.hasSource ? await pairing.starter() : undefined;
    entrants.push({ label: labels[k], compiled, module, starter, warnings: (await pairing.advice()).warnings });
  }
  return entrants;
}

/** The better of the fine runs of two schemes. If they disagree beyond their estimates, that gap is its estimate. */
function referenceOf(entrants: readonly Entrant[], limits: Limits, norm: Norm) {
  const [best, other] = entrants
    .flatMap((entrant) => {
      const found = new TimedRuns(entrant, {
        ...limits,
        seconds: REFERENCE_TIME * limits.seconds,
      }).finest(norm);
      return found ? [{ ...found, scheme: entrant.label }] : [];
    })
    .sort((a, b) => a.error - b.error);
  if (!best) {
    const remedy = "Allow more with `seconds`, end sooner with `until`, or give the exact solution.";
    throw new InputError("no fine run to measure against could be made in the time allowed.", remedy);
  }
  const gap = other ? norm.distance(other.solver, best.solver) : 0;
  return { ...best, error: other && gap > MARGIN * (best.error + other.error) ? gap : best.error };
}

type Reference = ReturnType<typeof referenceOf>;

/** The schemes to compare, and the shortlist of the problem. `favourites` gives the first few of that. */
async function entrantsFor(problem: ProblemInput, options: CompareOptions) {
  const { schemes, until, from } = options;
  if (schemes?.length && options.top !== undefined)
    throw new InputError("it chooses the schemes, and some are named.", "Give one or the other.", ["top"]);
  const top = Math.ceil(positive("top", options.top) ?? TOP);
  const named = schemes?.length ? await enter(schemes, problem, options) : undefined;
  const shortlist = await Shortlist.of(problem, {
    set: named ? named[0].compiled.options.parameters : options.set,
    until,
    from,
  });
  const favourites = async (count: number) => {
    const inputs = (await shortlist.leaders(count)).map(({ input }) => input);
    return enter(inputs, problem, { ...options, set: shortlist.set });
  };
  const entrants = named ?? (await favourites(top));
  if (entrants.length === 0) throw shortlist.refusal;
  return { entrants, shortlist, favourites };
}

/** The error of a run, which is infinite if it has no right digit. */
function errorOf(solver: Solver, norm: Norm, reference?: Reference): number {
  const error = reference ? norm.distance(solver, reference.solver) : Math.max(...norm.errors(solver));
  // An unstable run is nearly all error.
  return error < 0.9 * norm.size(solver) || error === 0 ? error : Number.POSITIVE_INFINITY;
}

export async function compare(problem: ProblemInput, options: CompareOptions = {}): Promise<Comparison> {
  const { plot, onProgress } = options;
  const [dt, seconds = 0.25, target] = (["dt", "seconds", "error"] as const).map((key) => positive(key, options[key]));
  const limits = { cells: readCells(options.cells), dt, until: optionalNumber("until", options.until), seconds };
  const save = await chartTarget(plot, [problem, options.from, ...(options.schemes ?? [])]);
  const { entrants, shortlist, favourites } = await entrantsFor(problem, options);
  const norm = shortlist.data.front?.discontinuous ? MEAN : MAX;
  const series = entrants.map((entrant) => new TimedRuns(entrant, limits));
  const [{ compiled, module }] = entrants;

  let reference: Reference | undefined;
  if (!compiled.hasExact) {
    if (series[0].stepping === "front") {
      const reason = "with a moving boundary each grid ends at its own time, so no finer run can measure the error.";
      throw new InputError(reason, "Give the exact solution.");
    }
    onProgress?.("the reference", 0);
    const best = options.schemes?.length ? await favourites(2) : [];
    reference = referenceOf([...best, ...entrants].slice(0, 2), limits, norm);
  }
  const measurable = MARGIN * (reference?.error ?? 0);
  const floor = (solver: Solver) => Math.max(measurable, target ?? ROUND_OFF * largest(solver));

  const entries: Entry[] = [];
  const leftOut: Comparison["leftOut"] = [];
  let someUnmeasurable = false;
  for (const [k, { label: scheme, warnings }] of entrants.entries()) {
    onProgress?.(scheme, k / entrants.length);
    const all = series[k].descend((solver) => errorOf(solver, norm, reference), floor);
    const runs = frontier(all.filter(({ error }) => error >= measurable));
    someUnmeasurable ||= all.some(({ error }) => error < measurable);
    const reason = all.length ? "every run is as good as the reference." : series[k].failure;
    const planned = series[k].stepping === "planned" && !shortlist.problem.steady ? [ONLY_THE_GRID] : [];
    if (runs.length) entries.push({ scheme, runs, warnings: [...warnings, ...planned] });
    else leftOut.push({ scheme, reason: reason ?? "no run in the time allowed has a right digit." });
  }
  const warnings: string[] = [];
  if (someUnmeasurable && measurable > (target ?? 0))
    warnings.push(
      `errors under ${brief(measurable, 1)} cannot be measured and are left out. More \`seconds\` buy a finer reference.`,
    );
  if (compiled.steady) warnings.push(...notUsed(NO_SPAN, { until: options.until, dt }));
  if (save && !entries.length) warnings.push(`there is no run to draw, so ${plot} is not written.`);
  const report: Comparison = {
    problem: module.about.problem,
    norm: norm.name,
    ...(reference && {
      reference: {
        scheme: reference.scheme,
        cells: cellsOf(reference.solver),
        dt: reference.solver.dt ?? null,
        error: reference.error,
      },
    }),
    schemes: ranked(entries),
    leftOut,
    warnings,
  };
  if (save && entries.length) save((await import("../../report/plot/comparison.ts")).comparisonChart(report));
  return report;
}

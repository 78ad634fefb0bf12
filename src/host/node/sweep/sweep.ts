/** Runs a grid of schemes, parameters and resolutions on a pool of threads. */

import { availableParallelism } from "node:os";
import { pathToFileURL } from "node:url";
import { SECTIONS } from "../../../analyze/algebra/minimum.ts";
import { plural } from "../../../analyze/figures.ts";
import type { Numeric } from "../../../model/settings.ts";
import {
  type Plan,
  type PlanOptions,
  type Point,
  pointsOf,
  readPlan,
  type Shard,
  shareOf,
  sizeOf,
  workOf,
} from "../../../model/sweep.ts";
import { InputError } from "../../../numerics/errors.ts";
import type { SweepReport, SweepResult } from "../../../report/data/results/sweep.ts";
import { attempt } from "../../../study/attempt.ts";
import { tableTexts } from "../../../study/compile/answers.ts";
import type { BackendOptions } from "../../../study/compile/backend.ts";
import { host } from "../../../study/host.ts";
import { loadLabelled } from "../../../study/load/catalogue.ts";
import { optionalNumber } from "../../../study/load/numbers.ts";
import { loadProblem, type ProblemInput, type SchemeInput } from "../../../study/load/prepare.ts";
import { Ledger } from "../../../study/sweep/ledger.ts";
import { Tasks } from "../../../study/sweep/tasks.ts";
import { packagePath, VERSION } from "../package.ts";
import { earlierRuns, filesOf, headingOf, openJournal } from "./journal.ts";
import { checkSiblings, readShard } from "./shard.ts";

export interface SweepProgress {
  /** The runs so far, with those from before. */
  runs: number;
  failed: number;
  /** A guess at the share of this call's work that is done. */
  fraction: number;
}

export interface SweepOptions extends PlanOptions, Pick<BackendOptions, "backend"> {
  /** A .jsonl file that takes each result as it comes, and that the sweep resumes from; or a .csv file beside one. */
  out?: string;
  /** For a problem that starts from another's result, the file of that result. */
  from?: string;
  /** On resuming, makes the failed runs again. */
  retry?: boolean;
  /** The number of threads; one for each core by default. */
  workers?: Numeric;
  /** "K/N" for the K-th of N parts, or "auto" for this task's place in a Slurm job array. */
  shard?: string;
  /** Analyzes each run beforehand, as `run` does. That often takes longer than the run. */
  analyze?: boolean;
  /** Hears each run once it is in the file. */
  onResult?: (run: SweepResult) => void;
  /** Is told before the first run, and after each. */
  onProgress?: (progress: SweepProgress) => void;
  onWarning?: (warning: string) => void;
  /** Ends the sweep early, with the runs that are done. */
  signal?: AbortSignal;
}

const MAX_WORKERS = 1024;
/** The command is a bundle, and the tests run the source; a thread needs the file as it is built. */
const WORKER = pathToFileURL(packagePath("dist/host/node/sweep/worker.js")).href;

function readWorkers(given?: Numeric): number {
  const allotted = Number(process.env.SLURM_CPUS_PER_TASK) || Number.POSITIVE_INFINITY;
  const workers = optionalNumber("workers", given) ?? Math.min(availableParallelism(), allotted);
  if (Number.isInteger(workers) && workers >= 1 && workers <= MAX_WORKERS) return workers;
  throw new InputError(`there cannot be ${workers}.`, `Give a whole number from 1 to ${MAX_WORKERS}.`, ["workers"]);
}

/** Makes the runs that the points still need, and hands each to `record`, which must tell the ledger. */
async function work(
  { tasks, ledger, points }: { tasks: Tasks; ledger: Ledger; points: readonly Point[] },
  { threads, signal }: { threads: number; signal?: AbortSignal },
  record: (run: SweepResult) => void,
): Promise<void> {
  const { Piscina } = await import("piscina");
  const pool = new Piscina({ filename: WORKER, workerData: tasks.modules, minThreads: threads, maxThreads: threads });
  // A thread that dies while idle loses no run.
  pool.on("error", () => {});
  let ended: Promise<void> | undefined;
  const end = () => (ended ??= pool.destroy());
  const make = async (point: Point) => {
    const outcome = await pool.run(tasks.taskFor(point)).catch((error: Error) => ({
      error: `the run ended without a result (${error.message}).`,
      code: "failed" as const,
    }));
    if (!ended) record({ ...point, ...outcome });
  };
  const queue = points.values();
  // Enough lanes to keep the threads fed while some wait on a search, and few enough that tasks do not pile up.
  const lane = async () => {
    for (const point of queue) {
      for (let next = ledger.wanted(point); next.length && !ended; next = ledger.wanted(point))
        await Promise.all(next.map(make));
    }
  };
  signal?.addEventListener("abort", end);
  try {
    if (!signal?.aborted) await Promise.all(Array.from({ length: 2 * threads }, lane));
  } finally {
    signal?.removeEventListener("abort", end);
    await end();
  }
}

/** Counts the runs, and weighs them by their work. */
function tracker({ minimize }: Plan, earlier: readonly SweepResult[], pending: readonly Point[]) {
  const runsEach = minimize ? minimize.values.length + SECTIONS : 1;
  const total = runsEach * pending.reduce((sum, point) => sum + workOf(point), 0);
  let [runs, failed, done] = [earlier.length, earlier.filter(({ error }) => error !== undefined).length, 0];
  return (run?: SweepResult): SweepProgress => {
    if (run) [runs, failed, done] = [runs + 1, failed + Number(run.error !== undefined), done + workOf(run)];
    return { runs, failed, fraction: total ? Math.min(done / total, 1) : 1 };
  };
}

/** Where the options do something else than their user may expect. This process has `share` of the plan's points. */
function* surprises(options: SweepOptions, plan: Plan, share: number, shard?: Shard): Generator<string> {
  if (shard && options.shard === "auto")
    yield `as a task of a Slurm array, this sweep does only shard ${shard.join("/")}: ${share} of its ${plural(sizeOf(plan), "point")}. If the array is over something else, give --shard none to do them all.`;
  if (options.retry && options.out === undefined)
    yield "`retry` has no effect, since without `out` there are no earlier runs.";
  if (plan.together.length === 1) yield "`together` has no effect on one list. Name two or more, as in cells,dt.";
}

export async function sweep(
  schemes: SchemeInput | readonly SchemeInput[],
  problem: ProblemInput,
  options: SweepOptions,
): Promise<SweepReport> {
  const given = [schemes].flat() as SchemeInput[];
  if (given.length === 0) throw new InputError("there is no scheme to run.", "Name one or more.");
  const { problem: stated, document, sourceFile } = await loadProblem(problem);
  // A sweep is resumed only from the start that it had.
  const starts = [sourceFile, options.from].flatMap((file) =>
    file === undefined ? [] : [attempt(() => host.read(file))],
  );
  const { declarations, labels } = await loadLabelled("scheme", given);
  const plan = readPlan(labels, stated.name, options);
  const [shard, workers] = [readShard(options.shard), readWorkers(options.workers)];
  const heading = headingOf(plan, [document.data, ...declarations, ...(await tableTexts(problem))(), ...starts], shard);
  const files = options.out === undefined ? undefined : filesOf(options.out, [...given, problem, options.from], shard);
  if (files && shard && options.shard === "auto") checkSiblings(files.journal, shard);
  // A file of another sweep is refused now, and not after the derivations.
  if (files) earlierRuns(files.journal, heading);

  const warnings: string[] = [];
  const warn = (warning: string) => warnings.push(warning) && options.onWarning?.(warning);
  const points = shareOf(pointsOf(plan), shard);
  [...surprises(options, plan, points.length, shard)].forEach(warn);
  const inputs = { schemes: new Map(labels.map((label, k) => [label, given[k]])), problem, stated };
  const tasks = new Tasks(plan, inputs, options);
  await tasks.compile(points.toReversed());
  tasks.warnings.forEach((warning) => void warn(warning));

  const ledger = new Ledger(plan);
  const journal =
    files && openJournal(files, heading, (run) => (!options.retry || run.error === undefined) && ledger.add(run));
  const earlier = journal?.runs ?? [];
  try {
    if (journal && earlier.length && journal.heading.version !== VERSION)
      warn(`the earlier runs were made by schemegen ${journal.heading.version}, and this is ${VERSION}.`);
    const pending = points.filter((point) => ledger.wanted(point).length);
    const threads = Math.min(workers, pending.length * (plan.minimize?.values.length ?? 1));
    const progress = tracker(plan, earlier, pending);
    options.onProgress?.(progress());
    if (threads)
      await work({ tasks, ledger, points: pending }, { threads, signal: options.signal }, (run) => {
        journal?.append(run);
        ledger.add(run);
        options.onResult?.(run);
        options.onProgress?.(progress(run));
      });
    const found = ledger.report(points);
    found.warnings.forEach(warn);
    const report = { ...found, ...(shard && { shard }), resumed: earlier.length, file: files?.journal, warnings };
    journal?.tabulate(report);
    return report;
  } finally {
    journal?.close();
  }
}

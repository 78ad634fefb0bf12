/** Writes the files of a run while it goes on. */

import { plural } from "../../../analyze/figures.ts";
import { InputError, RunError } from "../../../numerics/errors.ts";
import type { Solver } from "../../../numerics/stepping/solver.ts";
import { sampler } from "../../../report/data/snapshots/sampler.ts";
import { attempt } from "../../../study/attempt.ts";
import { cellsOf } from "../../../study/run/execute.ts";
import type { Recorder, RecordingOptions } from "../../../study/run/observers.ts";
import { originsOf } from "./provenance.ts";
import { Store } from "./store.ts";
import { MAX_STILLS } from "./writer.ts";

const MAX_SNAPSHOTS = 100_000;

function readCount({ snapshots, at, out, plot }: RecordingOptions): number | undefined {
  if (snapshots === undefined) return undefined;
  const refuse = (reason: string, remedy: string) => new InputError(reason, remedy, ["snapshots"]);
  const count = Number(snapshots);
  if (!(Number.isInteger(count) && count >= 2 && count <= MAX_SNAPSHOTS))
    throw refuse(`${snapshots} will not do.`, `Give a count from 2 to ${MAX_SNAPSHOTS}, or list times with \`at\`.`);
  if (at) throw refuse("the times are listed too.", "Give either a count or `at`.");
  if (!out?.length && !plot?.length) throw refuse("there is no file to keep them in.", "Give `out` or `plot`.");
  return count;
}

/** Whatever would keep a file from being written is refused here, before the run. */
async function open(options: RecordingOptions, warn: (warning: string) => void) {
  const { at, inputs, schemes = [] } = options;
  const count = readCount(options);
  const snapshots = count ?? (at ? at.length + 1 : 0);
  const store = await Store.open(options, [...inputs, ...schemes], { snapshots, warn });
  if (snapshots > MAX_STILLS && options.plot?.length && !options.out?.length)
    warn(
      `pictures show at most ${MAX_STILLS} snapshots, so these show times of their own choice. Keep the snapshots with \`out\`.`,
    );
  return { count, store };
}

export const checkRecording: Recorder["checkRecording"] = (options) => open(options, () => {});

export const recorded: Recorder["recorded"] = async (options, work) => {
  const warnings: string[] = [];
  const warn = (warning: string) => void (warnings.push(warning) && options.onWarning?.(warning));
  const { count, store } = await open(options, warn);
  if (store.isEmpty) return work({ onStep: options.onStep, onOutput: options.onOutput });
  const origin = { set: options.set ?? {}, inputs: originsOf(options.inputs) };
  const picks = count ? sampler(count) : undefined;
  /** The solver, and its cells as they were at first, since a moving boundary uses them up. */
  let first: { solver: Solver; cells: number | number[] } | undefined;
  let spent = 0;
  const timed = (write: () => void) => {
    const start = performance.now();
    write();
    spent += (performance.now() - start) / 1000;
  };
  try {
    const result = await work({
      leaps: (options.leaps ?? !options.onStep) && !picks && !store.watches,
      onStep(solver, until) {
        first ??= { solver, cells: cellsOf(solver) };
        timed(() => store.watch(solver, until));
        // The command begins to listen for signals here, so this comes before the first draft.
        options.onStep?.(solver, until);
        if (picks?.(solver, until)) timed(() => store.add(solver));
      },
      onOutput(solver) {
        if (count || options.at) timed(() => store.add(solver));
        return options.onOutput?.(solver);
      },
    });
    result.seconds.solve = Math.max(result.seconds.solve - spent, 0);
    if (count && store.taken < count && !result.interrupted)
      warn(
        `the steps are too long for ${count} snapshots, so there are only ${plural(store.taken, "snapshot")}. Take shorter steps, or list times with \`at\`.`,
      );
    result.warnings.push(...warnings.splice(0));
    const { solver, ...report } = result;
    const { names, aside, fault } = store.finish(solver, { ...origin, ...report });
    const kept = `${names.join(" and ")}${aside ? ", and earlier files are as they were" : ""}`;
    if (fault instanceof InputError && names.length) throw fault.with({ remedy: `The result is in ${kept}.` });
    if (fault) throw fault;
    if (result.interrupted) warn(`what was computed until the interruption is in ${kept}.`);
    result.warnings.push(...warnings);
    return result;
  } catch (error) {
    if (!(error instanceof RunError && first && (store.taken || options.plot?.length))) throw error;
    const { solver, cells } = first;
    const { about, steps, t } = solver;
    const outcome = { scheme: about.scheme, problem: about.problem, cells, steps, t, failure: error.message };
    // The failure of the run is what the user must hear of, even if nothing can be kept.
    if (store.taken) attempt(() => store.add(solver));
    const { names } = store.finish(solver, { ...origin, ...outcome });
    if (!names.length) throw error;
    throw error.adding(`What was computed until then is in ${names.join(" and ")}.`);
  } finally {
    store.discard();
  }
};

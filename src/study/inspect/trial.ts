/** A short trial of a scheme on a problem, for the page of an inspection: the solution, and its convergence. */

import { brief } from "../../analyze/figures.ts";
import { FrameRecorder } from "../../report/data/snapshots/frames.ts";
import { volume } from "../../report/data/snapshots/snapshot.ts";
import { type Blocks, chapter, note, warnings } from "../../report/document/blocks.ts";
import { convergenceBlocks, runHeading, solutionBlock } from "../../report/document/run.ts";
import { failureOf } from "../attempt.ts";
import { type ConvergeOptions, converge } from "../converge/converge.ts";
import type { ProblemInput, SchemeInput } from "../load/prepare.ts";
import type { RunResult } from "../run/observers.ts";
import { run } from "../run/run.ts";
import type { Inspection, InspectOptions } from "./inspect.ts";

/** What an inspection was made of. With it, the page also runs the scheme, and shows the solution and its convergence. */
export interface Trial extends InspectOptions {
  scheme: SchemeInput;
  problem: ProblemInput;
}

type Refined = NonNullable<ConvergeOptions["refine"]>;
/** The run that studies are made around. */
type Sample = Pick<RunResult, "cells" | "steps" | "solver">;

/** The cells along each axis where the user gives none, by the number of axes. */
const CELLS = [64, 32, 16];
/** The page should not keep its reader waiting: the run ends after this many seconds, and a study must fit in them. */
const MAX_SECONDS = 8;
/** A study goes to finer grids only where the run has at most this many points times steps. */
const SMALL_RUN = 50_000;
const FEWEST_CELLS = 8;

/** A failure is a finding too. It is shown in its section, and does not cost the rest of the page. */
async function blocksOrFailure(work: () => Promise<Blocks>): Promise<Blocks> {
  try {
    return await work();
  } catch (error) {
    return note(`This could not be computed: ${failureOf(error).message}`);
  }
}

/** The analyzed grid and step, but fewer cells in more dimensions, and a stable step if that one is not. */
async function gridOf({ scheme, problem, set, cells }: Trial, { stability }: Partial<Inspection>) {
  const given = cells ?? (stability?.cells.length === 1 ? stability.cells : undefined);
  // A run that ends before its first step tells how many axes there are, and whether the scheme takes a step.
  const { solver } = await run(scheme, problem, { set, cells: given ?? CELLS[2], signal: AbortSignal.abort() });
  const analyzed = stability?.unstable && stability.stepLimit ? 0.9 * stability.stepLimit : stability?.dt;
  const takesStep = solver.stepping === "free" || solver.stepping === "equal";
  return {
    cells: given ?? CELLS[solver.axes.length - 1],
    dt: takesStep ? (analyzed ?? Math.abs(solver.endTime - solver.t) / 100) : undefined,
  };
}

/** Studies to try, the best first: around the grid that ran, where finer ones are cheap; and then up to it. */
function plansOf({ cells, steps, solver }: Sample, dt: number | undefined, refine: Refined): ConvergeOptions[] {
  const counts = [cells].flat();
  const fits = (k: number) => Math.min(...counts) / 2 ** k >= Math.max(FEWEST_CELLS, solver.about.minimumCells);
  // A finer run cancels the error of whatever is not refined. The finest run then only measures the others.
  const finer = refine !== "both" || !solver.components.some((name) => solver.exact(name));
  const beyond = counts.length < 3 && volume(counts) * steps <= SMALL_RUN ? [3 - counts.length, 0] : [0];
  const plans = beyond.map((above): ConvergeOptions & { levels: number } => {
    const below = [3, 2, 1].find((k) => k + above <= (finer ? 4 : 3) && (refine === "time" || fits(k))) ?? 0;
    return {
      refine,
      finer,
      cells: counts.map((count) => (refine === "time" ? count : Math.round(count / 2 ** below))),
      dt: dt && (refine === "space" ? dt : dt * 2 ** below),
      levels: below + above + Number(!finer),
    };
  });
  // An explicit step on diffusion stays stable only if it falls as h^2.
  if (refine === "both" && dt && beyond.length > 1) plans.splice(1, 0, { ...plans[0], power: 2 });
  // Longer steps may be unstable, where shorter ones only take longer.
  if (refine === "time") plans.push({ ...plans[0], dt, levels: 2 });
  return plans.filter(({ levels }) => levels >= 2);
}

/** The first of the plans whose grids are all stable. */
async function studyBlocks(
  { scheme, problem, set }: Trial,
  plans: readonly ConvergeOptions[],
  known: Partial<Inspection>,
) {
  let blocks = note("No study was made, since this grid is too coarse for one. `converge` makes one on any grid.");
  for (const plan of plans) {
    let sound = false;
    blocks = await blocksOrFailure(async () => {
      const study = await converge(scheme, problem, { set, ...plan });
      const doubts = study.warnings.filter((each) => !known.warnings?.includes(each));
      sound = !study.unstable;
      return [convergenceBlocks(study), warnings(doubts)];
    });
    if (sound) break;
  }
  return blocks;
}

export async function studiesAround(
  options: Trial,
  sample: Sample,
  dt: number | undefined,
  inspection: Partial<Inspection>,
): Promise<Blocks> {
  // With a spectral basis the two errors are too unlike to be seen in one study.
  const apart = inspection.order?.space === "spectral";
  const kinds: Refined[] = apart ? (dt ? ["space", "time"] : ["space"]) : ["both"];
  const studies: Blocks[] = [];
  for (const refine of kinds) studies.push(await studyBlocks(options, plansOf(sample, dt, refine), inspection));
  return studies;
}

export async function trialBlocks(options: Trial, inspection: Partial<Inspection>): Promise<Blocks> {
  const { scheme, problem, set } = options;
  const studies: Blocks[] = [];
  const solution = await blocksOrFailure(async () => {
    const { cells, dt } = await gridOf(options, inspection);
    const recorder = new FrameRecorder();
    const signal = AbortSignal.timeout(1000 * MAX_SECONDS);
    const result = await run(scheme, problem, { set, cells, dt, signal, onStep: recorder.watch });
    recorder.keep(result.solver);
    // `generate` includes a state to start from, which a study would compute again on each grid.
    if (result.interrupted || result.seconds.solve > MAX_SECONDS / 2 || result.seconds.generate > MAX_SECONDS)
      studies.push(note("No study was made, since this grid is too slow for one. `converge` makes one on any grid."));
    else studies.push(await studiesAround(options, result, dt, inspection));
    const errors = Object.entries(result.errors).map(
      ([field, { max }]) => ` The largest error in ${field} is ${brief(max)}.`,
    );
    return [note(`${runHeading(result)}.${errors.join("")}`), solutionBlock(recorder.frames)];
  });
  return [chapter("Convergence", studies), chapter("Solution", solution)];
}

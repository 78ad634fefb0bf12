import { existsSync } from "node:fs";
import { plural } from "../analyze/figures.ts";
import type { SweepOptions } from "../host/node/sweep/sweep.ts";
import type { SweepReport } from "../report/data/results/sweep.ts";
import { sweepBlocks } from "../report/document/sweep.ts";
import { waitingUser } from "./progress.ts";
import { another, type Flags, output, pairCommand, warn } from "./shared.ts";

/** Milliseconds between the lines of progress in a log, where a bar cannot be drawn. */
const LOG_EVERY = 30_000;

const LISTS = `
<scheme> and the values of --set, --cells, --dt, --tol, --cfl and --until may be lists:
  a,b,c       these values
  0:0.1:1     from 0 to 1 in steps of 0.1
  16:x2:256   from 16 to 256 by factors of 2`;

/** Schemes are listed with commas, unless a file has that very name. */
export const namesIn = (list: string): string[] =>
  existsSync(list) ? [list] : list.split(",").map((name) => name.trim());

/** A failure on the way to a minimum is part of the search. */
const hasFailed = ({ failed, minima, runs }: SweepReport) =>
  minima ? minima.length < new Set(runs.map(({ index }) => index)).size : failed > 0;

export const sweepCommand = pairCommand("sweep", "run a grid of schemes, parameters and resolutions on every core")
  .option("--cells <counts>", "the numbers of intervals; 64x32 gives one for each axis")
  .option("--dt <steps>", "the time steps, as numbers or as formulas in h")
  .option("--tol <tolerances>", "choose the time steps to meet each of these")
  .option("--cfl <numbers>", "take the time steps from each of these Courant numbers")
  .option("--until <times>", "the final times (default: the problem's own)")
  .shared("--from")
  .option("--together <names>", "lists that go in step and not in every combination, such as cells,dt")
  .option("--minimize <parameter>", "find its value with the least error, starting from its list")
  .option("--error <norm>", "what is minimized: max (the default), l2, rms or maxOverSteps; u.l2 for one field")
  .option("--probe <point>", "also record the solution there; may be repeated", another)
  .option("--track-error", "also record the largest error over all steps")
  .option("--analyze", "analyze each run beforehand and record the warnings, as `run` does")
  .option("--out <file>", "append each result to a .jsonl file, and resume from it; .csv adds a table")
  .option("--retry", "on resuming, make the failed runs again")
  .shared("--backend")
  .option("--workers <count>", "the number of threads (default: one for each core)")
  .option("--shard <K/N>", "run the K-th of N parts; auto takes it from a Slurm job array; or none", "auto")
  .addHelpText("after", LISTS)
  .action(async (schemes: string, problem: string, flags: Flags & SweepOptions) => {
    const { sweep } = await import("../host/node/sweep/sweep.ts");
    const { bar, interruption, observers, release } = waitingUser();
    let logged = performance.now();
    const report = await sweep(namesIn(schemes), problem, {
      ...flags,
      ...observers,
      onProgress({ runs, failed, fraction }) {
        // Until the runs begin there is nothing to keep, and a derivation would not hear the signal.
        if (fraction === 0) {
          interruption.listen();
          bar.begin();
          logged = performance.now();
        }
        const label = `${plural(runs, "run")} done${failed ? `, ${failed} failed` : ""}`;
        bar.show(fraction, label);
        if (process.stderr.isTTY || performance.now() < logged + LOG_EVERY) return;
        logged = performance.now();
        process.stderr.write(`${Math.floor(100 * fraction)}%: ${label}\n`);
      },
    }).finally(release);
    output(flags, report, () => sweepBlocks(report));
    if (report.unfinished)
      warn(`interrupted. ${report.file ? "Give the same command to go on." : "With --out, a sweep can be resumed."}`);
    process.exitCode = report.unfinished ? interruption.status : Number(hasFailed(report));
  });

/** What the commands that run a solver share: the options for output, a progress bar, and Ctrl-C. */
import type { Command } from "commander";
import { brief } from "../analyze/figures.ts";
import type { Observers, RunResult } from "../study/run/observers.ts";
import { Interruption, ProgressBar } from "./progress.ts";
import { warn } from "./shared.ts";

export const another = (file: string, files: string[] = []): string[] => [...files, file];

export const withOutputOptions = (command: Command): Command =>
  command
    .option("--out <file>", "write the solution as .csv, .json, .npz or .vtk; may be repeated", another)
    .option("--plot <file>", "draw it as .svg, or as .html with a time slider; may be repeated", another)
    .option("--snapshots <count>", "also keep this many levels, evenly spread from the start to the end")
    .option("--at <times>", "also keep the solution at exactly these times, such as 0,0.5,1");

/** Runs `work` with a user at the terminal. An interrupted run still gives its result, and sets the exit status. */
export async function attended<Result extends RunResult>(
  work: (observers: Observers) => Promise<Result>,
  keepsSnapshots: boolean,
): Promise<Result> {
  const [bar, interruption] = [new ProgressBar(), new Interruption()];
  let start = 0;
  try {
    const result = await work({
      signal: interruption.signal,
      onStep(solver) {
        if (solver.steps > 0) return;
        start = solver.t;
        bar.begin();
        // Before the first step there is nothing to keep, and a scheme that aims at one final time never pauses to
        // hear a signal. In both cases Ctrl-C must end the process at once, unless that would lose snapshots.
        interruption.listen(keepsSnapshots || solver.stepping !== "planned" || solver.findings !== undefined);
      },
      onProgress: ({ t, until, steps }) => bar.show((t - start) / (until - start), `t = ${brief(t, 4)}, step ${steps}`),
      onWarning(warning) {
        bar.clear();
        warn(warning);
      },
    });
    bar.clear();
    if (result.interrupted) {
      warn(`the run was interrupted at t = ${brief(result.t, 10)}. The result goes that far.`);
      process.exitCode = interruption.status;
    }
    return result;
  } finally {
    bar.clear();
    interruption.listen(false);
  }
}

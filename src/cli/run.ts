import { brief } from "../analyze/figures.ts";
import { runReport } from "../report/document/run.ts";
import type { RunOptions } from "../study/run/run.ts";
import { waitingUser } from "./progress.ts";
import { type Flags, idle, output, pairCommand, warn } from "./shared.ts";

export const runCommand = pairCommand("run", "generate, compile and run a solver")
  .shared("--backend", "--threads")
  .option("--cells <count>", "the number of intervals")
  .option("--dt <step>", "the time step, or a list of uneven steps such as [0.1,0.2,0.7]")
  .option("--tol <tolerance>", "choose the time steps to meet this tolerance")
  .option("--adapt", "let the mesh follow the solution, to that tolerance too (one dimension)")
  .shared("--cfl", "--until", "--from")
  .option("--checkpoint <file>", "keep the state in this file as the run goes on")
  .option("--resume [file]", "go on from this checkpoint (default: that of --checkpoint, if it exists)")
  .option("--track-error", "also report the largest error over all steps")
  .shared("--out", "--plot", "--history", "--snapshots", "--at")
  .action(async (scheme: string, problem: string, flags: Flags & RunOptions) => {
    const { run } = await import("../study/run/run.ts");
    const { at, out, plot } = flags;
    if (at && !out && !plot && !flags.history) idle("--at keeps no snapshot without --out or --plot.");
    const { bar, interruption, observers, release } = waitingUser();
    let start = Number.NaN;
    const { solver, ...report } = await run(scheme, problem, {
      ...flags,
      ...observers,
      leaps: true,
      onStep(solver) {
        if (!Number.isNaN(start)) return;
        start = solver.t;
        bar.begin();
        // Until now there was nothing to keep, so Ctrl-C ended the process at once.
        interruption.listen();
      },
      onProgress: ({ t, until, steps }) => bar.show((t - start) / (until - start), `t = ${brief(t, 4)}, step ${steps}`),
    }).finally(release);
    if (report.interrupted) {
      warn(`the run was interrupted at t = ${brief(report.t, 10)}. The result goes that far.`);
      process.exitCode = interruption.status;
    }
    output(flags, report, () => runReport(report, solver).blocks);
  });

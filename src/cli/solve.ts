import { brief } from "../analyze/figures.ts";
import { solutionBlocks } from "../report/document/choice.ts";
import { runReport } from "../report/document/run.ts";
import type { SolveOptions } from "../study/solve/options.ts";
import { waitingUser } from "./progress.ts";
import { addSetting, another, command, type Flags, output } from "./shared.ts";

export const solveCommand = command("solve", "pick a scheme, a grid and the steps, to meet a tolerance")
  .argument("<problem>", "a catalogue name or a file")
  .option("--tol <tolerance>", "the largest error, as a share of the size of each field (default: 1e-4)")
  .option("--scheme <scheme>", "choose among these, and not the whole catalogue; may be repeated", another)
  .option("--adapt", "let the mesh follow the solution (default: in one dimension, where it pays)")
  .option("--no-adapt", "keep the mesh in place")
  .option("--set <name=value>", "set a parameter of the problem; may be repeated", addSetting)
  .shared("--until", "--from")
  .option("--budget <seconds>", "give up refining after this long (default: 120)")
  .shared("--backend", "--threads")
  .shared("--out", "--plot", "--history", "--snapshots", "--at")
  .action(async (problem: string, flags: Flags & SolveOptions & { scheme?: string[] }) => {
    const { solve } = await import("../study/solve/solve.ts");
    const { bar, interruption, observers, release } = waitingUser();
    let reached = "";
    const { solver, ...report } = await solve(problem, {
      ...flags,
      ...observers,
      schemes: flags.scheme,
      onRefinement(scheme, { cells, space, time }) {
        // Until a grid is done there is nothing to keep.
        if (!reached) interruption.listen();
        reached = `${scheme}: error ${brief(space + time, 2)} on ${cells} cells; `;
      },
      onProgress: ({ t }) => bar.show(0, `${reached}t = ${brief(t, 4)}`),
    }).finally(release);
    output(flags, report, () => [solutionBlocks(report), runReport(report, solver).blocks]);
    if (report.interrupted) process.exitCode = interruption.status;
    else if (!report.met) process.exitCode = 1;
  });

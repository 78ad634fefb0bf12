import { brief } from "../analyze/figures.ts";
import { solutionBlocks } from "../report/document/choice.ts";
import { runReport } from "../report/document/run.ts";
import type { SolveOptions } from "../study/solve/solve.ts";
import { withBackendOptions } from "./backend.ts";
import { Interruption, ProgressBar } from "./progress.ts";
import { another, withOutputOptions } from "./running.ts";
import { addSetting, command, type Flags, output, warn } from "./shared.ts";

export const solveCommand = withBackendOptions(
  withOutputOptions(
    command("solve", "pick a scheme, a grid and the steps, to meet a tolerance")
      .argument("<problem>", "a catalogue name or a file")
      .option("--tol <tolerance>", "the largest error, as a share of the size of each field (default: 1e-4)")
      .option("--scheme <scheme>", "choose among these, and not the whole catalogue; may be repeated", another)
      .option("--set <name=value>", "set a parameter of the problem; may be repeated", addSetting)
      .option("--until <time>", "the final time (default: the problem's own)")
      .option("--from <file>", "for a problem that starts from another's result, that result as .json")
      .option("--budget <seconds>", "give up refining after this long (default: 120)"),
  ),
).action(async (problem: string, flags: Flags & SolveOptions & { scheme?: string[] }) => {
  const { solve } = await import("../study/solve/solve.ts");
  const [bar, interruption] = [new ProgressBar(), new Interruption()];
  // The best run may be repeated for its pictures, and a second Ctrl-C ends that.
  interruption.signal.addEventListener("abort", () => interruption.listen(false));
  let reached = "";
  try {
    const { solver, ...report } = await solve(problem, {
      ...flags,
      schemes: flags.scheme,
      signal: interruption.signal,
      onRefinement(scheme, { cells, space, time }) {
        // Until a grid is done there is nothing to keep.
        if (!reached) interruption.listen();
        reached = `${scheme}: error ${brief(space + time, 2)} on ${cells} cells; `;
      },
      onProgress({ t }) {
        bar.show(0, `${reached}t = ${brief(t, 4)}`);
      },
      onWarning(warning) {
        bar.clear();
        warn(warning);
      },
    });
    bar.clear();
    output(flags, report, () => [solutionBlocks(report), runReport(report, solver).blocks]);
    if (report.interrupted) process.exitCode = interruption.status;
    else if (!report.met) process.exitCode = 1;
  } finally {
    bar.clear();
    interruption.listen(false);
  }
});

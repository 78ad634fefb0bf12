import { runReport } from "../report/document/run.ts";
import type { RunOptions } from "../study/run/run.ts";
import { withBackendOptions } from "./backend.ts";
import { attended, withOutputOptions } from "./running.ts";
import { type Flags, idle, output, pairCommand } from "./shared.ts";

export const runCommand = withOutputOptions(
  withBackendOptions(pairCommand("run", "generate, compile and run a solver"))
    .option("--cells <count>", "the number of intervals")
    .option("--dt <step>", "the time step, or a list of uneven steps such as [0.1,0.2,0.7]")
    .option("--tol <tolerance>", "choose the time steps to meet this tolerance")
    .option("--until <time>", "the final time (default: the problem's own)")
    .option("--from <file>", "for a problem that starts from another's result, that result as .json")
    .option("--track-error", "also report the largest error over all steps"),
).action(async (scheme: string, problem: string, flags: Flags & RunOptions) => {
  const { run } = await import("../study/run/run.ts");
  const { at, snapshots, out, plot } = flags;
  if (at && !out && !plot) idle("--at keeps no snapshot without --out or --plot.");
  const { solver, ...report } = await attended(
    (observers) => run(scheme, problem, { ...flags, ...observers }),
    Boolean(out && (at || snapshots)),
  );
  output(flags, report, () => runReport(report, solver).blocks);
});

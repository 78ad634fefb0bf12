import { existsSync, realpathSync } from "node:fs";
import { extname } from "node:path";
import { InputError } from "../numerics/errors.ts";
import { resultCsv, resultJson, runText } from "../report/results.ts";
import { checkWritable, writeAtomically } from "../runtime/files.ts";
import { VERSION } from "../runtime/package.ts";
import type { RunOptions } from "../runtime/run.ts";
import { type Flags, output, pairCommand, warn } from "./shared.ts";

/** Whatever would keep the result from being written is refused before the run, not after it. */
function checkTarget(out: string, inputs: readonly string[]): void {
  const refuse = (reason: string, remedy: string) => new InputError(reason, remedy, [], out);
  if (!/^\.(csv|json)$/i.test(extname(out))) throw refuse("the format is not known.", "End the name in .csv or .json.");
  const isInput = (input: string) =>
    [input, `${input}.json`].some((file) => existsSync(file) && realpathSync(file) === realpathSync(out));
  if (existsSync(out) && inputs.some(isInput)) throw refuse("this is an input of the run.", "Choose another name.");
  checkWritable(out);
}

export const runCommand = pairCommand("run", "generate, compile and run a solver")
  .option("--cells <count>", "the number of intervals")
  .option("--dt <step>", "the time step, or a list of uneven steps such as [0.1,0.2,0.7]")
  .option("--until <time>", "the final time (default: the problem's own)")
  .option("--track-error", "also report the largest error over all steps")
  .option("--out <file>", "write the final solution as .csv or .json")
  .action(async (scheme: string, problem: string, flags: Flags & RunOptions & { out?: string }) => {
    const { out, set = {} } = flags;
    if (out) checkTarget(out, [scheme, problem]);
    const { run } = await import("../runtime/run.ts");
    const { solver, ...report } = await run(scheme, problem, { ...flags, onWarning: warn });
    output(flags, report, () => runText(report, solver));
    if (out)
      writeAtomically(
        out,
        /\.csv$/i.test(out) ? resultCsv(solver) : resultJson(report, solver, { version: VERSION, set }),
      );
  });

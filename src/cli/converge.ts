import type { ConvergeOptions } from "../study/converge/converge.ts";
import { pairCommand, warn } from "./shared.ts";
import { type TypesetFlags, typesetOutput, withTypesetting } from "./typeset.ts";

export const convergeCommand = withTypesetting(
  pairCommand("converge", "refine the grid, and show the observed order beside the derived one"),
)
  .shared("--backend", "--threads")
  .option("--cells <count>", "the coarsest grid")
  .option("--dt <step>", "the longest step")
  .shared("--cfl", "--until")
  .choice("--refine <what>", "what is halved from run to run", ["space", "time", "both"], "both")
  .option("--power <p>", "where both are refined, keep dt in proportion to h^p (default: 1)")
  .option("--levels <count>", "the number of runs", "4")
  .option("--finer", "measure against the next finer run, even where the exact solution is known")
  .shared("--from")
  .action(async (scheme: string, problem: string, flags: TypesetFlags & ConvergeOptions) => {
    const report = await (await import("../study/converge/converge.ts")).converge(scheme, problem, flags);
    report.warnings.forEach(warn);
    await typesetOutput(flags, report);
  });

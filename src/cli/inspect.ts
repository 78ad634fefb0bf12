import type { InspectOptions } from "../study/inspect/inspect.ts";
import { idle, pairCommand, warn } from "./shared.ts";
import { type TypesetFlags, typesetOutput, withTypesetting } from "./typeset.ts";

export const inspectCommand = withTypesetting(
  pairCommand("inspect", "show stencils, rows, truncation error and stability", "[problem]"),
)
  .option("--cells <count>", "the grid for the analysis of stability (default: 64)")
  .option("--dt <step>", "the step for the analysis of stability (default: a hundredth of the span)")
  .action(async (scheme: string, problem: string | undefined, flags: TypesetFlags & InspectOptions) => {
    for (const key of ["cells", "dt"] as const)
      if (problem === undefined && flags[key] !== undefined) idle(`--${key} has no effect without a problem.`);
    const { inspect } = await import("../study/inspect/inspect.ts");
    const report = await inspect(scheme, problem, flags);
    await typesetOutput(flags, report, problem === undefined ? undefined : { ...flags, scheme, problem });
    report.warnings.forEach(warn);
  });

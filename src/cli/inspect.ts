import { type Flags, output, pairCommand, warn } from "./shared.ts";

export const inspectCommand = pairCommand("inspect", "show stencils, rows, truncation error and stability", "[problem]")
  .option("--cells <count>", "the grid for the analysis of stability (default: 64)")
  .option("--dt <step>", "the step for the analysis of stability (default: a hundredth of the span)")
  .action(async (scheme: string, problem: string | undefined, flags: Flags & { cells?: string; dt?: string }) => {
    const { inspect } = await import("../runtime/inspect.ts");
    const { schemeText, systemText } = await import("../report/inspection-text.ts");
    const report = await inspect(scheme, problem, flags);
    output(flags, report, () => [...schemeText(report), ...("problem" in report ? systemText(report) : [])]);
    report.warnings.forEach(warn);
  });

import { comparisonBlocks } from "../report/document/choice.ts";
import type { CompareOptions } from "../study/compare/compare.ts";
import { ProgressBar } from "./progress.ts";
import { addSetting, command, type Flags, output, warn } from "./shared.ts";
import { namesIn } from "./sweep.ts";

export const compareCommand = command("compare", "measure error against time for several schemes")
  .argument("<problem>", "a catalogue name or a file")
  .argument("[schemes...]", "catalogue names or files (default: the first few of `list --for`)")
  .option("--top <count>", "with no schemes named, take this many (default: 6)")
  .option("--set <name=value>", "set a parameter; may be repeated", addSetting)
  .shared("--until", "--from")
  .option("--cells <count>", "the coarsest grid")
  .option("--dt <step>", "the longest step")
  .option("--seconds <time>", "stop refining a scheme when one run takes about this long", "0.25")
  .option("--error <size>", "stop refining a scheme at this error (default: near round-off)")
  .shared("--backend")
  .option("--plot <file>", "draw the work-precision chart as .svg")
  .action(async (problem: string, schemes: string[], flags: Flags & CompareOptions) => {
    const { compare } = await import("../study/compare/compare.ts");
    const bar = new ProgressBar();
    const report = await compare(problem, {
      ...flags,
      schemes: schemes.flatMap(namesIn),
      onProgress: (scheme, fraction) => bar.show(fraction, scheme),
    }).finally(() => bar.clear());
    report.warnings.forEach(warn);
    output(flags, report, () => comparisonBlocks(report));
    if (report.schemes.length === 0) process.exitCode = 1;
  });

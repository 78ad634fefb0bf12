import type { PaperPlan, Row } from "../report/data/results/reproduction.ts";
import { paperBlocks, totalBlocks } from "../report/document/reproduction.ts";
import { textOf } from "../report/print/text.ts";
import type { ReproduceOptions } from "../study/published/reproduce.ts";
import { command, type Flags, idle, output } from "./shared.ts";

export const reproduceCommand = command("reproduce", "run a paper's tables, and show published beside computed figures")
  .argument("[paper]", "a catalogue name, its start, or a file of cases (default: a sample of every paper)")
  .option("--table <name>", 'run every row of one table, such as 3 or "Figure 7"')
  .option("--all", "run every row, and not only the quick ones")
  .shared("--backend")
  .action(async (paper: string | undefined, flags: Flags & ReproduceOptions) => {
    if (flags.all && flags.table) idle("--all has no effect beside --table, which runs every row of that table alone.");
    const { reproduce } = await import("../study/published/reproduce.ts");
    let progress: { plan: PaperPlan; done: Row[]; printed: number };
    function printNewLines(): void {
      if (flags.json) return;
      const text = textOf(paperBlocks(progress.plan, progress.done));
      process.stdout.write(text.slice(progress.printed));
      progress.printed = text.length;
    }
    const report = await reproduce(paper, {
      ...flags,
      onPaper(plan) {
        progress = { plan, done: [], printed: 0 };
        printNewLines();
      },
      onRow(row) {
        progress.done.push(row);
        printNewLines();
      },
    });
    if (flags.json || report.papers.length > 1) output(flags, report, () => totalBlocks(report));
    // A paper may well be wrong. It is a failure only if schemegen and the independent code disagree, or a run stops.
    if (report.papers.some(({ rows }) => rows.some(({ agrees }) => agrees === false))) process.exitCode = 1;
  });

import { fitBlocks } from "../report/document/fit.ts";
import type { FitOptions } from "../study/fit/task.ts";
import { addSetting, another, command, type Flags, others, output, warn } from "./shared.ts";

const column = (text: string) => (/^[1-9]\d?$/.test(text) ? Number(text) : text);

export const fitCommand = command("fit", "find parameters from measurements of a problem's probes")
  .argument("<problem>", "a catalogue name or a file")
  .argument("<measurements>", "a CSV file with a column for each measured probe, and the times unless it is steady")
  .requiredOption("--free <names>", "the parameters to find, such as k,h; may be repeated", others)
  .option("--set <name=value>", "set a parameter, or the start of a free one; may be repeated", addSetting)
  .option("--probe <name>", "the probe that was measured (default: those that head a column)")
  .option("--by <column>", "the heading or the number of the times (default: 1); twice for a date and a time", another)
  .option("--value <column>", "the heading or the number of the measurements", column)
  .choice("--decimal <mark>", "the decimal mark, where the file leaves it open", [".", ","])
  .choice("--dates <form>", "how dates are written, likewise", ["day-first", "month-first", "serial", "none"])
  .option("--origin <moment>", "the date or the time of day at which t is 0")
  .choice("--unit <unit>", "what t counts, for dates and times", ["seconds", "minutes", "hours", "days"])
  .option("--scheme <scheme>", "run this scheme (default: the choice of solve)")
  .option("--tol <tolerance>", "as in solve (default: 1e-5); or with --cells, as in run")
  .option("--cells <count>", "the number of intervals, with --scheme")
  .option("--dt <step>", "the time step, with --scheme")
  .shared("--backend", "--threads")
  .option("--plot <file>", "draw the measurements and the fit as .svg")
  .action(async (problem: string, file: string, flags: Flags & FitOptions & { by?: string[] }) => {
    const fitting = await import("../study/fit/fit.ts");
    const report = await fitting.fit(problem, file, { ...flags, by: flags.by?.map(column) });
    report.warnings.forEach(warn);
    output(flags, report, () => fitBlocks(report));
    if (!report.converged) process.exitCode = 1;
  });

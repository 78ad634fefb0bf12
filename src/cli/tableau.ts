import { indented } from "../report/layout.ts";
import { command, type Flags, output, warn } from "./shared.ts";

export const tableauCommand = command("tableau", "derive the order and stability of a Butcher tableau")
  .argument("<tableau>", "a catalogue name, or a file that holds A, b and c")
  .action(async (input: string, flags: Flags) => {
    const { tableauText } = await import("../report/inspection-text.ts");
    const report = await (await import("../runtime/inspect.ts")).tableau(input);
    output(flags, report, () => [report.name, ...indented(tableauText(report))]);
    report.warnings.forEach(warn);
  });

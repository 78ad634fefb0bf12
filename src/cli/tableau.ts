import { command, warn } from "./shared.ts";
import { type TypesetFlags, typesetOutput, withTypesetting } from "./typeset.ts";

export const tableauCommand = withTypesetting(command("tableau", "derive the order and stability of a Butcher tableau"))
  .argument("<tableau>", "a catalogue name, or a file that holds A, b and c")
  .action(async (input: string, flags: TypesetFlags) => {
    const report = await (await import("../study/inspect/inspect.ts")).tableau(input);
    await typesetOutput(flags, report);
    report.warnings.forEach(warn);
  });

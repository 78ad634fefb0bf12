import { command, warn } from "./shared.ts";
import { type TypesetFlags, typesetOutput, withTypesetting } from "./typeset.ts";

export const tableauCommand = withTypesetting(
  command("tableau", "derive the order and stability of a tableau, a pair or a multistep formula"),
)
  .argument(
    "<tableau>",
    "a tableau or a scheme by name, or a file that holds A, b and c, a pair, a formula or a scheme",
  )
  .action(async (input: string, flags: TypesetFlags) => {
    const report = await (await import("../study/inspect/time-rule.ts")).tableau(input);
    await typesetOutput(flags, report);
    report.warnings.forEach(warn);
  });

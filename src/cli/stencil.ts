import { command } from "./shared.ts";
import { type TypesetFlags, typesetOutput, withTypesetting } from "./typeset.ts";

export const stencilCommand = withTypesetting(command("stencil", "derive a difference formula and its error"))
  .requiredOption("--derivative <order>", "the order of the derivative")
  .requiredOption("--offsets <list>", "the points, in cells, such as --offsets=-1,0,2")
  .option("--compact <list>", "the points at which the derivative is taken too, such as --compact=-1,0,1")
  .action(async (flags: TypesetFlags & { derivative: string; offsets: string; compact?: string }) => {
    const { stencil } = await import("../analyze/truncation/difference.ts");
    await typesetOutput(flags, stencil(flags));
  });

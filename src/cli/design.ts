import type { DesignOptions } from "../study/design/design.ts";
import { others, pairCommand, warn } from "./shared.ts";
import { type TypesetFlags, typesetOutput, withTypesetting } from "./typeset.ts";

export const designCommand = withTypesetting(
  pairCommand("design", "find the best member of a family of schemes", "[problem]"),
)
  .option("--free <names>", "the parameters to find, such as w,theta", others)
  .choice("--for <aim>", "what is made best", ["order", "dispersion", "step"], "order")
  .option("--tie <equation>", 'relate dt to h, as in "dt = r*h^2"; a new name is a parameter')
  .option("--band <kh>", "for dispersion, the largest wavenumber times h that counts")
  .option("--stages <count>", "for the step, the stages of the explicit method")
  .option("--keep-order <order>", "the order that the result must have")
  .option("--cells <count>", "the grid on which stability is judged (default: 64)")
  .option("-o, --out <file>", "write the best solution as a declaration, in .yaml or .json")
  .action(async (scheme: string, problem: string | undefined, flags: TypesetFlags & DesignOptions) => {
    const report = await (await import("../study/design/design.ts")).design(scheme, problem, flags);
    await typesetOutput(flags, report);
    report.warnings.forEach(warn);
  });

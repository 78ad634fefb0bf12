import { Option } from "commander";
import { headOf, occupied } from "../host/node/files.ts";
import type { DesignOptions } from "../study/design/design.ts";
import { pairCommand, warn } from "./shared.ts";
import { type TypesetFlags, typesetOutput, withTypesetting } from "./typeset.ts";

export const designCommand = withTypesetting(
  pairCommand("design", "find the best member of a family of schemes", "[problem]"),
)
  .option("--free <names>", "the parameters to find, such as w,theta", (names: string, earlier: string[] = []) => [
    ...earlier,
    ...names.split(","),
  ])
  .addOption(new Option("--for <aim>", "what is made best").choices(["order", "dispersion", "step"]).default("order"))
  .option("--tie <equation>", 'relate dt to h, as in "dt = r*h^2"; a new name is a parameter')
  .option("--band <kh>", "for dispersion, the largest wavenumber times h that counts")
  .option("--stages <count>", "for the step, the stages of the explicit method")
  .option("--keep-order <order>", "the order that the result must have")
  .option("--cells <count>", "the grid on which stability is judged (default: 64)")
  .option("-o, --out <file>", "write the best solution as a declaration, in .yaml or .json")
  .action(async (scheme: string, problem: string | undefined, flags: TypesetFlags & DesignOptions) => {
    const { design, DESIGNED } = await import("../study/design/design.ts");
    // A slip of the hand must not cost the user a declaration of their own.
    if (flags.out && headOf(flags.out) && !headOf(flags.out).includes(DESIGNED))
      throw occupied(flags.out, "exists and is no designed scheme");
    const report = await design(scheme, problem, flags);
    await typesetOutput(flags, report);
    report.warnings.forEach(warn);
  });

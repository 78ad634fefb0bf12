import { section, table } from "../report/print/layout.ts";
import { command } from "./shared.ts";
import { type TypesetFlags, typesetOutput, withTypesetting } from "./typeset.ts";

export const stencilCommand = withTypesetting(command("stencil", "derive a difference formula and its error"))
  .requiredOption("--derivative <order>", "the order of the derivative")
  .requiredOption("--offsets <list>", "the points, in cells, such as --offsets=-1,0,2")
  .option("--compact <list>", "the points at which the derivative is taken too, such as --compact=-1,0,1")
  .action(async (flags: TypesetFlags & { derivative: string; offsets: string; compact?: string }) => {
    const { stencil } = await import("../analyze/truncation/difference.ts");
    const report = stencil(flags);
    const { derivative, compact, order, errorCoefficient } = report;
    const listed = (title: string, { offsets, weights }: Pick<typeof report, "offsets" | "weights">) =>
      section(
        title,
        table(
          [
            ["offset", ...offsets],
            ["weight", ...weights],
          ],
          Boolean,
        ),
      );
    await typesetOutput(flags, report, () => [
      ...(compact ? listed(`Derivative ${derivative}, times h^${derivative}, in the sum`, compact) : []),
      ...listed(compact ? "equals the sum of the values" : `Derivative ${derivative}, times h^${derivative}`, report),
      "",
      order === null
        ? "It is exact"
        : `Order ${order}: approximation - exact = ${errorCoefficient} * h^${order} * u^(${derivative + order}) + ...`,
    ]);
  });

import { section, table } from "../report/layout.ts";
import { command, type Flags, output } from "./shared.ts";

export const stencilCommand = command("stencil", "derive a difference formula and its error")
  .requiredOption("--derivative <order>", "the order of the derivative")
  .requiredOption("--offsets <list>", "the points, in cells, such as --offsets=-1,0,2")
  .action(async (flags: Flags & { derivative: string; offsets: string }) => {
    const { stencil } = await import("../analyze/difference.ts");
    const report = stencil(flags);
    const { derivative, offsets, weights, order, errorCoefficient } = report;
    output(flags, report, () => [
      ...section(
        `Derivative ${derivative}, times h^${derivative}`,
        table(
          [
            ["offset", ...offsets],
            ["weight", ...weights],
          ],
          Boolean,
        ),
      ),
      "",
      order === null
        ? "It is exact"
        : `Order ${order}: approximation - exact = ${errorCoefficient} * h^${order} * u^(${derivative + order}) + ...`,
    ]);
  });

/** The page of a run. */
import { brief } from "../../analyze/figures.ts";
import type { Frame } from "../data/frames.ts";
import { historyFigures, movingFigures } from "../plot/run-figures.ts";
import { type RunOutcome, runTables } from "../print/results.ts";
import { type Block, facts, figures, part, present, type Report, table, warnings } from "./blocks.ts";

export const solutionBlock = (frames: readonly Frame[]): Block => ({
  kind: "figures",
  draw: () => movingFigures(frames),
});

export function runReport(outcome: RunOutcome & { set?: object }, frames: readonly Frame[]): Report {
  const { scheme, problem, cells, dt, steps, t, adaptive, failure, interrupted, set = {} } = outcome;
  const settings = Object.entries(set).map(([name, value]) => `${name} = ${value}`);
  const tables = runTables(outcome).map(({ title, head, rows }) => table([title, ...head], rows));
  const blocks = [
    facts([
      ["Cells", [cells].flat().join(" × ")],
      ["Steps", String(steps)],
      ["Step", typeof dt === "number" && brief(dt, 6)],
      ["Tolerance", adaptive && brief(adaptive.tol)],
      ["Final time", brief(t, 8)],
      ["Settings", settings.join(", ")],
    ]),
    warnings([
      ...(outcome.warnings ?? []),
      ...(failure ? [failure] : []),
      ...(interrupted ? ["the run was interrupted."] : []),
    ]),
    part("Solution", solutionBlock(frames)),
    part("Diagnostics", tables.length > 0 || outcome.front ? [tables, figures(() => historyFigures(frames))] : []),
  ];
  return { title: problem, subtitle: `Solved by ${scheme}`, blocks: present(blocks) };
}

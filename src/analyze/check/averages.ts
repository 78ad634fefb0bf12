import { brief } from "../figures.ts";
import type { Orders } from "../order/orders.ts";
import { type Outcome, unchecked } from "./claim.ts";
import { stepped } from "./experiment.ts";
import { SmoothWave } from "./orbit.ts";
import { MARGIN, observed } from "./refinement.ts";
import type { CompiledStep } from "./step.ts";

/** The cells along each axis of the coarsest and of the finest grid, by the number of axes. */
const CELLS = [
  [12, 384],
  [8, 128],
  [6, 24],
];
/** In units of the time in which the wave changes: the step beside which h is refined, and the spans that dt divides. */
const [SHORT_STEP, SPANS] = [1e-3, [0.4, 0.05]];

/** A limiter has its order away from the extrema, which hold a few cells of any grid. */
const median = (gaps: readonly number[]) => gaps.toSorted((a, b) => a - b)[gaps.length >> 1];

export function testAverages({ space, time }: Orders, step: CompiledStep): Outcome<Orders> {
  if (typeof space !== "number" || time === null) return unchecked("no order is derived");
  const wave = new SmoothWave(step, 1, 1);
  const [coarsest, finest] = CELLS[wave.lengths.length - 1];
  const run = (cells: number, steps: number, dt: number) =>
    stepped(step.twin.solver(cells, wave.dials), steps, dt / wave.rate);
  const near = (order: number) => (found: number) => Math.abs(found - order) < MARGIN;
  const steps = step.program.startup.length + 2;
  const inSpace = observed(
    (k) => (coarsest << k <= finest ? run(coarsest << k, steps, SHORT_STEP) : undefined),
    near(space),
    median,
  );
  let inTime = Number.NaN;
  for (const span of SPANS)
    if (!near(time)(inTime))
      inTime = observed((k) => (k < 4 ? run(coarsest, 4 << k, span / (4 << k)) : undefined), near(time), median);
  const words = [inSpace, inTime].map((order) => (Number.isNaN(order) ? "none" : brief(order, 2)));
  const shown = `order ${words[0]} in h and ${words[1]} in dt`;
  return near(space)(inSpace) && near(time)(inTime)
    ? { evidence: "checked", note: `In a typical cell, the compiled step shows ${shown}.` }
    : unchecked(`a short refinement shows ${shown}. Its grids may be too coarse: \`converge\` makes a longer one`);
}

/** The orders of a scheme on elements, held against refinements of the compiled step on its twin. */
import type { LocalProgram } from "../../derive/program/program.ts";
import { brief } from "../figures.ts";
import type { Orders } from "../order/orders.ts";
import { Waves } from "../stability/waves.ts";
import { type Outcome, unchecked } from "./claim.ts";
import { stepped, Unprobed } from "./experiment.ts";
import { SmoothWave } from "./orbit.ts";
import { relativeGap, showsOrderInTime } from "./refinement.ts";
import type { CompiledStep } from "./step.ts";

/** The cells along each axis of the runs. Centres nest only where each cell is cut in three. */
const CELLS = {
  knots: [
    [6, 12, 24, 48],
    [4, 8, 16],
  ],
  centres: [
    [4, 12, 36, 108],
    [3, 9, 27],
  ],
};
const STEPS = 32;
/** The most work that the finest run may take, counted as cells times steps. */
const ALLOWANCE = 60_000;
const MARGIN = 0.4;

/** The order that each three successive runs show, all with the same steps. */
function observedInSpace(step: CompiledStep): number[] {
  const wave = new SmoothWave(step, 1, 1);
  const twin = step.twin.at(wave.dials) as LocalProgram;
  const axes = wave.lengths.length;
  const counts = CELLS[twin.space.outputPhase ? "centres" : "knots"][axes - 1];
  if (!counts) throw new Unprobed("a refinement in three dimensions is too long. `converge` makes one");
  const finest = counts[counts.length - 1];
  const span = 0.4 / wave.rate;
  const grid = {
    cells: wave.lengths.map(() => finest),
    spacings: wave.lengths.map((length) => length / finest),
    grading: 1,
    span,
  };
  const waves = new Waves(twin, { ...grid, dt: span / STEPS });
  let steps = STEPS;
  while (steps < 2 ** 20 && waves.worst((1.5 * span) / steps).excess > 1e-6) steps *= 2;
  const taken = Math.min(steps, Math.max(STEPS, Math.floor(ALLOWANCE / finest ** axes)));
  const runs = counts.map((cells) => stepped(step.twin.solver(cells, wave.dials), taken, span / steps));
  const gaps = runs.slice(1).map((fine, k) => relativeGap(runs[k], fine));
  return gaps
    .slice(1)
    .flatMap((gap, k) => (gap > 1e-11 ? Math.log(gaps[k] / gap) / Math.log(counts[1] / counts[0]) : []));
}

export function testElementOrders(derived: Orders, step: CompiledStep): Outcome<Orders> {
  const { space, time } = derived;
  if (typeof space !== "number" || step.program.requiredStep) return unchecked("no order in space is derived");
  const seen = step.shared("refined twin", () => observedInSpace(step));
  const last = seen.at(-1);
  if (last === undefined) return unchecked("the errors of the probe are lost in round-off");
  const shown = `order ${brief(last, 2)} in h`;
  const settled = seen.length > 1 && seen.every((order) => Math.abs(order - Math.round(last)) < MARGIN / 2);
  if (settled && Math.round(last) < space) {
    const inSpace = Math.round(last);
    return {
      evidence: "measured",
      value: {
        ...derived,
        space: inSpace,
        boundary: null,
        l2: undefined,
        expected: { ...derived.expected, space: inSpace },
      },
      note: `The derived order in space is wrong, and is withheld. The compiled step shows ${shown}.`,
    };
  }
  if (!(Math.abs(last - space) < MARGIN))
    return unchecked(`short runs of the probe show ${shown}, and have not settled`);
  if (time && !showsOrderInTime(step, time))
    return unchecked(`the probe shows no clear order in dt. It does show ${shown}`);
  return { evidence: "checked", note: `The compiled step shows ${shown}${time ? `, and order ${time} in dt` : ""}.` };
}

/**
 * The orders of elements and of finite volumes, compared with refinements of the compiled step on its twin. The error of one
 * row does not show them, so the probe of the error terms does not apply.
 */

import type { LocalProgram } from "../../../derive/program/program.ts";
import { brief } from "../../figures.ts";
import type { Orders } from "../../order/orders.ts";
import { Waves } from "../../stability/waves.ts";
import { type Outcome, unchecked } from "../claim.ts";
import { stepped, Unprobed } from "../experiment.ts";
import type { CompiledStep } from "../step.ts";
import { SmoothWave } from "../twin/smooth-wave.ts";
import { MARGIN, normFor, observedOrders, type RefinementStudy, showsOrderInTime } from "./refinement.ts";

/** The cells along each axis of the runs on elements, by the number of axes. Centres nest only where each cell is cut in three. */
const ELEMENT_CELLS = {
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
/** The most work that the finest run on elements may take, counted as cells times steps. */
const ALLOWANCE = 60_000;
/** The coarse grids of elements need a wider margin than other studies do. */
const ELEMENT_MARGIN = 0.4;

/** The cells along each axis of the coarsest grid of volumes, and the number of grids, by the number of axes. */
const VOLUME_GRIDS = [
  [12, 6],
  [8, 5],
  [6, 3],
];
/** The step on volumes, in units of the time in which the wave changes. */
const SHORT_STEP = 1e-3;

/** All runs take the same steps, which are stable on the finest grid. */
function onElements(step: CompiledStep, wave: SmoothWave): RefinementStudy {
  const twin = step.twin.at(wave.dials) as LocalProgram;
  const axes = wave.lengths.length;
  const counts = ELEMENT_CELLS[twin.space.outputPhase ? "centres" : "knots"][axes - 1];
  if (!counts) throw new Unprobed("a refinement in three dimensions is too long. `converge` makes one");
  const finest = counts[counts.length - 1];
  const span = 0.4 / wave.rate;
  const [cells, spacings] = [wave.lengths.map(() => finest), wave.lengths.map((length) => length / finest)];
  const waves = new Waves(twin, { cells, spacings, grading: 1, span, dt: span / STEPS });
  let steps = STEPS;
  while (steps < 2 ** 20 && waves.worst((1.5 * span) / steps).excess > 1e-6) steps *= 2;
  const taken = Math.min(steps, Math.max(STEPS, Math.floor(ALLOWANCE / finest ** axes)));
  const runAt = (level: number) => stepped(step.twin.solver(counts[level], wave.dials), taken, span / steps);
  return { levels: counts.length, runAt, ratio: counts[1] / counts[0], floor: 1e-11 };
}

function onVolumes(step: CompiledStep, wave: SmoothWave): RefinementStudy {
  const [coarsest, levels] = VOLUME_GRIDS[wave.lengths.length - 1];
  const steps = step.program.startup.length + 2;
  const runAt = (level: number) =>
    stepped(step.twin.solver(coarsest << level, wave.dials), steps, SHORT_STEP / wave.rate);
  return { levels, runAt, norm: normFor(step) };
}

export function testCellOrders(derived: Orders, step: CompiledStep): Outcome<Orders> {
  const { space, time } = derived;
  const { volumes } = step.program.scheme.space;
  if (typeof space !== "number" || step.program.requiredStep) return unchecked("no order in space is derived");
  const fits = (order: number) => Math.abs(order - space) < (volumes ? MARGIN : ELEMENT_MARGIN);
  const wave = new SmoothWave(step);
  const seen = step.shared("refined twin", () =>
    volumes ? observedOrders(onVolumes(step, wave), fits) : observedOrders(onElements(step, wave)),
  );
  const last = seen.at(-1);
  if (last === undefined) return unchecked("the errors of the probe are lost in round-off");
  const shown = `order ${brief(last, 2)} in h`;
  const whole = Math.round(last);
  // Nonlinear weights may hold a lower order over many grids before they reach their own, so volumes are never refuted.
  const settled = !volumes && seen.length > 1 && seen.every((order) => Math.abs(order - whole) < ELEMENT_MARGIN / 2);
  if (settled && whole < space)
    return {
      evidence: "measured",
      value: {
        ...derived,
        space: whole,
        boundary: null,
        l2: undefined,
        expected: { ...derived.expected, space: whole },
      },
      note: `The derived order in space is wrong, and is withheld. The compiled step shows ${shown}.`,
    };
  if (!fits(last)) return unchecked(`short runs of the probe show ${shown}, and have not settled`);
  if (time && !showsOrderInTime(step, time))
    return unchecked(`the probe shows no clear order in dt. It does show ${shown}`);
  const subject = volumes ? "In a typical cell, the" : "The";
  return {
    evidence: "checked",
    note: `${subject} compiled step shows ${shown}${time ? `, and order ${time} in dt` : ""}.`,
  };
}

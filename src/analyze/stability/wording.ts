/** What reports and warnings say of a verdict on stability. */

import type { Posed } from "../../derive/program/program.ts";
import { MAX_ORDER } from "../../derive/summation/operators.ts";
import { highestOrders } from "../../model/problem/problem.ts";
import { brief } from "../figures.ts";
import type { Grid } from "../grid.ts";
import { RESOLVED } from "./search.ts";
import type { Stability } from "./stability.ts";

export const undecidedText = ({ growthRate }: Stability): string =>
  `the step is too long to follow the equation's own growth, which hides what the scheme adds. Use dt <= ${brief(RESOLVED / growthRate, 2)}`;

/** Differences that sum by parts cure the end modes of plain central ones, on equations of up to second order. */
export function stableClosure({ scheme: { space }, problem }: Posed): string | undefined {
  const { order = 0, ...others } = space.differences ?? {};
  const plain = order > 2 && !space.stencils && !Object.values(others).some(Boolean);
  return plain && order <= MAX_ORDER && highestOrders(problem).space <= 2
    ? "Add `summationByParts: true` to the differences, whose ends then keep the energy from growing."
    : undefined;
}

const modeText = ({ mode }: NonNullable<Stability["unstable"]>): string =>
  mode === "wave" ? "a wave" : mode === "sides" ? "a mode at the sides" : `a mode at the ${mode} end`;

export const decoupling = (axes: readonly string[]): string =>
  `the stencil decouples the odd and the even nodes along ${axes.join(" and ")}. They can drift apart, which shows as a zigzag.`;

const MAY_BE_BOUNDED = "The branches switch as it grows, which may bound it, as a limiter does at a short enough step";

/** The verdict on a mode that grows, in the words of a report. */
export function growthText({ unstable, stepLimit, branches }: Stability): string | undefined {
  if (!unstable) return undefined;
  const factor = unstable.factor > 1 + 1e-5 ? brief(unstable.factor, 6) : "less than 1.00001";
  const growth = `${modeText(unstable)} grows by ${factor} a step`;
  if (branches && stepLimit === null) return `Linearly unstable: on smooth, monotone data ${growth}. ${MAY_BE_BOUNDED}`;
  const limit = stepLimit
    ? `. The step limit is dt = ${brief(stepLimit, 4)}`
    : stepLimit === null
      ? ". No step is stable"
      : "";
  return unstable.slow
    ? `Linearly unstable, but slowly so: ${growth}, too little to harm a run of this length${limit}`
    : `Unstable: ${growth}${limit}`;
}

/** `closure` is the way out if the end rows leave no stable step. */
export function stabilityWarnings(
  { unstable, stepLimit, decoupled, branches }: Stability,
  { dt }: Grid,
  closure = "Use another scheme.",
): string[] {
  const warnings = decoupled ? [decoupling(decoupled)] : [];
  if (!unstable) return warnings;
  if (branches && !stepLimit)
    return [
      ...warnings,
      `the step is linearly unstable: on smooth, monotone data ${modeText(unstable)} grows by a factor of ${brief(unstable.factor, 6)} a step. ${MAY_BE_BOUNDED}. Check the result with a shorter step.`,
    ];
  const otherwise = `No step is stable${unstable.mode === "wave" ? "" : " with these end rows"}, so errors will grow in a long run. ${unstable.mode === "wave" ? "Use another scheme." : closure}`;
  // Rounded down, so that the figure itself is safe.
  const remedy = stepLimit ? `Use dt <= ${brief(0.995 * stepLimit)}, or a scheme with no step limit.` : otherwise;
  return [
    ...warnings,
    `the step is unstable: at dt = ${brief(dt)}, ${modeText(unstable)} grows by a factor of ${brief(unstable.factor, 6)} a step. ${remedy}`,
  ];
}

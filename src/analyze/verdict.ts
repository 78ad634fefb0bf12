/** What is to be said of a scheme on a problem before it runs: its orders, its stability, and what is doubtful. */
import { pointAt } from "../derive/space/space.ts";
import { range } from "../derive/space/stencil.ts";
import type { DiscreteSystem } from "../derive/system.ts";
import { show } from "../model/jets.ts";
import { SIDES } from "../model/problem.ts";
import { evaluator } from "../symbolic/evaluate.ts";
import { problemWarnings } from "./conditions.ts";
import { Dispersion } from "./dispersion.ts";
import { brief } from "./figures.ts";
import type { Grid } from "./grid.ts";
import { boundaryOrder, falseAssumption, interiorTruncation, type Truncation } from "./space-order.ts";
import { type Stability, stabilityOf, stabilityWarning } from "./stability.ts";
import { State } from "./state.ts";
import { tableauAt, tableauWarnings } from "./tableau.ts";
import { type TimeOrder, timeOrder } from "./time-order.ts";

/** Powers of h and dt. 0 is inconsistent; null stands where there is no error, or no analysis of it. */
export interface Orders {
  space: number | null;
  time: number;
  /** The order in h that the end rows allow, at most that of the interior. */
  boundary: number | null;
  /** A one-step scheme has no start-up. */
  startup: null;
  expected: { space: number | null; time: number };
}

export interface Verdict {
  order: Orders;
  truncation: readonly Truncation[];
  time: TimeOrder;
  stability?: Stability;
  warnings: string[];
}

/** A basis whose values cancel on some wave cannot represent it, and the step's matrix is then near singular. */
function basisWarnings(state: State, h: number): string[] {
  const { space } = state.system;
  const weights = space.stencil(pointAt(0, space.outputPhase), 0).weights.map(evaluator(state.at(state.left, h)));
  const symbol = range(0, 32).map((i) =>
    weights.reduce((total, w, k) => total + w * Math.cos((Math.PI * i * (k - (weights.length - 1) / 2)) / 33), 0),
  );
  const symmetric = weights.every(
    (weight, k) => !(Math.abs(weight - weights[weights.length - 1 - k]) > 1e-9 * Math.abs(weight)),
  );
  if (!symmetric || symbol.every((value) => value * symbol[0] > 0)) return [];
  return [
    `at h = ${brief(h)}, interpolation with ${space.description} is singular for some wave. Use more cells, or other parameters.`,
  ];
}

export function judge(system: DiscreteSystem, grid?: Grid): Verdict {
  const { scheme } = system;
  const state = new State(system);
  const dispersion = new Dispersion(state);
  const truncation = interiorTruncation(state) ?? [];
  const [worst] = truncation.toSorted((a, b) => a.order - b.order);
  const space = worst ? Math.max(worst.order, 0) : null;
  const ends = space === null ? null : boundaryOrder(state, space);
  const time = timeOrder(state);
  const stability = grid && stabilityOf(state, dispersion, grid);

  const warnings = [
    ...problemWarnings(state, dispersion),
    ...system.time.tableaux.flatMap(([, each]) => tableauWarnings(tableauAt(each, scheme.parameters))),
  ];
  const falls = (kind: "space" | "time", order: number, cause?: string) => {
    const claimed = scheme.order?.[kind];
    if (order === 0) {
      const residual =
        kind === "space" && worst.order === 0 && worst.coefficient
          ? `: it leaves ${show(worst.coefficient).slice(0, 200)} however fine the grid`
          : "";
      warnings.push(
        `the scheme is inconsistent in ${kind}${residual}. It converges to another equation, if at all. Check its weights and parameters.`,
      );
    } else if (claimed !== undefined && order < claimed) {
      warnings.push(
        `the scheme claims order ${claimed} in ${kind} and has order ${order} here${cause ? `, because of ${cause}` : ""}.`,
      );
    }
  };
  if (space !== null) falls("space", space);
  falls("time", time.order, time.cause);
  if (ends && space && ends.order < Math.min(space, scheme.space.galerkin ? system.space.order : space)) {
    warnings.push(
      `the ends lower the order in space from ${space} to ${ends.order}: ${ends.cause}. A plain B-spline declaration, with the default closure, keeps its order.`,
    );
  } else {
    const assumed = SIDES.flatMap((side) =>
      system.fit.layout.ends[side].flatMap((end) => falseAssumption(end, state, side) ?? []),
    );
    if (assumed.length) warnings.push(`in the initial fit, ${assumed[0]}. This can spoil the first steps there.`);
  }
  if (grid && stability) warnings.push(...basisWarnings(state, grid.h), ...stabilityWarning(stability, grid));

  const expected = { space: ends?.order ?? space, time: time.expected };
  return {
    order: { space, time: time.order, boundary: ends?.order ?? null, startup: null, expected },
    truncation,
    time,
    stability,
    warnings,
  };
}

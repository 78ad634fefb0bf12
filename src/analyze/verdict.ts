/** What is to be said of a scheme on a problem before it runs: its orders, its stability, and what is doubtful. */
import { pointAt } from "../derive/space/space.ts";
import { range } from "../derive/space/stencil.ts";
import type { DiscreteSystem } from "../derive/system.ts";
import { show } from "../model/jets.ts";
import { SIDES } from "../model/sides.ts";
import { evaluate, evaluator } from "../symbolic/evaluate.ts";
import { problemWarnings } from "./conditions.ts";
import { Dispersion } from "./dispersion.ts";
import { brief } from "./figures.ts";
import type { Grid } from "./grid.ts";
import { boundaryOrder, falseAssumption, interiorTruncation, type Truncation } from "./space-order.ts";
import { type Stability, stabilityOf, stabilityWarning } from "./stability.ts";
import { magnitude, State } from "./state.ts";
import { stiffnessWarnings, tableauAt, tableauWarnings } from "./tableau.ts";
import { type TimeOrder, timeOrder } from "./time-order.ts";

const MAX_GRADING = 8;

/** Powers of h and dt. 0 is inconsistent; null stands where there is no error, or no analysis of it. */
export interface Orders {
  space: number | null;
  time: number | null;
  /** The order in h that the end rows allow, at most that of the interior. */
  boundary: number | null;
  /** The order in dt that the start values allow; null for a one-step scheme. */
  startup: number | null;
  expected: { space: number | null; time: number | null };
}

export interface Verdict {
  order: Orders;
  truncation: readonly Truncation[];
  time?: TimeOrder;
  stability?: Stability;
  warnings: string[];
}

/** What the basis and the mesh make doubtful on this grid. */
function gridWarnings(state: State, { spacings, grading }: Grid): string[] {
  const { space } = state.system;
  const values = state.at(state.places[0], spacings);
  const stencils = range(0, space.smoothness)
    .filter((k) => !space.missing?.includes(k))
    .map((k) => space.stencil(pointAt(0, space.outputPhase), k));
  const weights = stencils[0].weights.map(evaluator(values));
  // A basis whose values cancel on some wave cannot represent it, and the step's matrix is then near singular.
  const symbol = range(0, 32).map((i) =>
    weights.reduce((total, w, k) => total + w * Math.cos((Math.PI * i * (k - (weights.length - 1) / 2)) / 33), 0),
  );
  const symmetric = weights.every(
    (weight, k) => !(Math.abs(weight - weights[weights.length - 1 - k]) > 1e-9 * Math.abs(weight)),
  );
  const losses = stencils.map(
    (each) =>
      Math.max(...each.weights.map((w) => magnitude(w, values))) /
      Math.max(...each.weights.map((w) => Math.abs(evaluate(w, values)))),
  );
  const at = `at h = ${brief(spacings[0])}`;
  return [
    ...(symmetric && !symbol.every((value) => value * symbol[0] > 0)
      ? [
          `${at}, interpolation with ${space.description} is singular for some wave. Use more cells, or other parameters.`,
        ]
      : []),
    ...(Math.max(...losses) < 1e9
      ? []
      : [
          `${at}, the formulas for the weights cancel, and keep fewer than 7 digits. Write them as series, or use other parameters.`,
        ]),
    ...(grading > MAX_GRADING
      ? [
          `two neighbouring cells differ ${brief(grading)} times in width. That can be unstable, and the analysis, which takes equal cells, would not see it.`,
        ]
      : []),
  ];
}

export function judge(system: DiscreteSystem, grid?: Grid): Verdict {
  const { scheme } = system;
  const state = new State(system);
  const dispersion = new Dispersion(state);
  const time = timeOrder(state);
  // Grid offsets make the error in space a matter of the formula, and not of the stencils alone.
  const byOffsets = !scheme.space.energy && (!time || typeof time.space === "number");
  const truncation = (!byOffsets && interiorTruncation(state)) || [];
  const [worst] = truncation.toSorted((a, b) => a.order - b.order);
  const space = byOffsets ? (time?.space ?? null) : worst ? Math.max(worst.order, 0) : null;
  const ends = space === null ? null : boundaryOrder(state, space, byOffsets);
  const stability = grid && stabilityOf(state, dispersion, grid);

  const tableaux = system.time.tableaux.map(([, each]) => tableauAt(each, scheme.parameters));
  const warnings = [...system.warnings, ...problemWarnings(state, dispersion), ...tableaux.flatMap(tableauWarnings)];
  const falls = (kind: "space" | "time", order: number, cause?: string) => {
    const claimed = scheme.order?.[kind];
    if (order === 0) {
      const residual =
        kind === "space" && worst?.order === 0 && worst.coefficient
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
  if (time) falls("time", time.order, time.cause);
  else if (system.time.formula?.sweeps)
    warnings.push(
      "sweeps solve one direction at a time. Their splitting error is not derived, and can leave only first order: measure it with `converge`.",
    );
  if (time?.conditional)
    warnings.push(
      `the residual has a term in ${time.conditional}, so the scheme converges only if that vanishes as the grid is refined.`,
    );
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
  if (ends) warnings.push(...tableaux.flatMap(stiffnessWarnings));
  if (grid && stability) warnings.push(...gridWarnings(state, grid), ...stabilityWarning(stability, grid));

  const inSpace = ends?.order ?? space;
  // With a fixed ratio of dt to h, there is only one order.
  const both = system.requiredStep && time && inSpace !== null ? Math.min(inSpace, time.expected) : undefined;
  const expected = { space: both ?? inSpace, time: both ?? time?.expected ?? null };
  const order = {
    space,
    time: time?.order ?? null,
    boundary: ends?.order ?? null,
    startup: time?.startup ?? null,
    expected,
  };
  return { order, truncation, time, stability, warnings };
}

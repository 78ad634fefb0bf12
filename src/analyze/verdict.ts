/** What is to be said of a scheme on a problem before it runs: its orders, its stability, and what is doubtful. */

import type { Program } from "../derive/program/program.ts";
import { pointAt } from "../derive/space/space.ts";
import { range } from "../derive/space/stencil.ts";
import { evaluate, evaluator } from "../symbolic/evaluate.ts";
import { brief } from "./figures.ts";
import type { Grid } from "./grid.ts";
import { type Orders, ordersOf } from "./order/orders.ts";
import type { Powers } from "./order/paths.ts";
import { problemWarnings } from "./problem/conditions.ts";
import { dispersionOf } from "./problem/dispersion.ts";
import { magnitude, type State } from "./problem/state.ts";
import { transportOn } from "./problem/transport.ts";
import { judgeSpectral } from "./spectral/verdict.ts";
import { type Stability, stabilityOf, stabilityWarnings, unstableMode } from "./stability/stability.ts";
import { wavesOn } from "./stability/waves.ts";
import { stiffnessWarnings, tableauAt, tableauWarnings } from "./tableau/tableau.ts";
import { Truncation } from "./truncation/truncation.ts";

export type { Orders };

const MAX_GRADING = 8;

/** Plain data, which can be stored. */
export interface Verdict {
  order: Orders;
  /** The powers in each leading term of the truncation error that was derived. */
  truncation: readonly Powers[];
  stability?: Stability;
  /** The warning of an unstable step comes last. */
  warnings: string[];
  /** Those of the warnings that no change of dt or of the grid would mend, but another scheme might. */
  faults?: string[];
  /** Those of the warnings that rest on the derived orders. */
  ofOrder: string[];
  /** What else sets the order, and needs no warning. */
  remarks?: string[];
}

/** What the basis and the mesh make doubtful on this grid. */
function gridWarnings(state: State, { spacings, grading }: Grid): string[] {
  const { space } = state.program;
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

/** Cheap enough to precede every run. `truncation` is for a caller that has made it already. */
export function judge(program: Program, grid?: Grid, truncation?: Truncation): Verdict {
  if (program.kind === "spectral") return judgeSpectral(program, grid);
  const dispersion = dispersionOf(program);
  const { state } = dispersion;
  const errors = truncation ?? new Truncation(state, "quick");
  const { order, atCorners, faults, doubts, remarks } = ordersOf(state, errors, grid);
  const stability = grid && stabilityOf(dispersion, grid);
  const unstable = grid && stability ? stabilityWarnings(stability, grid) : [];
  const tableaux = program.time.tableaux.map(([, each]) => tableauAt(each, program.scheme.parameters));
  return {
    order,
    truncation: [...errors.terms, ...(atCorners ? [atCorners] : [])].map(({ h, dt }) => ({ h, dt })),
    ...(stability && { stability }),
    warnings: [
      ...program.warnings,
      ...problemWarnings(state, dispersion),
      ...tableaux.flatMap(tableauWarnings),
      ...faults,
      ...doubts,
      ...(order.boundary === null ? [] : tableaux.flatMap(stiffnessWarnings)),
      ...(grid ? [...gridWarnings(state, grid), transportOn(program, grid)?.warning ?? []].flat() : []),
      ...unstable,
    ],
    faults: [...faults, ...(stability?.stepLimit === null ? unstable.slice(-1) : [])],
    ofOrder: [...faults, ...doubts],
    remarks,
  };
}

/** The orders to expect of a system that is stable on this grid and has no fault. It stops at the first that it finds. */
export function soundOrders(program: Program, grid?: Grid): Orders["expected"] | undefined {
  if (program.kind === "spectral") {
    const { order, faults, stability } = judgeSpectral(program, grid);
    return faults?.length || stability?.unstable ? undefined : order.expected;
  }
  const dispersion = dispersionOf(program);
  if (grid && unstableMode(wavesOn(dispersion, grid))) return undefined;
  const { order, faults } = ordersOf(dispersion.state, new Truncation(dispersion.state, "quick"));
  return faults.length ? undefined : order.expected;
}

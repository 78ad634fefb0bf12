/** The orders and the stability of a scheme with a global basis, and what is doubtful. */

import { readLinearization } from "../../derive/linearize.ts";
import type { Posed, SpectralSystem } from "../../derive/program.ts";
import { disagreements } from "../agreement.ts";
import { dataWarnings } from "../conditions.ts";
import { type Dispersion, dispersionOf } from "../dispersion.ts";
import type { Grid } from "../grid.ts";
import { jumpFault } from "../jumps.ts";
import { claimFault } from "../orders.ts";
import { isSerious, type Reduction, reductionOf, reductionText } from "../reduction.ts";
import { stabilityWarnings } from "../stability.ts";
import { stiffnessWarnings, tableauAt, tableauWarnings } from "../tableau.ts";
import { activeTableaux, tableauOrder } from "../time-order.ts";
import type { Orders, Verdict } from "../verdict.ts";
import { inRealFields } from "./frozen.ts";
import { measuredOrder } from "./order.ts";
import { spectralStability, unanalyzed } from "./stability.ts";

/** Whether the order in time follows from rooted trees. Any other is measured. */
export const hasExactOrder = ({ time, scheme }: SpectralSystem): boolean =>
  Boolean(time?.tableaux.length) && ["newton", "fixed-point"].includes(readLinearization(scheme).rule);

function orderInTime(
  system: SpectralSystem,
  dispersion: Dispersion<Posed>,
): { order?: number | null; reduction?: Reduction } {
  if (system.steady) return { order: null };
  const { state } = dispersion;
  const stepped = system.time.tableaux.length ? { ...state.system, time: system.time } : undefined;
  const order = stepped && hasExactOrder(system) ? tableauOrder(stepped) : measuredOrder(system, state);
  return { order, reduction: stepped && order ? reductionOf(dispersion, activeTableaux(stepped), order) : undefined };
}

export function judgeSpectral(system: SpectralSystem, grid?: Grid): Verdict {
  const { scheme, axes } = system;
  const dispersion = dispersionOf(inRealFields(system));
  const local = axes.flatMap((axis) => (axis.kind === "differences" ? [axis.order] : []));
  const space = local.length ? Math.min(...local) : "spectral";
  const { order: found, reduction } = orderInTime(system, dispersion);
  const time = found ?? null;
  const jump = jumpFault(system);
  const order: Orders = {
    space,
    time,
    boundary: local.length ? Math.min(...local) : null,
    startup: null,
    expected: { space: jump ? 1 : space, time: reduction && !reduction.explicit ? reduction.order : time },
  };
  const faults = [
    ...(["space", "time"] as const).flatMap((kind) => claimFault(scheme, kind, order[kind]) ?? []),
    ...(reduction && isSerious(reduction) ? [reductionText(reduction)] : []),
    ...(jump ? [jump] : []),
  ];
  const stability = grid && !unanalyzed(system) ? spectralStability(system, dispersion, grid) : undefined;
  const unstable = grid && stability ? stabilityWarnings(stability, grid) : [];
  const tableaux = (system.time.tableaux ?? []).map(([, each]) => tableauAt(each, scheme.parameters));
  return {
    order,
    truncation: [],
    ...(stability && { stability }),
    warnings: [
      ...system.warnings,
      // A pole is no side, and a bound state has no initial-value problem.
      ...(system.problem.polar || system.steady ? disagreements(dispersion.state) : dataWarnings(dispersion)),
      ...tableaux.flatMap(tableauWarnings),
      ...faults,
      ...(found === undefined && !system.plansSteps
        ? ["the order in time of this scheme was not found. Measure it with `converge`."]
        : []),
      ...(system.problem.boundary.some(Boolean) ? tableaux.flatMap(stiffnessWarnings) : []),
      ...unstable,
    ],
    faults: [...faults, ...(stability?.stepLimit === null ? unstable.slice(-1) : [])],
    ofOrder: faults,
    remarks: reduction && !isSerious(reduction) ? [reductionText(reduction)] : [],
  };
}

/** The orders and the stability of a scheme with a global basis, and what is doubtful. */

import { readLinearization } from "../../derive/program/linearize.ts";
import type { Posed, SpectralProgram } from "../../derive/program/program.ts";
import type { Grid } from "../grid.ts";
import { claimFault } from "../order/orders.ts";
import { isSerious, type Reduction, reductionOf, reductionText } from "../order/reduction.ts";
import { activeTableaux, tableauOrder } from "../order/time-order.ts";
import { disagreements } from "../problem/agreement.ts";
import { dataWarnings } from "../problem/conditions.ts";
import { type Dispersion, dispersionOf } from "../problem/dispersion.ts";
import { jumpFault } from "../problem/jumps.ts";
import { stabilityWarnings } from "../stability/stability.ts";
import { stiffnessWarnings, tableauAt, tableauWarnings } from "../tableau/tableau.ts";
import type { Orders, Verdict } from "../verdict.ts";
import { inRealFields } from "./frozen.ts";
import { measuredOrder } from "./order.ts";
import { spectralStability, unanalyzed } from "./stability.ts";

/** Whether the order in time follows from rooted trees. Any other is measured. */
export const hasExactOrder = ({ time, scheme }: SpectralProgram): boolean =>
  Boolean(time?.tableaux.length) && ["newton", "fixed-point"].includes(readLinearization(scheme).rule);

function orderInTime(
  program: SpectralProgram,
  dispersion: Dispersion<Posed>,
): { order?: number | null; reduction?: Reduction } {
  if (program.steady) return { order: null };
  const { state } = dispersion;
  const stepped = program.time.tableaux.length ? { ...state.program, time: program.time } : undefined;
  const order = stepped && hasExactOrder(program) ? tableauOrder(stepped) : measuredOrder(program, state);
  return { order, reduction: stepped && order ? reductionOf(dispersion, activeTableaux(stepped), order) : undefined };
}

export function judgeSpectral(program: SpectralProgram, grid?: Grid): Verdict {
  const { scheme, axes } = program;
  const dispersion = dispersionOf(inRealFields(program));
  const local = axes.flatMap((axis) => (axis.kind === "differences" ? [axis.order] : []));
  const space = local.length ? Math.min(...local) : "spectral";
  const { order: found, reduction } = orderInTime(program, dispersion);
  const time = found ?? null;
  const jump = jumpFault(program);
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
  const stability = grid && !unanalyzed(program) ? spectralStability(program, dispersion, grid) : undefined;
  const unstable = grid && stability ? stabilityWarnings(stability, grid) : [];
  const tableaux = (program.time.tableaux ?? []).map(([, each]) => tableauAt(each, scheme.parameters));
  return {
    order,
    truncation: [],
    ...(stability && { stability }),
    warnings: [
      ...program.warnings,
      // A pole is no side, and a bound state has no initial-value problem.
      ...(program.problem.polar || program.steady ? disagreements(dispersion.state) : dataWarnings(dispersion)),
      ...tableaux.flatMap(tableauWarnings),
      ...faults,
      ...(found === undefined && !program.plansSteps
        ? ["the order in time of this scheme was not found. Measure it with `converge`."]
        : []),
      ...(program.problem.boundary.some(Boolean) ? tableaux.flatMap(stiffnessWarnings) : []),
      ...unstable,
    ],
    faults: [...faults, ...(stability?.stepLimit === null ? unstable.slice(-1) : [])],
    ofOrder: faults,
    remarks: reduction && !isSerious(reduction) ? [reductionText(reduction)] : [],
  };
}

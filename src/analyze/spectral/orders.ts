/** The orders of a scheme with a global basis, and what lowers them. */

import { readLinearization } from "../../derive/program/linearize.ts";
import type { SpectralProgram } from "../../derive/program/program.ts";
import { claimFaults, joinedNotes, type OrderFindings, type Orders } from "../order/orders.ts";
import { reductionNotes, reductionOf } from "../order/reduction.ts";
import { tableauOrder } from "../order/time-order.ts";
import { jumpFault } from "../problem/jumps.ts";
import { derivedOrder } from "../series/order.ts";

/** Whether the order in time follows from rooted trees. Any other comes from a series in dt. */
export const hasExactOrder = ({ time, scheme }: SpectralProgram): boolean =>
  Boolean(time.recurrence) ||
  (Boolean(time.tableaux.length) && ["newton", "fixed-point"].includes(readLinearization(scheme).rule));

export function spectralOrders(program: SpectralProgram): OrderFindings {
  const differences = program.axes.flatMap((axis) => (axis.kind === "differences" ? [axis.order] : []));
  const boundary = differences.length ? Math.min(...differences) : null;
  const space = boundary ?? "spectral";
  const found = program.steady ? null : hasExactOrder(program) ? tableauOrder(program) : derivedOrder(program);
  const time = found ?? null;
  const reduction = time ? reductionOf(program, time) : undefined;
  const jump = jumpFault(program);
  const expected = {
    space: jump ? 1 : space,
    time: reduction && !reduction.explicit ? reduction.order : time,
  } as const;
  const order: Orders = { space, time, boundary, startup: null, expected };
  const notes = joinedNotes(
    { faults: claimFaults(program.scheme, order) },
    reduction && reductionNotes(reduction),
    jump && { faults: [jump] },
    found === undefined &&
      !program.plansSteps && {
        notFound: "the order in time of this scheme was not found. Measure it with `converge`.",
      },
  );
  return { order, terms: [], ...notes };
}

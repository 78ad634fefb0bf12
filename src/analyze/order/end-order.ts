/** The order in h that the end rows allow. */

import type { EndRow } from "../../derive/boundary/layout.ts";
import { type Form, familyOf, orderOf, partsOf } from "../../derive/rewrite/form.ts";
import { MAX_DEGREE } from "../../derive/staggered/ends.ts";
import { isStaggered } from "../../derive/staggered/staggered.ts";
import { highestDerivative, jetsIn } from "../../model/jets.ts";
import { SIDES, type Side } from "../../model/problem/sides.ts";
import { brief } from "../figures.ts";
import { exactAt, missAt } from "../problem/agreement.ts";
import type { State } from "../problem/state.ts";
import { Rows } from "../truncation/rows.ts";
import { Taylor } from "../truncation/taylor.ts";
import type { Truncation } from "../truncation/truncation.ts";

/** What a scheme's own end row assumes and the solution does not meet, at the start or later on. */
export function falseAssumption({ role, law, label }: EndRow, state: State, side: Side): string | undefined {
  if (role !== "declared" || law.kind !== "constraint") return undefined;
  const { exact } = state.program.problem;
  const known =
    jetsIn(law.residual).every(({ field }) => exact.has(field)) &&
    !state.program.fit[0].layout.ends[side].some((row) => row.law === law);
  const end = state.onSide(0, side);
  const miss =
    missAt(law.residual, state, end, (place) => state.at(place)) ??
    (known ? missAt(law.residual, state, end, exactAt(state, state.end)) : undefined);
  return miss ? `the row "${label}" assumes what the solution misses by ${brief(miss)} at the ${side} end` : undefined;
}

/**
 * The order to which one end row limits the solution. An error in the equation near an end is integrated once for
 * each derivative that the equation has beyond the conditions there (Gustafsson, 1975).
 */
function rowOrder(end: EndRow, state: State, side: Side, rows: Rows, interior: number): number {
  const { program } = state;
  const { form, space } = program;
  const { role, site, law } = end;
  const jets = jetsIn(...partsOf(law));
  const own = (form.boundary[0]?.[side] ?? []).filter(
    ({ field, throughEquation }) => field === law.field && !throughEquation,
  );
  const imposed = highestDerivative(jetsIn(...own.map(({ residual }) => residual)));
  if (law.kind === "constraint" && (law.discrete || law.throughEquation)) return space.order;
  if (role === "smoothness") return highestDerivative(jets) - imposed;
  if (falseAssumption(end, state, side)) return Math.max(highestDerivative(jets) - imposed, 0);
  const { galerkin } = program.scheme.space;
  const highest = orderOf(form, familyOf(form, law.field));
  // An odd derivative gives no symmetric form, so the error at an end is that of the best fit in half as many derivatives.
  if (galerkin && highest % 2) return space.order - (highest >> 1);
  // Galerkin weights give the error of the best fit. Dropping a test function costs what a derivative condition imposes.
  if (galerkin && !imposed) return space.order + (space.order % 2);
  if (galerkin) return space.order - (galerkin !== true && galerkin.ends === "dropped" ? imposed : 0);
  const gain = Math.max(highest, highestDerivative(jets)) - imposed;
  const gained = role === "condition" || role === "declared" ? 0 : Math.max(gain, 0);
  // A value at an offset is part of a difference that the interior has too.
  const accuracies = jets.map((jet) => rows.accuracy(site, { ...jet, t: 0, shift: undefined }, interior - gained));
  return gained + Math.min(...accuracies);
}

/** Along the axes that have sides, the lowest order of the equations in any field that they differentiate. */
const lowestDerivative = (form: Form): number =>
  Math.min(
    ...form.boundary.flatMap((ends, axis) =>
      ends ? form.fields.flatMap(({ name }) => orderOf(form, name, axis) || []) : [],
    ),
  );

/**
 * The order that the ends allow; null for a periodic problem. Of a formula with offsets, only the conditions are
 * examined. In more dimensions the closure is the default one, which keeps the order.
 */
export function boundaryOrder(
  state: State,
  interior: number,
  { byOffsets, solutions }: Truncation,
): { order: number; cause?: string } | null {
  const { step, problem } = state.program;
  if (!problem.boundary.some(Boolean) || !solutions) return null;
  const { space, form } = state.program;
  if (space.block) return { order: Math.min(interior, space.block.order + lowestDerivative(form)) };
  if (isStaggered(form))
    return {
      order: Math.min(interior, MAX_DEGREE + 1),
      cause: "ghosts of a higher degree would be unstable on a staggered grid",
    };
  const rows = new Rows(state.program, new Taylor(solutions.afresh()));
  const limits = SIDES.flatMap((side) =>
    step[0].layout.ends[side]
      .filter(({ role, law }) => (!byOffsets || role === "condition") && !problem.lumped.includes(law.field))
      .map((end) => ({
        order: rowOrder(end, state, side, rows, interior),
        cause: falseAssumption(end, state, side) ?? `the row "${end.label}" at the ${side} end is no more accurate`,
      })),
  );
  const { own } = state.program.space;
  if (own) limits.push({ order: own.closure, cause: "the ghosts are no more accurate" });
  return [{ order: interior }, ...limits].reduce((a, b) => (b.order < a.order ? b : a));
}

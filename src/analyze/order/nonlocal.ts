/** What the orders of a problem whose nonlocal terms are held leave out. */

import type { Program } from "../../derive/program/program.ts";
import { hasJets, highestDerivative, jetsIn } from "../../model/jets.ts";
import { formulasOf } from "../../model/problem/formulas.ts";
import type { Problem } from "../../model/problem/problem.ts";
import type { Condition } from "../../model/problem/sides.ts";
import { atEnds } from "../../model/problem/sides.ts";
import { isScalar, scalarOf, scalarsIn } from "../../model/scalars.ts";
import type { Sym } from "../../symbolic/expr.ts";
import { areEqual } from "../../symbolic/simplify.ts";
import { mapSymbols } from "../../symbolic/traverse.ts";
import { dispersionOf } from "../problem/dispersion.ts";
import { Truncation } from "../truncation/truncation.ts";
import { boundaryOrder } from "./end-order.ts";
import type { OrderFindings } from "./orders.ts";

/** The highest derivative that the problem takes at a point of a side. */
function derivativeOnSides(problem: Problem): number {
  const onSides = scalarsIn(...formulasOf(problem))
    .map(scalarOf)
    .filter(
      (scalar) =>
        scalar.kind === "at" &&
        scalar.point.some((x, axis) => problem.boundary[axis] && problem.domain[axis].some((end) => areEqual(end, x))),
    );
  return highestDerivative(jetsIn(...onSides.map(({ of }) => of)));
}

/** What a study of dt alone shows of a condition that is only an integral. A global basis fits its initial values to that. */
export function integralConditionWarnings({ kind, problem }: Program): string[] {
  const isIntegral = (symbol: Sym) => scalarOf(symbol).kind === "integral" && hasJets(scalarOf(symbol).of);
  // The rewrite has added u - at(u, end) to such a condition, and these two cancel.
  const isOnlyIntegral = ({ residual }: Condition) => {
    const atPoints = (symbol: Sym) =>
      isScalar(symbol) && scalarOf(symbol).kind === "at" ? scalarOf(symbol).of : undefined;
    return scalarsIn(residual).some(isIntegral) && !hasJets(mapSymbols(residual, atPoints));
  };
  const conditions = kind === "stencil" ? atEnds(problem.holding?.whole.boundary ?? []).filter(isOnlyIntegral) : [];
  return conditions.map(
    ({ text }) =>
      `the initial values meet "${text}" only to the order p of the quadrature. That adds an error of size h^p*dt, so on one grid the order in dt may be 1 or less. Refine h along with dt.`,
  );
}

/** The order of a derivative that is taken on a side. The end rows leave a layer of error there, and each derivative costs an order. */
function orderOnSides(program: Program, derivative: number, space: number): number {
  if (!derivative || program.kind !== "stencil") return space;
  // Elements and volumes have no end rows, and splines that are not smooth have no layer.
  const { volumes, galerkin } = program.scheme.space;
  if (program.space.elements || volumes || (galerkin && program.space.smoothness < 2)) return space;
  const { state } = dispersionOf(program);
  const layer = boundaryOrder(state, space + derivative, new Truncation(state, "quick"))?.order ?? space + derivative;
  return Math.max(1, Math.min(space, layer - derivative));
}

export function withNonlocalInMind(program: Program, { order, ...found }: OrderFindings): OrderFindings {
  const { holding } = program.problem;
  if (!holding) return { order, ...found };
  const { space } = order.expected;
  const kept = typeof space === "number" ? orderOnSides(program, derivativeOnSides(holding.whole), space) : space;
  const remarks = [
    ...found.remarks,
    "the nonlocal terms are held at their first values in this analysis, so it leaves out the error of their quadrature and the feedback through them, which can shorten the stable step. The solver takes them at every stage, to the order of the space.",
    ...integralConditionWarnings(program),
  ];
  if (kept !== space)
    remarks.push(
      `the derivative that the problem takes on a side has order ${kept} in h, where the values have ${space}.`,
    );
  return { ...found, order: { ...order, expected: { ...order.expected, space: kept } }, remarks };
}

/** The order in h: the residual that the exact solution leaves in an interior row, and what the end rows allow. */

import type { EndRow } from "../derive/boundary/layout.ts";
import { firstOrderForm } from "../derive/rewrite/first-order.ts";
import { familyOf, type Law, orderOf, partsOf, throughLaws } from "../derive/rewrite/form.ts";
import { isPolynomial } from "../derive/space/galerkin.ts";
import { interiorStencil } from "../derive/space/interior.ts";
import { pointAt } from "../derive/space/space.ts";
import type { Stencil } from "../derive/space/stencil.ts";
import { errorTerms, leadingTerms } from "../derive/space/truncation.ts";
import type { DiscreteSystem } from "../derive/system.ts";
import {
  applyTo,
  H,
  highestDerivative,
  isJet,
  jetOf,
  jetSymbol,
  jetsIn,
  ordersOf,
  totalDerivative,
  withOrders,
  X,
} from "../model/jets.ts";
import { SIDES, type Side } from "../model/sides.ts";
import { InputError } from "../numerics/errors.ts";
import { differentiate } from "../symbolic/differentiate.ts";
import { evaluate, type Values } from "../symbolic/evaluate.ts";
import { collect } from "../symbolic/expand.ts";
import { add, div, type Expr, factorial, mul, pow, sub, sum, ZERO } from "../symbolic/expr.ts";
import { contains, substitute, symbolsOf } from "../symbolic/traverse.ts";
import { missAt } from "./conditions.ts";
import { brief } from "./figures.ts";
import { atValues, magnitude, type Place, type State } from "./state.ts";

/** The leading residual of one field's equation: coefficient * h^order. */
export interface Truncation {
  field: string;
  order: number;
  /** Absent where only the order is known. */
  coefficient?: Expr;
}

const fixed = ({ first, weights }: Stencil, { scheme }: DiscreteSystem): Stencil => ({
  first,
  weights: weights.map((weight) => atValues(weight, scheme.parameters)),
});

/** Whether e cancels to round-off at generic values. Multiplying it out could take minutes with a long source. */
function vanishes(e: Expr, state: State): boolean {
  const symbols = symbolsOf(e);
  return [0.31, 0.57, 0.83].every((share) => {
    const data = state.data(
      state.within([share, 1 - share, share ** 2], state.start + share * (state.end - state.start)),
    );
    const values: Values = (symbol) =>
      jetOf(symbol) ? 0.2 + ((share + Math.SQRT2 * symbols.indexOf(symbol)) % 0.7) : data(symbol);
    return !(Math.abs(evaluate(e, values)) > 1e-11 * magnitude(e, values));
  });
}

function truncationOf(law: Law, state: State): Truncation | undefined {
  const { system } = state;
  const { scheme, space, problem } = system;
  const residual =
    law.kind === "evolution"
      ? sub(totalDerivative(law.quantity, "t", law.secondOrder ? 2 : 1), law.rate)
      : law.residual;
  const stencil = (x: number) => fixed(interiorStencil(scheme, space, x), system);
  const derivatives = jetsIn(residual).flatMap((jet) =>
    ordersOf(jet).flatMap((x, axis) => (x ? [{ jet, axis, x }] : [])),
  );
  const leading = derivatives.flatMap(({ x }) => leadingTerms(stencil(x), stencil(0), x));
  if (leading.length === 0) return undefined;
  // The terms of a law that was corrected with the equation cancel only on solutions of that equation.
  const corrected = scheme.space.cancel?.using === "equation";
  const lowest = Math.min(...leading.map(({ order }) => order));
  const highest = Math.max(...leading.map(({ order }) => order)) + (corrected ? 2 : 0);
  // In more dimensions, h stands for the width of a cell along the axis of the derivative that it multiplies.
  const errors = derivatives.flatMap(({ jet, axis, x }) =>
    errorTerms(stencil(x), stencil(0), x, highest).map(({ coefficient, order, derivative }) =>
      mul(
        differentiate(residual, jetSymbol(jet)),
        coefficient,
        pow(H, order - Math.min(lowest, 0)),
        jetSymbol(withOrders(jet, ordersOf(jet).with(axis, derivative))),
      ),
    ),
  );
  let total = sum(errors);
  if (corrected) {
    const { laws } = firstOrderForm({
      ...problem,
      equations: problem.equations.map((equation) => ({ ...equation, balance: undefined })),
    });
    total = throughLaws(laws, add(residual, total), "");
  }
  for (let k = 0; k <= highest - Math.min(lowest, 0); k++, total = differentiate(total, H)) {
    const coefficient = div(substitute(total, H, ZERO), factorial(k));
    if (!vanishes(coefficient, state)) return { field: law.field, order: k + Math.min(lowest, 0), coefficient };
  }
  return undefined;
}

/**
 * The symbol of a Galerkin row shows its order only for constant coefficients and no source. Otherwise the solution
 * follows the best fit, whose error at the output points has the first even order beyond the degree.
 */
function galerkinTruncation(law: Law, state: State): Truncation | undefined {
  const { order, shapes = [] } = state.system.space;
  const terms = partsOf(law).flatMap((part) => [...collect(part, isJet)]);
  const constant = terms.every(([monomial, coefficient]) => jetOf(monomial) && !contains(coefficient, X));
  if (isPolynomial(shapes)) {
    const found = truncationOf(law, state);
    if (constant || (found && found.order < order)) return found;
  }
  return { field: law.field, order: order + (order % 2) };
}

/** For each equation with an error in space. Undefined where the analysis does not apply. */
export function interiorTruncation(state: State): Truncation[] | undefined {
  const { form, scheme } = state.system;
  const slopes = scheme.space.energy?.slopes.map(({ length }) => length - 1);
  // The square of a slope of order p has a variation of the next even order, since its odd error is a divergence.
  if (slopes) return [{ field: form.fields[0].name, order: Math.min(...slopes.map((order) => order + (order % 2))) }];
  try {
    return form.laws.flatMap((law) => (scheme.space.galerkin ? galerkinTruncation : truncationOf)(law, state) ?? []);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** What a scheme's own end row assumes and the solution does not meet, at the start or later on. */
export function falseAssumption({ role, law, label }: EndRow, state: State, side: Side): string | undefined {
  if (role !== "declared" || law.kind !== "constraint") return undefined;
  const { exact } = state.system.problem;
  const known =
    jetsIn(law.residual).every(({ field }) => exact.has(field)) &&
    !state.system.fit.layout.ends[side].some((row) => row.law === law);
  const later = (place: Place): Values => {
    const data = state.data({ ...place, t: state.end });
    return (symbol) =>
      jetOf(symbol)
        ? evaluate(
            applyTo(symbol, (field) => exact.get(field)),
            data,
          )
        : data(symbol);
  };
  const end = state.onSide(0, side);
  const miss =
    missAt(law.residual, state, end, (place) => state.at(place)) ??
    (known ? missAt(law.residual, state, end, later) : undefined);
  return miss ? `the row "${label}" assumes what the solution misses by ${brief(miss)} at the ${side} end` : undefined;
}

/**
 * The order to which one end row limits the solution. An error in the equation near an end is integrated once for
 * each derivative that the equation has beyond the conditions there (Gustafsson, 1975).
 */
function rowOrder(end: EndRow, state: State, side: Side): number {
  const { system } = state;
  const { form, space } = system;
  const { role, site, law } = end;
  const jets = jetsIn(...partsOf(law));
  const own = (form.boundary[0]?.[side] ?? []).filter(
    ({ field, throughEquation }) => field === law.field && !throughEquation,
  );
  const imposed = highestDerivative(jetsIn(...own.map(({ residual }) => residual)));
  if (law.kind === "constraint" && (law.discrete || law.throughEquation)) return space.order;
  if (role === "smoothness") return highestDerivative(jets) - imposed;
  if (falseAssumption(end, state, side)) return Math.max(highestDerivative(jets) - imposed, 0);
  const { galerkin } = system.scheme.space;
  // Galerkin weights give the error of the best fit. Dropping a test function costs what a derivative condition imposes.
  if (galerkin && !imposed) return space.order + (space.order % 2);
  if (galerkin) return space.order - (galerkin !== true && galerkin.ends === "dropped" ? imposed : 0);
  const centre = pointAt(0, space.phase);
  const value = fixed(space.stencil(centre, 0), system);
  const accuracy = Math.min(
    ...jets.map(
      (jet) =>
        leadingTerms(fixed(site.stencil(jet), system), value, jet.x, 0, sub(site.position, centre))[0]?.order ??
        Number.POSITIVE_INFINITY,
    ),
  );
  const gain = Math.max(orderOf(form, familyOf(form, law.field)), highestDerivative(jets)) - imposed;
  return role === "condition" || role === "declared" ? accuracy : accuracy + Math.max(gain, 0);
}

/**
 * The order that the ends allow; null for a periodic problem. Of a formula with offsets, only the conditions are
 * examined. In more dimensions the closure is the default one, which keeps the order.
 */
export function boundaryOrder(
  state: State,
  interior: number,
  byOffsets: boolean,
): { order: number; cause?: string } | null {
  const { stages, problem } = state.system;
  if (!problem.boundary.some(Boolean)) return null;
  const limits = SIDES.flatMap((side) =>
    stages[0].layout.ends[side]
      .filter(({ role }) => !byOffsets || role === "condition")
      .map((end) => ({
        order: rowOrder(end, state, side),
        cause: falseAssumption(end, state, side) ?? `the row "${end.label}" at the ${side} end is no more accurate`,
      })),
  );
  return [{ order: interior }, ...limits].reduce((a, b) => (b.order < a.order ? b : a));
}

/** A scheme's own stencil on the problem's flux. An upwind one takes the parts (f ± alpha u)/2, each of which moves one way. */

import {
  AXES,
  alongAxis,
  H,
  hasJets,
  isCoordinate,
  type Jet,
  jetSymbol,
  jetsIn,
  mapJets,
  ordersOf,
  rankOf,
  totalDerivative,
  withOrders,
} from "../../model/jets.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { overGrid } from "../../model/scalars.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { InputError } from "../../numerics/errors.ts";
import { expand } from "../../symbolic/expand.ts";
import { add, div, type Expr, mul, neg, sub, sum, ZERO } from "../../symbolic/expr.ts";
import { dependsOn } from "../../symbolic/traverse.ts";
import { commonDenominator, without } from "../space/compact.ts";
import { geometryOf } from "../space/geometry.ts";
import { declaredAlong } from "../space/knots.ts";
import { declaredFor, mirrored, type Operator } from "../space/operators.ts";
import { operatorOf } from "../space/own-stencils.ts";
import { applyStencil, type Stencil } from "../space/stencil.ts";
import { type ConservationLaw, conservationLaw, type FluxBalance, fluxJacobian } from "../waves/conservation.ts";
import { waveSpeeds } from "../waves/speeds.ts";
import { wholeDifference } from "./conservative.ts";
import { writtenAs } from "./differences.ts";
import { type Form, type Law, mapLaw, partsOf } from "./form.ts";
import { upwinded } from "./upwind.ts";

/** What a law has beside its flux. Diffusion is differenced whole if the scheme's differences are conservative. */
export const remainderOf = (balance: FluxBalance, scheme: Scheme): Expr =>
  balance.remainder(scheme.space.differences?.conservative ? wholeDifference(scheme) : undefined);

/** A part of the flux along an axis, for each law, with the operator that takes it. */
interface Share {
  axis: number;
  operator: Operator;
  fluxOf(balance: FluxBalance): Expr;
}

function largestSpeed(law: ConservationLaw, axis: number): Expr {
  const { radius } = waveSpeeds(fluxJacobian(law, axis));
  return hasJets(radius) || dependsOn(radius, isCoordinate) ? overGrid("largest", radius) : radius;
}

function sharesAlong(scheme: Scheme, law: ConservationLaw, axis: number): Share[] {
  const declared = declaredFor(scheme, 1, axis);
  if (!declared?.conservative || law.every(({ flux }) => flux[axis] === ZERO)) return [];
  if (!declared.upwind) return [{ axis, operator: declared, fluxOf: ({ flux }) => flux[axis] }];
  const alpha = largestSpeed(law, axis);
  const stored = (quantity: Expr) => mapJets(quantity, (jet) => (rankOf(jet) ? ZERO : undefined));
  return [1, -1].map((sign) => ({
    axis,
    operator: sign > 0 ? declared : mirrored(declared, 1),
    fluxOf: ({ flux, quantity }) => div(add(flux[axis], mul(sign, alpha, stored(quantity))), 2),
  }));
}

/**
 * A share's difference. On an uneven mesh it is divided by the same difference of the knots, which keeps a weighted sum
 * over the nodes, as weights that are fitted to the knots would not. The order then rests on the smoothness of the mesh.
 */
function differenceOf(
  { axis, operator, fluxOf }: Share,
  balance: FluxBalance,
  shares: readonly Share[],
  scheme: Scheme,
): Expr {
  const { isUneven, at, placed } = geometryOf(scheme);
  if (!isUneven(axis)) return applyStencil(operator.dependent ?? operator.right, placed(fluxOf(balance)), axis);
  if (operator.right.weights.length > 2 && !declaredAlong(scheme, axis)?.map)
    throw new InputError(
      "a conservative stencil on more than two points keeps its order only on a smooth mesh.",
      "Give the mesh as a smooth `map`, or remove `conservative`.",
      ["space", "stencils"],
    );
  const undivided = (stencil: Stencil) => ({ ...stencil, weights: stencil.weights.map((weight) => mul(H, weight)) });
  const widths = shares
    .filter((share) => share.axis === axis)
    .map((share) => applyStencil(undivided(share.operator.right), at(axis, 0), axis));
  const difference = applyStencil(undivided(operator.right), placed(fluxOf(balance)), axis);
  return div(mul(widths.length, difference), expand(sum(widths)));
}

/** A jet, with each stencil whose weights depend on the grid or the problem written out on the neighbours. */
export function writtenOut(scheme: Scheme, jet: Jet): Expr {
  const stencils = AXES.map((_, axis) => operatorOf(scheme, alongAxis(jet, axis))?.dependent);
  const others = (items: readonly number[]) => items.map((item, axis) => (stencils[axis] ? 0 : item));
  const rest = jetSymbol({ ...withOrders(jet, others(ordersOf(jet))), lean: jet.lean && others(jet.lean) });
  return stencils.reduce<Expr>((e, stencil, axis) => (stencil ? applyStencil(stencil, e, axis) : e), rest);
}

/** The laws with the scheme's own stencils. */
export function withOwnStencils(scheme: Scheme, problem: Problem, given: Form): Form {
  const form = onFluxesOrUpwind(scheme, problem, given);
  if (!scheme.dependent?.length) return form;
  const jets = jetsIn(...given.laws.flatMap(partsOf));
  return {
    ...withDifferenced(form, jets),
    laws: form.laws.map((law) => mapLaw(law, (e) => mapJets(e, (jet) => writtenOut(scheme, jet)))),
  };
}

/** Notes the derivatives that the laws now take as differences. */
const withDifferenced = (form: Form, jets: readonly Jet[]): Form => ({
  ...form,
  fields: form.fields.map((field) => ({
    ...field,
    differenced: [...(field.differenced ?? []), ...jets.filter((jet) => jet.field === field.name)],
  })),
});

/** The stencils act on the flux along each axis where they are conservative, and follow the waves where they are upwind. */
function onFluxesOrUpwind(scheme: Scheme, problem: Problem, form: Form): Form {
  const axes = [...problem.domain.keys()];
  if (!axes.some((axis) => declaredFor(scheme, 1, axis)?.conservative)) return upwinded(scheme, form);
  const law = conservationLaw(problem);
  const shares = axes.flatMap((axis) => sharesAlong(scheme, law, axis));
  const byLaw = (given: Form, change: (law: Law & { kind: "evolution" }, balance: FluxBalance) => Law): Form => ({
    ...given,
    laws: given.laws.map((each) => {
      const balance = law.find(({ field }) => field === each.field);
      return balance && each.kind === "evolution" ? change(each, balance) : each;
    }),
  });
  const others = axes.filter((axis) => !shares.some((share) => share.axis === axis));
  const rest = byLaw(form, (each, balance) => ({
    ...each,
    rate: sub(remainderOf(balance, scheme), sum(others.map((axis) => totalDerivative(balance.flux[axis], AXES[axis])))),
  }));

  // Compact operators are cleared by applying the left side of each to the whole law.
  const factors = axes.map((axis) =>
    commonDenominator(shares.flatMap((share) => (share.axis === axis ? share.operator : []))),
  );
  const cleared = (e: Expr, share?: Share) =>
    factors.reduce(
      (result, along, axis) =>
        without(along, axis === share?.axis ? share.operator.left : []).reduce(
          (inner, factor) => applyStencil(factor, inner, axis),
          result,
        ),
      e,
    );
  const differenced = byLaw(upwinded(scheme, rest), (each, balance) => {
    const terms = shares.map((share) => cleared(differenceOf(share, balance, shares, scheme), share));
    const transport = scheme.time.terms ? writtenAs(sum(terms), 1) : sum(terms);
    return { ...each, quantity: cleared(each.quantity), rate: add(cleared(each.rate), neg(transport)) };
  });
  const slopes = jetsIn(...law.flatMap(({ flux }) => axes.map((axis) => totalDerivative(flux[axis], AXES[axis]))));
  return withDifferenced(differenced, [...slopes, ...jetsIn(...form.laws.flatMap(partsOf))]);
}

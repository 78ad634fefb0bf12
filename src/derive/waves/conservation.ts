/** A problem as a conservation law: d(quantity)/dt + the divergence of a flux = a remainder. */

import {
  AXES,
  applyTo,
  COORDINATES,
  derivativeAlong,
  fieldSymbol,
  hasJets,
  type Jet,
  jetName,
  jetOf,
  jetsIn,
  mapJets,
  ordersOf,
  rankOf,
  show,
  totalDerivative,
} from "../../model/jets.ts";
import { inWholeOrders } from "../../model/problem/caputo.ts";
import { type Divergence, expanded, type FluxForm } from "../../model/problem/fluxes.ts";
import { jumpsIn } from "../../model/problem/jumps.ts";
import type { Equation, Problem } from "../../model/problem/problem.ts";
import { blaming, InputError } from "../../numerics/errors.ts";
import { cached } from "../../symbolic/cache.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { collect } from "../../symbolic/expand.ts";
import { add, type Expr, mul, neg, ONE, type Sym, sub, sum, sym, ZERO } from "../../symbolic/expr.ts";
import { integralIn } from "../../symbolic/integral.ts";
import { type Matrix, solve } from "../../symbolic/linear.ts";
import { contains, mapSymbols } from "../../symbolic/traverse.ts";
import { givenOutright } from "../boundary/partners.ts";
import { withDivergences, withResidual } from "../rewrite/conservative.ts";
import { firstOrderForm } from "../rewrite/first-order.ts";
import { type Evolution, evolutionsOf, type Form, type Law, mapLaw, partsOf } from "../rewrite/form.ts";

/** One field's law: d(quantity)/dt + the sum over the axes of d(flux)/dx = remainder. */
export interface FluxBalance {
  field: string;
  quantity: Expr;
  /** For each axis. A flux has no derivative of a field that evolves. */
  flux: readonly Expr[];
  /** Diffusion and sources. `treat` gives each derivative that was written whole, and is the product rule if absent. */
  remainder(treat?: (divergence: Divergence) => Expr): Expr;
}

/** The balances of the fields that evolve, in the order of the form. Any other field counts as a coefficient. */
export type ConservationLaw = readonly FluxBalance[];

/** Laws with a placeholder for each derivative that the problem wrote whole. */
interface Written {
  laws: readonly Law[];
  divergences: FluxForm["divergences"];
}

function writtenLaws(problem: Problem): Written {
  if (problem.polar || (problem.complex.length && !problem.stated))
    return { laws: firstOrderForm(problem).laws, divergences: new Map() };
  const { written, divergences } = problem.fluxForm();
  const equations = problem.equations.map((equation, i): Equation => {
    if (!jetsIn(equation.residual).some(({ t }) => t)) return equation;
    return withResidual(equation, withDivergences(equation, written[i], divergences));
  });
  return { laws: firstOrderForm({ ...problem, equations }).laws, divergences };
}

/** A field that a law of state gives, such as a pressure, moves with the others. The waves need it written out. */
function withStatesWrittenOut(written: Written): Written {
  const { laws, divergences } = written;
  const isAlgebraic = (law: Law) => law.kind === "constraint" && !jetsIn(law.residual).some(rankOf);
  const rates = jetsIn(...evolutionsOf({ laws }).map(({ rate }) => rate)).filter((jet) => rankOf(jet) === 1);
  const fluxes = jetsIn(...[...divergences.values()].flatMap(({ flux, times }) => (times === 1 ? flux : [])));
  const carried = [...rates, ...fluxes.filter((jet) => !rankOf(jet))].map(({ field }) => field);
  const state = laws.find((law) => isAlgebraic(law) && carried.includes(law.field));
  if (!state) return written;
  const value = givenOutright(state, partsOf(state)[0]);
  if (!value) {
    throw new InputError(
      `a flux holds ${state.field}, whose equation cannot be solved for it, so the wave speeds are unknown.`,
      `Give ${state.field} as a formula of the other fields.`,
    );
  }
  const replaced = (e: Expr) => applyTo(e, (field) => (field === state.field ? value : undefined));
  const all = new Map([...divergences].map(([name, each]) => [name, { ...each, flux: replaced(each.flux) }]));
  const whole = (jet: Jet) => {
    if (jet.field !== state.field || rankOf(jet) !== 1) return undefined;
    const name = sym(`divergence ${jetName(jet)}`, "placeholder");
    all.set(name, { flux: value, axis: ordersOf(jet).indexOf(1), times: 1 });
    return name;
  };
  const others = laws
    .filter((law) => law !== state)
    .map((law) => mapLaw(law, (e) => replaced(law.kind === "evolution" ? mapJets(e, whole) : e)));
  return withStatesWrittenOut({ laws: others, divergences: all });
}

/** The derivative along an axis that e has through its data alone, and not through `field`. */
function explicitSlope(e: Expr, axis: number, field?: Sym): Expr {
  if (jumpsIn(e).some((test) => contains(test, COORDINATES[axis]))) {
    throw new InputError(
      `the coefficient in ${show(e)} jumps, and stands outside a derivative, so the equation has no flux there.`,
      "Write the equation in the conserved quantities, as u_t + diff(flux, x) = 0; or smooth the jump with tanh.",
    );
  }
  const ofField = field && totalDerivative(field, AXES[axis]);
  return mapSymbols(totalDerivative(e, AXES[axis]), (symbol) => (symbol === ofField ? ZERO : undefined));
}

/**
 * Sorts the terms of a rate. The part of a written flux that has no slope is `transported`, and joins the flux. Its other part
 * stays `whole`, as diffusion. Among the `loose` terms, those in one first derivative are integrated, and the rest are sources.
 */
function balanceOf(
  law: Evolution,
  evolving: readonly string[],
  given: FluxForm["divergences"],
  axes: number,
): FluxBalance {
  const isSlope = (symbol: Sym) => {
    const jet = jetOf(symbol);
    return Boolean(jet && rankOf(jet) && evolving.includes(jet.field));
  };
  const flux: Expr[] = Array(axes).fill(ZERO);
  const whole: { coefficient: Expr; divergence: Divergence }[] = [];
  const loose: Expr[] = [];
  for (const [monomial, coefficient] of collect(law.rate, (symbol) => given.has(symbol))) {
    const divergence = monomial.kind === "sym" ? given.get(monomial) : undefined;
    const transported = divergence?.times === 1 ? (collect(divergence.flux, isSlope).get(ONE) ?? ZERO) : ZERO;
    if (!divergence || (transported !== ZERO && hasJets(coefficient))) {
      loose.push(mul(coefficient, expanded(monomial, given)));
      continue;
    }
    const { axis } = divergence;
    if (transported !== divergence.flux) {
      const slopes = [...collect(divergence.flux, isSlope)].filter(([part]) => part !== ONE);
      const rest = transported === ZERO ? divergence.flux : sum(slopes.map(([part, weight]) => mul(weight, part)));
      whole.push({ coefficient, divergence: { ...divergence, flux: rest } });
    }
    if (transported === ZERO) continue;
    flux[axis] = sub(flux[axis], mul(coefficient, transported));
    loose.push(neg(mul(explicitSlope(coefficient, axis), transported)));
  }
  const sources = [...collect(sum(loose), isSlope)].map(([monomial, coefficient]) => {
    const jet = jetOf(monomial);
    if (!jet || rankOf(jet) > 1) return mul(coefficient, monomial);
    if (evolving.length > 1 && jetsIn(coefficient).some(({ field }) => evolving.includes(field))) {
      throw new InputError(
        `${show(mul(coefficient, monomial))} is not written as the derivative of a flux, and the shocks of a nonlinear system depend on what is conserved.`,
        "Write each equation in conservative form, as q_t + diff(flux, x) = source.",
      );
    }
    const [axis, field] = [ordersOf(jet).indexOf(1), fieldSymbol(jet.field)];
    const found = integralIn(neg(coefficient), field);
    if (!found)
      throw new InputError(
        `no flux was found whose derivative in ${show(field)} is ${show(neg(coefficient))}.`,
        "Write the term as diff(flux, x).",
      );
    flux[axis] = add(flux[axis], found);
    return explicitSlope(found, axis, field);
  });
  const byProductRule = ({ flux, axis, times }: Divergence) => totalDerivative(flux, AXES[axis], times);
  return {
    field: law.field,
    quantity: inWholeOrders(law.quantity),
    flux,
    remainder: (treat = byProductRule) =>
      sum([...sources, ...whole.map(({ coefficient, divergence }) => mul(coefficient, treat(divergence)))]),
  };
}

/**
 * A flux that was written whole is kept as it stands. Any other first derivative is integrated, if the equation is
 * single or the term linear; what a varying coefficient then leaves over joins the remainder.
 */
export const conservationLaw: (problem: Problem) => ConservationLaw = cached((problem) =>
  blaming("problem", () => {
    const { laws: all, divergences } = withStatesWrittenOut(writtenLaws(problem));
    const laws = evolutionsOf({ laws: all });
    const evolving = laws.map(({ field }) => field);
    return laws.map((law) => balanceOf(law, evolving, divergences, problem.domain.length));
  }),
);

/** The Jacobian of some expressions by the fields of some laws. */
export const byFields = (items: readonly Expr[], laws: readonly { field: string }[]): Matrix =>
  items.map((e) => laws.map(({ field }) => differentiate(e, fieldSymbol(field))));

/** The matrix A in u_t + A u_x = ..., where `moved` is the same with the quantities in the place of u_t. */
function perField(laws: readonly Pick<FluxBalance, "field" | "quantity">[], moved: Matrix): Matrix {
  if (laws.every(({ field, quantity }) => quantity === fieldSymbol(field))) return moved;
  const quantities = laws.map(({ quantity }) => inWholeOrders(quantity));
  const found = solve(byFields(quantities, laws), moved);
  if (found) return found;
  throw new InputError(
    "the time derivatives cannot be solved for, so there are no wave speeds.",
    "Give each field one.",
  );
}

/** The matrix A in u_t + A u_x = ..., along one axis. Where the fields are the quantities, it is the flux's Jacobian. */
export function fluxJacobian(law: ConservationLaw, axis: number): Matrix {
  const fluxes = law.map(({ flux }) => flux[axis]);
  return perField(law, byFields(fluxes, law));
}

/** The same matrix for the laws of any form, conservative or not, after the product rule. */
export function transportMatrix({ laws }: Pick<Form, "laws">, axis: number): Matrix {
  const evolutions = evolutionsOf({ laws });
  const slopes = evolutions.map(({ field }) => derivativeAlong(field, axis));
  const moved = evolutions.map(({ rate }) => slopes.map((slope) => neg(differentiate(rate, slope))));
  return perField(evolutions, moved);
}

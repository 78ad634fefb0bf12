/**
 * An equation arranged so that it can be integrated over a cell that holds an interface: whatever jumps is taken off its
 * highest derivative, and the divergences along each axis are joined into the one flux that is continuous.
 */

import {
  AXES,
  COORDINATES,
  hasJets,
  isCoordinate,
  isJet,
  type Jet,
  jetOf,
  jetSymbol,
  jetsIn,
  ordersOf,
  rankOf,
  totalDerivative,
  withOrders,
} from "../../model/jets.ts";
import type { Divergence, FluxForm } from "../../model/problem/fluxes.ts";
import { hasInterface } from "../../model/problem/jumps.ts";
import { INSULATOR } from "../../numerics/mesh/means.ts";
import { collect, linearIn } from "../../symbolic/expand.ts";
import {
  add,
  baseOf,
  coefficientOf,
  decimal,
  div,
  type Expr,
  exponentOf,
  factorsOf,
  looksNegative,
  mul,
  num,
  ONE,
  pow,
  product,
  type Sym,
  sum,
  termsOf,
} from "../../symbolic/expr.ts";
import { contains, dependsOn, symbolsOf } from "../../symbolic/traverse.ts";

/** A flux with an interface across its own axis: conductivity * slope + drift. Its field has a kink there. */
export interface Conductor {
  axis: number;
  slope: Sym;
  conductivity: Expr;
  drift: Expr;
  /** The fluxes that add up to it. */
  parts: readonly Expr[];
}

/** The equation, times a weight, is `outer` times the sum of the conductors' divergences, plus the `terms`. */
export interface DivergenceForm {
  /** The highest derivative along each axis. */
  orders: readonly number[];
  weigh(e: Expr): Expr;
  /** The factor that was left on the highest derivative, since it is continuous. */
  outer: Expr;
  conductors: readonly Conductor[];
  /** By each product of divergences, time derivatives and higher derivatives, its coefficient. */
  terms: ReadonlyMap<Expr, Expr>;
}

const isDivisor = (factor: Expr) => looksNegative(exponentOf(factor));

/** a/b, factor by factor. The reciprocal of the whole of b could be multiplied out, and would then not cancel. */
const quotient = (a: Expr, b: Expr) =>
  mul(a, div(1, num(coefficientOf(b))), ...factorsOf(b).map((each) => div(1, each)));

/** The reciprocal of a factor, which stays finite where the factor is zero. */
export const reciprocal = (factor: Expr): Expr => pow(isDivisor(factor) ? factor : add(factor, decimal(INSULATOR)), -1);

export const isSlope = (jet: Jet, axis: number): boolean => !jet.t && rankOf(jet) === 1 && ordersOf(jet)[axis] === 1;

/** The highest derivative along one axis, in an expression that has placeholders for its divergences. */
export function orderAlong(e: Expr, axis: number, divergences: FluxForm["divergences"]): number {
  const orders = symbolsOf(e).map((symbol) => {
    const [jet, divergence] = [jetOf(symbol), divergences.get(symbol)];
    if (!divergence) return jet ? ordersOf(jet)[axis] : 0;
    return orderAlong(divergence.flux, axis, divergences) + (divergence.axis === axis ? divergence.times : 0);
  });
  return Math.max(0, ...orders);
}

/** What a term is the first derivative of, if that can be said without differentiating a jump. */
function fluxOf(term: Expr, axis: number, divergences: FluxForm["divergences"]): Expr | undefined {
  const jet = jetOf(term);
  if (jet) {
    const pure = !jet.t && rankOf(jet) === 2 && ordersOf(jet)[axis] === 2;
    return pure ? jetSymbol(withOrders(jet, ordersOf(jet).with(axis, 1))) : undefined;
  }
  const divergence = divergences.get(term as Sym);
  if (divergence?.axis !== axis || (divergence.times > 1 && hasInterface(divergence.flux, axis))) return undefined;
  return totalDerivative(divergence.flux, AXES[axis], divergence.times - 1);
}

/** `field` is the one that the equation moves, whose slope is preferred. */
function conductorOf(parts: readonly Expr[], axis: number, field?: string): Conductor | undefined {
  const total = sum(parts);
  const slopes = jetsIn(total).filter((jet) => isSlope(jet, axis));
  const slope = slopes.find((jet) => jet.field === field) ?? slopes.at(0);
  const form = slope && hasInterface(total, axis) ? linearIn(total, jetSymbol(slope)) : undefined;
  if (!slope || !form || jetsIn(form.slope).some((jet) => isSlope(jet, axis))) return undefined;
  return { axis, slope: jetSymbol(slope), conductivity: form.slope, drift: form.rest, parts };
}

export function divergenceForm(
  written: Expr,
  divergences: ReadonlyMap<Sym, Divergence>,
  dimensions: number,
  field?: string,
): DivergenceForm {
  const axes = COORDINATES.slice(0, dimensions).map((_, axis) => axis);
  const orders = axes.map((axis) => orderAlong(written, axis, divergences));
  const isWhole = (symbol: Sym) => divergences.has(symbol) || jetsIn(symbol).some((jet) => jet.t || rankOf(jet) > 1);
  const given = [...collect(written, isWhole)];

  // `lead` is the coefficient of the highest derivative, along the first axis where that or a flux has an interface.
  const highest = (axis: number) =>
    given.filter(
      ([term]) => term.kind === "sym" && orders[axis] > 1 && orderAlong(term, axis, divergences) === orders[axis],
    );
  const fluxes = symbolsOf(written).flatMap((symbol) => divergences.get(symbol) ?? []);
  const breaksFlux = (axis: number) => fluxes.some((each) => each.axis === axis && hasInterface(each.flux, axis));
  const [, lead = ONE] =
    axes.flatMap((axis) => highest(axis).filter(([, factor]) => breaksFlux(axis) || hasInterface(factor, axis)))[0] ??
    [];
  // A continuous factor may vanish, so the equation is not divided by one. It is multiplied by a divisor, such as a radius.
  const moved = factorsOf(lead).filter(
    (factor) => hasInterface(factor) || (isDivisor(factor) && (dependsOn(factor, isCoordinate) || hasJets(factor))),
  );
  const outer = quotient(lead, product(moved));
  const weighTerm = (term: Expr) => {
    const exact = quotient(term, product(moved));
    const finite = (factor: Expr) => {
      const inverse = pow(factor, -1);
      return isDivisor(factor) && moved.some((each) => baseOf(each) === baseOf(factor)) ? reciprocal(inverse) : factor;
    };
    return mul(num(coefficientOf(exact)), ...factorsOf(exact).map(finite));
  };
  const weigh = (e: Expr) => sum(termsOf(e).map(weighTerm));
  const terms = new Map(given.map(([term, factor]) => [term, (term === ONE ? weigh : weighTerm)(factor)]));

  const conductors = axes.flatMap((axis) => {
    const joined = given.flatMap(([term, factor]) => {
      const [flux, ratio] = [fluxOf(term, axis, divergences), quotient(factor, lead)];
      const constant = !contains(ratio, COORDINATES[axis]) && !dependsOn(ratio, isJet);
      return flux && constant ? [{ term, part: mul(ratio, flux) }] : [];
    });
    const parts = joined.map(({ part }) => part);
    const conductor = orders[axis] === 2 && conductorOf(parts, axis, field);
    if (conductor) for (const { term } of joined) terms.delete(term);
    return conductor || [];
  });
  return { orders, weigh, outer, conductors, terms };
}

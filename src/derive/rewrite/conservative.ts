/** Differences in flux form: what leaves one node enters the next, so a sum over the nodes changes only at the ends. */

import {
  COORDINATES,
  isJet,
  jetSymbol,
  jetsIn,
  mapJets,
  ordersOf,
  rankOf,
  SPACINGS,
  shiftAlong,
  totalDerivative,
  withOrders,
} from "../../model/jets.ts";
import { type Divergence, expanded, type FluxForm } from "../../model/problem/fluxes.ts";
import type { Equation, Problem } from "../../model/problem/problem.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { InputError } from "../../numerics/errors.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { collect, expand } from "../../symbolic/expand.ts";
import { add, div, dot, type Expr, mul, num, pow, sub, sum } from "../../symbolic/expr.ts";
import { simplify } from "../../symbolic/simplify.ts";
import { dependsOn, mapSymbols, substitute } from "../../symbolic/traverse.ts";
import { centralOffsets, differenceWeights } from "../space/stencil.ts";
import { geometryOf } from "../space/uneven.ts";
import { Shells } from "./radial.ts";
import { differencedOnKnots } from "./uneven-fluxes.ts";

/** Central differences along one axis. */
export class Differences {
  constructor(
    private readonly axis: number,
    private readonly order: number,
  ) {}

  /** A slope of slopes, both taken at the nodes, would not feel the shortest wave. Such a flux is taken between them. */
  static isStaggered = ({ flux, axis, times }: Divergence): boolean =>
    times % 2 === 1 && jetsIn(flux).some((jet) => ordersOf(jet)[axis]);

  /** e at an odd number of half cells from a node, from the fields at the nodes. */
  between(e: Expr, at: number): Expr {
    const { axis } = this;
    const [x, h] = [COORDINATES[axis], SPACINGS[axis]];
    return mapJets(substitute(e, x, add(x, mul(num(2 * at, 2), h))), (jet) => {
      const across = jetSymbol(withOrders(jet, ordersOf(jet).with(axis, 0)));
      return this.central((by) => shiftAlong(across, axis, by), ordersOf(jet)[axis], at, true);
    });
  }

  /** A central derivative at `centre`, from the values at whole or at half offsets from it. */
  central(valueAt: (offset: number) => Expr, derivative: number, centre: number, staggered: boolean): Expr {
    const { axis, order } = this;
    const offsets = centralOffsets(order, derivative, staggered);
    const weights = differenceWeights(
      offsets.map((offset) => num(2 * offset, 2)),
      derivative,
    );
    const values = offsets.map((offset) => valueAt(centre + offset));
    return div(dot(weights, values), pow(SPACINGS[axis], derivative));
  }
}

export function differenced(
  divergence: Divergence,
  order: number,
  staggered = Differences.isStaggered(divergence),
): Expr {
  const { flux, axis, times } = divergence;
  const differences = new Differences(axis, order);
  const valueAt = (offset: number) => (staggered ? differences.between(flux, offset) : shiftAlong(flux, axis, offset));
  return differences.central(valueAt, times, 0, staggered);
}

/** Marks the values in a difference with the rank of the derivative that it stands for, which is its class of terms. */
export const writtenAs = (e: Expr, rank: number): Expr => mapJets(e, (jet) => jetSymbol({ ...jet, written: rank }));

/** A difference for a scheme with classes of terms. Each term of the flux gives a derivative of its own rank. */
const differencedByClass = (divergence: Divergence, difference: (each: Divergence, staggered: boolean) => Expr): Expr =>
  sum(
    [...collect(divergence.flux, isJet)].map(([monomial, coefficient]) =>
      writtenAs(
        difference({ ...divergence, flux: mul(coefficient, monomial) }, Differences.isStaggered(divergence)),
        divergence.times + Math.max(0, ...jetsIn(monomial).map(rankOf)),
      ),
    ),
  );

/** An equation with each divergence as a placeholder, and with the sources that were added since it was written. */
export const withDivergences = ({ residual }: Equation, written: Expr, divergences: FluxForm["divergences"]): Expr =>
  add(expand(sub(residual, expanded(written, divergences))), written);

/** The residual of an equation that has a balance is this multiple of d(quantity)/dt - rate. */
export function multipleOf(residual: Expr, quantity: Expr): Expr {
  const growth = totalDerivative(quantity, "t");
  const lead = jetSymbol(jetsIn(growth).find(({ t }) => t) ?? jetsIn(growth)[0]);
  return simplify(div(differentiate(residual, lead), differentiate(growth, lead)));
}

/** The rate in d(quantity)/dt - rate, which is what is left with the quantity at rest. */
export function rateOf(quantity: Expr, difference: Expr): Expr {
  const atRest = (e: Expr) => mapJets(e, ({ t }) => (t ? num(0) : undefined));
  return sub(atRest(totalDerivative(quantity, "t")), atRest(difference));
}

/** How the scheme's `conservative` differences take a derivative that was written whole. */
export function wholeDifference(scheme: Scheme): (divergence: Divergence) => Expr {
  const { order = 0 } = scheme.space.differences ?? {};
  const geometry = geometryOf(scheme);
  const difference = (divergence: Divergence, staggered = Differences.isStaggered(divergence)) =>
    geometry.isUneven(divergence.axis)
      ? differencedOnKnots(divergence, order, staggered, geometry)
      : differenced(divergence, order, staggered);
  return (divergence) => (scheme.time.terms ? differencedByClass(divergence, difference) : difference(divergence));
}

/** In a cylinder or a sphere, the flux form of second order is a balance over shells. */
export const shellsOf = (scheme: Scheme, problem: Problem): Shells | undefined => {
  const { conservative, order, staggered } = scheme.space.differences ?? {};
  return problem.radial && conservative && order === 2 && !staggered && !scheme.space.stencils && !scheme.space.volumes
    ? new Shells(problem, geometryOf(scheme), Boolean(scheme.onKnots))
    : undefined;
};

/** For `conservative` differences, the problem with each derivative that it wrote as `diff` or `laplacian` differenced whole. */
export function inFluxForm(
  scheme: Scheme,
  problem: Problem,
  difference: (divergence: Divergence, placeholder: Expr) => Expr = wholeDifference(scheme),
): Problem {
  const { space, rewrite } = scheme;
  const { conservative, order } = space.differences ?? {};
  if (!conservative) return problem;
  const refuse = (reason: string) =>
    new InputError(reason, "Remove this key.", ["space", "differences", "conservative"]);
  if (!order || space.cancel || space.energy || rewrite)
    throw refuse("the flux form is for plain central differences, with no correction, energy or rewriting.");
  const { written, divergences } = problem.fluxForm();
  const shells = shellsOf(scheme, problem);
  const equations = problem.equations.map((equation, i): Equation => {
    const { text, residual, balance } = equation;
    if (!dependsOn(written[i], (symbol) => divergences.has(symbol))) return equation;
    const changed = mapSymbols(withDivergences(equation, written[i], divergences), (symbol) => {
      const divergence = divergences.get(symbol);
      return divergence && (shells?.takes(divergence) ? shells.divergence(divergence) : difference(divergence, symbol));
    });
    if (!balance) return { text, residual: changed, continuous: residual };
    const rate = rateOf(balance.quantity, div(changed, multipleOf(residual, balance.quantity)));
    return { text, residual: changed, continuous: residual, balance: { ...balance, rate } };
  });
  return { ...problem, equations, jump: undefined };
}

/** Differences in flux form: what leaves one node enters the next, so a sum over the nodes changes only at the ends. */

import { hasJets, jetSymbol, jetsIn, mapJets, totalDerivative } from "../../model/jets.ts";
import { type Divergence, expanded, type FluxForm } from "../../model/problem/fluxes.ts";
import type { Equation, Problem } from "../../model/problem/problem.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { InputError } from "../../numerics/errors.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { expand } from "../../symbolic/expand.ts";
import { add, div, type Expr, num, sub } from "../../symbolic/expr.ts";
import { simplify } from "../../symbolic/simplify.ts";
import { dependsOn, mapSymbols, subexpressions } from "../../symbolic/traverse.ts";
import { geometryOf } from "../space/geometry.ts";
import { differenced, withWrittenRanks } from "./differences.ts";
import { dividesByRadius, Shells } from "./radial.ts";

/** An equation with each divergence as a placeholder, and with the sources that were added since it was written. */
export function withDivergences({ residual }: Equation, written: Expr, divergences: FluxForm["divergences"]): Expr {
  const added = sub(residual, expanded(written, divergences));
  // A radius that cancels from a source must be gone before the centre is judged to be singular.
  return add(written, hasJets(added) || subexpressions(added).some(dividesByRadius) ? expand(added) : added);
}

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

/** An equation with another residual for the same PDE. A balance keeps its quantity, and takes its rate from that residual. */
export function withResidual({ text, residual, balance }: Equation, changed: Expr): Equation {
  const rate = balance && rateOf(balance.quantity, div(changed, multipleOf(residual, balance.quantity)));
  return { text, residual: changed, continuous: residual, balance: rate && { ...balance, rate } };
}

/** How the scheme's `conservative` differences take a derivative that was written whole. */
export function wholeDifference(scheme: Scheme, shells?: Shells): (divergence: Divergence) => Expr {
  const { order = 0 } = scheme.space.differences ?? {};
  return (divergence) => {
    const flux = scheme.time.terms ? withWrittenRanks(divergence.flux, divergence.times) : divergence.flux;
    return shells?.takes(divergence)
      ? shells.divergence(flux)
      : differenced({ ...divergence, flux }, order, geometryOf(scheme));
  };
}

/** In a cylinder or a sphere, the flux form of second order is a balance over shells. */
export const shellsOf = (scheme: Scheme, problem: Problem): Shells | undefined => {
  const { conservative, order, staggered } = scheme.space.differences ?? {};
  return problem.radial && conservative && order === 2 && !staggered && !scheme.space.stencils && !scheme.space.volumes
    ? new Shells(problem, geometryOf(scheme), Boolean(scheme.running))
    : undefined;
};

/** For `conservative` differences, the problem with each derivative that it wrote as `diff` or `laplacian` differenced whole. */
export function inFluxForm(
  scheme: Scheme,
  problem: Problem,
  difference: (divergence: Divergence, placeholder: Expr) => Expr = wholeDifference(scheme, shellsOf(scheme, problem)),
): Problem {
  const { space, rewrite } = scheme;
  const { conservative, order } = space.differences ?? {};
  if (!conservative) return problem;
  const refuse = (reason: string) =>
    new InputError(reason, "Remove this key.", ["space", "differences", "conservative"]);
  if (!order || space.cancel || space.energy || rewrite)
    throw refuse("the flux form is for plain central differences, with no correction, energy or rewriting.");
  const { written, divergences } = problem.fluxForm();
  const equations = problem.equations.map((equation, i): Equation => {
    if (!dependsOn(written[i], (symbol) => divergences.has(symbol))) return equation;
    const changed = mapSymbols(withDivergences(equation, written[i], divergences), (symbol) => {
      const divergence = divergences.get(symbol);
      return divergence && difference(divergence, symbol);
    });
    return withResidual(equation, changed);
  });
  return { ...problem, equations, jump: undefined };
}

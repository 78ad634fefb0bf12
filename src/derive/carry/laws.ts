/**
 * What a scheme keeps or dissipates at any dt. The proof of such a law multiplies the step by a field and sums by parts, so it
 * holds where the space is as symmetric as the equation is.
 */

import { isCoordinate, isJet, jetOf, jetsIn, ordersOf, rankOf } from "../../model/jets.ts";
import { type Problem, residualsOf } from "../../model/problem/problem.ts";
import { atEnds } from "../../model/problem/sides.ts";
import { isScalar, reaches, scalarOf } from "../../model/scalars.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { InputError } from "../../numerics/errors.ts";
import { collect } from "../../symbolic/expand.ts";
import { type Expr, ONE, type Sym } from "../../symbolic/expr.ts";
import { dependsOn } from "../../symbolic/traverse.ts";
import { OLD } from "../time/plan.ts";
import { variesInSpace } from "./quantities.ts";

export const LAW_KINDS = ["keeps", "dissipates"] as const;

export interface EnergyLaw {
  name: string;
  kind: (typeof LAW_KINDS)[number];
  /** In integrals and carried numbers at level n. */
  value: Expr;
}

/** The value of a law, once it is known to be a sum of integrals at level n and of carried numbers. */
export function checkedTotal(value: Expr): Expr {
  const isIntegral = (symbol: Sym) => isScalar(symbol) && scalarOf(symbol).kind === "integral";
  const isPlain = (e: Expr) => e === ONE || (e.kind === "sym" && isIntegral(e) && !reaches(scalarOf(e).of, isScalar));
  const isLater = (symbol: Sym) => (jetOf(symbol)?.level ?? OLD.name) !== OLD.name;
  if (
    [...collect(value, isScalar).keys()].every(isPlain) &&
    !dependsOn(value, variesInSpace) &&
    !reaches(value, isLater)
  )
    return value;
  throw new InputError(
    "this is no sum of integrals and of carried numbers, at one level.",
    "Write it as in integral(u^2/2) + r^2.",
  );
}

export const lawText = ({ name, kind }: Omit<EnergyLaw, "value">): string =>
  `the scheme's own ${name} ${kind === "keeps" ? "is kept" : "never rises"} at any dt`;

/** The terms with derivatives in space whose coefficients vary, with the place or with the fields. */
const varyingTerms = (e: Expr): Expr[] =>
  [...collect(e, isJet)].flatMap(([monomial, weight]) =>
    jetsIn(monomial).some(rankOf) && (!jetOf(monomial) || dependsOn(weight, isCoordinate)) ? monomial : [],
  );

/** Whether a space is among those whose interior operator is known to be symmetric where the equation's is. */
function isKnownSymmetric({ space, rewrite }: Scheme, { polar, rotatingFrame }: Problem, bounded: boolean): boolean {
  const { differences, galerkin, basis } = space;
  const plainKeys = ["differences", "galerkin", "fourier", "basis", "collocate", "mesh", "chebyshev"];
  const plainDifferences = ["order", "conservative", ...(bounded ? [] : ["compact"])];
  return (
    Object.entries(space).every(([key, given]) => !given || plainKeys.includes(key)) &&
    Object.keys(differences ?? {}).every((key) => plainDifferences.includes(key)) &&
    !(rewrite || polar || rotatingFrame) &&
    !(basis && "continuity" in basis && !galerkin)
  );
}

/** Why the sides spoil the symmetry, if they do. */
function asymmetryAtSides({ space, boundary = {} }: Scheme, problem: Problem): string | undefined {
  const { differences, galerkin, fourier, basis, collocate } = space;
  const mirrored = differences?.order === 2 && !collocate && !fourier;
  const dropsEnds = typeof galerkin === "object" && galerkin.ends === "dropped";
  if (!(galerkin || mirrored) || dropsEnds || boundary.closure || boundary.dirichlet || boundary.extra)
    return "the rows at the sides are not symmetric";
  const conditions = atEnds(problem.boundary);
  if (conditions.some(({ residual }) => jetsIn(residual).some(rankOf))) {
    if (basis?.bspline === 1) return "the start values of linear elements miss a condition on a derivative";
    if (jetsIn(...residualsOf(problem)).some((jet) => ordersOf(jet).filter((order) => order % 2).length > 1))
      return "a mixed derivative lets it pass through a side with a condition on the slope";
  }
  const open = conditions.find(({ residual }) => {
    const [first, ...others] = collect(residual, isJet).keys();
    return others.length > 0 || !jetOf(first);
  });
  if (open) return `the condition "${open.text}" lets it pass through the side`;
  return problem.absorbing ? "an absorbing side lets it pass through the side" : undefined;
}

/** Why the operator of a space is not symmetric on a problem, if it is not. */
export function asymmetryOf(scheme: Scheme, problem: Problem): string | undefined {
  const { differences, galerkin, mesh } = scheme.space;
  const bounded = problem.boundary.some(Boolean) || problem.absorbing;
  if (!isKnownSymmetric(scheme, problem, bounded)) return "this space is not known to have a symmetric operator";
  if (!galerkin && typeof mesh === "object") return "only Galerkin weights are symmetric on an uneven mesh";
  const atSides = bounded && asymmetryAtSides(scheme, problem);
  if (atSides) return atSides;
  const varying = (differences?.conservative ? problem.fluxForm().written : residualsOf(problem)).flatMap(varyingTerms);
  if (varying.length === 0 || (galerkin && jetsIn(...residualsOf(problem)).every((jet) => rankOf(jet) <= 2)))
    return undefined;
  return "the product rule makes the operator in space unsymmetric";
}

export const lostText = (law: Omit<EnergyLaw, "value">, cause: string): string =>
  `the law that ${lawText(law)} is lost here, since ${cause}. It holds where the operator in space is symmetric: with constant coefficients on a periodic domain, and for the flux form of order 2 or Galerkin weights also with varying ones, or with u = 0 or u_x = 0 on the sides.`;

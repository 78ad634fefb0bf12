/** Combinations of a scheme and a problem that cannot work, each refused with a way out. */

import { highestDerivative, type Jet, jetName, jetsIn, SPACINGS } from "../../model/jets.ts";
import type { Problem } from "../../model/problem/problem.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { InputError, refuseIf } from "../../numerics/errors.ts";
import type { Expr } from "../../symbolic/expr.ts";
import { contains } from "../../symbolic/traverse.ts";
import { onElements } from "../elements/space.ts";
import type { TimeRule } from "../time/stepping.ts";
import type { Space } from "./space.ts";

/** The weights that extrapolate a ghost grow like 2^order. */
const MAX_ORDER_WITH_ENDS = 14;

/** The highest derivative that the scheme can take inside the domain. */
export const availableDerivative = (scheme: Scheme, space: Space): number =>
  scheme.space.galerkin ? space.derivatives + 1 : space.phase ? space.derivatives : space.smoothness;

export function requireDerivatives(jets: readonly Jet[], available: number, space: Space, where: string): void {
  const jet = jets.find((each) => highestDerivative([each]) > available);
  if (!jet) return;
  const degree = highestDerivative([jet]) + (space.kind === "bspline" ? space.extra - available : 1);
  const mend = space.kind === "pieces" ? "Check that the pieces join that smoothly; or use" : "Use";
  throw new InputError(
    `${where} needs ${jetName(jet)}, but with ${space.description} the scheme has ${available} derivative${available === 1 ? "" : "s"} there.`,
    `${mend} B-splines of degree ${degree} or more, or reduce the order with \`rewrite: {highestDerivative: ${Math.max(available, 1)}}\`.`,
  );
}

/** Mechanisms that are derived along one axis alone. */
export function requireDimensions(scheme: Scheme, problem: Problem): void {
  if (problem.domain.length === 1) return;
  const { galerkin, nodal, cancel } = scheme.space;
  const found = Object.entries({
    "Galerkin weights on this basis are": galerkin && !onElements(scheme),
    "the nodal form is": nodal,
    "a correction by the equation is": cancel?.using === "equation",
    "a moving boundary is": scheme.boundary?.moving ?? problem.movingBoundary,
  }).find(([, used]) => used);
  if (found) throw new InputError(`${found[0]} for one dimension only.`, "Use differences, or plain B-splines.");
}

export function requireSpace(
  scheme: Scheme,
  problem: Problem,
  space: Space,
  time: TimeRule,
  laws: readonly Expr[],
): void {
  const jets = jetsIn(...laws);
  const offPeak = !scheme.space.galerkin && space.shapes && space.phase !== (space.extra % 2 ? 0 : 0.5);
  const [periodic, bounded] = [problem.boundary.includes(undefined), problem.boundary.some(Boolean)];
  const nodal = space.kind === "differences" && !space.knots;
  const several = problem.domain.length > 1;
  // Laws that know the knots have no h in them. The offsets of a formula are written for equal cells.
  const takesEqualCells =
    scheme.running && laws.some((e) => space.knots?.some((knots, k) => knots && contains(e, SPACINGS[k])));
  const elsewhere = `Collocate at the ${space.phase ? "knots" : "midpoints"}.`;
  refuseIf(
    offPeak && periodic && space.extra > 1,
    `on a periodic mesh, ${space.description} cannot interpolate the shortest wave at the ${scheme.space.collocate}.`,
    elsewhere,
  );
  refuseIf(
    offPeak && several,
    `a product of ${space.description} cannot be collocated at the ${scheme.space.collocate}.`,
    elsewhere,
  );
  refuseIf(
    several && bounded && space.kind === "table",
    `in more than one dimension, ${space.description} can only be periodic.`,
    "Use central differences or B-splines.",
  );
  refuseIf(
    scheme.space.differences?.staggered && time.formula?.fluxes.used,
    "this formula differences the flux itself, with every field on the nodes.",
    "Remove `staggered`, or use a tableau.",
  );
  refuseIf(several && time.formula?.window, "`diamond` is for one dimension only.", "Use another formula.");
  refuseIf(
    (space.kind !== "differences" || (space.knots && takesEqualCells)) && jets.some(({ shift }) => shift),
    "grid offsets need central differences on a uniform mesh.",
    "Use `space: {differences: {order: 2}}`, with no knots.",
  );
  refuseIf(
    bounded && space.kind === "differences" && space.order > MAX_ORDER_WITH_ENDS,
    `end rows of order ${space.order} lose too many digits.`,
    `Use order ${MAX_ORDER_WITH_ENDS} or less; higher ones are for periodic problems.`,
  );
  refuseIf(space.knots && problem.pointSources.length, "a point source needs a uniform mesh.", "Remove the knots.");
  refuseIf(
    problem.absorbing && !(scheme.boundary?.absorbing && time.formula && nodal),
    "the problem's sides absorb waves, and the scheme has no such condition.",
    "Use a difference formula with `boundary: {absorbing: ...}`.",
  );
  refuseIf(
    scheme.boundary?.moving && time.formula?.depth,
    "a moving boundary changes the step, which a multistep formula cannot follow.",
    "Use a one-step rule.",
  );
}

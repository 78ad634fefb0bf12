/** Local stencils as a discretization of space: the laws that they take, their ghosts and end rows, and the rows of each stage. */

import { fieldSymbol, highestDerivative, jetSymbol, jetsIn } from "../../model/jets.ts";
import type { Problem } from "../../model/problem/problem.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { blaming, InputError, within } from "../../numerics/errors.ts";
import { withConditionsOnEnds } from "../boundary/degenerate.ts";
import { requireEffect } from "../boundary/effect.ts";
import type { Layouts } from "../boundary/layout.ts";
import { dropsClosure, layoutOfFit, layoutOfStep, requireEnds } from "../boundary/layouts.ts";
import { elementLayouts, withConditions } from "../elements/layout.ts";
import { withContinuity } from "../elements/space.ts";
import type { Layering } from "../layered/layered.ts";
import type { Discretization, OnStencils, Posed, Stage } from "../program/program.ts";
import { cancelWithEquation } from "../rewrite/compact.ts";
import { realProblem } from "../rewrite/complex.ts";
import { inFluxForm } from "../rewrite/conservative.ts";
import { fromEnergy } from "../rewrite/energy.ts";
import { firstOrderForm } from "../rewrite/first-order.ts";
import { conditionsOf, type Form, mapConditions, partsOf } from "../rewrite/form.ts";
import { weightedByArea } from "../rewrite/radial.ts";
import { withRateConditions } from "../rewrite/rate-conditions.ts";
import { reduceOrder } from "../rewrite/reduce.ts";
import { onTurningStencils } from "../rewrite/rotating.ts";
import { withPointSources } from "../rewrite/sources.ts";
import { withOwnStencils, writtenOut } from "../rewrite/split-flux.ts";
import { requireLocal } from "../spectral/limits.ts";
import { staggeredForm } from "../staggered/staggered.ts";
import { summationLayouts, withEndBlocks } from "../summation/layout.ts";
import type { StagePlan } from "../time/plan.ts";
import type { Stepping, TimeRule } from "../time/stepping.ts";
import { isPeriodicBox, withPointwiseLawsOnKnots, zigzagWarnings } from "./boxes.ts";
import { availableDerivative, requireDerivatives, requireDimensions, requireSpace } from "./limits.ts";
import { declaredFor } from "./operators.ts";
import { Collocation, errorsToCancel } from "./sites.ts";
import { readSpace, type Space } from "./space.ts";
import { equationsOf, inStages, solvesIn } from "./stages.ts";

/** The laws of a problem, after whichever rewrites the scheme asks for. */
function rewrite(scheme: Scheme, problem: Problem, layering?: Layering): Form {
  const { cancel, energy } = scheme.space;
  const jets = jetsIn(...problem.equations.map(({ residual }) => residual));
  // Differences have every derivative, but stay compact only up to the equation's own.
  const space = readSpace(scheme, [...jets, ...jetsIn(fieldSymbol("u", 2))]);
  const available = availableDerivative(scheme, space);
  if (cancel?.using === "equation") requireDerivatives(jets, available, space, "the equation");
  const corrected =
    cancel?.using === "equation" ? cancelWithEquation(problem, errorsToCancel(space, scheme), available) : problem;
  const staggered = scheme.space.differences?.staggered && staggeredForm(scheme, problem);
  if (staggered) return staggered;
  const whole = inFluxForm(scheme, corrected);
  const form = blaming("problem", () => firstOrderForm(whole, scheme));
  if (layering) return layering.applyTo(whole, form, scheme);
  if (scheme.space.stencils)
    return withConditionsOnEnds(withOwnStencils(scheme, problem, form), (axis) => declaredFor(scheme, 1, axis)?.upwind);
  if (problem.radial && scheme.space.galerkin) return weightedByArea(form, problem);
  if (energy) return fromEnergy(form, problem, energy.slopes);
  if (!scheme.rewrite || highestDerivative(jets) <= scheme.rewrite.highestDerivative) return form;
  if (problem.domain.length > 1)
    throw new InputError("order reduction is for one dimension only.", "Use a basis of higher degree.", ["rewrite"]);
  return reduceOrder(
    form,
    scheme.rewrite,
    space.smoothness,
    problem.parameters.map(({ symbol }) => symbol.name),
  );
}

/** The form with the conditions that a formula needs. A formula that names the flux is meant for strong convection. */
const closedFor = ({ fluxes }: NonNullable<TimeRule["formula"]>, form: Form, plans: readonly StagePlan[]): Form =>
  fluxes.used ? withConditionsOnEnds(form) : withRateConditions(form, jetsIn(...equationsOf(form.laws, plans)));

/** The space, with as many ghosts or as much padding as the stages reach. */
function spaceFor(scheme: Scheme, problem: Problem, form: Form, time: TimeRule, plans: readonly StagePlan[]): Space {
  const terms = equationsOf(form.laws, plans);
  const inside = jetsIn(...terms);
  if (scheme.space.stencils && inside.some((jet) => writtenOut(scheme, jet) !== jetSymbol(jet)))
    throw new InputError(
      "the time rule takes a derivative by itself, whose weights depend on the grid or the problem.",
      "Write that difference out in the formula, with u[j+1] and the like.",
      ["space", "stencils"],
    );
  const atEnds = jetsIn(...conditionsOf(form).flatMap(partsOf));
  // A correction needs the second derivative, even where the equation has none.
  const unpadded = readSpace(
    scheme,
    [...inside, ...atEnds, ...jetsIn(fieldSymbol("u", scheme.space.cancel ? 2 : 0))],
    problem,
  );
  if (unpadded.elements) return withConditions({ scheme, problem, form }, unpadded, terms);
  requireDerivatives(inside, availableDerivative(scheme, unpadded), unpadded, "the equation");
  requireDerivatives(atEnds, unpadded.derivatives, unpadded, "an end condition");
  requireSpace(scheme, problem, unpadded, time, terms);
  if (unpadded.block) return withEndBlocks(unpadded, { scheme, problem, form }, [...inside, ...atEnds]);
  const jumps = highestDerivative(inside) > unpadded.derivatives ? 1 : 0;
  const padding = form.boundary.includes(undefined) ? Math.max(new Collocation(unpadded, scheme).reach, jumps) : 0;
  if (padding && form.boundary.some(Boolean))
    throw new InputError("corrections need every axis periodic, or none.", "Use a plain scheme of higher order.");
  return { ...unpadded, padding, centre: unpadded.centre + padding, extra: unpadded.extra + 2 * padding };
}

/** The rows of the step, of the start-up and of the initial fit. They differ where sides absorb, and where data are fitted. */
function layoutsOf(posed: Posed, space: Space, stepping: Stepping): Layouts {
  const { scheme, problem, form } = posed;
  const { formula } = stepping.time;
  if (space.elements) return elementLayouts(posed, space.elements);
  if (space.block && form.boundary.some(Boolean)) return summationLayouts(posed, space, space.block, stepping);
  const { absorbing = "" } = scheme.boundary ?? {};
  const absorb = (axis: number, side: "left" | "right") =>
    within(["boundary", "absorbing"], () => formula?.absorbing(absorbing, axis, side) ?? []);
  const closed = problem.absorbing ? mapConditions(form, (_, side, axis) => absorb(axis, side)) : form;
  const step = layoutOfStep(scheme, closed, space, formula?.window);
  const startup = problem.absorbing ? layoutOfStep(scheme, form, space) : step;
  const fit = layoutOfFit(scheme, form, space);
  const assumed = [step, fit]
    .flatMap(({ ends }) => [...ends.left, ...ends.right])
    .filter(({ role }) => role === "declared");
  requireDerivatives(
    jetsIn(...assumed.flatMap(({ law }) => partsOf(law))),
    space.derivatives,
    space,
    "an end row of the scheme",
  );
  return { step, startup, fit };
}

/** With `layering`, the rows read its tables of means. */
export const stencils = (layering?: Layering): Discretization<OnStencils, Stage> => ({
  kind: "stencil",

  pose(declared, given) {
    requireLocal(declared, given);
    const problem = blaming("problem", () =>
      realProblem(given.rotatingFrame ? onTurningStencils(given, given.rotatingFrame) : given),
    );
    // `mesh: uneven` only offers to take knots, and in more dimensions there are none to take.
    const offered = problem.domain.length > 1 && declared.space.mesh === "uneven";
    const scheme = withContinuity(
      offered ? { ...declared, space: { ...declared.space, mesh: undefined } } : declared,
      problem,
    );
    requireDimensions(scheme, problem);
    return { scheme, problem, form: rewrite(scheme, withPointSources(problem), layering) };
  },

  discretize({ scheme, problem }, stepping) {
    const { time, step, startup, form: advanced } = stepping;
    const plans = solvesIn(step);
    const closed = time.formula ? closedFor(time.formula, advanced, plans) : advanced;
    const form = isPeriodicBox(scheme, closed) ? withPointwiseLawsOnKnots(scheme, closed) : closed;
    requireEnds(scheme, advanced);
    const space = spaceFor(scheme, problem, form, time, [...plans, ...solvesIn(startup.flat())]);
    const layouts = layoutsOf({ scheme, problem, form }, space, stepping);
    if (!problem.absorbing && !space.block && !space.elements) requireEffect(form, space, layouts.step, plans);
    const warnings = [
      ...(dropsClosure(scheme, form)
        ? ["the scheme's own end rows are for one dimension, so the default closure is used."]
        : []),
      ...(isPeriodicBox(scheme, form) ? zigzagWarnings(form) : []),
    ];
    return inStages({ scheme, problem, form, space, layering, warnings }, layouts, stepping);
  },
});

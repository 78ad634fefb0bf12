/** From a scheme and a problem to their discrete system. */

import { fieldSymbol, highestDerivative, type Jet, jetsIn } from "../model/jets.ts";
import type { Problem } from "../model/problem.ts";
import type { Scheme } from "../model/scheme.ts";
import { blaming, InputError, within } from "../numerics/errors.ts";
import type { Expr } from "../symbolic/expr.ts";
import { requireEffect } from "./boundary/effect.ts";
import { frontLaw } from "./boundary/front.ts";
import { dropsClosure, layoutOfFit, layoutOfStep, requireEnds } from "./boundary/layouts.ts";
import { availableDerivative, requireDerivatives, requireDimensions, requireSpace } from "./limits.ts";
import { readLinearization } from "./linearize.ts";
import { cancelWithEquation } from "./rewrite/compact.ts";
import { realProblem } from "./rewrite/complex.ts";
import { inFluxForm } from "./rewrite/conservative.ts";
import { discreteEnergy, fromEnergy } from "./rewrite/energy.ts";
import { firstOrderForm } from "./rewrite/first-order.ts";
import { conditionsOf, type Form, mapConditions, partsOf } from "./rewrite/form.ts";
import { densities } from "./rewrite/invariants.ts";
import { averagesData, Layering } from "./rewrite/layered.ts";
import { withRateConditions } from "./rewrite/rate-conditions.ts";
import { reduceOrder } from "./rewrite/reduce.ts";
import { onTurningStencils } from "./rewrite/rotating.ts";
import { withPointSources } from "./rewrite/sources.ts";
import { Collocation, errorsToCancel } from "./space/sites.ts";
import { readSpace, type Space } from "./space/space.ts";
import { requireLocal } from "./spectral/classes.ts";
import { ruleOfSteps } from "./spectral/local-steps.ts";
import { buildStage } from "./stage.ts";
import type { DiscreteSystem } from "./system.ts";
import { balancesOf, inIncrements, OLD, type StagePlan, type TimeRule } from "./time/plan.ts";
import { timeRuleFor } from "./time/rule.ts";

function rewrite(scheme: Scheme, problem: Problem, layering?: Layering): Form {
  const { cancel, energy } = scheme.space;
  const jets = jetsIn(...problem.equations.map(({ residual }) => residual));
  // Differences have every derivative, but stay compact only up to the equation's own.
  const space = readSpace(scheme, [...jets, ...jetsIn(fieldSymbol("u", 2))]);
  const available = availableDerivative(scheme, space);
  if (cancel?.using === "equation") requireDerivatives(jets, available, space, "the equation");
  const corrected =
    cancel?.using === "equation" ? cancelWithEquation(problem, errorsToCancel(space, scheme), available) : problem;
  const whole = inFluxForm(scheme, corrected);
  const form = blaming("problem", () => firstOrderForm(whole, scheme));
  if (layering) return layering.applyTo(whole, form, scheme);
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

function jetsOf(form: Form, plans: readonly StagePlan[]): Jet[] {
  const balances = plans.flatMap((plan) => form.laws.flatMap((law) => balancesOf(plan, law)));
  return jetsIn(...balances.flatMap(({ storage, flux }) => [storage, flux]));
}

/** The space, with as many ghosts or as much padding as the stages reach. */
function spaceFor(scheme: Scheme, problem: Problem, form: Form, time: TimeRule, plans: readonly StagePlan[]): Space {
  const inside = jetsOf(form, plans);
  const atEnds = jetsIn(...conditionsOf(form).flatMap(partsOf));
  const bare = readSpace(scheme, [...inside, ...atEnds, ...jetsIn(fieldSymbol("u", scheme.space.cancel ? 2 : 0))]);
  requireDerivatives(inside, availableDerivative(scheme, bare), bare, "the equation");
  requireDerivatives(atEnds, bare.derivatives, bare, "an end condition");
  requireSpace(scheme, problem, bare, time, inside);
  const jumps = highestDerivative(inside) > bare.derivatives ? 1 : 0;
  const padding = form.boundary.includes(undefined) ? Math.max(new Collocation(bare, scheme).reach, jumps) : 0;
  if (padding && form.boundary.some(Boolean))
    throw new InputError("corrections need every axis periodic, or none.", "Use a plain scheme of higher order.");
  return { ...bare, padding, centre: bare.centre + padding, extra: bare.extra + 2 * padding };
}

/** The scheme's own densities hold on a periodic domain, where they replace the problem's of the same name. */
function invariantsOf(scheme: Scheme, problem: Problem, form: Form, { formula }: TimeRule): Map<string, Expr> {
  const { energy } = scheme.space;
  const declared = form.boundary.some(Boolean) ? [] : within(["time"], () => [...(formula?.invariants() ?? [])]);
  return new Map([
    ...blaming("problem", () => densities(problem, form)),
    ...(energy ? [["energy", discreteEnergy(problem, energy.slopes)] as const] : []),
    ...declared.map(([name, density]) => [name, inIncrements(density)] as const),
  ]);
}

/** The same derivation has succeeded on the data themselves, so only their means can make this one fail. */
function averaged(scheme: Scheme, problem: Problem, layering?: Layering): DiscreteSystem | undefined {
  try {
    return layering && derive(scheme, problem, layering);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(
      "the data break in space, and this needs a formula for them where the flux form has only their means over cells.",
      "Take no derivative of the equation in space, and use a tableau in time; or smooth the data with tanh.",
      error.path,
    );
  }
}

/** With `layering`, the rows read its tables of means. */
export function derive(declared: Scheme, given: Problem, layering?: Layering): DiscreteSystem {
  requireLocal(declared, given);
  const stated = blaming("problem", () =>
    realProblem(given.rotatingFrame ? onTurningStencils(given, given.rotatingFrame) : given),
  );
  requireDimensions(declared, stated);
  // `mesh: uneven` only offers to take knots, and in more dimensions there are none to take.
  const scheme = stated.domain.length > 1 ? { ...declared, space: { ...declared.space, mesh: undefined } } : declared;
  const problem = withPointSources(stated);
  const rewritten = rewrite(scheme, problem, layering);
  const time = scheme.time.steps ? ruleOfSteps(scheme, given, rewritten) : timeRuleFor(scheme, problem, rewritten);
  const { formula } = time;
  const form = formula ? withRateConditions(formula.form, jetsOf(formula.form, time.stages)) : rewritten;
  const starts = within(["time"], () => formula?.startup() ?? []);
  requireEnds(scheme, formula?.form ?? form);
  const space = spaceFor(scheme, problem, form, time, [...time.stages, ...starts]);

  const { absorbing = "" } = scheme.boundary ?? {};
  const absorb = (axis: number, side: "left" | "right") =>
    within(["boundary", "absorbing"], () => formula?.absorbing(absorbing, axis, side) ?? []);
  const closed = problem.absorbing ? mapConditions(form, (_, side, axis) => absorb(axis, side)) : form;
  const layout = layoutOfStep(scheme, closed, space, formula?.window);
  if (!problem.absorbing) requireEffect(form, space, layout, time.stages);
  const startLayout = problem.absorbing ? layoutOfStep(scheme, form, space) : layout;
  const fitting = layoutOfFit(scheme, form, space);
  const assumed = [layout, fitting]
    .flatMap(({ ends }) => [...ends.left, ...ends.right])
    .filter(({ role }) => role === "declared");
  requireDerivatives(
    jetsIn(...assumed.flatMap(({ law }) => partsOf(law))),
    space.derivatives,
    space,
    "an end row of the scheme",
  );

  const linearization = readLinearization(scheme);
  const origin = formula?.depth ? "increment" : "level";
  const embedded = time.stages.at(-1)?.embedded;
  const fit = { name: "the initial fit", unknowns: [OLD], advance: () => [] };
  const startStages = new Map(
    [...new Set(starts)].map((plan) => [plan, buildStage(plan, startLayout, linearization, origin)]),
  );
  return {
    kind: "stencil",
    scheme,
    problem: stated,
    form,
    space,
    time,
    fit: buildStage(fit, fitting, { rule: "newton", solves: "converge", midpoint: false }, "zero"),
    startup: starts.flatMap((plan) => startStages.get(plan) ?? []),
    stages: time.stages.map((plan) => buildStage(plan, layout, linearization, origin)),
    embedded: embedded && buildStage(embedded, layout, linearization, origin),
    requiredStep: within(["time"], () => formula?.requiredStep()),
    invariants: invariantsOf(scheme, layering?.withDensities(problem) ?? problem, form, time),
    layering,
    averaged: () =>
      averaged(declared, given, averagesData(scheme) ? Layering.of(stated, Boolean(scheme.time.terms)) : undefined),
    front: frontLaw(scheme, problem, form, space),
    warnings: [
      ...(formula?.warnings ?? []),
      ...(dropsClosure(scheme, form)
        ? ["the scheme's own end rows are for one dimension, so the default closure is used."]
        : []),
    ],
  };
}

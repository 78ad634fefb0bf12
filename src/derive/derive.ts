/** From a scheme and a problem to their discrete system. */

import { highestDerivative, type Jet, jetName, jetsIn } from "../model/jets.ts";
import { type Problem, SIDES } from "../model/problem.ts";
import type { Scheme } from "../model/scheme.ts";
import { blaming, InputError } from "../numerics/errors.ts";
import { stepLayout } from "./boundary/closure.ts";
import { fitLayout } from "./boundary/fit.ts";
import { frontLaw } from "./boundary/front.ts";
import { readLinearization } from "./linearize.ts";
import { cancelWithEquation } from "./rewrite/compact.ts";
import { firstOrderForm } from "./rewrite/first-order.ts";
import { type Form, partsOf } from "./rewrite/form.ts";
import { densities } from "./rewrite/invariants.ts";
import { reduceOrder } from "./rewrite/reduce.ts";
import { Collocation, errorsToCancel } from "./space/sites.ts";
import { readSpace, type Space } from "./space/space.ts";
import { buildStage } from "./stage.ts";
import type { DiscreteSystem } from "./system.ts";
import { balancesOf, OLD } from "./time/plan.ts";
import { readTimeRule } from "./time/rule.ts";

/** The highest derivative that the scheme can take inside the domain. */
export const availableDerivative = (scheme: Scheme, space: Space): number =>
  scheme.space.galerkin ? space.derivatives + 1 : space.phase ? space.derivatives : space.smoothness;

function requireDerivatives(jets: readonly Jet[], available: number, space: Space, where: string): void {
  const jet = jets.find(({ x }) => x > available);
  if (!jet) return;
  const degree = space.extra + jet.x - available;
  throw new InputError(
    `${where} needs ${jetName(jet)}, but with ${space.description} the scheme has ${available} derivative${available === 1 ? "" : "s"} there.`,
    `Use B-splines of degree ${degree} or more, or reduce the order with \`rewrite: {highestDerivative: ${Math.max(available, 1)}}\`.`,
  );
}

function rewrite(scheme: Scheme, problem: Problem): Form {
  const { cancel } = scheme.space;
  // Differences have every derivative, but stay compact only up to the equation's own.
  const space = readSpace(
    scheme,
    Math.max(2, highestDerivative(jetsIn(...problem.equations.map(({ residual }) => residual)))),
  );
  const available = availableDerivative(scheme, space);
  if (cancel?.using === "equation")
    requireDerivatives(jetsIn(...problem.equations.map(({ residual }) => residual)), available, space, "the equation");
  const corrected =
    cancel?.using === "equation" ? cancelWithEquation(problem, errorsToCancel(space, scheme), available) : problem;
  const form = blaming("problem", () => firstOrderForm(corrected));
  const taken = problem.parameters.map(({ symbol }) => symbol.name);
  return scheme.rewrite ? reduceOrder(form, scheme.rewrite, space.smoothness, taken) : form;
}

export function derive(scheme: Scheme, problem: Problem): DiscreteSystem {
  const form = rewrite(scheme, problem);
  const time = readTimeRule(scheme, form.laws);
  const balances = time.stages.flatMap((plan) => form.laws.flatMap((law) => balancesOf(plan, law)));
  const inside = jetsIn(...balances.flatMap(({ storage, flux }) => [storage, flux]));
  const atEnds = jetsIn(...SIDES.flatMap((side) => form.conditions?.[side] ?? []).flatMap(partsOf));
  const bare = readSpace(scheme, Math.max(scheme.space.cancel ? 2 : 0, highestDerivative([...inside, ...atEnds])));
  requireDerivatives(inside, availableDerivative(scheme, bare), bare, "the equation");

  const jumps = highestDerivative(inside) > bare.derivatives ? 1 : 0;
  const padding = form.conditions ? 0 : Math.max(new Collocation(bare, scheme).reach, jumps);
  const space = { ...bare, padding, centre: bare.centre + padding, extra: bare.extra + 2 * padding };
  if (
    !form.conditions &&
    !scheme.space.galerkin &&
    space.shapes &&
    space.phase !== (bare.extra % 2 ? 0 : 0.5) &&
    bare.extra > 1
  ) {
    throw new InputError(
      `on a periodic mesh, ${space.description} cannot interpolate the shortest wave at the ${scheme.space.collocate}.`,
      `Collocate at the ${space.phase ? "knots" : "midpoints"}.`,
    );
  }
  const layout = stepLayout(scheme, form, new Collocation(space, scheme));
  const fitting = fitLayout(scheme, form, space);
  const endRows = [layout, fitting].flatMap(({ ends }) => [...ends.left, ...ends.right]);
  const stated = endRows
    .filter(({ role }) => role === "condition" || role === "declared")
    .flatMap(({ law }) => partsOf(law));
  requireDerivatives(jetsIn(...stated), space.derivatives, space, "an end condition");

  const linearization = readLinearization(scheme);
  const fit = { name: "the initial fit", unknowns: [OLD], advance: () => [] };
  return {
    scheme,
    problem,
    form,
    space,
    time,
    fit: buildStage(fit, fitting, { ...linearization, rule: "newton", solves: "converge" }),
    stages: time.stages.map((plan) => buildStage(plan, layout, linearization, OLD)),
    invariants: blaming("problem", () => densities(problem, form)),
    front: frontLaw(scheme, problem, form, space),
  };
}

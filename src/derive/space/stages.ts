/** What all local spaces share, once they have their laws and their layouts: the stages, and the semidiscrete system. */

import type { Problem } from "../../model/problem/stated.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { blaming, within } from "../../numerics/errors.ts";
import { type Expr, ZERO } from "../../symbolic/expr.ts";
import { frontLaw } from "../boundary/front.ts";
import type { Layouts } from "../boundary/layout.ts";
import { NEWTON, readLinearization } from "../program/linearize.ts";
import type { Discretization, OnStencils, Posed, Stage } from "../program/program.ts";
import { buildStage } from "../program/stage.ts";
import type { Statement } from "../program/statements.ts";
import { shellsOf } from "../rewrite/conservative.ts";
import { ControlVolume } from "../rewrite/control-volume.ts";
import { discreteEnergy } from "../rewrite/energy.ts";
import { firstOrderForm } from "../rewrite/first-order.ts";
import { floatingFields } from "../rewrite/floating.ts";
import type { Form, Law } from "../rewrite/form.ts";
import { densities } from "../rewrite/invariants.ts";
import { withPointSources } from "../rewrite/sources.ts";
import { isStaggered } from "../staggered/staggered.ts";
import { balancesOf, imposing, inIncrements, OLD, type StagePlan } from "../time/plan.ts";
import type { Stepping, TimeRule } from "../time/stepping.ts";
import { geometryOf } from "./geometry.ts";

/** On stencils a time rule comes to solves alone, since `stepsOnStencils` has written out its other statements. */
export const solvesIn = (statements: readonly Statement<StagePlan>[]) =>
  statements.filter((each) => each.kind === "solve");

/** Both parts of every equation that these stages make of the laws. */
export function equationsOf(laws: readonly Law[], plans: readonly StagePlan[]): Expr[] {
  const balances = plans.flatMap((plan) => laws.flatMap((law) => balancesOf(plan, law)));
  return balances.flatMap(({ storage, flux }) => [storage, flux]);
}

/** The scheme's own densities hold on a periodic domain, where they replace the problem's of the same name. */
function invariantsOf(scheme: Scheme, problem: Problem, form: Form, { formula }: TimeRule): Map<string, Expr> {
  const { energy } = scheme.space;
  // A staggered reader takes each term of a density where it lies, so it needs the laws as they were stated.
  const continuous = isStaggered(form) ? { ...form, laws: firstOrderForm(problem).laws } : form;
  const declared = form.boundary.some(Boolean) ? [] : within(["time"], () => [...(formula?.invariants() ?? [])]);
  const weight = scheme.space.volumes
    ? new ControlVolume(geometryOf(scheme), 0).meanPower(problem.radial)
    : shellsOf(scheme, problem)?.weight;
  return new Map([
    ...blaming("problem", () => densities(problem, continuous, weight)),
    ...(energy ? [["energy", discreteEnergy(problem, energy.slopes)] as const] : []),
    ...declared.map(([name, density]) => [name, inIncrements(density)] as const),
  ]);
}

/** Joins the layouts of a local space with the initial fit and with each solve of a time rule. */
export function inStages(
  system: Posed & Pick<OnStencils, "space" | "layering" | "averages" | "warnings">,
  { step, startup = step, fit }: Layouts,
  { time, depth }: Stepping,
): ReturnType<Discretization<OnStencils, Stage>["discretize"]> {
  const { scheme, problem, form, space, layering } = system;
  const sourced = withPointSources(problem);
  const semidiscrete: OnStencils = {
    kind: "stencil",
    ...system,
    floating: floatingFields(problem, !time.equations),
    front: frontLaw(scheme, sourced, form, space),
    invariants: invariantsOf(scheme, layering?.withDensities(sourced) ?? sourced, form, time),
  };
  const linearization = readLinearization(scheme);
  // A multistep rule solves for the increment, which keeps the round-off of its differences in time small.
  const origin = depth ? "increment" : "level";
  const fitting = imposing("the initial fit", OLD, () => ZERO);
  return {
    semidiscrete,
    fit: [buildStage(semidiscrete, fitting, fit, NEWTON, "zero")],
    lower: (statement, starts) =>
      buildStage(semidiscrete, solvesIn([statement])[0], starts ? startup : step, linearization, origin),
  };
}

/**
 * A steady problem is held as one in time, whose state of rest is sought. So every space takes it as it stands, and the
 * search can follow it in time where Newton's method fails. Equations that are not of first order in t get a time of their own.
 */

import { InputError } from "../../numerics/errors.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { add, type Expr, mul, sub, ZERO } from "../../symbolic/expr.ts";
import { dependsOn } from "../../symbolic/traverse.ts";
import { isLinear, type Jet, jetSymbol, jetsIn, mapJets, ordersOf, rankOf, T } from "../jets.ts";
import { matching } from "../matching.ts";
import { isScalar, reaches } from "../scalars.ts";
import { firstGiven } from "../validate.ts";
import { signOf } from "./inside.ts";
import { asFields } from "./lumped.ts";
import { atEnds, type Condition, mapResiduals, SIDES } from "./sides.ts";
import type { Problem } from "./stated.ts";

/** The time derivative that makes an equation diffuse, or carry its field in from the side that has a condition on it. */
function pseudoRate(residual: Expr, field: string, problem: Problem): Expr {
  const along = (jet: Jet) => Math.max(...ordersOf(jet));
  const [top] = jetsIn(residual)
    .filter((jet) => jet.field === field)
    .sort((a, b) => along(b) - along(a));
  const order = along(top);
  if (order === 0) return ZERO;
  const conditionCounts = SIDES.map(
    (side) =>
      problem.boundary[ordersOf(top).indexOf(order)]?.[side].filter((each) =>
        jetsIn(each.residual).some((jet) => jet.field === field),
      ).length ?? 0,
  );
  // A stream function lends its spare condition to the vorticity, which it can only while it has no time derivative.
  const isOfFieldAlone = (each: Condition) => jetsIn(each.residual).every((jet) => jet.field === field);
  const lends = problem.boundary.some(
    (ends) => ends && SIDES.some((side) => ends[side].filter(isOfFieldAlone).length > Math.ceil(order / 2)),
  );
  if (lends && problem.fields.length > 1) return ZERO;
  const sign = (-1) ** (order >> 1) * (order % 2 && conditionCounts[1] > conditionCounts[0] ? -1 : 1);
  return mul(sign * signOf(differentiate(residual, jetSymbol(top)), problem), jetSymbol({ field, x: 0, t: 1 }));
}

function requireStill(problem: Problem): void {
  const { stop, movingBoundary, rotatingFrame, absorbing, equations, boundary, exact, probes, pointSources } = problem;
  const stray = firstGiven({ stop, movingBoundary, rotatingFrame, boundary: absorbing });
  if (stray)
    throw new InputError("this has no meaning in a steady problem.", "Change it, or give a span of time.", [stray]);
  const places = {
    equations: equations.map(({ residual }) => residual),
    exact: [...exact.values()],
    boundary: atEnds(boundary).map(({ residual }) => residual),
    probes: [...probes.values()],
    pointSources: pointSources.map(({ amplitude }) => amplitude),
  };
  const [key] = Object.entries(places).find(([, all]) => all.some((e) => reaches(e, (each) => each === T))) ?? [];
  if (key)
    throw new InputError("this depends on t, and the problem is steady.", "Put in the value that it tends to.", [key]);
}

export function asSteady(stated: Problem): Problem {
  requireStill(stated);
  const { fields, lumped } = stated;
  const guess = (field: string) => [field, stated.initial.get(field) ?? ZERO] as const;
  const problem = { ...stated, initial: new Map(fields.map(guess)), parts: undefined, hamiltonian: undefined };
  const orders = jetsIn(...problem.equations.map(({ residual }) => residual)).filter(({ t }) => t);
  const evolves = orders.length > 0 && orders.every(({ t }) => t === 1);
  const atRest = (e: Expr) => (evolves ? e : mapJets(e, ({ t }) => (t ? ZERO : undefined)));
  // In its own equation a lumped unknown stays a field. As a number it would be multiplied by the step, which is infinite.
  const isLumped = (e: Expr) => jetsIn(e).some(({ field }) => lumped.includes(field));
  const restate = (e: Expr) => atRest(isLumped(e) ? asFields(e) : e);
  const residuals = problem.equations.map(({ residual }) => restate(residual));
  const owners = matching(
    residuals.map((e) =>
      jetsIn(e)
        .sort((a, b) => rankOf(b) - rankOf(a))
        .map(({ field }) => field),
    ),
  );
  if (!evolves && owners.size < fields.length)
    throw new InputError("the equations do not determine every field.", "Give each field an equation.", ["equations"]);
  const ownerOf = (i: number) => fields.find((field) => owners.get(field) === i) ?? "";
  const equations = problem.equations.map((equation, i) => {
    if (evolves) return residuals[i] === equation.residual ? equation : { text: equation.text, residual: residuals[i] };
    return { text: equation.text, residual: add(residuals[i], pseudoRate(residuals[i], ownerOf(i), problem)) };
  });
  if (!jetsIn(...equations.map(({ residual }) => residual)).some(({ t }) => t))
    throw new InputError("no equation has a derivative.", "Give a differential equation, such as u_xx = f.", [
      "equations",
    ]);
  const fluxForm = () => {
    const form = stated.fluxForm();
    const written = form.written.map((e, i) => add(restate(e), sub(equations[i].residual, residuals[i])));
    return { ...form, written };
  };
  const all = [...residuals, ...atEnds(problem.boundary).map(({ residual }) => residual)];
  const nonlocal = all.some((e) => dependsOn(e, isScalar));
  const linear = !nonlocal && all.every(isLinear);
  return {
    ...problem,
    equations,
    fluxForm,
    boundary: mapResiduals(problem.boundary, atRest),
    steady: { evolves, linear, nonlocal },
  };
}

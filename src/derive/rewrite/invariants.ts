/** The densities of a problem's invariants, in what a solver holds. */
import { DT, fieldSymbol, jetSymbol, jetsIn, mapJets, spaceDerivative, T, X } from "../../model/jets.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { areaOf } from "../../model/problem/radial.ts";
import { within } from "../../numerics/errors.ts";
import { add, call, div, type Expr, mul, ONE, pow } from "../../symbolic/expr.ts";
import { substitute } from "../../symbolic/traverse.ts";
import { incrementAt } from "../time/plan.ts";
import { type Form, throughLaws, withVelocities } from "./form.ts";

/** Where no field carries the velocity, it is the last increment over dt, moved on by half a step. Before any step, dt is 0. */
function withEstimatedVelocities(e: Expr, form: Form, problem: Problem): Expr {
  const quotients = (inner: Expr) =>
    mapJets(inner, (jet) => (jet.t ? div(jetSymbol({ ...jet, t: 0, level: incrementAt(0).name }), DT) : undefined));
  return mapJets(e, (jet) => {
    const given = form.fields.find(({ name }) => name === jet.field)?.velocity;
    if (!jet.t || !given) return undefined;
    const acceleration = throughLaws(form.laws, fieldSymbol(jet.field, 0, 2), "");
    const later = quotients(spaceDerivative(add(fieldSymbol(jet.field, 0, 1), mul(div(DT, 2), acceleration)), jet));
    return call("if", call(">", DT, 0), later, spaceDerivative(substitute(given, T, problem.time[0]), jet));
  });
}

/**
 * The problem's densities, free of time derivatives, so that what a solver holds suffices to integrate them. In a
 * cylinder or a sphere they take the area, with the scheme's `weight` for the power of the radius.
 */
export const densities = (problem: Problem, form: Form, weight = pow(X, problem.radial)): Map<string, Expr> =>
  new Map(
    [...problem.invariants].map(([name, density]) => {
      const e = within(["invariants", name], () =>
        throughLaws(form.laws, withVelocities(form, density), "Write the density without it."),
      );
      const stored = jetsIn(e).some(({ t }) => t) ? withEstimatedVelocities(e, form, problem) : e;
      return [name, mul(substitute(areaOf(problem.radial), X, ONE), weight, stored)];
    }),
  );

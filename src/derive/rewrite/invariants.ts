import type { Problem } from "../../model/problem.ts";
import { within } from "../../numerics/errors.ts";
import type { Expr } from "../../symbolic/expr.ts";
import { type Form, throughLaws, withVelocities } from "./form.ts";

/** The problem's densities, free of time derivatives, so that one level suffices to integrate them. */
export const densities = (problem: Problem, form: Form): Map<string, Expr> =>
  new Map(
    [...problem.invariants].map(([name, density]) => [
      name,
      within(["invariants", name], () =>
        throughLaws(form.laws, withVelocities(form, density), "Write the density without it."),
      ),
    ]),
  );

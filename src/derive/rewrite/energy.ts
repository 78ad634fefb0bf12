/** Equations from a discrete energy: its exact gradient is the variational derivative, summed by parts. */
import {
  fieldSymbol,
  jetSymbol,
  jetsIn,
  mapJets,
  ordersOf,
  rankOf,
  SPACINGS,
  shiftAlong,
  shiftInSpace,
  shiftOf,
  spaceDerivative,
} from "../../model/jets.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { InputError } from "../../numerics/errors.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { div, dot, type Expr, mul, neg, sum } from "../../symbolic/expr.ts";
import { areEqual } from "../../symbolic/simplify.ts";
import { differenceWeights } from "../space/stencil.ts";
import type { Form } from "./form.ts";

/** The variational derivative by a field, of a density in derivatives or in shifted values. */
const variation = (density: Expr, field: string): Expr =>
  sum(
    jetsIn(density)
      .filter((jet) => jet.field === field)
      .map((jet) => {
        const partial = spaceDerivative(differentiate(density, jetSymbol(jet)), jet);
        return mul(
          (-1) ** rankOf(jet),
          shiftInSpace(
            partial,
            shiftOf(jet).map((by) => -by),
          ),
        );
      }),
  );

/** The problem's density, averaged over the ways of writing its slopes. Each way is a list of offsets. */
export function discreteEnergy({ hamiltonian }: Problem, slopes: readonly number[][]): Expr {
  if (!hamiltonian) {
    throw new InputError(
      "the scheme is built from an energy, and the problem gives none.",
      "Add `hamiltonian: {coordinate, momentum, density}` to it.",
    );
  }
  if (slopes.some((offsets) => offsets.length < 2 || new Set(offsets).size < offsets.length)) {
    throw new InputError("a slope needs two or more distinct offsets.", "Give a list such as [0, 1].", [
      "space",
      "energy",
      "slopes",
    ]);
  }
  const written = slopes.map((offsets) =>
    mapJets(hamiltonian.density, (jet) => {
      if (jet.t || rankOf(jet) > 1)
        throw new InputError("the density has more than values and slopes.", "Write it in first derivatives in space.");
      const axis = ordersOf(jet).indexOf(1);
      if (axis < 0) return undefined;
      const values = offsets.map((by) => shiftAlong(fieldSymbol(jet.field), axis, by));
      return div(dot(differenceWeights(offsets, 1), values), SPACINGS[axis]);
    }),
  );
  return div(sum(written), slopes.length);
}

/** Replaces the laws by the canonical equations of the discrete energy. */
export function fromEnergy(form: Form, problem: Problem, slopes: readonly number[][]): Form {
  const energy = discreteEnergy(problem, slopes);
  const { coordinate = "", momentum = "", density = energy } = problem.hamiltonian ?? {};
  if (form.boundary.some(Boolean))
    throw new InputError(
      "summation by parts needs a periodic domain here.",
      "Use another scheme for a problem with ends.",
    );
  const canonical = (e: Expr, field: string) =>
    field === coordinate ? variation(e, momentum) : neg(variation(e, coordinate));
  const laws = form.laws.map((law) => {
    const paired =
      law.kind === "evolution" && law.quantity === fieldSymbol(law.field) && [coordinate, momentum].includes(law.field);
    if (paired && areEqual(law.rate, canonical(density, law.field)))
      return { ...law, rate: canonical(energy, law.field) };
    throw new InputError(
      `the equation for ${law.field} is not a canonical equation of this density.`,
      `The equations must be ${coordinate}_t = dH/d${momentum} and ${momentum}_t = -dH/d${coordinate}, with nothing else.`,
      ["hamiltonian"],
      "problem",
    );
  });
  return { ...form, laws };
}

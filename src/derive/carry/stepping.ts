/** The statements of formulas with carried quantities. */

import type { Problem } from "../../model/problem/problem.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { asList } from "../../model/validate.ts";
import { partNames } from "../../numerics/readout/readout.ts";
import { cached } from "../../symbolic/cache.ts";
import { type Expr, type Sym, ZERO } from "../../symbolic/expr.ts";
import type { Posed } from "../program/program.ts";
import type { Assign } from "../program/statements.ts";
import { firstOrderForm } from "../rewrite/first-order.ts";
import { type Form, type Law, partsOf } from "../rewrite/form.ts";
import { type RealParts, realParts, UNSPLIT } from "../rewrite/in-parts.ts";
import { Gradients } from "../time/formula/gradient.ts";
import { POTENTIAL, quantityOf } from "../time/formula/levels.ts";
import { atLevel, residualOf, type StagePlan } from "../time/plan.ts";
import { ONE_STEP, type Stepping, type TimeRule } from "../time/stepping.ts";
import { alteredForm, inRealFields } from "./altered.ts";
import { Carrying } from "./carrying.ts";
import { withChemicalPotentials } from "./chemical-potential.ts";
import { withCarried } from "./quantities.ts";

const findsPotential = ({ time }: Scheme) =>
  asList(time.formula).length > 1 && asList(time.formula).some((text) => quantityOf(text, [POTENTIAL]) === POTENTIAL);

/** Whether a scheme has formulas for other quantities than u. */
export const carries = (scheme: Scheme): boolean => Boolean(scheme.time.carry) || findsPotential(scheme);

/** The problem with the fields that a scheme has formulas for. */
export const withPotentialFields = (scheme: Scheme, problem: Problem): Problem =>
  findsPotential(scheme) ? withChemicalPotentials(problem, new Gradients(scheme.library)) : problem;

/** The real form, with the parts of the fields that the written one has gained. One that starts as a rate takes the real form's. */
function withCarriedParts(written: Form, real: Form): Form {
  const { split, fieldsOf } = realParts(written, real);
  let form = real;
  for (const { name, carried } of written.fields) {
    if (!carried) continue;
    const source = written.laws.find((law) => law.kind === "evolution" && law.rate === carried.start);
    const starts = source
      ? fieldsOf(source.field).flatMap((field) =>
          real.laws.flatMap((law) => (law.field === field ? partsOf(law)[1] : [])),
        )
      : split(carried.start);
    for (const [k, part] of (carried.complex ? partNames(name) : [name]).entries())
      form = withCarried(form, part, starts[k] ?? ZERO, { complex: [] });
  }
  return form;
}

/** A stage for each level. `posed` is what the formulas have been read on. */
function stagesOf(carrying: Carrying, posed: Posed, parts: RealParts): StagePlan[] {
  const { stages } = carrying;
  const stagesFor = cached((law: Law) => {
    const form = alteredForm(law, carrying.form, parts);
    return form ? new Carrying({ ...posed, form }).stages : stages;
  });
  return inRealFields(stages, stagesFor, parts).map((plan) => ({
    ...plan,
    constrain(law) {
      const [balance] = law.hasFormula ? plan.advance(law) : [];
      return [balance ? residualOf(balance) : atLevel(law.residual, plan.unknowns[0])];
    },
  }));
}

/**
 * The stepping of formulas with carried quantities. They are read on the problem as `stated`, with its complex fields
 * whole, even where stencils split those into two real ones.
 */
export function byCarrying(time: TimeRule, posed: Posed, stated: Problem): Stepping {
  const { scheme, problem } = posed;
  const isSplit = stated.complex.length > 0 && Boolean(problem.stated) && !stated.stated;
  const written = isSplit ? { scheme, problem: stated, form: firstOrderForm(stated, scheme) } : posed;
  const carrying = new Carrying(written);
  const form = isSplit ? withCarriedParts(carrying.form, posed.form) : carrying.form;
  const parts = isSplit ? realParts(carrying.form, form) : UNSPLIT;
  const real = (e: Expr) => parts.split(e)[0];
  const inParts = (assign: Assign): Assign => ({
    ...assign,
    values: new Map([...assign.values].map(([target, e]) => [real(target) as Sym, real(e)])),
  });
  const { numbers, laws, rule } = carrying;
  return {
    ...ONE_STEP,
    form,
    time: { ...time, formula: rule },
    step: stagesOf(carrying, written, parts),
    numbers: numbers && { start: inParts(numbers.start), next: inParts(numbers.next) },
    laws: laws.map((law) => ({ ...law, value: real(law.value) })),
    offLevel: carrying.names.some((name) => carrying.offset(name) !== ZERO),
    requiredStep: rule.requiredStep(),
  };
}

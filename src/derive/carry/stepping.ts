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
import { atLevel, type Balance, residualOf, type StagePlan } from "../time/plan.ts";
import { ONE_STEP, type Stepping, type TimeRule } from "../time/stepping.ts";
import { alteredForm, cancelled, unwrapped } from "./altered.ts";
import { Carrying } from "./carrying.ts";
import { withChemicalPotentials } from "./chemical-potential.ts";
import { withCarried } from "./quantities.ts";

const findsPotential = ({ time }: Scheme) =>
  asList(time.formula).length > 1 && asList(time.formula).some((text) => quantityOf(text, [POTENTIAL]) === POTENTIAL);

/** Whether a scheme has formulas for other quantities than u. */
export const carries = (scheme: Scheme): boolean => Boolean(scheme.time.carry) || findsPotential(scheme);

/** What the formulas of such a scheme cannot be read without: the start values, and the definitions. */
export const carriedText = ({ time: { carry, definitions } }: Scheme): string[] =>
  carry
    ? [
        ...Object.entries(definitions ?? {}).map(([name, value]) => `${name} = ${value}`),
        ...Object.entries(carry).map(([name, value]) => `${name} starts as ${value}`),
      ]
    : [];

/** The problem with the fields that a scheme has formulas for. */
export const withPotentialFields = (scheme: Scheme, problem: Problem): Problem =>
  findsPotential(scheme) ? withChemicalPotentials(problem, new Gradients(scheme.library)) : problem;

/** The real form, with the parts of the fields that the written one has gained. One that starts as a rate takes the real form's. */
function inRealFields(written: Form, real: Form): Form {
  const { split, fieldsOf } = realParts(written, real);
  let form = real;
  for (const { name, carried } of written.fields) {
    const source = written.laws.find((law) => law.kind === "evolution" && law.rate === carried?.start);
    const starts = source
      ? fieldsOf(source.field).flatMap((field) =>
          real.laws.flatMap((law) => (law.field === field ? partsOf(law)[1] : [])),
        )
      : carried && split(carried.start);
    for (const [k, part] of (!carried ? [] : carried.complex ? partNames(name) : [name]).entries())
      form = withCarried(form, part, starts?.[k] ?? ZERO, { complex: [] });
  }
  return form;
}

/** A stage for each level. `posed` is what the formulas have been read on. */
function stagesOf(carrying: Carrying, posed: Posed, parts: RealParts): StagePlan[] {
  const readingFor = cached((law: Law) => {
    const form = alteredForm(law, carrying.form, parts);
    return form ? new Carrying({ ...posed, form }) : carrying;
  });
  return carrying.levels.map(({ level, equations }, k) => {
    const balanceOf = (law: Law): Balance | undefined => {
      const field = [...equations.keys()].find((each) => parts.fieldsOf(each).includes(law.field));
      if (!field) return undefined;
      const reading = readingFor(law);
      const { storage, flux } = reading.levels[k].equations.get(field) as Balance;
      const inPart = (e: Expr) => parts.split(e)[parts.fieldsOf(field).indexOf(law.field)];
      const finish = (e: Expr) => (reading === carrying ? inPart(e) : cancelled(inPart(unwrapped(e))));
      return { storage: finish(storage), flux: finish(flux) };
    };
    return {
      kind: "solve",
      name: carrying.levels.length > 1 ? `level ${level.name}` : "the step",
      unknowns: [level],
      advance: (law) => [balanceOf(law) as Balance],
      constrain(law) {
        const own = law.hasFormula && balanceOf(law);
        return [own ? residualOf(own) : atLevel(law.residual, level)];
      },
    };
  });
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
  const form = isSplit ? inRealFields(carrying.form, posed.form) : carrying.form;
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

/** The statements of formulas with carried quantities. */
import type { Problem } from "../../model/problem/problem.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { asList } from "../../model/validate.ts";
import { InputError } from "../../numerics/errors.ts";
import { partNames } from "../../numerics/readout/readout.ts";
import { add, type Expr, type Sym, ZERO } from "../../symbolic/expr.ts";
import { areEqual } from "../../symbolic/simplify.ts";
import type { Posed } from "../program/program.ts";
import type { Assign } from "../program/statements.ts";
import { firstOrderForm } from "../rewrite/first-order.ts";
import { type Form, partsOf } from "../rewrite/form.ts";
import { type RealParts, realParts } from "../rewrite/in-parts.ts";
import { Gradients } from "../time/gradient.ts";
import { POTENTIAL, quantityOf } from "../time/levels.ts";
import { atLevel, type Balance, type StagePlan } from "../time/plan.ts";
import { ONE_STEP, type Stepping, type TimeRule } from "../time/stepping.ts";
import { Carrying, type LevelEquations } from "./carrying.ts";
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
export const withOwnFields = (scheme: Scheme, problem: Problem): Problem =>
  findsPotential(scheme) ? withChemicalPotentials(problem, new Gradients(scheme.library)) : problem;

const rewritten = () =>
  new InputError(
    "this space changes the equations, at the sides or in their real parts, in a way that the carried quantities would not follow.",
    "Use plain differences, splines, Galerkin weights or a global basis; or a scheme that carries nothing.",
  );

/** The real form, with the parts of the fields that the written one has gained. */
function inRealFields(written: Form, real: Form): Form {
  const added = written.fields.flatMap(({ name, carried }) => (carried ? [{ name, ...carried }] : []));
  const { split, fieldsOf } = realParts(written, real);
  const isSame = written.laws.slice(0, -added.length || undefined).every((law) =>
    fieldsOf(law.field).every((field, k) => {
      const own = real.laws.find((each) => each.field === field);
      return own && partsOf(law).every((e, i) => areEqual(split(e)[k], partsOf(own)[i]));
    }),
  );
  if (!isSame) throw rewritten();
  return added.reduce(
    (form, { name, start, complex }) =>
      (complex ? partNames(name) : [name]).reduce(
        (inner, part, k) => withCarried(inner, part, split(start)[k], { complex: [] }),
        form,
      ),
    real,
  );
}

function stageOf({ level, equations }: LevelEquations, form: Form, parts: RealParts, alone: boolean): StagePlan {
  const balances = new Map(
    [...equations].flatMap(([field, { storage, flux }]) =>
      parts
        .fieldsOf(field)
        .map((part, k): [string, Balance] => [part, { storage: parts.split(storage)[k], flux: parts.split(flux)[k] }]),
    ),
  );
  return {
    kind: "solve",
    name: alone ? "the step" : `level ${level.name}`,
    unknowns: [level],
    advance(law) {
      const own = form.laws.find(({ field }) => field === law.field);
      if (own?.kind !== "evolution" || own.rate !== law.rate || own.quantity !== law.quantity) throw rewritten();
      return [balances.get(law.field) as Balance];
    },
    hold(residual) {
      const law = form.laws.find((each) => each.kind === "constraint" && each.residual === residual);
      const own = law && balances.get(law.field);
      return [own ? add(own.storage, own.flux) : atLevel(residual, level)];
    },
  };
}

/** `stated` is the problem with its complex fields whole. Stencils have split those, and the formulas are read on them all the same. */
export function byCarrying(time: TimeRule, posed: Posed, stated: Problem): Stepping {
  const { scheme, problem } = posed;
  const isSplit = stated.complex.length > 0 && Boolean(problem.stated) && !stated.stated;
  const carrying = new Carrying(isSplit ? { scheme, problem: stated, form: firstOrderForm(stated, scheme) } : posed);
  const form = isSplit ? inRealFields(carrying.form, posed.form) : carrying.form;
  const parts: RealParts = isSplit
    ? realParts(carrying.form, form)
    : { fieldsOf: (field) => [field], split: (e) => [e, e] };
  const real = (e: Expr) => parts.split(e)[0];
  const inParts = (assign: Assign): Assign => ({
    ...assign,
    values: new Map([...assign.values].map(([target, e]) => [real(target) as Sym, real(e)])),
  });
  const { numbers, levels, laws, rule } = carrying;
  return {
    ...ONE_STEP,
    form,
    time: { ...time, formula: rule },
    step: levels.map((each) => stageOf(each, form, parts, levels.length === 1)),
    numbers: numbers && { start: inParts(numbers.start), next: inParts(numbers.next) },
    laws: laws.map((law) => ({ ...law, value: real(law.value) })),
    parasitic: carrying.parasitic,
    offLevel: carrying.names.some((name) => carrying.offset(name) !== ZERO),
    requiredStep: rule.requiredStep(),
  };
}

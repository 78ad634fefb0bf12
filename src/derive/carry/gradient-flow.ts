/** What a formula may name of a gradient flow u_t = G mu, whose chemical potential is mu = Lu + force. */

import {
  AXES,
  fieldSymbol,
  isJet,
  isLinear,
  type Jet,
  jetOf,
  jetSymbol,
  jetsIn,
  ordersOf,
  rankOf,
  show,
  spaceDerivative,
  T,
  totalDerivative,
  withOrders,
} from "../../model/jets.ts";
import { valuesInside } from "../../model/problem/inside.ts";
import type { Problem } from "../../model/problem/problem.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { InputError } from "../../numerics/errors.ts";
import { unlessRefused } from "../../symbolic/attempt.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { collect } from "../../symbolic/expand.ts";
import { add, div, type Expr, mul, neg, num, ONE, sub, sum, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { areEqual } from "../../symbolic/simplify.ts";
import { contains, mapSymbols } from "../../symbolic/traverse.ts";
import { givenOutright } from "../boundary/partners.ts";
import { byDerivatives } from "../parts/derivatives.ts";
import { firstOrderForm } from "../rewrite/first-order.ts";
import type { Constraint, Evolution, Form } from "../rewrite/form.ts";
import { evolutionsOf } from "../rewrite/form.ts";
import type { Gradients } from "../time/formula/gradient.ts";
import { underLaplacian } from "./chemical-potential.ts";

export const GRADIENT_FLOW_NAMES = ["Lu", "force", "bulk", "quadratic"];

/** The chemical potential of one equation. Where a field is its `holder`, it is `sign` times that field. */
interface Potential {
  value: Expr;
  holder?: { law: Constraint; sign: number };
}

/** A value of the fields that is not round, so that no term vanishes there by chance. */
const SOME_STATE = 0.3;

const notAFlow = (reason: string) =>
  new InputError(`the problem is no gradient flow: ${reason}.`, "Use a scheme for a wider class.").with({
    code: "form",
  });

/** The terms with derivatives, those in the fields' values alone, and the data. */
function termsOf(mu: Expr): { linear: Expr; force: Expr; data: Expr } {
  const [force, rest] = byDerivatives(mu, ({ hasField, axes }) => hasField && axes.length === 0);
  const [linear, data] = byDerivatives(rest, ({ hasField }) => hasField);
  return { linear, force, data };
}

/** Whether some operators, one for each of the `fields` that they act on, are linear in those and their own adjoint. */
function isSymmetric(operators: readonly Expr[], fields: readonly string[]): boolean {
  const terms = operators.map((e) => [...collect(e, (symbol) => fields.includes(jetOf(symbol)?.field ?? ""))]);
  if (terms.flat().some(([monomial]) => monomial !== ONE && !jetOf(monomial))) return false;
  const total = (row: number, field: string, term: (jet: Jet, weight: Expr) => Expr) =>
    sum(
      terms[row].flatMap(([monomial, weight]) =>
        jetsIn(monomial).flatMap((jet) => (jet.field === field ? term(jet, weight) : [])),
      ),
    );
  return fields.every((own, i) =>
    fields.every((other, j) =>
      areEqual(
        total(i, other, (jet, weight) => mul(weight, jetSymbol(jet))),
        total(j, own, (jet, weight) => mul((-1) ** rankOf(jet), spaceDerivative(mul(weight, fieldSymbol(other)), jet))),
      ),
    ),
  );
}

/** The flow is sought only when a formula names a part of it. `form` has the laws as the space writes them. */
export class GradientFlow {
  private readonly potentials = new Map<Form, Map<string, Potential>>();
  private stated?: Form;
  private density?: Expr;

  constructor(
    private readonly scheme: Scheme,
    private readonly problem: Problem,
    private readonly form: Form,
    private readonly gradients: Gradients,
  ) {}

  /** One of `GRADIENT_FLOW_NAMES`, for an equation. The first equation has the whole `bulk`. */
  value(name: string, { field }: Evolution): Expr {
    const { value } = this.potential(field);
    const { linear, force, data } = termsOf(value);
    if (name === "bulk") return field === this.evolving[0].field ? this.bulk() : ZERO;
    if (name !== "quadratic") return name === "force" ? force : add(linear, data);
    const u = fieldSymbol(field);
    return add(div(this.scheme.space.galerkin ? byParts(u, linear) : mul(u, linear), 2), mul(u, data));
  }

  potential(field: string, form = this.form): Potential {
    const known = entryOf(this.potentials, form, () => new Map());
    return entryOf(known, field, () => this.find(field, form));
  }

  /** Why the equations themselves have no energy law of this kind, if a formula has named the flow and they have none. */
  get doubt(): string | undefined {
    if (this.potentials.size === 0) return undefined;
    const all = this.evolving.map((law) => ({ law, ...this.potential(law.field, this.statedForm) }));
    const linear = all.map(({ value }) => termsOf(value).linear);
    const mobile = all.every(({ law, holder }) => !holder || isSymmetric([law.rate], [holder.law.field]));
    const fields = all.map(({ law }) => law.field);
    return mobile && linear.every(isLinear) && isSymmetric(linear, fields)
      ? undefined
      : "the terms with derivatives are not those of a gradient flow with a quadratic energy";
  }

  private get statedForm(): Form {
    this.stated ??= firstOrderForm(this.problem);
    return this.stated;
  }

  private get evolving(): Evolution[] {
    return evolutionsOf(this.statedForm);
  }

  private find(field: string, form: Form): Potential {
    const [law, stated] = [form, this.statedForm].map(({ laws }) => laws.find((each) => each.field === field));
    if (this.problem.complex.length) throw notAFlow("its fields are complex");
    if (form.fields.some(({ standsFor }) => standsFor))
      throw notAFlow("it is not of first order in time, or its order in space is reduced");
    if (law?.kind !== "evolution" || stated?.kind !== "evolution" || stated.quantity !== fieldSymbol(field))
      throw notAFlow(`the time derivative is not of ${field} alone`);
    const potentials = jetsIn(stated.rate).filter((jet) => this.evolving.every((each) => each.field !== jet.field));
    if (potentials.length === 0)
      return { value: underLaplacian(stated, this.problem.domain.length, this.gradients) ?? neg(law.rate) };
    const [top] = potentials.sort((a, b) => rankOf(b) - rankOf(a));
    const holder = form.laws.find((each) => each.field === top.field);
    const value = holder?.kind === "constraint" && givenOutright(holder, holder.residual);
    if (
      !value ||
      potentials.some((jet) => jet.field !== top.field) ||
      jetsIn(value).some((jet) => this.evolving.every((each) => each.field !== jet.field))
    )
      throw notAFlow(`the rate of ${field} is not in one chemical potential that an equation gives outright`);
    // The sign is the one for which G damps.
    const sign =
      -Math.sign(evaluate(differentiate(stated.rate, jetSymbol(top)), valuesInside(this.problem, SOME_STATE))) *
        (-1) ** (rankOf(top) >> 1) || 1;
    return { value: mul(sign, value), holder: { law: holder, sign } };
  }

  /** The potential of the force, less its value at the bottom of its deepest well. */
  private bulk(): Expr {
    if (this.density) return this.density;
    const fields = this.evolving.map(({ field }) => field);
    const forces = fields.map((field) => termsOf(this.potential(field).value).force);
    const whole = sum(
      forces.map((force, i) => unlessRefused(() => this.gradients.potential(force, fields[i])) ?? ZERO),
    );
    const stray = forces.find(
      (force, i) => contains(force, T) || !areEqual(differentiate(whole, fieldSymbol(fields[i])), force),
    );
    if (stray)
      throw notAFlow(
        `the force ${show(stray).slice(0, 200)} has no potential in closed form that stays the same in time`,
      );
    // Wells are sought along each field's own axis, and along the diagonal.
    const states = [fields, ...fields.map((field) => [field])].map(
      (moved) => (size: Expr) =>
        mapSymbols(whole, (symbol) =>
          isJet(symbol) ? (moved.includes(jetOf(symbol)?.field ?? "") ? size : ZERO) : undefined,
        ),
    );
    const wells = fields.length === 1 ? states.slice(1) : states;
    const bottoms = wells.flatMap((at) => {
      const line = at(fieldSymbol("u"));
      return minimaOf((size) => evaluate(line, valuesInside(this.problem, size))).map((size) =>
        at(num(size * FINEST, FINEST)),
      );
    });
    const depth = (e: Expr) => evaluate(e, valuesInside(this.problem, 0));
    this.density = sub(
      whole,
      bottoms.reduce((a, b) => (depth(b) < depth(a) ? b : a), ZERO),
    );
    return this.density;
  }
}

/** The bottom of a well is found to one part in this many. */
const FINEST = 4096;

/** The local minima between -16 and 16, to the nearest multiple of 1/FINEST. */
function minimaOf(f: (size: number) => number): number[] {
  const isLowest = (size: number, by: number) => f(size) < f(size - by) && f(size) <= f(size + by);
  return range(-256, 256)
    .map((k) => k / 16)
    .filter((size) => isLowest(size, 1 / 16))
    .map((coarse) => {
      let size = coarse;
      for (let by = 1 / 32; by >= 1 / FINEST; by /= 2)
        size = [size - by, size + by].reduce((a, b) => (f(b) < f(a) ? b : a), size);
      return size;
    });
}

/** u times a linear operator, with half of the derivatives in each term moved onto u. The sides add nothing to its integral. */
const byParts = (u: Expr, operator: Expr): Expr =>
  sum(
    [...collect(operator, isJet)].map(([monomial, weight]) => {
      const jet = jetOf(monomial);
      if (!jet) return mul(u, weight, monomial);
      const moved = ordersOf(jet).map((order) => order >> 1);
      const kept = withOrders(
        jet,
        ordersOf(jet).map((order, axis) => order - moved[axis]),
      );
      return mul(
        AXES.reduce((e, name, axis) => mul((-1) ** moved[axis], totalDerivative(e, name, moved[axis])), mul(weight, u)),
        jetSymbol(kept),
      );
    }),
  );

/** A problem as the parts that a scheme's `form` names, with its stiff part as a matrix of Fourier multipliers. */

import {
  applyTo,
  fieldSymbol,
  isJet,
  jetOf,
  jetSymbol,
  jetsIn,
  mapJets,
  ordersOf,
  rankOf,
  show,
  totalDerivative,
} from "../../model/jets.ts";
import { InputError } from "../../numerics/errors.ts";
import { isReal } from "../../symbolic/complex.ts";
import { collect, expand } from "../../symbolic/expand.ts";
import {
  add,
  baseOf,
  call,
  div,
  type Expr,
  exponentOf,
  factorsOf,
  isInteger,
  looksNegative,
  mul,
  neg,
  pow,
  type Sym,
  sub,
  sum,
  ZERO,
} from "../../symbolic/expr.ts";
import { dependsOn, mapSymbols } from "../../symbolic/traverse.ts";
import { givenOutright } from "../boundary/partners.ts";
import { type Evolution, evolutionsOf, type Form, mapLaw } from "../rewrite/form.ts";
import { secondOrderForm } from "../rewrite/second-order.ts";
import { hasWaves, isWave, symbolOf, WAVES } from "../spectral/statements.ts";
import { Pattern } from "../time/pattern.ts";
import { isVariable, TERM_CLASSES } from "../time/terms.ts";

const STIFF = "stiff";

type Refusal = (reason: string) => InputError;

export const notOfForm = (form: string, reason: string): InputError =>
  new InputError(`the problem is not of the form "${form}": ${reason}.`, "Use a Runge-Kutta scheme.").with({
    code: "form",
  });

/** The symbol of e, if that is an operator with constant coefficients on one field. */
export function operatorOn(field: string, e: Expr): Expr | undefined {
  const terms = [...collect(e, isJet)];
  const fits = terms.every(([jet, weight]) => jetOf(jet)?.field === field && !dependsOn(weight, isVariable));
  return fits ? sum(terms.map(([jet, weight]) => mul(weight, symbolOf(jet as Sym)))) : undefined;
}

/** The solution of a constraint that has constant coefficients on its field. A mode that they annihilate gets 0. */
function inverted(field: string, residual: Expr): Expr | undefined {
  const source = mapJets(residual, (jet) => (jet.field === field ? ZERO : undefined));
  const symbol = operatorOn(field, expand(sub(residual, source)));
  if (!symbol || !isReal(symbol, () => false)) return undefined;
  const conjugate = mapSymbols(symbol, (each) => (isWave(each) ? neg(each) : undefined));
  const square = mul(symbol, conjugate);
  return mul(call("if", call(">", square, 0), div(conjugate, square), 0), neg(source));
}

/** u^p u_x is the derivative of a power. That form takes one transform fewer, and keeps the mean to round-off. */
export const withPowersInside = (e: Expr): Expr =>
  sum(
    [...collect(e, isJet)].map(([monomial, weight]) => {
      const factors = factorsOf(monomial);
      const slope = factors.map((factor) => jetOf(factor)).find((jet) => jet && rankOf(jet) === 1);
      const value = slope && jetSymbol({ ...slope, x: 0, y: 0, z: 0 });
      const power = factors.find((factor) => baseOf(factor) === value);
      if (!slope || !value || !power || factors.length > 2 || dependsOn(weight, isVariable))
        return mul(weight, monomial);
      const p = exponentOf(power);
      if (!isInteger(p) || looksNegative(p)) return mul(weight, monomial);
      return div(mul(weight, WAVES[ordersOf(slope).indexOf(1)], pow(value, add(p, 1))), add(p, 1));
    }),
  );

export class Semilinear {
  readonly secondOrder: boolean;
  readonly hasStiff: boolean;
  readonly fields: readonly string[];
  /** By name, and then in the order of the fields. The stiff part is not among them. */
  readonly parts = new Map<string, Expr[]>();
  readonly stiff: Expr[][];
  /** The stiff part as the equations have it. */
  readonly linear: Expr[] = [];
  /** What multiplies each part: the inverse of the operator on the time derivative. */
  readonly inverseMass: readonly Expr[];
  /** The fields that no equation evolves, in the others. Each may use those before it. */
  readonly derived: (readonly [field: string, value: Expr])[] = [];
  /** Those that take a solve, each as a multiplier on a source. They stay in the parts, and are found for each value. */
  readonly solved = new Map<string, Expr>();
  private readonly laws: readonly Evolution[];

  /** `operator` says how the stiff part is held. If as "diagonal" multipliers, its terms that join two fields are left among the others. */
  constructor(
    text: string,
    firstOrder: Form,
    dimensions: number,
    readonly operator: "diagonal" | "coupled" | "stencils",
  ) {
    const onStencils = operator === "stencils";
    const pattern = new Pattern(text, dimensions);
    const refuse = (reason: string) => notOfForm(text, reason);
    const form = pattern.secondOrder ? secondOrderForm(firstOrder) : firstOrder;
    if (!form) throw refuse("its order in time differs");
    if (pattern.coefficients.length)
      throw new InputError("steps take no coefficients.", `Write a sum of parts, as in "u_t = ${STIFF} + N".`);
    [this.secondOrder, this.hasStiff] = [pattern.secondOrder, pattern.terms.includes(STIFF)];
    // On stencils each level meets the constraints, as the stages of a tableau do.
    this.laws = onStencils ? evolutionsOf(form) : this.withoutConstraints(form, refuse);
    this.fields = this.laws.map(({ field }) => field);
    this.inverseMass = this.laws.map(({ field, quantity }) => {
      const mass = operatorOn(field, quantity);
      if (mass && !(onStencils && hasWaves(mass))) return pow(mass, -1);
      throw refuse(`the time derivative is not of ${field} ${onStencils ? "alone" : "under constant coefficients"}`);
    });
    this.stiff = this.laws.map((law, i) => this.sorted(law, i, pattern, refuse));
  }

  /** Enters the parts of law i, and gives its row of the stiff part. */
  private sorted(law: Evolution, i: number, pattern: Pattern, refuse: Refusal): Expr[] {
    const parts = new Map(pattern.match({ ...law, quantity: fieldSymbol(law.field) }));
    // Functions of L and exact turns of the phase are right only for terms of those classes.
    for (const name of [STIFF, "phase"].filter((each) => law.parts?.has(each))) {
      const left = TERM_CLASSES.get(name)?.(parts.get(name) ?? ZERO, law.field)[1] ?? ZERO;
      if (left !== ZERO) throw refuse(`its part "${name}" has ${show(left)}, which is not of that class`);
    }
    const stiff = parts.get(STIFF) ?? ZERO;
    parts.delete(STIFF);
    this.linear.push(mul(stiff, this.inverseMass[i]));
    const rest = pattern.restFor(this.laws[0]);
    const row = this.fields.map((): Expr => ZERO);
    for (const [monomial, weight] of this.operator === "stencils" ? [] : collect(stiff, isJet)) {
      const [jet] = jetsIn(monomial);
      const j = this.fields.indexOf(jet.field);
      // A second-order rule takes roots of the symbol, so that must be real.
      const isRealSymbol = rankOf(jet) % 2 === 0 && isReal(weight, () => false);
      const fits = this.secondOrder ? j === i && isRealSymbol : j === i || (this.operator === "coupled" && j >= 0);
      if (fits) row[j] = add(row[j], mul(weight, symbolOf(monomial as Sym), this.inverseMass[i]));
      else if (rest && rest !== STIFF) parts.set(rest, add(parts.get(rest) ?? ZERO, mul(weight, monomial)));
      else throw refuse(`there is no place for its term in ${jet.field}`);
    }
    for (const [name, part] of parts) this.parts.set(name, [...(this.parts.get(name) ?? []), part]);
    return row;
  }

  /** A part, or its k-th time derivative by the chain rule, which is then in u_t, u_tt and so on. */
  part(name: string, i: number, k: number): Expr {
    return totalDerivative(this.parts.get(name)?.[i] ?? ZERO, "t", k);
  }

  /** A field that is given outright is put into the equations, where its stiffness then shows. */
  private withoutConstraints(form: Form, refuse: Refusal): Evolution[] {
    let laws = [...form.laws];
    for (const { field } of form.laws.filter(({ kind }) => kind === "constraint")) {
      const law = laws.find((each) => each.field === field);
      if (law?.kind !== "constraint") continue;
      const given = givenOutright(law, law.residual);
      if (!given) {
        const value = inverted(field, law.residual);
        if (!value) throw refuse(`no equation gives ${field} outright, or under constant coefficients`);
        laws = laws.filter((each) => each !== law);
        this.solved.set(field, value);
        this.derived.unshift([field, value]);
        continue;
      }
      const put = (e: Expr) => applyTo(e, (each) => (each === field ? given : undefined));
      laws = laws.filter((each) => each !== law).map((each) => mapLaw(each, put));
      this.derived.unshift([field, given]);
    }
    return laws.filter((law) => law.kind === "evolution");
  }
}

/**
 * Functions of the stiff part on stencils. A Fourier basis makes `L` a number for each mode. On stencils it is a matrix, so a
 * polynomial in it is applied, an inverse is solved for, and an exponential is the solution of a linear equation in time.
 */

import {
  AXES,
  DT,
  fieldSymbol,
  type Jet,
  jetOf,
  jetSymbol,
  mapJets,
  takenAs,
  totalDerivative,
} from "../../model/jets.ts";
import { InputError } from "../../numerics/errors.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { collect, expand, linearIn } from "../../symbolic/expand.ts";
import {
  add,
  baseOf,
  div,
  type Expr,
  exponentOf,
  factorial,
  factorsOf,
  isInteger,
  looksNegative,
  mul,
  ONE,
  pow,
  type Sym,
  sub,
  sum,
  ZERO,
} from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { print } from "../../symbolic/print.ts";
import { substitute } from "../../symbolic/traverse.ts";
import type { Evolution } from "../rewrite/form.ts";
import { hasWaves, isWave, OPERATOR, WAVES } from "../spectral/statements.ts";
import type { Level } from "../time/plan.ts";
import { NEW, residualOf, valueAt } from "../time/plan.ts";
import { rungeKuttaStages } from "../time/runge-kutta.ts";
import type { Tableau } from "../time/tableau.ts";
import type { Semilinear } from "./semilinear.ts";

/** An expression for each evolving field. */
export type Vector = readonly Expr[];

export const needsBasis = (what: string): InputError =>
  new InputError(`${what} needs a global basis.`, "Declare `space: {fourier: true}`, or write the steps without it.");

/** A jet of a constraint's field, at the level that `value` is. */
export function atLevelOf(jet: Jet, value: Expr): Expr {
  const level = jetOf(value)?.level;
  if (level) return jetSymbol({ ...jet, level });
  throw new InputError(`this needs ${jet.field}, which only a named value has.`, "Give the value a name first.");
}

/** L applied to a value for each field. */
const timesOperator = ({ linear, fields }: Semilinear, values: Vector): Vector =>
  linear.map((part) =>
    values.every((value) => value === ZERO)
      ? ZERO
      : mapJets(part, (jet) => {
          const value = values[fields.indexOf(jet.field)];
          return value ? takenAs(value, jet) : atLevelOf(jet, values[0]);
        }),
  );

/** `plain + inverse(denominator) numerator`, or `plain + the sum over k of phi_k(span L) forcing[k]`, where phi_0 is exp. */
interface Resolved {
  plain: Vector;
  solved?: { denominator: Expr; numerator: Vector };
  flow?: { span: Expr; forcing: Vector[] };
}

const isPolynomial = (factor: Expr) =>
  baseOf(factor).kind === "sym" && isInteger(exponentOf(factor)) && !looksNegative(exponentOf(factor));

/** Applies each power of `L` and of a derivative, and sorts what is left by the function of `L` that acts on it. */
function byFunction(values: Vector, equations: Semilinear): Map<Expr, Vector> {
  const terms = values.map((value) => collect(value, isWave));
  const sorted = new Map<Expr, Vector>();
  for (const monomial of new Set(terms.flatMap((each) => [...each.keys()]))) {
    let vector: Vector = terms.map((each) => each.get(monomial) ?? ZERO);
    for (const factor of factorsOf(monomial).filter(isPolynomial)) {
      const axis = AXES[WAVES.indexOf(baseOf(factor) as Sym)];
      for (let count = evaluate(exponentOf(factor)); count > 0; count--)
        vector = axis ? vector.map((e) => totalDerivative(e, axis)) : timesOperator(equations, vector);
    }
    const rest = mul(...factorsOf(monomial).filter((factor) => !isPolynomial(factor)));
    sorted.set(
      rest,
      vector.map((e, i) => add(e, sorted.get(rest)?.[i] ?? ZERO)),
    );
  }
  return sorted;
}

/** phi_k(span L) as its k and its span. A power of an exponential is an exponential. */
function asExponential(e: Expr): { k: number; span: Expr } | undefined {
  const [base, exponent] = [baseOf(e), exponentOf(e)];
  if (base.kind !== "call" || !(base.name === "exp" || (base.name === "phi" && exponent === ONE))) return undefined;
  const { slope, rest } = linearIn(mul(base.args[base.args.length - 1], exponent), OPERATOR) ?? {};
  const k = base.name === "exp" ? 0 : evaluate(base.args[0]);
  return slope && rest === ZERO && !hasWaves(slope) ? { k, span: slope } : undefined;
}

export function resolved(values: Vector, equations: Semilinear): Resolved {
  const sorted = byFunction(values, equations);
  const zeros = values.map(() => ZERO);
  const plain = sorted.get(ONE) ?? zeros;
  sorted.delete(ONE);
  const [first] = sorted.keys();
  if (!first) return { plain };
  const exponentials = [...sorted.keys()].map(asExponential);
  const span = exponentials[0]?.span;
  if (span && exponentials.every((each) => each?.span === span)) {
    const vectors = [...sorted.values()];
    const forcing = range(0, Math.max(...exponentials.map((each) => each?.k ?? 0))).map((k) =>
      zeros.map((_, i) => add(...vectors.filter((_, m) => exponentials[m]?.k === k).map((vector) => vector[i]))),
    );
    return { plain, flow: { span, forcing } };
  }
  const denominator = pow(first, -1);
  if (sorted.size === 1 && [...collect(denominator, isWave).keys()].flatMap(factorsOf).every(isPolynomial))
    return { plain, solved: { denominator, numerator: sorted.get(first) ?? zeros } };
  throw new InputError(
    `on stencils one statement can take polynomials in L with one inverse, or exp and phi of one multiple of L, and this has ${[...sorted.keys()].map((each) => print(each)).join(", ")}.`,
    "Write it as several statements, or use `space: {fourier: true}`, which makes any function of L a multiplier.",
  );
}

/** The fields that are sought, their time, and the number that names the first new level. */
interface Target {
  fields: readonly string[];
  time: Expr;
  first: number;
}

/** For each unknown level, the residual of each field. */
export interface OperatorStage {
  unknowns: Level[];
  rows: Vector[];
}

/** Some stages, and the level that holds their result. */
interface Stages {
  stages: OperatorStage[];
  level: Level;
}

/** The stage for a value with no function of L in it, or with an inverse, by which the equation is then multiplied through. */
export function inverseStage(
  equations: Semilinear,
  { fields, time, first }: Target,
  plain: Vector,
  solved: Resolved["solved"],
): Stages {
  const level = { name: String(first), time };
  const multiplied = (vector: Vector) =>
    resolved(
      vector.map((e) => mul(solved?.denominator ?? ONE, e)),
      equations,
    ).plain;
  const [unknown, known] = [multiplied(fields.map((field) => valueAt(field, level.name))), multiplied(plain)];
  const row = unknown.map((e, i) => sub(e, add(known[i], solved?.numerator[i] ?? ZERO)));
  return { stages: [{ unknowns: [level], rows: [row] }], level };
}

/** A law in placeholders, from which a tableau makes the equations of any other. */
const GENERIC: Evolution = { kind: "evolution", field: "y", quantity: fieldSymbol("y"), rate: fieldSymbol("slope") };

/**
 * The value plain + the sum of phi_k(span L) v_k is y(1) for the equation that starts from y(0) = plain + v_0:
 * y'(s) = span L (y - plain) + the sum over k > 0 of v_k s^(k-1)/(k-1)!. The tableau takes one step of that equation.
 */
export function exponentialStages(
  equations: Semilinear,
  tableau: Tableau,
  { fields, time, first }: Target,
  plain: Vector,
  { span, forcing }: NonNullable<Resolved["flow"]>,
): Stages {
  const { step: plans } = rungeKuttaStages([tableau], (rate) => [rate]);
  const inner = plans.flatMap(({ unknowns }) => unknowns);
  const levels = inner.map((each, k) => ({
    name: String(first + k),
    time: expand(add(time, div(mul(sub(each.time, 1), span), DT))),
  }));
  /** What y or its slope is for field i, at a level of the tableau. */
  const meaning = ({ field, level }: Jet, i: number): Expr => {
    const k = inner.findIndex(({ name }) => name === level);
    const y = fields.map((each, j) => (k < 0 ? add(plain[j], forcing[0][j]) : valueAt(each, levels[k].name)));
    if (field === GENERIC.field) return y[i];
    const polynomial = forcing.slice(1).map((v, p) => div(mul(v[i], pow(inner[k]?.time ?? ZERO, p)), factorial(p)));
    return add(mul(span, sub(timesOperator(equations, y)[i], timesOperator(equations, plain)[i])), sum(polynomial));
  };
  const stages = plans.map((plan) => ({
    unknowns: plan.unknowns.map((each) => levels[inner.indexOf(each)]),
    rows: plan
      .advance(GENERIC)
      .map((balance) =>
        fields.map((_, i) => mapJets(substitute(residualOf(balance), DT, ONE), (jet) => meaning(jet, i))),
      ),
  }));
  return { stages, level: levels[inner.indexOf(NEW)] };
}

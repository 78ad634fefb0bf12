/**
 * Functions of the stiff part on stencils. A Fourier basis makes `L` a number for each mode. On stencils it is a matrix, so a
 * polynomial in it is applied, an inverse is solved for, and an exponential is the solution of a linear equation in time.
 */
import { AXES, type Jet, jetOf, jetSymbol, mapJets, takenAs, totalDerivative } from "../../model/jets.ts";
import { InputError } from "../../numerics/errors.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { collect, linearIn } from "../../symbolic/expand.ts";
import {
  add,
  baseOf,
  type Expr,
  exponentOf,
  factorsOf,
  isInteger,
  looksNegative,
  mul,
  ONE,
  pow,
  type Sym,
  ZERO,
} from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { print } from "../../symbolic/print.ts";
import { hasWaves, isWave, OPERATOR, WAVES } from "../spectral/statements.ts";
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
export const operated = ({ linear, fields }: Semilinear, values: Vector): Vector =>
  linear.map((part) =>
    values.every((value) => value === ZERO)
      ? ZERO
      : mapJets(part, (jet) => {
          const value = values[fields.indexOf(jet.field)];
          return value ? takenAs(value, jet) : atLevelOf(jet, values[0]);
        }),
  );

/** `plain + inverse(denominator) numerator`, or `plain + the sum over k of phi_k(span L) forcing[k]`, where phi_0 is exp. */
export interface Resolved {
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
        vector = axis ? vector.map((e) => totalDerivative(e, axis)) : operated(equations, vector);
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

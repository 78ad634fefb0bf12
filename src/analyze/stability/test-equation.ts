/** The time rule alone, applied to u_t = lambda*u: a polynomial in the factor G of a step and in z = lambda*dt. */

import type { LocalProgram } from "../../derive/program/program.ts";
import { isSplit } from "../../derive/program/solves.ts";
import type { Evolution } from "../../derive/rewrite/form.ts";
import type { FormulaRule } from "../../derive/time/formula/rule.ts";
import { stepOf } from "../../derive/time/plan.ts";
import type { Tableau } from "../../derive/time/tableau.ts";
import { DT, fieldSymbol, isJet, jetOf, rankOf } from "../../model/jets.ts";
import { atValues } from "../../model/parameters.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { collect } from "../../symbolic/expand.ts";
import { add, div, type Expr, factorial, mul, neg, ONE, pow, sum, sym, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { coefficientsIn } from "../../symbolic/polynomial.ts";
import { simplify } from "../../symbolic/simplify.ts";
import { isConstant } from "../../symbolic/traverse.ts";
import { activeTableaux } from "../order/time-order.ts";
import { precisionOf } from "../tableau/precision.ts";
import { stabilityPolynomials } from "../tableau/tableau.ts";

/** Entry [k][n] is the coefficient of G^k z^n. */
export type TestPolynomial = Expr[][];

const Z = sym("z", "placeholder");
const MAX_ORDER = 14;

/** The polynomial of a formula. There is none for a formula that treats some terms or some nodes differently from others. */
export function polynomialOfFormula(rule: FormulaRule, scheme = rule.scheme): TestPolynomial | undefined {
  const law = rule.form.laws.find((each) => each.kind === "evolution");
  const { pattern } = rule;
  const { formula } = rule.declared;
  if (!law || typeof formula !== "string" || rule.sweeps || (pattern && pattern.terms.length !== 1)) return undefined;
  const u = fieldSymbol(law.field);
  const model: Evolution = { ...law, quantity: u, rate: mul(pow(div(Z, DT), law.secondOrder ? 2 : 1), u) };
  const parts = new Map(
    pattern ? [...pattern.coefficients.map((name) => [name, ONE] as const), [pattern.terms[0], model.rate]] : [],
  );
  const { storage, flux } = rule.reader(model, { parts, laws: [model] }).equation(formula);
  const polynomial: TestPolynomial = range(0, rule.depth + 1).map(() => []);
  for (const [symbol, weight] of collect(atValues(add(storage, flux), scheme.parameters), isJet)) {
    const jet = jetOf(symbol);
    const coefficients = coefficientsIn(simplify(weight), Z);
    if (!jet || rankOf(jet) || jet.shift || !coefficients) return undefined;
    polynomial[stepOf(jet.level) + rule.depth] = coefficients;
  }
  // The formula may have been divided by dt.
  const [scale = ZERO] = polynomial[rule.depth + 1];
  const scaled = scale === ZERO ? undefined : polynomial.map((row) => row.map((e) => simplify(div(e, scale))));
  return scaled?.flat().every(isConstant) ? scaled : undefined;
}

/** One polynomial for each tableau in use, or for the formula. */
export function testPolynomials(program: LocalProgram): TestPolynomial[] {
  const { formula } = program.time;
  if (isSplit(program.step[0]) || program.requiredStep) return [];
  if (formula) return [polynomialOfFormula(formula, program.scheme)].filter((each) => each !== undefined);
  return activeTableaux(program).map(polynomialOfTableau);
}

export function polynomialOfTableau(tableau: Tableau): TestPolynomial {
  const [P, Q] = stabilityPolynomials(precisionOf([tableau]));
  return [P.map(neg), Q];
}

/**
 * The residual of the exact solution is constant * dt^order times its next derivative in time. `inTime` is the equation's order,
 * and a constant up to `slack` is put down to rounded weights.
 */
export function linearError(
  polynomial: TestPolynomial,
  inTime = 1,
  slack = 0,
): { order: number; constant: Expr } | undefined {
  const unit = simplify(sum(polynomial.map(([first = ZERO], k) => div(mul(k ** inTime, first), inTime))));
  for (let power = 1; unit !== ZERO && power <= MAX_ORDER; power++) {
    const terms = polynomial.flatMap((row, k) =>
      row.slice(0, power + 1).map((e, n) => div(mul(e, pow(k, power - n)), factorial(power - n))),
    );
    const constant = simplify(div(sum(terms), unit));
    if (constant !== ZERO && !(slack && Math.abs(evaluate(constant)) <= slack))
      return { order: power - inTime, constant };
  }
  return undefined;
}

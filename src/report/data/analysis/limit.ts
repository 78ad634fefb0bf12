/** A step limit as a condition on the problem's dimensionless numbers. */

import { concise } from "../../../analyze/algebra/concise.ts";
import { factored } from "../../../analyze/algebra/factored.ts";
import { modulusOf } from "../../../analyze/algebra/identities.ts";
import { isDesigned } from "../../../analyze/design/family.ts";
import { brief } from "../../../analyze/figures.ts";
import { type DimensionlessNumber, dimensionlessOf } from "../../../analyze/problem/dimensionless.ts";
import type { ClosedLimit } from "../../../analyze/stability/symbolic/closed-limit.ts";
import type { FrozenRows } from "../../../analyze/stability/symbolic/entries.ts";
import { isStep } from "../../../analyze/truncation/series.ts";
import type { LocalProgram } from "../../../derive/program/program.ts";
import { DT, SPACINGS } from "../../../model/jets.ts";
import { evaluate, type Values } from "../../../symbolic/evaluate.ts";
import {
  call,
  div,
  type Expr,
  exponentOf,
  factorsOf,
  isInteger,
  mul,
  num,
  pow,
  product,
  sqrt,
} from "../../../symbolic/expr.ts";
import { simplify } from "../../../symbolic/simplify.ts";
import { dependsOn, isConstant } from "../../../symbolic/traverse.ts";

export const timesText = (constant: number, e: Expr): string =>
  `${brief(constant, 4)}*${concise(e)}`.replace("*1/", "/");

/** A Courant number has the sign of its speed. */
function sizeOf({ symbol, value, orders, isRoot }: DimensionlessNumber) {
  const signed = (isRoot || orders.some((n) => n % 2)) && modulusOf(value, isStep) !== value;
  return signed ? call("abs", symbol) : symbol;
}

/** Where a problem has one number, a limit that was found in numbers is a value of it. */
export function inSoleNumber(program: LocalProgram, dt: number, at: Values): string | undefined {
  const { sole } = dimensionlessOf(program);
  const value = sole && Math.abs(evaluate(sole.value, (symbol) => (symbol === DT ? dt : at(symbol))));
  return value ? `${concise(sizeOf(sole))} <= ${brief(value, 4)}` : undefined;
}

/** dt over its limit, or the square of that, is at most 1. The constants and the scheme's parameters go to the right side. */
export function conditionOf({ formula, constant }: ClosedLimit, rows: FrozenRows, at: Values): string | undefined {
  const { numbers } = dimensionlessOf(rows.program);
  const hasRoot = factorsOf(formula).some((each) => !isConstant(each) && !isInteger(exponentOf(each)));
  for (const power of hasRoot ? [2] : [1, 2]) {
    const share = rows.inNumbers(simplify(pow(div(DT, formula), power)));
    const { coefficient, powers } = factored(share);
    const isFixed = (base: Expr) => !dependsOn(base, (symbol) => !isConstant(symbol) && !isDesigned(symbol));
    const [fixed, varying] = [true, false].map((own) =>
      product([...powers].flatMap(([base, k]) => (isFixed(base) === own ? pow(base, k) : []))),
    );
    const isPlain = [...powers].every(([base, k]) => isFixed(base) || k > 0);
    const hasNumbers = dependsOn(share, ({ scope }) => scope === "number");
    if (!isPlain || !hasNumbers || dependsOn(share, (symbol) => SPACINGS.includes(symbol))) continue;
    const quotient = div(num(coefficient.inverse()), fixed);
    const sign = Math.sign(evaluate(quotient, rows.values(at)));
    const [left, right] = [mul(sign, varying), mul(sign, quotient)];
    if (!isConstant(right)) return constant ? undefined : `${concise(left)} <= ${concise(right)}`;
    const root = numbers.find(({ symbol }) => left === pow(symbol, 2));
    const [side, bound] = root ? [sizeOf(root), sqrt(right)] : [left, right];
    const value = brief(evaluate(bound) * (constant ?? 1) ** (root ? power / 2 : power), 4);
    return `${concise(side)} <= ${constant ? value : concise(bound)}${constant || bound.kind === "num" ? "" : ` = ${value}`}`;
  }
  return undefined;
}

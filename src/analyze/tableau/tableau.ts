/** The properties of a tableau and its faults, computed from its entries. */

import type { Program } from "../../derive/program/program.ts";
import type { Tableau } from "../../derive/time/tableau.ts";
import { atValues, type Parameter } from "../../model/parameters.ts";
import { cached } from "../../symbolic/cache.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { add, decimal, div, type Expr, num, ONE, sub, sum, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { print } from "../../symbolic/print.ts";
import { simplify } from "../../symbolic/simplify.ts";
import { type Complex, distance, modulus, quotient } from "../algebra/complex.ts";
import { polynomialAt } from "../algebra/polynomial.ts";
import { rootsOf } from "../algebra/roots.ts";
import { brief } from "../figures.ts";
import { type Precision, precisionOf } from "./precision.ts";
import { treeOrder } from "./trees.ts";

export function tableauAt(tableau: Tableau, parameters: readonly Parameter[]): Tableau {
  const rounding = new Map(tableau.rounding);
  const moves = parameters.flatMap((each, k) =>
    each.rounding ? [parameters.with(k, { ...each, value: add(each.value, decimal(each.rounding)) })] : [],
  );
  const fix = (row: readonly Expr[]) =>
    row.map((entry) => {
      const value = simplify(atValues(entry, parameters));
      const moved = moves.map((others) => Math.abs(evaluate(sub(atValues(entry, others), value))));
      const unit = moved.reduce((a, b) => a + b, tableau.rounding?.get(entry) ?? 0);
      if (value !== entry) rounding.delete(entry);
      if (unit > 0 && value !== ZERO) rounding.set(value, unit);
      return value;
    });
  const embedded = tableau.embedded && { ...tableau.embedded, b: fix(tableau.embedded.b) };
  return {
    ...tableau,
    embedded,
    alpha: tableau.alpha?.map(fix),
    A: tableau.A.map(fix),
    b: fix(tableau.b),
    c: fix(tableau.c),
    rounding,
  };
}

/** The tableaux of a program, at the values of its scheme's parameters. */
export const tableauxOf = cached(({ time, scheme }: Pick<Program, "time" | "scheme">): Tableau[] =>
  time.tableaux.map(([, each]) => tableauAt(each, scheme.parameters)),
);

/** Whether A has an entry on its diagonal or above; with `ahead` = 1, strictly above. */
export const isImplicit = (A: Tableau["A"], ahead = 0): boolean =>
  A.some((row, i) => row.slice(i + ahead).some((entry) => entry !== ZERO));

/** A tableau in its own arithmetic, with the operations that its properties need. */
export function algebraOf({ arithmetic, values: [{ A, b, c, alpha }] }: Precision) {
  const { of, dot, areEqual, expressionOf } = arithmetic;
  const [zero, ones] = [of(ZERO), b.map(() => of(ONE))];
  const times = (x: unknown, y: unknown) => dot([x], [y]);
  const nodes = alpha?.map((row) => dot(row, ones)) ?? c;
  const ofNodes = (k: number): unknown[] => (k ? ofNodes(k - 1).map((power, i) => times(power, nodes[i])) : ones);
  // What each stage makes of t^k. A Rosenbrock stage adds a multiple of the slope at 0, which only t itself has.
  const powers = (k: number) => (k === 1 ? c : ofNodes(k));
  return {
    ...{ A, b, c, of, dot, zero, ones, times, powers, areEqual },
    apply: (vector: readonly unknown[]) => A.map((row) => dot(row, vector)),
    /** What is zero within the rounding of the entries becomes zero. */
    cleaned: (value: unknown) => (areEqual(value, zero) ? ZERO : expressionOf(value)),
    /** Whether the weights b integrate t^(q - 1). */
    integrates: (q: number) => areEqual(dot(b, powers(q - 1)), of(div(1, q))),
    /** The error of each stage in the integral of t^(q - 1). */
    defects(q: number) {
      const [lower, upper] = [powers(q - 1), powers(q)];
      return A.map((row, i) => dot([...row, upper[i]], [...lower, of(div(-1, q))]));
    },
  };
}
type Algebra = ReturnType<typeof algebraOf>;

export function stageOrder(tableau: Tableau): number {
  const { b, zero, areEqual, integrates, defects } = algebraOf(precisionOf([tableau]));
  let q = 0;
  while (q < 2 * b.length && integrates(q + 1) && defects(q + 1).every((defect) => areEqual(defect, zero))) q++;
  return q;
}

/**
 * The stage order as a linear problem sees it: errors of the stages count only if the weights pick them up
 * (Ketcheson, Seibold, Shirokoff and Zhou, 2020).
 */
export function weakStageOrder(tableau: Tableau): number {
  const { b, zero, dot, areEqual, apply, integrates, defects } = algebraOf(precisionOf([tableau]));
  const holds = (q: number) => {
    let defect = defects(q);
    for (let k = 0; k < b.length; k++, defect = apply(defect)) if (!areEqual(dot(b, defect), zero)) return false;
    return integrates(q);
  };
  let q = stageOrder(tableau);
  while (q < 2 * b.length && holds(q + 1)) q++;
  return q;
}

/** R = P/Q. Q = det(I - z A) follows from the traces of the powers of A, and P from the series 1, b 1, b A 1, ... of R. */
function numeratorAndDenominator({ A, b, of, dot, ones, times, apply }: Algebra): unknown[][] {
  const [traces, series, P, Q]: unknown[][] = [[], [of(ONE)], [of(ONE)], [of(ONE)]];
  let [columns, vector] = [A.map((_, j) => A.map((row) => row[j])), ones];
  for (let k = 1; k <= A.length; k++, columns = columns.map(apply), vector = apply(vector)) {
    traces.unshift(
      dot(
        columns.map((column, j) => column[j]),
        ones,
      ),
    );
    Q.push(times(dot(traces, Q), of(div(-1, k))));
    series.unshift(dot(b, vector));
    P.push(dot(series, Q));
  }
  return [P, Q];
}

export function stabilityPolynomials(precision: Precision): Expr[][] {
  const algebra = algebraOf(precision);
  return numeratorAndDenominator(algebra)
    .map((p) => p.map(algebra.cleaned))
    .map((p) => p.slice(0, p.findLastIndex((coefficient) => coefficient !== ZERO) + 1));
}

/** R(z), in numbers. */
export function stabilityFunction(tableau: Tableau): (z: Complex) => Complex {
  const [P, Q] = stabilityPolynomials(precisionOf([tableau])).map((each) => each.map((e) => evaluate(e)));
  return (z) => {
    const [top, bottom] = [polynomialAt(P, z), polynomialAt(Q, z)];
    return modulus(bottom) ? quotient(top, bottom) : [Infinity, 0];
  };
}

const zerosOf = (p: readonly Expr[]) => rootsOf(p.map((c): Complex => [evaluate(c), 0]));

/** |R| <= 1 on the imaginary axis, and no pole to the left of it. */
export function isAStable(P: Expr[], Q: Expr[], algebra: Algebra): boolean {
  if (Q.length === 1 || P.length > Q.length) return false;
  const { of, dot, zero, times, cleaned } = algebra;
  const [top, bottom] = numeratorAndDenominator(algebra);
  // |Q(iy)|^2 - |P(iy)|^2, in powers of y^2.
  const square = (p: unknown[], k: number) =>
    dot(
      range(0, 2 * k).map((i) => times(of(num((-1) ** (k + i))), p[i] ?? zero)),
      range(0, 2 * k).map((i) => p[2 * k - i] ?? zero),
    );
  const E = range(0, Q.length - 1).map((k) =>
    cleaned(dot([square(bottom, k), square(top, k)], [of(ONE), of(num(-1))])),
  );
  const crossings = [
    0,
    ...zerosOf(E)
      .map(([re]) => re)
      .filter((re) => re > 0),
  ].sort((a, b) => a - b);
  const bounded = crossings.every((from, i) => {
    const y2 = (from + (crossings[i + 1] ?? 3 * from + 2)) / 2;
    const terms = E.map((c, k) => evaluate(c) * y2 ** k);
    return terms.reduce((a, b) => a + b) >= -1e-12 * terms.reduce((a, b) => a + Math.abs(b), 0);
  });
  const cancels = (pole: Complex) => zerosOf(P).some((zero) => distance(zero, pole) < 1e-7 * modulus(pole));
  return bounded && zerosOf(Q).every((pole) => pole[0] > 0 || cancels(pole));
}

export const isSymplectic = ({ A, b, dot, times, areEqual }: Algebra) =>
  A.every((row, i) => row.every((entry, j) => areEqual(dot([b[i], b[j]], [entry, A[j][i]]), times(b[i], b[j]))));

/** The order of tableaux that act together, and the first of their conditions that does not hold. */
export interface CouplingReport {
  order: number;
  failedCondition?: string;
}

export function describeCoupling(tableaux: readonly Tableau[]): CouplingReport {
  const { order, fails } = treeOrder(tableaux);
  if (!fails) return { order, failedCondition: undefined };
  const { text, value, required } = fails;
  const { show, tolerance } = precisionOf(tableaux);
  // A miss in the twentieth digit does not show in fifteen.
  const miss = evaluate(sub(value, required));
  const slight = tolerance && Math.abs(miss) < 1e-12 * evaluate(required);
  const found = slight ? `${print(required)} ${miss < 0 ? "-" : "+"} ${brief(Math.abs(miss))}` : show(value);
  return { order, failedCondition: `${text} = ${found}, not ${print(required)}` };
}

function embeddedWarnings(tableau: Tableau, mainOrder: number): string[] {
  const { name, embedded } = tableau;
  if (!embedded) return [];
  const { order, failedCondition } = describeCoupling([{ ...tableau, b: embedded.b }]);
  if (failedCondition && order < (embedded.claimedOrder ?? 1))
    return [
      `the embedded weights of ${name} have order ${order}, not ${embedded.claimedOrder ?? "1 or more"}: ${failedCondition}. Check them.`,
    ];
  return order < mainOrder
    ? []
    : [
        `the embedded weights of ${name} have order ${order}, and b has ${mainOrder}, so the error can exceed a tolerance. Give the higher order as b.`,
      ];
}

export const orderOf = cached((tableau: Tableau) => describeCoupling([tableau]));

export function tableauWarnings(tableau: Tableau): string[] {
  const { order, failedCondition } = orderOf(tableau);
  const { name, A, c, claimedOrder } = tableau;
  const precision = precisionOf([tableau]);
  const { show } = precision;
  const { defects, cleaned } = algebraOf(precision);
  const misses = defects(1).map(cleaned);
  const stage = misses.findIndex((miss) => miss !== ZERO);
  const total = show(simplify(sum(A[stage] ?? [])));
  return [
    ...(order < (claimedOrder ?? 0) && failedCondition
      ? [`${name} claims order ${claimedOrder} and has order ${order}: ${failedCondition}. Check its entries.`]
      : []),
    ...embeddedWarnings(tableau, order),
    ...(stage < 0
      ? []
      : [
          `in ${name}, row ${stage + 1} of A sums to ${total}, but its c is ${total === show(c[stage]) ? `off by ${brief(evaluate(misses[stage]))}` : show(c[stage])}. Check its entries.`,
        ]),
  ];
}

/** A stage that only the weights b use is evaluated and never solved for, so a stiff operator multiplies its error. */
export function stiffnessWarnings({ name, A, b }: Tableau): string[] {
  const stage = b.findIndex((weight, j) => weight !== ZERO && A.every((row) => row[j] === ZERO));
  if (!isImplicit(A) || stage < 0) return [];
  return [
    `in ${name}, no stage uses stage ${stage + 1}. With boundary data, such a method may converge only for steps as short as an explicit one needs.`,
  ];
}

/**
 * Expands a Rosenbrock tableau into linear stages for d(quantity)/dt = rate.
 *
 * With B = A + Gamma, stage i solves for the level Y = u + sum_j B_ij k_j. That makes it a stage of the diagonally implicit
 * method B, in which each function f is replaced by f(U) + f'(u) (Y - U) for the argument U = u + sum_j A_ij k_j. Time counts
 * among the variables of f, which brings in F_t. Quantities, rates and conditions are all replaced alike, so the stages are
 * those of the ordinary equations that remain once the mass matrix and the constraints are eliminated.
 */

import { DT, isLinear, type Jet, jetOf, mapJets, operations, T } from "../../model/jets.ts";
import { hasScalars, isScalar, throughReductions } from "../../model/scalars.ts";
import { evaluate, type Values } from "../../symbolic/evaluate.ts";
import { add, div, dot, type Expr, mul, neg, ONE, sub, sum, sym, termsOf, ZERO } from "../../symbolic/expr.ts";
import type { Matrix } from "../../symbolic/linear.ts";
import { inner } from "../../symbolic/lists.ts";
import { areEqual, simplify } from "../../symbolic/simplify.ts";
import { contains, mapSymbols, substitute } from "../../symbolic/traverse.ts";
import { jacobianEntry } from "../program/linearize.ts";
import { conditionsOf, type Evolution, type Form, type Law, partsOf } from "../rewrite/form.ts";
import { asBalance, atLevel, EMBEDDED, jetAt, type Level, NEW, OLD, type StagePlan } from "./plan.ts";
import type { Tableau } from "./tableau.ts";

/** A step along the direction in which a derivative is taken. */
const NUDGE = sym("nudge", "placeholder");

export const isSteadyAndLinear = (e: Expr): boolean => !contains(e, T) && !hasScalars(e) && isLinear(e);
const areAlike = (a: readonly Expr[], b: readonly Expr[]) => a.every((entry, j) => areEqual(entry, b[j]));

/** The argument of a stage: its time as a fraction of the step, and each of its jets. */
interface Argument {
  time: Expr;
  at(jet: Jet): Expr;
}

/** f(U) + f'(u) (Y - U). The terms that are linear with steady coefficients come to their values at Y. */
function linearizedAt(e: Expr, level: Level, { time, at }: Argument): Expr {
  const rest = sum(termsOf(e).filter((term) => !isSteadyAndLinear(term)));
  const slope = (of: Expr): Expr => {
    // A number that the scheme finds from the whole grid has no entry in the Jacobian, and keeps its old value there.
    const moved = mapSymbols(of, (symbol) => {
      if (symbol === T) return add(T, mul(NUDGE, simplify(sub(level.time, time)), DT));
      const jet = jetOf(symbol);
      if (jet) return add(jetAt(jet, OLD), mul(NUDGE, sub(jetAt(jet, level), at(jet))));
      return isScalar(symbol) ? add(atLevel(symbol, OLD), mul(NUDGE, operations.get(symbol)?.(slope) ?? 0)) : undefined;
    });
    return substitute(jacobianEntry(moved, NUDGE), NUDGE, ZERO);
  };
  return add(
    atLevel(sum(termsOf(e).filter(isSteadyAndLinear)), level),
    throughReductions(rest, (part) => mapJets(substitute(part, T, add(T, mul(time, DT))), at)),
    slope(rest),
  );
}

/** Below this share of its terms, a sum of weights is taken for zero. Published weights are rounded. */
const BLIND = 1e-6;

/**
 * Whether the second weights of a Rosenbrock pair give the same result as b on every linear problem with steady
 * data. Their difference then misses the error of all that is linear, and cannot choose the steps.
 */
export function isBlind({ A, b, alpha, embedded }: Tableau, values?: Values): boolean {
  if (!alpha || !embedded) return false;
  const numbers = (row: readonly Expr[]) => row.map((entry) => evaluate(entry, values));
  const gap = numbers(b.map((weight, j) => sub(weight, embedded.b[j])));
  let vector = b.map(() => 1);
  return b.every(() => {
    const missed = Math.abs(inner(gap, vector)) <= BLIND * inner(gap.map(Math.abs), vector.map(Math.abs));
    vector = A.map((row) => inner(numbers(row), vector));
    return missed;
  });
}

/** Which solves the laws of a form make needless. Without a form, nothing is assumed of them. */
function shortcutsOf({ A: B, c, algebraic }: Tableau, alpha: Matrix, form?: Form) {
  const laws = form ? [...form.laws, ...conditionsOf(form)] : [];
  const storesLinearly = (law: Law) => isSteadyAndLinear(partsOf(law)[0]);
  // A method for algebraic equations takes a mean of levels as its argument even if the data of a condition vary.
  const keepsMeans = (law: Law) =>
    algebraic && law.kind === "constraint" ? isLinear(law.residual) && !hasScalars(law.residual) : storesLinearly(law);
  const combines = form && B.every((row, i) => row[i] !== ZERO) && laws.every(keepsMeans);
  return {
    /** All that is stored or constrained is linear and steady, so a weighted mean of levels is a level too. */
    combines,
    ignoresArguments: form && laws.flatMap(partsOf).every(isSteadyAndLinear),
    /**
     * Whether stage i is the level that these weights give. Conditions are linearized in time too, so a stage meets them only
     * if its argument is at the end of the step as well.
     */
    isResult: (i: number, weights: readonly Expr[]) =>
      combines &&
      c[i] === ONE &&
      areAlike(weights, B[i]) &&
      (simplify(sum(alpha[i])) === ONE || laws.every(storesLinearly)),
  };
}

/** The tableau's `A` is the sum B, and `alpha` has the weights of the arguments. */
export function rosenbrockStages(
  tableau: Tableau,
  alpha: Matrix,
  form?: Form,
): { step: StagePlan[]; embedded?: StagePlan; embeddedIn?: Level } {
  const { A: B, b, c, embedded } = tableau;
  const { combines, ignoresArguments, isResult } = shortcutsOf(tableau, alpha, form);
  const last = b.length - 1;
  const endsOnLastStage = isResult(last, b);
  const levels = c.map((time, i): Level => (i === last && endsOnLastStage ? NEW : { name: String(i + 1), time }));
  const step: StagePlan[] = [];
  const args: Argument[] = [];
  const inStage = (e: Expr, i: number) => linearizedAt(e, levels[i], args[i]);

  // A stage gives its k as a difference of quantities, which is cheaper than its rate and has no stiff round-off.
  // So each k is held as weights on the gains: what each stage adds to the quantity, or dt times its rate if it is explicit.
  const ks: Expr[][] = [];
  const onGains = (weights: readonly Expr[]) => b.map((_, j) => simplify(sum(ks.map((k, i) => mul(weights[i], k[j])))));
  const gain = ({ quantity, rate }: Evolution, j: number) =>
    B[j][j] === ZERO ? mul(DT, inStage(rate, j)) : sub(inStage(quantity, j), atLevel(quantity, OLD));
  const reached = (law: Evolution, weights: readonly Expr[]) =>
    add(
      atLevel(law.quantity, OLD),
      sum(weights.map((weight, j) => (weight === ZERO ? ZERO : mul(weight, gain(law, j))))),
    );

  /** The level u + sum_j weights_j k_j, where the conditions and constraints hold exactly. */
  const combined = (name: string, level: Level, row: readonly Expr[]): StagePlan => {
    const weights = onGains(row);
    const advance = (law: Evolution) => [asBalance(sub(atLevel(law.quantity, level), reached(law, weights)))];
    return { kind: "solve", name, unknowns: [level], advance };
  };

  const argumentOf = (i: number): Argument => {
    const time = simplify(sum(alpha[i]));
    if (ignoresArguments || alpha[i].every((entry) => entry === ZERO)) return { time, at: (jet) => jetAt(jet, OLD) };
    const earlier = alpha.findIndex((row) => areAlike(row, alpha[i]));
    if (earlier < i) return args[earlier];
    const weights = onGains(alpha[i]);
    const gains = (jet: Jet) => levels.map((level) => sub(jetAt(jet, level), jetAt(jet, OLD)));
    if (combines) return { time, at: (jet) => add(jetAt(jet, OLD), dot(weights, gains(jet))) };
    const level = { name: `${i + 1}a`, time };
    step.push(combined(`the argument of stage ${i + 1}`, level, alpha[i]));
    return { time, at: (jet) => jetAt(jet, level) };
  };

  for (const [i, row] of B.entries()) {
    args.push(argumentOf(i));
    const [weights, diagonal] = [onGains(row), row[i]];
    const first = B.findIndex((other, j) => areEqual(other[j], diagonal));
    step.push({
      kind: "solve",
      name: `stage ${i + 1}`,
      unknowns: [levels[i]],
      matrixOf: first < i ? levels[first] : undefined,
      constrain: ({ residual }) => [inStage(residual, i)],
      advance: (law) => [
        {
          storage: sub(inStage(law.quantity, i), reached(law, weights)),
          flux: mul(simplify(neg(diagonal)), DT, inStage(law.rate, i)),
        },
      ],
    });
    const unit = (j: number) => (j === i ? ONE : ZERO);
    ks.push(weights.map((weight, j) => (diagonal === ZERO ? unit(j) : simplify(div(sub(unit(j), weight), diagonal)))));
  }
  if (!endsOnLastStage) step.push(combined("the new level", NEW, b));
  const second = B.findIndex((_, i) => embedded && isResult(i, embedded.b));
  if (second >= 0) return { step, embeddedIn: levels[second] };
  return { step, embedded: embedded && combined("the embedded solution", EMBEDDED, embedded.b) };
}

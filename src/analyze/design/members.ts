/** The solutions of a system of conditions, and members of them in numbers. */

import { differentiate } from "../../symbolic/differentiate.ts";
import { evaluate, evaluator, type Values } from "../../symbolic/evaluate.ts";
import { decimal, type Expr, HALF, mul, num, pow, type Sym, sum } from "../../symbolic/expr.ts";
import { dependsOn, symbolsOf } from "../../symbolic/traverse.ts";
import { grossSize } from "../problem/state.ts";
import { leastSquares } from "./projection.ts";
import { realRoots } from "./radicals.ts";

/** A sum that is this much smaller than its terms is zero. Only irrational numbers are judged so. */
export const CANCELLED = 1e-10;
/** The values that are tried for what a solution leaves free, where the declared ones will not do. */
const TRIALS = [
  num(1, 2),
  num(1),
  num(1, 3),
  num(2, 3),
  num(1, 4),
  num(-1, 2),
  num(2),
  num(1, 10),
  num(-1),
  num(-1, 10),
  num(5),
];
const MAX_TRIALS = 60;

export interface System {
  equations: readonly Expr[];
  /** Where there is a choice, the earlier ones are given in terms of the later. */
  unknowns: readonly Sym[];
  /** The numbers for all other symbols, and the declared values of the unknowns. */
  values: Values;
  declared: ReadonlyMap<Sym, Expr>;
  /** Must be above zero at a solution. */
  positive?: Expr;
}

export interface Solution {
  /** In terms of the `free` unknowns, the `roots`, and any other symbols. */
  values: ReadonlyMap<Sym, Expr>;
  /** Unknowns that have no short closed form, each with the polynomial that vanishes at it. */
  roots: ReadonlyMap<Sym, Expr>;
  /** With the values that give one member of the solution. */
  free: ReadonlyMap<Sym, Expr>;
  /** That member in numbers. */
  at: Values;
  /** The same solution, with other values for its free unknowns. */
  others?(): Iterable<Solution>;
}

/** One way to take a root of each link. `pick` chooses among the real roots of a polynomial with no closed form. */
export interface Branch {
  values: ReadonlyMap<Sym, Expr>;
  roots: readonly { symbol: Sym; c: Expr[]; pick(real: number[]): number }[];
}

/** Formulas in several roots lose digits to cancellation. Newton's method on the equations themselves restores them. */
function polish(numbers: Map<Sym, number>, symbols: readonly Sym[], equations: readonly Expr[], at: Values): void {
  for (let round = 0; round < 2; round++) {
    const value = evaluator(at);
    const slopes = symbols.map((symbol) => equations.map((e) => value(differentiate(e, symbol))));
    const changes = leastSquares(slopes, equations.map(value)).map((change) => change ?? 0);
    if (!changes.every((change) => Math.abs(change) < 1e-4)) return;
    for (const [k, symbol] of symbols.entries()) numbers.set(symbol, at(symbol) - changes[k]);
  }
}

/** A branch with each of some members that are real, and meet the equations and the assumptions that led to it. */
export function* membersOf({ values, roots }: Branch, nonzero: readonly Expr[], system: System): Generator<Solution> {
  const { unknowns, declared, equations, positive } = system;
  const open = unknowns.filter((symbol) => !values.has(symbol) && roots.every((root) => root.symbol !== symbol));
  for (let trial = 0; trial <= (open.length ? MAX_TRIALS : 0); trial++) {
    const tried = (k: number) => TRIALS[(trial - 1 + k * Math.ceil(trial / TRIALS.length)) % TRIALS.length];
    const free = new Map(open.map((symbol, k) => [symbol, trial ? tried(k) : (declared.get(symbol) ?? HALF)]));
    const numbers = new Map([...free].map(([symbol, e]) => [symbol, evaluate(e, system.values)]));
    const at: Values = (symbol) => numbers.get(symbol) ?? system.values(symbol);
    for (const { symbol, c, pick } of roots) numbers.set(symbol, pick(realRoots(c.map(evaluator(at)))) ?? Number.NaN);
    for (const [symbol, e] of values) numbers.set(symbol, evaluate(e, at));
    if (roots.length) polish(numbers, [...values.keys(), ...roots.map(({ symbol }) => symbol)], equations, at);
    const share = (e: Expr) => Math.abs(evaluate(e, at)) / (grossSize(e, at) || 1);
    const holds = equations.every((e) => share(e) < 1e-7) && nonzero.every((e) => share(e) > CANCELLED);
    if (!holds || ![...numbers.values()].every(Number.isFinite) || (positive && !(evaluate(positive, at) > 0)))
      continue;
    const polynomial = ({ symbol, c }: Branch["roots"][number]) => sum(c.map((a, k) => mul(a, pow(symbol, k))));
    const isRoot = (symbol: Sym) => roots.some((root) => root.symbol === symbol);
    const inDigits = [...values].map(([symbol, e]) => {
      const isNumber = dependsOn(e, isRoot) && symbolsOf(e).every(isRoot);
      return [symbol, isNumber ? decimal(Number(at(symbol).toPrecision(15))) : e] as const;
    });
    yield { values: new Map(inDigits), free, at, roots: new Map(roots.map((root) => [root.symbol, polynomial(root)])) };
  }
}

/** Whether the member of b belongs to a. */
export function includes(a: Solution, b: Solution): boolean {
  const isNear = (x: number, y: number) => Math.abs(x - y) <= 1e-9 * (1 + Math.abs(y));
  return (
    a.free.size >= b.free.size &&
    [...a.values].every(([symbol, e]) => isNear(evaluate(e, b.at), b.at(symbol))) &&
    [...a.roots.keys()].every((symbol) => isNear(a.at(symbol), b.at(symbol)))
  );
}

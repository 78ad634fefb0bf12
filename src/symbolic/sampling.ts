/**
 * Identities between functions, which the canonical form cannot decide, tried at sample points. Terms also cancel where a
 * function has levelled off, as tanh(200*x) - 1 does for most positive x. So samples prove an identity only if they exercise
 * each of its parts, and one that stays unproven counts as false.
 */

import { evaluator } from "./evaluate.ts";
import { type Call, type Expr, type Sym, sub } from "./expr.ts";
import { TESTS } from "./functions.ts";
import { range } from "./lists.ts";
import { dependsOn, isConstant, subexpressions, symbolsOf } from "./traverse.ts";

/** The values of expressions at one point. */
type Sample = (e: Expr) => number;

/** Terms cancel if their sum is below this share of their sizes: at points of size 1, and at points of any size. */
const [ROUND_OFF, WIDE_ROUND_OFF] = [1e-13, 1e-10];
/** A term, or a change of a function, below this share could hide in the round-off of the rest. */
const VISIBLE = 1e-8;
const [NEAR_POINTS, WIDE_POINTS] = [3, 24];

const isBranch = ({ name }: Call) => TESTS.has(name) || ["if", "abs", "sign", "floor", "ceil"].includes(name);
/** The coordinates and the time, which range over a whole domain. */
const isVariable = ({ scope }: Sym) => scope === "variable";
const sizeOf = (terms: readonly Expr[], at: Sample) => terms.reduce((total, term) => total + Math.abs(at(term)), 0);

const cancel = (terms: readonly Expr[], at: Sample, share: number) =>
  Math.abs(terms.reduce((total, term) => total + at(term), 0)) <= share * sizeOf(terms, at);

/** How many values an expression takes, among which the differences show. */
function countValues(e: Expr, samples: readonly Sample[]): number {
  const values = samples.map((at) => at(e)).sort((a, b) => a - b);
  return values.filter((value, k) => k === 0 || value - values[k - 1] > VISIBLE * Math.max(1, Math.abs(value))).length;
}

/** A smooth function must be seen between its plateaus, and a branch on a variable from both sides. */
function isExercised(part: Call, samples: readonly Sample[]): boolean {
  if (!isBranch(part)) return countValues(part, samples) >= NEAR_POINTS;
  if (part.name === "if" || !dependsOn(part, isVariable)) return true;
  if (part.name !== "abs") return countValues(part, samples) > 1;
  return [part.args[0], sub(0, part.args[0])].every((side) => samples.some((at) => at(side) > 0));
}

/** Whether the sum of some terms is shown to vanish identically. */
export function cancelEverywhere(terms: readonly Expr[]): boolean {
  const symbols = symbolsOf(...terms);
  const indexOf = (point: number, symbol: Sym) => 7 * point + symbols.indexOf(symbol);
  const near = range(1, NEAR_POINTS).map((point) =>
    evaluator((symbol) => 0.2 + 0.4 * ((Math.SQRT2 * indexOf(point, symbol)) % 1)),
  );
  if (!near.every((at) => cancel(terms, at, ROUND_OFF))) return false;
  if (terms.every(isConstant)) return true;

  const calls = subexpressions(...terms).filter((e): e is Call => e.kind === "call" && !isConstant(e));
  const prove = (samples: readonly Sample[]) =>
    calls.every((part) => isExercised(part, samples)) &&
    terms.every((term) => samples.some((at) => Math.abs(at(term)) > VISIBLE * sizeOf(terms, at)));
  const branches = calls.some(isBranch);
  if (!branches && !symbols.some(isVariable) && prove(near)) return true;

  // Without a branch, a parameter or a field stays positive, as the roots of it assume. The steps of a grid always do.
  const mayBeNegative = (symbol: Sym) => (branches ? symbol.scope !== "grid" : isVariable(symbol));
  const wide = range(0, WIDE_POINTS - 1)
    .map((point) =>
      evaluator((symbol) => {
        const [size, side] = [Math.SQRT2, Math.PI].map((stride) => (stride * indexOf(point, symbol) ** 2) % 1);
        return (side < 0.3 && mayBeNegative(symbol) ? -1 : 1) * 10 ** (4 * size - 2);
      }),
    )
    .filter((at) => Number.isFinite(sizeOf(terms, at)));
  return wide.every((at) => cancel(terms, at, WIDE_ROUND_OFF)) && prove([...near, ...wide]);
}

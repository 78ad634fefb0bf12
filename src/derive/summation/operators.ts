/**
 * Differences that sum by parts, with a diagonal norm H. The first derivative is H^-1 Q, where Q + Q^T is -1 in the corner
 * (Kreiss and Scherer, 1974; Strand, 1994). The second is H^-1 (-M - S), where M is symmetric and S is a slope at the end
 * node (Mattsson and Nordström, 2004). Both are central inside, and of half that order in a block at each end.
 */
import { H } from "../../model/jets.ts";
import type { Side } from "../../model/problem/sides.ts";
import { InputError } from "../../numerics/errors.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { zeroIn } from "../../symbolic/expand.ts";
import { div, dot, type Expr, mul, num, ONE, pow, type Sym, sub, sum, sym, ZERO } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { mapSymbols, remembered, substitute, symbolsOf } from "../../symbolic/traverse.ts";
import { exactnessOn } from "../space/compact.ts";
import {
  centralStencil,
  differenceStencil,
  inCells,
  reflected,
  type Stencil,
  stencilOf,
  weightAt,
} from "../space/stencil.ts";

/** At the left end, with offsets from its node. */
export interface EndBlock {
  /** The order of its rows. */
  order: number;
  /** The weight of each of its nodes in the norm, in cells. */
  norm: readonly Expr[];
  /** For the first derivative and for the second, the stencil at each of its nodes. */
  rows: readonly (readonly Stencil[])[];
  slope: Stencil;
}

export const MAX_ORDER = 8;

/** A stencil of the left end, as the given side has it. */
export const atSide = (stencil: Stencil, derivative: number, side: Side): Stencil =>
  side === "left" ? stencil : reflected(stencil, derivative);

/**
 * Makes each of `exact` vanish, and then the squares of each list of `small` least in turn. All are linear in their symbols.
 * It gives the value of any expression in those, and is undefined if there is no solution.
 */
function leastSolution(exact: readonly Expr[], small: readonly (readonly Expr[])[]): ((e: Expr) => Expr) | undefined {
  // Each equation eliminates one unknown from all that comes after it.
  const solved = new Map<Sym, Expr>();
  const reduced = (e: Expr) => mapSymbols(e, (unknown) => solved.get(unknown));
  const impose = (given: Expr): boolean => {
    const equation = reduced(given);
    const [unknown] = symbolsOf(equation);
    const value = unknown && zeroIn(equation, unknown);
    if (!value) return equation === ZERO;
    for (const [other, earlier] of solved) solved.set(other, substitute(earlier, unknown, value));
    solved.set(unknown, value);
    return true;
  };
  if (!exact.every(impose)) return undefined;
  for (const list of small) {
    const errors = list.map(reduced);
    for (const unknown of symbolsOf(...errors))
      impose(sum(errors.map((error) => mul(differentiate(error, unknown), error))));
  }
  return (e) => mapSymbols(reduced(e), () => ZERO);
}

/**
 * The first rows of H D, and of H. The part of the block that summation by parts leaves free is unknown, and so is the norm
 * unless it is given. The rows are exact on low powers of x, and what freedom is left makes their errors on the next powers least.
 */
function solveBlock(order: number, size: number, derivative: 1 | 2, corner: Stencil, given?: readonly Expr[]) {
  const inside = centralStencil(order, derivative);
  const [nodes, columns] = [range(0, size - 1), range(0, Math.max(size + order / 2, corner.weights.length) - 1)];
  const weights = given ?? nodes.map((i) => sym(`norm ${i}`, "placeholder"));
  const entry = (i: number, j: number): Expr => {
    // Within the block, the matrix is skew for the first derivative and symmetric for the second, apart from the corner.
    const unknown = sym(`entry ${Math.min(i, j)} ${Math.max(i, j)}`, "placeholder");
    const free = j < size ? mul(derivative === 1 ? Math.sign(j - i) : 1, unknown) : weightAt(inside, j - i);
    return substitute(sub(free, i ? ZERO : weightAt(corner, j)), H, ONE);
  };
  const matrix = nodes.map((i) => columns.map((j) => entry(i, j)));
  const errorsOn = (power: number) =>
    matrix.map((row, i) => dot(exactnessOn(power, columns.map(inCells), [num(i)], derivative), [...row, weights[i]]));
  const exactTo = order / 2 + derivative - 1;
  const solution = leastSolution(range(0, exactTo).flatMap(errorsOn), range(exactTo + 1, size).map(errorsOn));
  const norm = solution && weights.map(solution);
  if (!solution || !norm?.every((weight) => evaluate(weight) > 0)) return undefined;
  const rowOf = (i: number) => matrix[i].map((each) => div(solution(each), mul(norm[i], pow(H, derivative))));
  return { norm, rows: nodes.map((i) => stencilOf(0, rowOf(i))) };
}

/** The smallest block that has a positive norm. */
export const endBlock = remembered((order: number): EndBlock => {
  const slope = differenceStencil(0, order / 2 + 1, 1);
  for (const size of order > MAX_ORDER ? [] : range(order / 2, order)) {
    const first = solveBlock(order, size, 1, { first: 0, weights: [num(1, 2)] });
    const second = first && solveBlock(order, size, 2, slope, first.norm);
    if (second) return { order: order / 2, norm: first.norm, rows: [first.rows, second.rows], slope };
  }
  throw new InputError(
    `no end block of up to ${order} rows has a positive norm at order ${order}.`,
    `Use order ${MAX_ORDER} or less.`,
    ["order"],
  );
});

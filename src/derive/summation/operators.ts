/**
 * Differences that sum by parts, with a diagonal norm H. The first derivative is H^-1 Q, where Q + Q^T is -1 in the corner
 * (Kreiss and Scherer, 1974; Strand, 1994). The second is H^-1 (-M - S), where M is symmetric and S is a slope at the end
 * node (Mattsson and Nordström, 2004). Both are central inside, and of half that order in a block at each end.
 */
import Fraction from "fraction.js";
import { H } from "../../model/jets.ts";
import { InputError } from "../../numerics/errors.ts";
import { div, type Num, num, ONE, pow } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { remembered, substitute } from "../../symbolic/traverse.ts";
import { differenceStencil, type Stencil, stencilOf, weightAt } from "../space/stencil.ts";
import { type Affine, affine, leastSolution } from "./conditions.ts";

/** At the left end, with offsets from its node. */
export interface EndBlock {
  /** The order of its rows. */
  order: number;
  /** The weight of each of its nodes in the norm, in cells. */
  norm: readonly Num[];
  /** For the first derivative and for the second, the stencil at each of its nodes. */
  rows: readonly (readonly Stencil[])[];
  slope: Stencil;
}

export const MAX_ORDER = 8;
const unitWeight = (stencil: Stencil, offset: number) => (substitute(weightAt(stencil, offset), H, ONE) as Num).value;

/** The derivative of x^k at a node. */
const ofPower = (k: number, derivative: number, node: number): Fraction =>
  k < derivative
    ? new Fraction(0)
    : range(k - derivative + 1, k).reduce(
        (all, factor) => all.mul(factor),
        new Fraction(BigInt(node) ** BigInt(k - derivative)),
      );

/**
 * The first rows of H D, and of H. The part of the block that summation by parts leaves free is unknown, and so is the norm
 * unless it is given. The rows are exact on low powers of x, and what freedom is left makes their errors on the next powers least.
 */
function solveBlock(order: number, size: number, derivative: 1 | 2, corner: Stencil, norm?: readonly Fraction[]) {
  const inside = differenceStencil(-order / 2, order / 2, derivative);
  const [nodes, columns] = [range(0, size - 1), range(0, Math.max(size + order / 2, corner.weights.length) - 1)];
  const weight = (i: number): Affine => (norm ? affine(norm[i]) : affine(0, [`H ${i}`, 1]));
  const entry = (i: number, j: number): Affine => {
    const fixed = (j < size ? new Fraction(0) : unitWeight(inside, j - i)).sub(i ? 0 : unitWeight(corner, j));
    const sign = derivative === 1 ? Math.sign(j - i) : 1;
    return j < size && sign ? affine(fixed, [`${Math.min(i, j)} ${Math.max(i, j)}`, sign]) : affine(fixed);
  };
  const errorsOn = (k: number) =>
    nodes.map((i) => [
      ...columns.map((j) => [ofPower(k, 0, j), entry(i, j)] as const),
      [ofPower(k, derivative, i).neg(), weight(i)] as const,
    ]);
  const exactTo = order / 2 + derivative - 1;
  const value = leastSolution(range(0, exactTo).flatMap(errorsOn), range(exactTo + 1, size).map(errorsOn));
  const found = value && nodes.map((i) => value(weight(i)));
  if (!found?.every((each) => each.gt(0)) || !value) return undefined;
  const rowOf = (i: number) => columns.map((j) => div(num(value(entry(i, j)).div(found[i])), pow(H, derivative)));
  return { norm: found, rows: nodes.map((i) => stencilOf(0, rowOf(i))) };
}

/** The smallest block that has a positive norm. */
export const endBlock = remembered((order: number): EndBlock => {
  const slope = differenceStencil(0, order / 2 + 1, 1);
  for (const size of order > MAX_ORDER ? [] : range(order / 2, order)) {
    const first = solveBlock(order, size, 1, { first: 0, weights: [num(1, 2)] });
    const second = first && solveBlock(order, size, 2, slope, first.norm);
    if (second)
      return { order: order / 2, norm: first.norm.map((each) => num(each)), rows: [first.rows, second.rows], slope };
  }
  throw new InputError(
    `no end block of up to ${order} rows has a positive norm at order ${order}.`,
    `Use order ${MAX_ORDER} or less.`,
    ["order"],
  );
});

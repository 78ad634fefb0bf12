/** The order of Runge-Kutta tableaux, from the conditions of rooted trees (Butcher, 1963). */

import type { Tableau } from "../../derive/time/tableau.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { div, type Expr, num, ONE } from "../../symbolic/expr.ts";
import { type Precision, precisionOf } from "./precision.ts";

export const MAX_ORDER = 10;

export interface OrderCondition {
  /** In the usual shorthand: juxtaposition applies a matrix, and a dot multiplies entry by entry. */
  text: string;
  value: Expr;
  required: Expr;
}

/** A tree without its root's weights b; as a branch, a subtree after its matrix A. */
interface Tree {
  order: number;
  density: number;
  weights: readonly unknown[];
  text: string;
}

/** `forked` is what it gives beside other branches, and `scaled` are both kinds of weights times the density. */
type Branch = Tree & { forked: Pick<Tree, "weights" | "text">; scaled: readonly unknown[] };

/**
 * The conditions of each order in turn, which are to be read in that order. Several tableaux make an additive method, each
 * node of a tree taking any of them. With `linear`, only the trees without forks count, as for a linear problem with
 * constant data. In a Rosenbrock method, an only branch takes B = A + Gamma, and the branches of a fork take A (Hairer and
 * Wanner, 1996, section IV.7).
 */
export function* treeConditions({ values: tableaux, arithmetic }: Precision, linear: boolean) {
  const { of, dot, areEqual } = arithmetic;
  const { c, alpha } = tableaux[0];
  const mark = (i: number) => (tableaux.length > 1 ? i + 1 : "");
  const root: Tree = { order: 1, density: 1, weights: c.map(() => of(ONE)), text: "" };
  const nodes = { weights: c, text: "c" };
  const branches: Branch[] = linear || alpha ? [] : [{ ...root, ...nodes, forked: nodes, scaled: c }];

  /** The trees of an order, each set of branches once: they are taken from index `from` on. */
  function* grow(tree: Tree, order: number, from: number): Generator<Tree> {
    if (tree.order === order) yield { ...tree, density: tree.density * order };
    for (const [i, branch] of branches.entries()) {
      if (i < from || tree.order + branch.order > order || (linear && tree.order + branch.order < order)) continue;
      const taken = branch.order === order - 1 ? branch : branch.forked;
      const weights = tree.weights.map((weight, k) => dot([weight], [taken.weights[k]]));
      const text = [tree.text, taken.text].filter(Boolean).join(".");
      yield* grow(
        { order: tree.order + branch.order, density: tree.density * branch.density, weights, text },
        order,
        i,
      );
    }
  }

  function* ofOrder(order: number) {
    for (const tree of [...grow(root, order, 0)]) {
      const operand = tree.text.includes(".") ? `(${tree.text})` : tree.text || "1";
      for (const [i, { A, b }] of tableaux.entries()) {
        yield { text: `b${mark(i)} ${operand}`, value: dot(b, tree.weights), required: div(1, tree.density) };
        const weights = A.map((row) => dot(row, tree.weights));
        const own = { weights, text: `${alpha ? "B" : "A"}${mark(i)} ${operand}` };
        const inFork = alpha?.map((row) => dot(row, tree.weights));
        const forked = inFork ? { weights: inFork, text: tree.text ? `A ${operand}` : "c" } : own;
        const scaled = [...weights, ...(inFork ?? [])].map((weight) => dot([weight], [of(num(tree.density))]));
        // Where A 1 = c, or the stages are accurate, a branch repeats an earlier one and adds no condition.
        const repeats = (other: Branch) =>
          other.order === order && other.scaled.every((weight, k) => areEqual(weight, scaled[k]));
        if (!branches.some(repeats)) branches.push({ ...tree, ...own, forked, scaled });
      }
    }
  }

  for (let order = 1; order <= MAX_ORDER; order++) yield ofOrder(order);
}

/** If no condition `fails`, the order is at least the one given: the trees end there, or the entries have too few digits to tell. */
export function treeOrder(given: readonly Tableau[], linear = false): { order: number; fails?: OrderCondition } {
  const precision = precisionOf(given);
  const { of, areEqual, doubtOf, expressionOf } = precision.arithmetic;
  let order = 0;
  for (const conditions of treeConditions(precision, linear)) {
    let doubtful = false;
    for (const { text, value, required } of conditions) {
      if (!areEqual(value, of(required))) return { order, fails: { text, value: expressionOf(value), required } };
      doubtful ||= doubtOf(value) > 0.1 * evaluate(required);
    }
    if (doubtful) break;
    order++;
  }
  return { order };
}

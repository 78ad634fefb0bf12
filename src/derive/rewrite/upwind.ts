/** Upwinding after the product rule: each wave takes the stencil that leans towards the side it comes from. */

import { jetSymbol, jetsIn, mapJets, onlyAlong, rankOf, withOrders } from "../../model/jets.ts";
import { inWholeOrders } from "../../model/problem/caputo.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import {
  add,
  call,
  div,
  dot,
  type Expr,
  looksNegative,
  mul,
  neg,
  num,
  type Sym,
  sub,
  ZERO,
} from "../../symbolic/expr.ts";
import { type Matrix, mapMatrix, timesVector } from "../../symbolic/linear.ts";
import { range } from "../../symbolic/lists.ts";
import { mapSymbols } from "../../symbolic/traverse.ts";
import { declaredFor } from "../space/operators.ts";
import { matrixFunction } from "../waves/characteristics.ts";
import { byFields, transportMatrix } from "../waves/conservation.ts";
import { isDiagonal, matrixModulus } from "../waves/modulus.ts";
import { type Evolution, type Form, orderOf, velocityOf } from "./form.ts";

/** A derivative along one axis. Its stencil is that for a wave that moves to the right (1) or to the left (-1), or has no direction. */
const derivativeOf = (field: string, axis: number, order: number, lean = 0): Sym =>
  jetSymbol({ ...withOrders({ field, x: 0, t: 0 }, onlyAlong(axis, order)), lean: onlyAlong(axis, lean) });

const signOf = (e: Expr): Expr =>
  e.kind === "num" ? num(e === ZERO ? 0 : looksNegative(e) ? -1 : 1) : call("sign", e);

/** The two stencils of a derivative of each field: their mean, and half of what the right-moving one has more. */
function meansAndGaps(fields: readonly string[], axis: number, order: number) {
  const both = (join: (a: Expr, b: Expr) => Expr) =>
    fields.map((field) => div(join(derivativeOf(field, axis, order, 1), derivativeOf(field, axis, order, -1)), 2));
  return { means: both(add), gaps: both(sub) };
}

/** What the rates gain when A u_x becomes A+ times the one stencil and A- times the other. A± are (A ± |A|)/2. */
function splitRates(laws: readonly Evolution[], A: Matrix, modulus: Matrix, axis: number): Expr[] {
  const [right, left] = [1, -1].map((lean) => {
    const slopes = laws.map(({ field }) => derivativeOf(field, axis, 1, lean));
    const split = mapMatrix(A, (entry, i, k) => div(add(entry, mul(lean, modulus[i][k])), 2));
    return timesVector(split, slopes);
  });
  const moved = right.map((each, i) => add(each, left[i]));
  const quantities = laws.map(({ quantity }) => quantity);
  return timesVector(byFields(quantities.map(inWholeOrders), laws), moved).map(neg);
}

/** The form with a direction for each derivative whose stencil is upwind. */
export function upwinded(scheme: Scheme, form: Form): Form {
  const axes = [...form.boundary.keys()];
  const highest = Math.max(...form.fields.map(({ name }) => orderOf(form, name)));
  const wanted = axes.flatMap((axis) =>
    range(1, highest).flatMap((order) => {
      const declared = declaredFor(scheme, order, axis);
      return declared?.upwind && !declared.conservative ? [{ axis, order }] : [];
    }),
  );
  // An equation of second order in time sends its waves both ways, and a constraint sends none.
  const ofFirstOrder = form.fields.filter(({ name, standsFor }) => !standsFor && !velocityOf(form, name));
  const laws = form.laws.filter(
    (law): law is Evolution => law.kind === "evolution" && ofFirstOrder.some(({ name }) => name === law.field),
  );
  if (wanted.length === 0 || laws.length === 0) return form;
  const fields = laws.map(({ field }) => field);
  const matrices = axes.map((axis) => transportMatrix({ laws }, axis));
  const quasilinear = !jetsIn(...matrices.flat(2)).some((jet) => rankOf(jet) && fields.includes(jet.field));
  // Where a speed depends on the slopes, it is taken at the mean of their two stencils.
  const atMeans = (e: Expr) =>
    mapJets(e, (jet) => {
      const upwind = wanted.find(({ axis, order }) => jetSymbol(jet) === derivativeOf(jet.field, axis, order));
      return upwind && meansAndGaps([jet.field], upwind.axis, upwind.order).means[0];
    });

  // `replaced` has what takes the place of each derivative, and `gains` what each axis adds to the rates.
  const replaced = new Map<Sym, Expr>();
  const gains: Expr[][] = [];
  for (const { axis, order } of wanted) {
    const A = matrices[axis].map((row) => row.map(atMeans));
    const { means, gaps } = meansAndGaps(fields, axis, order);
    const replace = (values: readonly Expr[]) => {
      for (const [i, field] of fields.entries()) replaced.set(derivativeOf(field, axis, order), values[i]);
    };
    if (order > 1 || (!quasilinear && isDiagonal(A))) {
      replace(matrixFunction(A, signOf).map((signs, i) => add(means[i], dot(signs, gaps))));
      continue;
    }
    // Terms that are linear in the slopes are written anew. Others stay, at the means, and gain only what |A| adds.
    replace(quasilinear ? means.map(() => ZERO) : means);
    gains.push(splitRates(laws, quasilinear ? A : mapMatrix(A, () => ZERO), matrixModulus(A), axis));
  }
  const rateOf = ({ rate }: Evolution, i: number) =>
    add(
      mapSymbols(rate, (symbol) => replaced.get(symbol)),
      ...gains.map((gain) => gain[i]),
    );
  return {
    ...form,
    laws: form.laws.map((law) => {
      const i = fields.indexOf(law.field);
      return i < 0 ? law : { ...laws[i], rate: rateOf(laws[i], i) };
    }),
  };
}

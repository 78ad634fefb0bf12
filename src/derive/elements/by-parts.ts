/** The weak form of an equation: what multiplies each derivative of the test function, in the cells and on the sides. */

import {
  AXES,
  COORDINATES,
  isJet,
  type Jet,
  jetName,
  jetSymbol,
  jetsIn,
  mapJets,
  ordersOf,
  totalDerivative,
  withOrders,
} from "../../model/jets.ts";
import { jumpsIn } from "../../model/problem/jumps.ts";
import type { Region, Test } from "../../numerics/elements/elements.ts";
import { InputError } from "../../numerics/errors.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { collect, linearIn } from "../../symbolic/expand.ts";
import { add, div, type Expr, mul, neg, ONE, type Sym, sub, sum, ZERO } from "../../symbolic/expr.ts";
import { integralIn } from "../../symbolic/integral.ts";
import { isZero } from "../../symbolic/simplify.ts";
import { contains } from "../../symbolic/traverse.ts";
import type { Law } from "../rewrite/form.ts";

/** A region, and what of the test function is taken there. */
export interface Tested extends Pick<Region, "faces" | "side"> {
  test: Test;
}

/** A sum of integrals, each of an expression times a derivative of the test function. */
export type WeakForm = readonly (readonly [Tested, Expr])[];

export interface WeakLaws {
  laws: readonly Law[];
  /**
   * The weak form of an equation that a time rule has made of those laws. `all` lists the integrals that it may have.
   */
  integrals(e: Expr, all: readonly Tested[]): WeakForm;
}

export const keyOf = ({ faces, side, test }: Tested): string => JSON.stringify([faces, side, test.orders, !test.jump]);

/** How many derivatives of a jet could be moved along an axis. */
type Movable = (jet: Jet, axis: number) => number;

/** Terms that are no divergence can go on trading derivatives for ever. */
const MAX_ROUNDS = 40;

/** e without the terms that have cancelled. */
const tidied = (e: Expr): Expr =>
  sum(
    [...collect(e, isJet)].map(([monomial, factor]) =>
      monomial !== ONE && isZero(factor) ? ZERO : mul(monomial, factor),
    ),
  );

/** A function whose derivative in a jet is `slope`: a multiple of one of `fluxes`, or else its integral. */
function integralOf(slope: Expr, jet: Sym, fluxes: readonly Expr[]): Expr | undefined {
  if (!contains(slope, jet)) return mul(slope, jet);
  const [{ level }] = jetsIn(jet);
  for (const written of fluxes) {
    const flux = mapJets(written, (each) => jetSymbol({ ...each, level }));
    const [first] = collect(differentiate(flux, jet), isJet);
    const factor = first && div(collect(slope, isJet).get(first[0]) ?? ZERO, first[1]);
    if (factor && tidied(sub(slope, mul(factor, differentiate(flux, jet)))) === ZERO) return mul(factor, flux);
  }
  return integralIn(slope, jet);
}

/** A flux whose derivative along an axis has the same terms in a jet as e. */
function fluxOf(e: Expr, jet: Jet, axis: number, fluxes: readonly Expr[]): Expr | undefined {
  const slope = linearIn(e, jetSymbol(jet))?.slope;
  if (slope && jumpsIn(slope).some((test) => contains(test, COORDINATES[axis]))) {
    throw new InputError(
      `the coefficient of ${jetName(jet)} jumps, and Galerkin weights would have to differentiate it.`,
      "Smooth the jump with tanh, or use `conservative` differences.",
    );
  }
  const lower = jetSymbol(withOrders(jet, ordersOf(jet).with(axis, ordersOf(jet)[axis] - 1)));
  return slope && integralOf(slope, lower, fluxes);
}

/** Writes e as the derivative of a flux along an axis, and a rest in which no jet has more than `kept` to move. */
function asDivergence(e: Expr, axis: number, kept: number, movable: Movable, fluxes: readonly Expr[]) {
  let [flux, rest] = [ZERO as Expr, e];
  for (let round = 0; ; round++) {
    const jets = jetsIn(rest);
    const most = Math.max(...jets.map((jet) => movable(jet, axis)));
    if (most <= kept) return { flux, rest };
    const tops = jets.filter((jet) => movable(jet, axis) === most);
    const [top] = tops;
    const part =
      round < MAX_ROUNDS &&
      tops.reduce<Expr | undefined>((found, jet) => found ?? fluxOf(rest, jet, axis, fluxes), undefined);
    if (!part) {
      throw new InputError(
        `the terms in ${jetName(top)} are not the derivative of a flux, so they cannot be integrated by parts.`,
        "Write them as diff(flux, x), or use `collocate: gauss`.",
      );
    }
    [flux, rest] = [add(flux, part), tidied(sub(rest, totalDerivative(part, AXES[axis])))];
  }
}

/**
 * Integrates by parts until the test function has about as many derivatives as any field. It is done on each of some
 * axes, with a term on each side of those that are `bounded`. `fluxes` are those that the problem wrote whole.
 */
export function byParts(e: Expr, bounded: readonly boolean[], movable: Movable, fluxes: readonly Expr[]): WeakForm {
  const onSides: [Tested, Expr][] = [];
  let inCells: [Tested, Expr][] = [[{ test: { orders: bounded.map(() => 0) } }, e]];
  for (const axis of bounded.keys()) {
    inCells = inCells.flatMap(([{ test: given }, whole]) => {
      const terms: [Tested, Expr][] = [];
      for (let order = 0, left = whole; left !== ZERO; order++) {
        const test = { orders: given.orders.with(axis, order) };
        const { flux, rest } = asDivergence(left, axis, order + 1, movable, fluxes);
        terms.push([{ test }, rest]);
        if (bounded[axis]) onSides.push([{ side: [axis, 0], test }, neg(flux)], [{ side: [axis, 1], test }, flux]);
        left = neg(flux);
      }
      return terms;
    });
  }
  return [...inCells, ...onSides].filter(([, term]) => term !== ZERO);
}

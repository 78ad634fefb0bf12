/** The scalars that a stage takes from the whole grid, and when it can find each. */

import { switchesIn } from "../../model/problem/jumps.ts";
import { reaches, scalarOf, scalarsIn } from "../../model/scalars.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import type { Expr, Sym } from "../../symbolic/expr.ts";
import { contains, dependsOn, symbolsOf } from "../../symbolic/traverse.ts";
import type { Level } from "../time/plan.ts";
import { type Row, unknownTest } from "./linearize.ts";

export interface StageScalars {
  /** The reductions of known levels, which are found ahead of the solve. */
  known: readonly Sym[];
  /** The reductions of the stage's own unknowns, which are solved for with them. */
  coupled: readonly Sym[];
  /**
   * Whether there is just one coupled reduction, and it and the unknowns are affine in each other. Two solves then
   * suffice.
   */
  affine: boolean;
}

/** The reductions that some expressions need, in an order in which they can be found. */
export const reductionsIn = (...items: Expr[]): Sym[] =>
  scalarsIn(...items).filter((symbol) => scalarOf(symbol).kind !== "carried");

/** `linear` says whether the rows are linear in the `unknowns` while the scalars are taken for constants. */
export function scalarsOf(rows: readonly Row[], unknowns: readonly Level[], linear: boolean): StageScalars | undefined {
  const all = reductionsIn(...rows.flatMap(({ residual, jacobian }) => [residual, ...jacobian.values()]));
  if (all.length === 0) return undefined;
  const isUnknown = unknownTest(unknowns);
  const coupled = all.filter((symbol) => reaches(symbol, isUnknown));
  const isAffine = (symbol: Sym) => {
    const { kind, of } = scalarOf(symbol);
    const slopes = symbolsOf(of).flatMap((each) => (isUnknown(each) ? differentiate(of, each) : []));
    return (
      kind !== "largest" &&
      // A switch has the derivative zero, but is not affine.
      !switchesIn(of).some((test) => dependsOn(test, isUnknown)) &&
      !rows.some(({ residual }) => switchesIn(residual).some((test) => contains(test, symbol))) &&
      !slopes.some((slope) => dependsOn(slope, isUnknown)) &&
      rows.every(
        ({ residual, jacobian }) =>
          ![differentiate(residual, symbol), ...jacobian.values()].some((e) => contains(e, symbol)),
      )
    );
  };
  return {
    known: all.filter((symbol) => !coupled.includes(symbol)),
    coupled,
    affine: linear && coupled.length === 1 && isAffine(coupled[0]),
  };
}

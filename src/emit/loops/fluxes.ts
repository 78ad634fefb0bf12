/** The pass that finds a flux in a row: terms that add up to F[j] - F[j-1], so that F need be found only once for a face. */
import { AXES, hasJets, isCoordinate, isJet, shiftInSpace } from "../../model/jets.ts";
import { expand } from "../../symbolic/expand.ts";
import { add, div, type Expr, factorsOf, mul, product, sub, sum, ZERO } from "../../symbolic/expr.ts";
import { groupBy } from "../../symbolic/lists.ts";
import { dependsOn, mapChildren, memoized } from "../../symbolic/traverse.ts";
import { COST_OF_CALL, costInJets, isTest } from "./cost.ts";
import { anchored, greatest, HERE, least, readsArrays, type Shift, spansNodes } from "./shifts.ts";

/** A term without its constant factors. */
const varyingPart = (term: Expr) =>
  product(factorsOf(term).filter((each) => dependsOn(each, (symbol) => isJet(symbol) || isCoordinate(symbol))));

/** Terms that are shifts of one shape along one axis, with weights that add up to 0, are F[j] - F[j-1]. This finds F. */
function fluxOf(shape: Expr, terms: readonly Expr[]): { axis: number; flux: Expr } | undefined {
  const shifts = terms.map((term) => anchored(varyingPart(term)).shift);
  const [from, to] = [least(shifts), greatest(shifts)];
  const [axis, ...others] = AXES.flatMap((_, k) => (from[k] < to[k] ? k : []));
  const weightFrom = (first: number) =>
    expand(sum(terms.filter((_, k) => shifts[k][axis] >= first).map((term) => div(term, varyingPart(term)))));
  if (axis === undefined || others.length || weightFrom(from[axis]) !== ZERO) return undefined;
  const offsets = Array.from({ length: to[axis] - from[axis] }, (_, k) => to[axis] - k);
  return { axis, flux: sum(offsets.map((by) => mul(weightFrom(by), shiftInSpace(shape, from.with(axis, by))))) };
}

/**
 * Replaces each costly flux that spans several nodes. `store` is given the flux and the shift to the face before, and
 * returns what stands for that flux at a shift.
 */
export function storedFluxes(
  values: readonly Expr[],
  store: (flux: Expr, back: Shift) => (shift: Shift) => Expr,
): Expr[] {
  const rewrite = memoized<Expr>((e, recurse) => {
    if (costInJets(e) < 2 * COST_OF_CALL || isTest(e)) return e;
    if (e.kind !== "sum") return mapChildren(e, recurse);
    const candidates = e.terms.filter((term) => hasJets(term) && !readsArrays(term));
    const byShape = groupBy(candidates, (term) => anchored(varyingPart(term)).shape);
    const found = [...byShape].map(([shape, terms]) => ({ shape, terms, ...fluxOf(shape, terms) }));
    const differences = AXES.flatMap((_, axis) => {
      const alongAxis = found.filter((each) => each.axis === axis);
      const flux = sum(alongAxis.map((each) => each.flux ?? ZERO));
      if (costInJets(flux) < COST_OF_CALL || !alongAxis.some(({ shape }) => spansNodes(shape))) return [];
      const back = HERE.with(axis, -1);
      const fluxAt = store(flux, back);
      return { terms: alongAxis.flatMap(({ terms }) => terms), value: sub(fluxAt(HERE), fluxAt(back)) };
    });
    const rest = e.terms.filter((term) => !differences.some(({ terms }) => terms.includes(term)));
    return add(...differences.map(({ value }) => value), ...rest.map(recurse));
  });
  return values.map(rewrite);
}

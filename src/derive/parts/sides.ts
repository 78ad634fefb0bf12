/**
 * The conditions of the levels inside a step over parts. Such a level is not the solution at any time, so the problem's
 * own data would leave a layer at the sides. The part with most derivatives across a side sets the time of its data, and
 * the others add what they are ahead or behind by. For two half steps that is the rule of Fairweather and Mitchell (1967),
 * and for a splitting the first term of LeVeque (1986).
 */

import {
  DT,
  hasJets,
  isCoordinate,
  type Jet,
  jetOf,
  jetSymbol,
  jetsIn,
  mapJets,
  ordersOf,
  rankOf,
  shiftInSpace,
  shiftOf,
  spaceDerivative,
  withOrders,
} from "../../model/jets.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { expand, zeroIn } from "../../symbolic/expand.ts";
import {
  add,
  call,
  childrenOf,
  type Expr,
  HALF,
  isInteger,
  looksNegative,
  mul,
  ONE,
  pow,
  sub,
  sum,
  ZERO,
} from "../../symbolic/expr.ts";
import { dependsOn, memoized } from "../../symbolic/traverse.ts";
import type { Posed } from "../program/program.ts";
import { type EndCondition, type Evolution, evolutionsOf, type Form, mapConditions } from "../rewrite/form.ts";
import { geometryOf } from "../space/geometry.ts";
import { atLevel, atTime, OLD } from "../time/plan.ts";
import { byDerivatives, derivativesAlong } from "./derivatives.ts";
import type { Progress } from "./levels.ts";

const mayBeInfinite = memoized<boolean>((e, recurse) => {
  const singular =
    e.kind === "power" ? looksNegative(e.exponent) || !isInteger(e.exponent) : e.kind === "call" && e.name === "log";
  return (singular && dependsOn(childrenOf(e)[0], isCoordinate)) || childrenOf(e).some(recurse);
});

/** Any larger value is taken for infinite. */
const HUGE = pow(10, 30);

/** A derivative of the data, or a coefficient, may have no value in a corner where the data themselves have one. */
const whereFinite = (e: Expr) => (mayBeInfinite(e) ? call("if", call("<", call("abs", e), HUGE), e, 0) : e);

class SideData {
  /**
   * Whether the data of every level allow for how far each part is ahead of the others. If not, the order at this side
   * is 1.
   */
  matched = true;
  /** The jets that a condition gives outright, with their values. */
  private readonly given: (readonly [Jet, Expr])[];
  /** For each part, its most derivatives across the side. */
  private readonly across: number[];
  /** The part that has most of those. */
  private readonly main: number;

  constructor(
    private readonly posed: Posed,
    private readonly parts: ReadonlyMap<string, readonly Expr[]>,
    conditions: readonly EndCondition[],
    private readonly axis: number,
  ) {
    this.given = conditions.flatMap(({ residual }) => {
      const [jet, ...others] = jetsIn(residual);
      const isNormal = jet && !others.length && rankOf(jet) === ordersOf(jet)[axis];
      const value = isNormal && zeroIn(residual, jetSymbol(jet));
      return value ? [[jet, value] as const] : [];
    });
    const all = [...parts.values()];
    this.across = all[0].map((_, p) => Math.max(...all.map((each) => derivativesAlong(each[p], axis))));
    this.main = this.across.indexOf(Math.max(...this.across));
  }

  /** A condition at a level, where that differs from the problem's own at the level's time. */
  conditionAt({ residual }: EndCondition, { level, first, second, taken }: Progress): Expr | undefined {
    const withDataAt = (time: Expr) => atLevel(residual, { ...level, time });
    const leads = (weights: readonly Expr[]) => weights.map((weight) => expand(sub(weight, weights[this.main])));
    if (!second) {
      // The parts have come unequally far, so the level is off the solution by a term of first order.
      const terms = leads(first).map((lead, p) => (lead === ZERO ? ZERO : mul(lead, this.atStart(residual, p))));
      return sub(withDataAt(first[this.main]), mul(DT, whereFinite(sum(terms))));
    }
    if (!this.across.some((count, p) => count && taken?.[p])) return undefined;
    // At this order, a term that the data do not give costs no order when it is left out.
    const along = (part: Expr) => byDerivatives(part, ({ axes }) => axes.includes(this.axis))[1];
    const rate = sum(
      leads(second).map((lead, p) => (lead === ZERO ? ZERO : mul(lead, this.change(residual, p, along)))),
    );
    if (hasJets(rate)) return undefined;
    // The data at the start, the middle and the end of the step give their mean and their second difference in time.
    const [start, middle, end] = [ZERO, HALF, ONE].map(withDataAt);
    const mean = add(mul(sub(1, level.time), start), mul(level.time, end));
    const bend = mul(4, second[this.main], add(start, mul(-2, middle), end));
    return sub(add(mean, bend), mul(DT, whereFinite(sub(atTime(rate, ONE), rate))));
  }

  /** How fast a part changes a condition at level n. That level supplies a slope that the data do not give. */
  private atStart(residual: Expr, p: number): Expr {
    const rate = this.change(residual, p);
    const most = Math.min(2, 1 + Math.max(...jetsIn(residual).map(rankOf)));
    const isPlain = (jet: Jet) =>
      jetSymbol(jet) === jetSymbol(withOrders({ field: jet.field, x: 0, t: 0 }, ordersOf(jet)));
    if (jetsIn(rate).every((jet) => isPlain(jet) && rankOf(jet) <= most)) return atLevel(rate, OLD);
    this.matched = false;
    return ZERO;
  }

  /** The rate at which a part changes a condition, in the data as far as they go. */
  private change(residual: Expr, p: number, terms = (part: Expr) => part): Expr {
    const { axis, parts, given } = this;
    const changes = jetsIn(residual).map((jet) =>
      mul(differentiate(residual, jetSymbol(jet)), spaceDerivative(terms(parts.get(jet.field)?.[p] ?? ZERO), jet)),
    );
    const { placed } = geometryOf(this.posed.scheme);
    return mapJets(sum(changes), (jet) => {
      const fits = (each: Jet) => each.field === jet.field && rankOf(each) === ordersOf(jet)[axis];
      const value = shiftOf(jet)[axis] ? undefined : given.find(([each]) => fits(each))?.[1];
      const derived = value && spaceDerivative(value, withOrders(jet, ordersOf(jet).with(axis, 0)));
      return derived && jet.shift ? shiftInSpace(placed(derived), jet.shift) : derived;
    });
  }
}

/** The form with the conditions of each level. `partsOf` gives the parts of a law in the order of `progress`. */
export function withSideData(
  posed: Posed,
  partsOf: (law: Evolution) => readonly Expr[],
  progress: readonly Progress[],
): { form: Form; matched: boolean } {
  const laws = evolutionsOf(posed.form);
  const parts = new Map(laws.map((law) => [law.field, partsOf(law)]));
  // A part gives the change of a field only where that field is what its law stores.
  const direct = laws.filter(({ quantity, field }) => jetOf(quantity)?.field === field).map(({ field }) => field);
  let matched = true;
  const form = mapConditions(posed.form, (conditions, _, axis) => {
    const side = new SideData(posed, parts, conditions, axis);
    const atAllLevels = conditions.map((condition) => {
      if (condition.discrete || !jetsIn(condition.residual).every(({ field }) => direct.includes(field))) {
        side.matched &&= progress.every(({ second }) => second);
        return condition;
      }
      const changed = progress.flatMap((each) => {
        const residual = side.conditionAt(condition, each);
        return residual && residual !== atLevel(condition.residual, each.level)
          ? [[each.level.name, residual] as const]
          : [];
      });
      return changed.length ? { ...condition, atLevels: new Map(changed) } : condition;
    });
    matched &&= side.matched;
    return atAllLevels;
  });
  return { form, matched };
}

/** The order in dt of a step: that of its time rule on this problem, less what the linearization costs. */

import { readLinearization } from "../derive/linearize.ts";
import { type Law, partsOf } from "../derive/rewrite/form.ts";
import type { DiscreteSystem } from "../derive/system.ts";
import type { FormulaTerm } from "../derive/time/formula.ts";
import { CORRECTION, termSplitter } from "../derive/time/terms.ts";
import { DT, isJet, jetOf, T } from "../model/jets.ts";
import type { Parameter } from "../model/parameters.ts";
import { SIDES } from "../model/problem.ts";
import { evaluate } from "../symbolic/evaluate.ts";
import { collect } from "../symbolic/expand.ts";
import { div, type Expr, factorial, isInteger, mul, ONE, pow, sub, sum, ZERO } from "../symbolic/expr.ts";
import { series } from "../symbolic/series.ts";
import { isZero } from "../symbolic/simplify.ts";
import { contains } from "../symbolic/traverse.ts";
import { precisionOf } from "./precision.ts";
import { atValues, type State } from "./state.ts";
import { stabilitySeries, stageOrder, tableauAt } from "./tableau.ts";
import { treeOrder } from "./trees.ts";

export interface TimeOrder {
  order: number;
  /** What a refinement should show, with the loss from boundary data that vary in time. */
  expected: number;
  /** On a linear problem the residual is constant * dt^order times the next time derivative of u. */
  constant?: Expr;
  /** Why the order is below the time rule's own. */
  cause?: string;
}

const MAX_ORDER = 12;
const isLinear = (e: Expr) => [...collect(e, isJet).keys()].every((monomial) => monomial === ONE || jetOf(monomial));

/** The formula applied to u = exp(t). A value between the levels is interpolated, which is second order. */
function formulaOrder(
  terms: readonly FormulaTerm[],
  parameters: readonly Parameter[],
): Pick<TimeOrder, "order" | "constant"> {
  const level = (time: Expr) =>
    sum([sub(1, time), ...Array.from({ length: MAX_ORDER + 2 }, (_, k) => div(mul(time, pow(DT, k)), factorial(k)))]);
  const residual = atValues(sum(terms.map(({ weight, time }) => mul(weight, level(time)))), parameters);
  const [first] = series(residual, DT, MAX_ORDER + 1);
  const interpolates = terms.some(({ time }) => !isInteger(atValues(time, parameters)));
  const order = Math.max((first?.power ?? MAX_ORDER + 1) - 1, 0);
  return interpolates && order > 2 ? { order: 2 } : { order, constant: first?.coefficient };
}

/** The iterate starts O(dt) from the solution. Each solve gains a factor dt, and Newton's squares the error too. */
function linearizationOrder(state: State): number {
  const { scheme, form } = state.system;
  const { rule, solves, midpoint } = readLinearization(scheme);
  const laws: Law[] = [...form.laws, ...SIDES.flatMap((side) => form.conditions?.[side] ?? [])];
  const limit = midpoint ? 2 : MAX_ORDER;
  if (solves === "converge") return limit;
  const count = evaluate(solves, state.parameters);
  // Where the stored quantity is nonlinear, its linearization lacks that factor dt.
  const stored = form.laws.every((law) => law.kind === "constraint" || isLinear(law.quantity));
  const bound = laws.every((law) => law.kind === "evolution" || isLinear(law.residual));
  const newton = !stored ? 2 ** count - 1 : bound ? 2 ** (count + 1) - 2 : 2 ** count;
  return Math.min(limit, newton, rule === "taylor" ? MAX_ORDER : count);
}

/** The tableaux that have terms to act on. A correction's is left out, since its error carries a power of h. */
function activeTableaux({ time, form, scheme }: DiscreteSystem) {
  const split = termSplitter(time.tableaux.slice(0, -1).map(([name]) => name));
  const parts = form.laws.flatMap((law) => (law.kind === "evolution" ? [split(law.rate)] : []));
  return time.tableaux
    .filter(
      ([name], i) =>
        name !== CORRECTION && (time.tableaux.length === 1 || parts.some((part) => part[i] !== ZERO) || !name),
    )
    .map(([, tableau]) => tableauAt(tableau, scheme.parameters));
}

export function timeOrder(state: State): TimeOrder {
  const { system } = state;
  const { form, time, scheme } = system;
  const conditions = SIDES.flatMap((side) => form.conditions?.[side] ?? []).map(({ residual }) => residual);
  const parts = [...form.laws.flatMap(partsOf), ...conditions];
  let rule: TimeOrder;
  if (time.formula) {
    const found = formulaOrder(time.formula, scheme.parameters);
    rule = { ...found, expected: found.order };
  } else {
    const tableaux = activeTableaux(system);
    const { tolerance } = precisionOf(tableaux);
    const { order } = treeOrder(
      tableaux,
      parts.every((e) => isLinear(e) && !contains(e, T)),
    );
    const constants = new Set(
      (tolerance ? [] : tableaux).map((each) =>
        sub(div(1, factorial(order + 1)), stabilitySeries(each, order + 1)[order + 1]),
      ),
    );
    const [constant] = constants;
    const forced = conditions.length > 0 && parts.some((e) => contains(e, T));
    const stiff = forced ? Math.min(...tableaux.map(stageOrder)) + 1 : order;
    rule = {
      order,
      expected: Math.min(order, stiff),
      constant: constants.size === 1 && !isZero(constant) ? constant : undefined,
    };
  }
  const limit = system.stages.every(({ linear }) => linear) ? MAX_ORDER : linearizationOrder(state);
  if (limit >= rule.order) return rule;
  return {
    order: limit,
    expected: Math.min(limit, rule.expected),
    cause: "the linearization; more corrections, or `newton`, restore it",
  };
}

/** The order in dt of a step: that of its time rule on this problem, less what the linearization costs. */

import { readLinearization } from "../derive/linearize.ts";
import { conditionsOf, type Law, partsOf } from "../derive/rewrite/form.ts";
import type { DiscreteSystem } from "../derive/system.ts";
import type { FormulaRule } from "../derive/time/formula-rule.ts";
import { CORRECTION, termSplitter } from "../derive/time/terms.ts";
import { isLinear, T } from "../model/jets.ts";
import { evaluate } from "../symbolic/evaluate.ts";
import { div, type Expr, factorial, sub, ZERO } from "../symbolic/expr.ts";
import { isZero } from "../symbolic/simplify.ts";
import { contains } from "../symbolic/traverse.ts";
import { formulaOrder } from "./formula-order.ts";
import { precisionOf } from "./precision.ts";
import type { State } from "./state.ts";
import { isImplicit, stabilitySeries, stageOrder, tableauAt } from "./tableau.ts";
import { treeOrder } from "./trees.ts";

export interface TimeOrder {
  order: number;
  /** What a refinement should show, with the loss from boundary data that vary in time. */
  expected: number;
  /** On a linear problem the residual is constant * dt^order times the next time derivative of u. */
  constant?: Expr;
  /** Why the order is below the time rule's own. */
  cause?: string;
  /** The order that the start values allow, where that is known. */
  startup?: number | null;
  /** For a formula with grid offsets, its order in h, and a term that vanishes only if dt and h shrink suitably. */
  space?: number | null;
  conditional?: string;
}

const MAX_ORDER = 12;

/** The iterate starts O(dt) from the solution. Each solve gains a factor dt, and Newton's squares the error too. */
function linearizationOrder(state: State): number {
  const { scheme, form } = state.system;
  const { rule, solves, midpoint } = readLinearization(scheme);
  const laws: Law[] = [...form.laws, ...conditionsOf(form)];
  const limit = midpoint ? 2 : MAX_ORDER;
  if (solves === "converge") return limit;
  const count = evaluate(solves, state.parameters);
  // Where the stored quantity is nonlinear, its linearization lacks that factor dt.
  const stored = form.laws.every((law) => law.kind === "constraint" || isLinear(law.quantity));
  const bound = laws.every((law) => law.kind === "evolution" || isLinear(law.residual));
  // A multistep formula starts from the last increment, which is O(dt^2) from the solution.
  if (state.system.startup.length) return Math.min(limit, rule === "taylor" ? 2 ** (count + 1) : count + 1);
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

/** Start values with a local error dt^(k+1) leave order k + 1; in a second-order equation they spoil the velocity, and leave k. */
function startOrder(rule: FormulaRule, system: DiscreteSystem): number | null {
  const { start } = rule.declared;
  if (rule.depth === 0 || start === undefined || start === "exact" || start.value !== undefined) return null;
  const secondOrder = rule.pattern?.secondOrder ?? false;
  const own = start.taylor ?? formulaOrder(rule, system, start.formula)?.time ?? 0;
  const first = start.taylor !== undefined && secondOrder ? own : own + 1;
  return Math.min(first, rule.next ? (formulaOrder(rule.next, system)?.time ?? 0) + 1 : first);
}

export function timeOrder(state: State): TimeOrder | undefined {
  const { system } = state;
  const { form, time } = system;
  const conditions = conditionsOf(form).map(({ residual }) => residual);
  const parts = [...form.laws.flatMap(partsOf), ...conditions];
  let rule: TimeOrder;
  if (time.formula) {
    const found = formulaOrder(time.formula, system);
    if (!found) return undefined;
    const startup = startOrder(time.formula, system);
    rule = { ...found, order: found.time, startup, expected: Math.min(found.time, startup ?? found.time) };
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
    const implicit = tableaux.some(({ A }) => isImplicit(A));
    const stiff = forced && implicit ? Math.min(...tableaux.map(stageOrder)) + 1 : order;
    rule = {
      order,
      expected: Math.min(order, stiff),
      constant: constants.size === 1 && !isZero(constant) ? constant : undefined,
    };
  }
  const limit = system.stages.every(({ linear }) => linear) ? MAX_ORDER : linearizationOrder(state);
  if (limit >= rule.order) return rule;
  return {
    ...rule,
    constant: undefined,
    order: limit,
    expected: Math.min(limit, rule.expected),
    cause: "the linearization; more corrections, or `newton`, restore it",
  };
}

/** The order in dt that a tableau and a linearization allow, from rooted trees and a count of the solves. */

import { readLinearization } from "../../derive/program/linearize.ts";
import type { Program } from "../../derive/program/program.ts";
import { conditionsOf, type Law, partsOf } from "../../derive/rewrite/form.ts";
import { familyOf } from "../../derive/time/recurrence.ts";
import type { Tableau } from "../../derive/time/tableau.ts";
import { CORRECTION, termSplitter } from "../../derive/time/terms.ts";
import { isLinear, T } from "../../model/jets.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { ZERO } from "../../symbolic/expr.ts";
import { contains } from "../../symbolic/traverse.ts";
import { dispersionOf } from "../problem/dispersion.ts";
import type { State } from "../problem/state.ts";
import { fixedTableau, sampleTableaux } from "../tableau/recurrence.ts";
import { tableauxOf } from "../tableau/tableau.ts";
import { treeOrder } from "../tableau/trees.ts";

const MAX_ORDER = 12;

/** The iterate starts O(dt) from the solution. Each solve gains a factor dt, and Newton's squares the error too. */
export function linearizationOrder(state: State): number {
  if (state.program.step.every(({ linear }) => linear)) return MAX_ORDER;
  const { scheme, form } = state.program;
  const { rule, solves, midpoint } = readLinearization(scheme);
  const laws: Law[] = [...form.laws, ...conditionsOf(form)];
  const limit = midpoint ? 2 : MAX_ORDER;
  if (solves === "converge") return limit;
  const count = evaluate(solves, state.parameters);
  // Where the stored quantity is nonlinear, its linearization lacks that factor dt.
  const stored = form.laws.every((law) => law.kind === "constraint" || isLinear(law.quantity));
  const bound = laws.every((law) => law.kind === "evolution" || isLinear(law.residual));
  // A multistep formula starts from the last increment, which is O(dt^2) from the solution.
  if (state.program.startup.length) return Math.min(limit, rule === "taylor" ? 2 ** (count + 1) : count + 1);
  const newton = !stored ? 2 ** count - 1 : bound ? 2 ** (count + 1) - 2 : 2 ** count;
  return Math.min(limit, newton, rule === "taylor" ? MAX_ORDER : count);
}

/** The tableaux that have terms to act on. A correction's is left out, since its error carries a power of h. */
export function activeTableaux(program: Program): Tableau[] {
  const { time, form } = program;
  if (time.recurrence) return [fixedTableau(program.scheme) ?? []].flat();
  const split = termSplitter(
    time.tableaux.slice(0, -1).map(([name]) => name),
    form,
  );
  const parts = form.laws.flatMap((law) => (law.kind === "evolution" ? [split(law.rate)] : []));
  return tableauxOf(program).filter((_, i) => {
    const [name] = time.tableaux[i];
    return name !== CORRECTION && (time.tableaux.length === 1 || parts.some((part) => part[i] !== ZERO) || !name);
  });
}

/** Whether the equations and their conditions are linear, with data that are constant in time. */
export function isLinearProblem(program: Program): boolean {
  const { form } = dispersionOf(program).state.program;
  return [...form.laws, ...conditionsOf(form)].flatMap(partsOf).every((e) => isLinear(e) && !contains(e, T));
}

/** The classical order of tableaux on a program's own problem. */
export const orderOn = (program: Program, tableaux: readonly Tableau[]): number =>
  treeOrder(tableaux, isLinearProblem(program)).order;

/** Whether a program's time rule is one of Runge-Kutta type, so that `tableauOrder` is its order. */
export const hasTrees = ({ time }: Program): boolean => Boolean(time.tableaux.length || time.recurrence);

export function tableauOrder(program: Program): number {
  const family = familyOf(program.scheme);
  if (!family) return orderOn(program, activeTableaux(program));
  return Math.min(...sampleTableaux(family).map((tableau) => orderOn(program, [tableau])));
}

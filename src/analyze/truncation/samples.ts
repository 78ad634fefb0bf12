/** Points at which an identity is tried. */

import { type Jet, jetOf, jetSymbol } from "../../model/jets.ts";
import { isScalar, scalarOf } from "../../model/scalars.ts";
import { evaluator, type Values } from "../../symbolic/evaluate.ts";
import type { Expr, Sym } from "../../symbolic/expr.ts";
import { exactAt } from "../problem/agreement.ts";
import { grossSizes, type Place, type State } from "../problem/state.ts";

export interface Sample {
  value(e: Expr): number;
  /** The scale of its round-off. */
  size(e: Expr): number;
}

/** An arbitrary function of space, added to a level to see how a row responds. */
export const variation = (name: string | number): Sym => jetSymbol({ field: `~${name}`, x: 0, t: 0 });
export const isVariation = ({ field }: Jet): boolean => field.startsWith("~");

/** A number between 0.2 and 0.9 that has no relation to that of any other name. */
export function arbitrary(name: string): number {
  let hash = 2166136261;
  for (const letter of name) hash = Math.imul(hash ^ (hash >>> 15) ^ letter.charCodeAt(0), 16777619);
  return 0.55 + 0.35 * Math.sin(hash);
}

/** Three samples, at the start or `later`. Without `jetsAt`, the fields and their derivatives are arbitrary. */
function samplesOf(state: State, later: boolean, jetsAt?: (place: Place) => Values): Sample[] {
  return [0.31, 0.57, 0.83].map((share) => {
    const t = state.timeAt(later ? share : 0);
    const place = state.within([share, 1 - 0.9 * share, share ** 2], t);
    const data = state.data(place);
    const known = jetsAt?.(place);
    // For an identity, an integral is any linear functional that commutes with d/dt, such as the value at another point.
    const far = state.data(state.within([0.9 - share ** 2], t));
    const elsewhere = evaluator((symbol) =>
      isScalar(symbol)
        ? values(symbol)
        : symbol.scope.startsWith("~")
          ? arbitrary(`${symbol.name} ${share}`)
          : far(symbol),
    );
    const values: Values = (symbol) => {
      if (isScalar(symbol) && scalarOf(symbol).kind === "integral") return elsewhere(scalarOf(symbol).of);
      const jet = jetOf(symbol);
      if (jet && known && !isVariation(jet)) return known(symbol);
      return symbol.scope.startsWith("~") ? arbitrary(`${share} ${symbol.name} ${share}`) : data(symbol);
    };
    return { value: evaluator(values), size: grossSizes(values) };
  });
}

/** Any solution at all. */
export const anySolution = (state: State): Sample[] => samplesOf(state, true);

export const initialData = (state: State): Sample[] => samplesOf(state, false, (place) => state.at(place));

/** Samples of the exact solution, if the problem gives one for every field. */
export function exactSolution(state: State): Sample[] | undefined {
  const { exact, fields } = state.program.problem;
  if (!fields.every((field) => exact.has(field))) return undefined;
  return samplesOf(state, true, (place) => exactAt(state, place.t)(place));
}

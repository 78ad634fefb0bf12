/** Error terms such as h^2/dt, which vanish only if the step and the grid are refined together along a fitting path. */

import { DT, H, show } from "../../model/jets.ts";
import { evaluator } from "../../symbolic/evaluate.ts";
import { type Expr, mul, pow } from "../../symbolic/expr.ts";
import { evaluatePolynomial } from "../../symbolic/sparse.ts";
import { brief } from "../figures.ts";
import type { Grid } from "../grid.ts";
import type { State } from "../problem/state.ts";
import type { ErrorTerm } from "../truncation/leading.ts";
import { anySolution } from "../truncation/samples.ts";

export type Powers = Pick<ErrorTerm, "h" | "dt">;

/** Near the step limit, such a term is rightly a few times the others. At this many times, the step is ill chosen. */
const DOMINANT = 10;

export const isQuotient = ({ h, dt }: Powers): boolean => h * dt < 0;
export const powersText = ({ h, dt }: Powers): string => (h || dt ? show(mul(pow(H, h), pow(DT, dt))) : "h^0");
export const pathText = (along: number): string => `dt ~ h${along === 1 ? "" : `^${brief(along)}`}`;

/** The power of h that dt should follow for the highest order in h, and that order. Of equals, the nearest to dt ~ h. */
export function bestPath(terms: readonly Powers[]): { along: number; order: number } {
  const crossings = terms.flatMap((a) => terms.flatMap((b) => (a.dt < b.dt ? (a.h - b.h) / (b.dt - a.dt) : [])));
  return [1, ...crossings.filter((along) => along > 0)]
    .map((along) => ({ along, order: Math.max(0, Math.min(...terms.map(({ h, dt }) => h + along * dt))) }))
    .sort((a, b) =>
      Math.abs(b.order - a.order) > 1e-9 ? b.order - a.order : Math.abs(a.along - 1) - Math.abs(b.along - 1),
    )[0];
}

/** The largest size of each term on the initial data. Where those are flat or piecewise so, on an arbitrary solution. */
function termSizes(terms: readonly ErrorTerm[], state: State, { spacings, dt }: Grid): number[] {
  const onGrid = state.at(state.places[0], spacings);
  const power = evaluator((symbol) => (symbol === DT ? dt : onGrid(symbol)));
  const over = (points: readonly ((e: Expr) => number)[]) =>
    terms.map(({ grade, coefficient }) => {
      const values = points.map((value) => evaluatePolynomial(coefficient, value));
      return power(grade) * Math.max(0, ...values.filter(Number.isFinite).map(Math.abs));
    });
  const initial = over(state.places.map((place) => evaluator(state.at(place))));
  return initial.every(Boolean) ? initial : over(anySolution(state).map(({ value }) => value));
}

/** The warning of a quotient that outweighs the rest of the error on this grid, or that no refinement with dt ~ h removes. */
export function quotientWarning(terms: readonly ErrorTerm[], state: State, grid?: Grid): string | undefined {
  if (!terms.some(isQuotient)) return undefined;
  const sizes = grid ? termSizes(terms, state, grid) : [];
  const times = (term: ErrorTerm) => {
    const total = (counts: (other: ErrorTerm) => boolean) =>
      sizes.reduce((sum, size, k) => (terms[k].field === term.field && counts(terms[k]) ? sum + size : sum), 0);
    return total(({ h, dt }) => h === term.h && dt === term.dt) / total((other) => !isQuotient(other));
  };
  const lasting = terms.find((term) => isQuotient(term) && term.total <= 0);
  const dominant = terms.find((term) => isQuotient(term) && times(term) > DOMINANT && Number.isFinite(times(term)));
  const term = lasting ?? dominant;
  if (!term) return undefined;
  const [worse, better] = term.dt < 0 ? ["the step shrinks", "longer"] : ["the cells shrink", "shorter"];
  const cause = lasting
    ? `the residual has a term in dt^${term.dt} * h^${term.h}, so the scheme converges only if that vanishes as the grid is refined.`
    : `the error has a term in ${powersText(term)}, which grows as ${worse}.`;
  const size =
    dominant && grid && `At dt = ${brief(grid.dt)} it is ${brief(times(dominant), 2)} times the other terms together.`;
  return `${cause} ${size ? `${size} Take a ${better} step, and refine` : "Refine"} with ${pathText(bestPath(terms).along)}.`;
}

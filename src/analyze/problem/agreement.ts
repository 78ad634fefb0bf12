/** Do a problem's data agree with each other: the initial values, the conditions and the exact solution? */

import { withIntegrals } from "../../derive/nonlocal/values.ts";
import type { Posed } from "../../derive/program/program.ts";
import { realProblem } from "../../derive/rewrite/complex.ts";
import {
  applyTo,
  highestDerivative,
  jetOf,
  jetSymbol,
  jetsIn,
  rankOf,
  readJetName,
  withOrders,
} from "../../model/jets.ts";
import { SIDES, type Side, sideName } from "../../model/problem/sides.ts";
import { isNonlocal, jetsReached } from "../../model/scalars.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { evaluate, evaluator, type Values } from "../../symbolic/evaluate.ts";
import { type Expr, sub } from "../../symbolic/expr.ts";
import { remembered } from "../../symbolic/traverse.ts";
import { brief } from "../figures.ts";
import { grossSize, type Place, placeText, type State } from "./state.ts";

/** Data that miss a condition by this share of their size are at odds with it. The cut-off tail of a pulse stays below it. */
const AT_ODDS = 0.01;
const DISTANCES = "The reported errors are distances from it.";

type Fields = (place: Place) => Values;

/** The sides on which the problem states its conditions. */
export function statedSides(state: State<Posed>, problem = state.program.problem) {
  return problem.boundary.flatMap((ends, axis) =>
    ends && !problem.absorbing
      ? SIDES.map((side) => ({ axis, side, name: sideName(axis, side), conditions: ends[side] }))
      : [],
  );
}

/** By how much some fields miss `residual = 0` at a place, if that is more than a sliver of their size over the domain. */
export function missAt(residual: Expr, state: State<Posed>, place: Place, at: Fields): number | undefined {
  const miss = Math.abs(evaluate(residual, at(place)));
  if (!(miss > 1e-12 * Math.max(1, grossSize(residual, at(place))))) return undefined;
  const length = Math.max(...state.domain.map(({ left, right }) => right - left));
  const sizes = jetsIn(residual).map((jet) => {
    const [itself, field] = [jet, withOrders(jet, [])].map((each) => state.largest(jetSymbol(each), at));
    const weight = evaluate(differentiate(residual, jetSymbol(jet)), at(place));
    return Math.abs(weight) * Math.max(itself, field / length ** rankOf(jet));
  });
  return miss > AT_ODDS * Math.max(...sizes) ? miss : undefined;
}

/** The miss at the worst of several places. */
function worstMiss(residual: Expr, state: State<Posed>, places: readonly Place[], at: Fields): number | undefined {
  const misses = places.map((place) => Math.abs(evaluate(residual, at(place))) || 0);
  return missAt(residual, state, places[misses.indexOf(Math.max(...misses))], at);
}

/** The state's places on one side. The first and the last of all places are opposite corners. */
function placesOn({ places }: State<Posed>, axis: number, side: Side): Place[] {
  const corner = places[side === "left" ? 0 : places.length - 1];
  return places.filter(({ point }) => Object.is(point[axis], corner.point[axis]));
}

/** By how much an initial value differs across the ends of a periodic axis, if by more than this share of its size. */
export function jumpAtSeam(state: State<Posed>, name: string, axis: number, share: number): number | undefined {
  const { boundary, initial } = state.program.problem;
  const value = initial.get(name);
  if (boundary[axis] || !value) return undefined;
  const [left, right] = SIDES.map((side) =>
    placesOn(state, axis, side).map((place) => evaluate(value, state.at(place))),
  );
  const jump = Math.max(...left.map((each, k) => Math.abs(right[k] - each)));
  return jump > Math.max(share * state.largest(value), 1e-12) ? jump : undefined;
}

function initialFaults(state: State<Posed>): string[] {
  const { problem, form } = state.program;
  const atStart: Fields = (place) => state.at(place);
  const isGiven = (e: Expr) => jetsIn(e).every((jet) => !form.fields.find(({ name }) => name === jet.field)?.solved);
  const missed = statedSides(state).flatMap(({ axis, side, name, conditions }) =>
    conditions.flatMap(({ residual, text }) => {
      const miss = isGiven(residual) && worstMiss(residual, state, placesOn(state, axis, side), atStart);
      return miss ? [{ name, text, miss, onSlope: highestDerivative(jetsIn(residual)) > 0 }] : [];
    }),
  );
  const jumps = missed
    .filter(({ onSlope }) => !onSlope)
    .map(
      ({ name, text, miss }) =>
        `the initial data miss "${text}" at the ${name} end by ${brief(miss)}. The solution starts with a jump there, which can lower the order.`,
    );
  // A flux that is switched on at the start is the normal case, so all such sides share one short note.
  const kinked = [...new Set(missed.filter(({ onSlope }) => onSlope).map(({ name }) => name))];
  const kinks = kinked.length
    ? [`the solution starts with a kink (${kinked.join(", ")}), which can lower the order.`]
    : [];
  const constraints = problem.equations.flatMap(({ residual, text }) => {
    const isConstraint = jetsIn(residual).every(({ t }) => !t) && isGiven(residual);
    const miss = isConstraint && worstMiss(residual, state, state.places, atStart);
    return miss
      ? `the initial data miss "${text}" by ${brief(miss)}, which can spoil the first step. Leave the field that it determines out of \`initial\`.`
      : [];
  });
  const ofValues = [...problem.initial].flatMap(([name, value]) => {
    if (jetsIn(value).length) return [];
    const hole = state.places.find((place) => !Number.isFinite(evaluate(value, state.data(place))));
    if (hole)
      return `the initial ${name} is not finite at ${placeText(hole, problem)}. Give its limit there, as in x == 0 ? 1 : sin(x)/x.`;
    return state.domain.flatMap((_, axis) => {
      const jump = jumpAtSeam(state, name, axis, AT_ODDS);
      return jump
        ? `the initial ${name} is not periodic: it differs by ${brief(jump)} between the ${sideName(axis, "left")} and ${sideName(axis, "right")} ends. The solution starts with a jump there, which can lower the order.`
        : [];
    });
  });
  return [...jumps, ...kinks, ...constraints, ...ofValues];
}

/** The exact solution at one time, as the values of the fields. */
export function exactAt(state: State<Posed>, t: number): Fields {
  const onExact = remembered((e: Expr) => applyTo(e, (field) => state.program.problem.exact.get(field)));
  const box = state.domain.map(({ left, right }) => [left, right]);
  const integrals = withIntegrals(state.data({ point: [], t }), box, true);
  return (place) => {
    const data = state.data({ ...place, t });
    const value = evaluator((symbol) => (isNonlocal(symbol) ? integrals(symbol) : data(symbol)));
    return (symbol) => value(jetOf(symbol) || isNonlocal(symbol) ? onExact(symbol) : symbol);
  };
}

function exactFaults(state: State<Posed>): string[] {
  const { holding } = state.program.problem;
  const problem = holding ? realProblem(holding.whole) : state.program.problem;
  const { equations, exact, initial, movingBoundary, source } = problem;
  const covers = (e: Expr) => [...jetsIn(e), ...jetsReached(e)].every(({ field }) => exact.has(field));
  const onExact = (e: Expr) => applyTo(e, (field) => exact.get(field));

  const unsolved = equations.flatMap(({ residual, text }) => {
    if (!covers(residual)) return [];
    const left = onExact(residual);
    const samples = state.places
      .map(exactAt(state, state.timeAt(0.137)))
      .map((at) => [Math.abs(evaluate(left, at)), grossSize(left, at)]);
    const finite = samples.filter((sample) => sample.every(Number.isFinite));
    const [miss, size] = [0, 1].map((k) => Math.max(0, ...finite.map((sample) => sample[k])));
    return miss <= 1e-7 * size
      ? []
      : `\`exact\` does not solve "${text}": it leaves ${brief(miss)}. ${DISTANCES} Mend it, or set \`manufactured: true\`.`;
  });
  const unmet = statedSides(state, problem).flatMap(({ axis, side, name, conditions }) =>
    conditions
      .filter(({ residual }) => covers(residual) && movingBoundary?.side !== side)
      .flatMap(({ residual, text }) => {
        const misses = [state.timeAt(0.137), state.end].map((t) =>
          worstMiss(residual, state, placesOn(state, axis, side), exactAt(state, t)),
        );
        const miss = misses.find(Boolean);
        return miss ? `\`exact\` comes to miss "${text}" at the ${name} end by ${brief(miss)}. ${DISTANCES}` : [];
      }),
  );
  // Values that come from another result are not known here.
  const elsewhere = [...(source || problem.steady ? [] : initial)].flatMap(([name, value]) => {
    const symbol = jetSymbol(readJetName(name));
    const comparable = covers(symbol) && !jetsIn(value).length && onExact(symbol) !== value;
    const miss = comparable && worstMiss(sub(symbol, value), state, state.places, exactAt(state, state.start));
    return miss ? `\`exact\` differs from the initial ${name} by ${brief(miss)}. ${DISTANCES}` : [];
  });
  return [...unsolved, ...unmet, ...elsewhere];
}

export const disagreements = (state: State<Posed>): string[] => [
  ...(state.program.problem.source || state.program.problem.steady ? [] : initialFaults(state)),
  ...exactFaults(state),
];

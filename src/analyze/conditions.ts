/** Checks of a problem itself: are there enough conditions, and do its data agree with each other? */
import type { DiscreteSystem } from "../derive/system.ts";
import { applyTo, hasJets, highestDerivative, jetName, jetSymbol, jetsIn, rankOf, withOrders } from "../model/jets.ts";
import { SIDES, sideName } from "../model/sides.ts";
import { InputError } from "../numerics/errors.ts";
import { differentiate } from "../symbolic/differentiate.ts";
import { evaluate, type Values } from "../symbolic/evaluate.ts";
import type { Expr } from "../symbolic/expr.ts";
import { Dispersion } from "./dispersion.ts";
import { brief, plural } from "./figures.ts";
import { magnitude, type Place, placeText, State } from "./state.ts";

/** Data that miss a condition by this share of their own size are at odds with it. A truncated tail stays below. */
const AT_ODDS = 0.01;

/** The sides on which the problem states its conditions. */
function statedSides({ system: { problem } }: State) {
  return problem.boundary.flatMap((ends, axis) =>
    ends && !problem.absorbing
      ? SIDES.map((side) => ({ axis, side, name: sideName(axis, side), conditions: ends[side] }))
      : [],
  );
}

function counts(state: State, dispersion: Dispersion, t: number) {
  return statedSides(state).flatMap(({ axis, side, name, conditions }) => {
    const total = (place: Place) =>
      Object.values(dispersion.conditionsNeeded(place, axis) ?? {}).reduce((a, b) => a + b, 0);
    const place = state.onSide(axis, side, t);
    const needed = dispersion.conditionsNeeded(place, axis);
    if (typeof needed !== "object") return [];
    // Where the highest coefficient vanishes at the side itself, the count there is only a lower bound.
    const degenerate = dispersion.extremes.some((other) => total(other) !== total(place));
    return [{ axis, name, given: conditions.length, needed: needed[side], degenerate }];
  });
}

export function requireConditions(system: DiscreteSystem): void {
  const state = new State(system);
  for (const [i, { at }] of system.problem.pointSources.entries()) {
    const inside = state.domain.every(
      ({ left, right }, axis) =>
        evaluate(at[axis], state.parameters) > left && evaluate(at[axis], state.parameters) < right,
    );
    if (!inside)
      throw new InputError("the source is not inside the domain.", "Move it off the sides.", ["pointSources", i, "at"]);
  }
  const ends = counts(state, new Dispersion(state), state.start);
  const short = ends.find(({ given, needed }) => given < needed);
  if (!short) return;
  const spare = ends.find(({ axis, given, needed }) => axis === short.axis && given > needed);
  throw new InputError(
    `the problem is ill posed: the ${short.name} end needs ${plural(short.needed, "condition")} and has ${short.given}.`,
    spare ? `Move one there from the ${spare.name} end, where the equation cannot take it.` : "Add what is missing.",
    ["boundary"],
  );
}

/** By how much some fields miss `residual = 0` at a place, if that is more than a sliver of their size over the domain. */
export function missAt(residual: Expr, state: State, place: Place, at: (place: Place) => Values): number | undefined {
  const samples = state.places.map(at);
  const length = Math.max(...state.domain.map(({ left, right }) => right - left));
  const sizes = jetsIn(residual).map((jet) => {
    const [own, value] = [jet, withOrders(jet, [])].map((each) =>
      Math.max(...samples.map((values) => Math.abs(values(jetSymbol(each)))).filter(Number.isFinite)),
    );
    return (
      Math.abs(evaluate(differentiate(residual, jetSymbol(jet)), at(place))) *
      Math.max(own, value / length ** rankOf(jet))
    );
  });
  const miss = Math.abs(evaluate(residual, at(place)));
  return miss > AT_ODDS * Math.max(...sizes) && miss > 1e-12 * Math.max(1, magnitude(residual, at(place)))
    ? miss
    : undefined;
}

function exactFaults(state: State): string[] {
  const { equations, exact } = state.system.problem;
  return equations.flatMap(({ residual, text }) => {
    if (!jetsIn(residual).every(({ field }) => exact.has(field))) return [];
    const left = applyTo(residual, (field) => exact.get(field));
    const t = state.start + 0.137 * (state.end - state.start);
    const samples = state.places
      .map((place) => state.data({ ...place, t }))
      .map((at) => [Math.abs(evaluate(left, at)), magnitude(left, at)]);
    const finite = samples.filter((sample) => sample.every(Number.isFinite));
    const [miss, size] = [0, 1].map((k) => Math.max(0, ...finite.map((sample) => sample[k])));
    if (miss <= 1e-7 * size) return [];
    return [
      `\`exact\` does not solve "${text}": it leaves ${brief(miss)}. The reported errors are distances from it. Mend it, or set \`manufactured: true\`.`,
    ];
  });
}

function countFaults(state: State, dispersion: Dispersion): string[] {
  const surplus = counts(state, dispersion, state.start)
    .filter(({ given, needed, degenerate }) => given > needed && !degenerate)
    .map(
      ({ name, given, needed }) =>
        `the ${name} end has ${plural(given, "condition")} where the equation takes ${needed}. All are imposed, which is sound only if the solution meets them all.`,
    );
  const later = [...new Set(dispersion.extremes.map(({ t }) => t))].flatMap((t) =>
    counts(state, dispersion, t)
      .filter(({ given, needed }) => given < needed)
      .map(
        ({ name, given, needed }) =>
          `by t = ${brief(t)} the ${name} end needs ${plural(needed, "condition")} and has ${given}. From then on the problem is ill posed.`,
      ),
  );
  const diffusing = dispersion.coefficients.flatMap((row) =>
    row
      .filter(
        ({ jet, scale }) =>
          scale > 0 && rankOf(jet) === 2 && !jet.t && row.some((other) => other.jet.field === jet.field && other.jet.t),
      )
      .map(({ jet }) => jet.field),
  );
  const neglected = statedSides(state).flatMap(({ name, conditions }) =>
    [...new Set(diffusing)]
      .filter(
        (field) =>
          conditions.length > 1 &&
          !jetsIn(...conditions.map(({ residual }) => residual)).some((jet) => jet.field === field),
      )
      .map(
        (field) =>
          `no condition at the ${name} end involves ${field}, whose equation is of second order in it. The problem is probably ill posed.`,
      ),
  );
  return [...surplus, ...later.slice(0, 1), ...neglected];
}

function coefficientFaults(state: State, dispersion: Dispersion): string[] {
  const { problem, scheme, stages } = state.system;
  const illPosed = dispersion.extremes.find((place) =>
    state.domain.some((_, axis) => dispersion.conditionsNeeded(place, axis) === "ill posed"),
  );
  const valueAt = (e: Expr, place: Place) => evaluate(e, state.at(place));
  const inner = state.places.filter(({ point }) =>
    point.every((value, axis) => value > state.domain[axis].left && value < state.domain[axis].right),
  );
  const top = highestDerivative(jetsIn(...problem.equations.map(({ residual }) => residual)));
  const degenerate = dispersion.coefficients.flatMap((row) =>
    row.filter(({ jet, coefficient, scale }) => {
      const own =
        top >= 2 &&
        highestDerivative([jet]) === top &&
        row.some((other) => other.jet.field === jet.field && other.jet.t);
      return (
        own && hasJets(coefficient) && inner.some((place) => Math.abs(valueAt(coefficient, place)) <= 1e-9 * scale)
      );
    }),
  );
  const collocated = SIDES.filter((side) =>
    stages[0].layout.ends[side].some(
      ({ role, site }) => role !== "condition" && role !== "smoothness" && site.position.value.n === 0n,
    ),
  );
  const singular = collocated
    .map((side) => state.onSide(0, side))
    .find((place) =>
      dispersion.coefficients.flat().some(({ coefficient }) => !Number.isFinite(valueAt(coefficient, place))),
    );
  return [
    ...(illPosed
      ? [
          `the equation is ill posed at ${placeText(illPosed)}: the shorter a wave, the faster it grows. Check the sign of its highest derivative.`,
        ]
      : []),
    ...(degenerate.length && !scheme.space.galerkin
      ? [
          `the coefficient of ${jetName(degenerate[0].jet)} vanishes on the initial data. The solution may then have fronts or kinks, where collocation and differences can converge to a wrong one, since they do not keep a flux form. Galerkin weights do.`,
        ]
      : []),
    ...(singular
      ? [
          `a coefficient is not finite at ${placeText(singular)}, where this scheme takes the equation. A plain B-spline declaration does not take it there.`,
        ]
      : []),
  ];
}

export function problemWarnings(state: State, dispersion: Dispersion): string[] {
  const clashes = statedSides(state).flatMap(({ axis, side, name, conditions }) =>
    conditions.flatMap(({ residual, text }) => {
      const miss = missAt(residual, state, state.onSide(axis, side), (place) => state.at(place));
      const effect = highestDerivative(jetsIn(residual)) ? "a kink" : "a jump";
      return miss
        ? [
            `the initial data miss "${text}" at the ${name} end by ${brief(miss)}. The solution starts with ${effect} there, which can lower the order.`,
          ]
        : [];
    }),
  );
  return [
    ...coefficientFaults(state, dispersion),
    ...countFaults(state, dispersion),
    ...clashes,
    ...exactFaults(state),
  ];
}

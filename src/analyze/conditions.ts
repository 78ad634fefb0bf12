/** Checks of a problem itself: are there enough conditions, and do its data agree with each other? */
import type { DiscreteSystem } from "../derive/system.ts";
import { applyTo, highestDerivative, jetSymbol, jetsIn } from "../model/jets.ts";
import { SIDES, type Side } from "../model/problem.ts";
import { InputError } from "../numerics/errors.ts";
import { differentiate } from "../symbolic/differentiate.ts";
import { evaluate, type Values } from "../symbolic/evaluate.ts";
import type { Expr } from "../symbolic/expr.ts";
import { Dispersion } from "./dispersion.ts";
import { brief, plural } from "./figures.ts";
import { magnitude, State } from "./state.ts";

/** Data that miss a condition by this share of their own size are at odds with it. A truncated tail stays below. */
const AT_ODDS = 0.01;

function counts(state: State, dispersion: Dispersion) {
  const { boundary } = state.system.problem;
  const total = (x: number) => Object.values(dispersion.conditionsNeeded(x) ?? {}).reduce((a, b) => a + b, 0);
  return SIDES.flatMap((side) => {
    const needed = dispersion.conditionsNeeded(state[side]);
    if (!boundary || typeof needed !== "object") return [];
    // Where the highest coefficient vanishes at the end itself, the count there is only a lower bound.
    const degenerate = dispersion.extremes.some((x) => total(x) !== total(state[side]));
    return [{ side, given: boundary[side].length, needed: needed[side], degenerate }];
  });
}

export function requireConditions(system: DiscreteSystem): void {
  const state = new State(system);
  const ends = counts(state, new Dispersion(state));
  const short = ends.find(({ given, needed }) => given < needed);
  if (!short) return;
  const spare = ends.find(({ given, needed }) => given > needed);
  throw new InputError(
    `the problem is ill posed: the ${short.side} end needs ${plural(short.needed, "condition")} and has ${short.given}.`,
    spare ? `Move one there from the ${spare.side} end, where the equation cannot take it.` : "Add what is missing.",
    ["boundary"],
  );
}

/** By how much some fields miss `residual = 0` at an end, if that is more than a sliver of their size over the domain. */
export function missAtEnd(residual: Expr, state: State, side: Side, at: (x: number) => Values): number | undefined {
  const atEnd = at(state[side]);
  const samples = state.points.map(at);
  const sizes = jetsIn(residual).map((jet) => {
    const largest = (x: number) =>
      Math.max(...samples.map((values) => Math.abs(values(jetSymbol({ ...jet, x })))).filter(Number.isFinite));
    const slope = Math.abs(evaluate(differentiate(residual, jetSymbol(jet)), atEnd));
    return slope * Math.max(largest(jet.x), largest(0) / (state.right - state.left) ** jet.x);
  });
  const miss = Math.abs(evaluate(residual, atEnd));
  return miss > AT_ODDS * Math.max(...sizes) && miss > 1e-12 * Math.max(1, magnitude(residual, atEnd))
    ? miss
    : undefined;
}

function exactFaults(state: State): string[] {
  const { equations, exact } = state.system.problem;
  return equations.flatMap(({ residual, text }) => {
    if (!jetsIn(residual).every(({ field }) => exact.has(field))) return [];
    const left = applyTo(residual, (field) => exact.get(field));
    const time = state.start + 0.137 * (state.end - state.start);
    const samples = state.points
      .map((x) => state.data(x, time))
      .map((at) => [Math.abs(evaluate(left, at)), magnitude(left, at)]);
    const finite = samples.filter((sample) => sample.every(Number.isFinite));
    const [miss, size] = [0, 1].map((k) => Math.max(0, ...finite.map((sample) => sample[k])));
    if (miss <= 1e-7 * size) return [];
    return [
      `\`exact\` does not solve "${text}": it leaves ${brief(miss)}. The reported errors are distances from it. Mend it, or set \`manufactured: true\`.`,
    ];
  });
}

export function problemWarnings(state: State, dispersion: Dispersion): string[] {
  const { boundary } = state.system.problem;
  const illPosed = dispersion.extremes.find((x) => dispersion.conditionsNeeded(x) === "ill posed");
  const surplus = counts(state, dispersion)
    .filter(({ given, needed, degenerate }) => given > needed && !degenerate)
    .map(
      ({ side, given, needed }) =>
        `the ${side} end has ${plural(given, "condition")} where the equation takes ${needed}. All are imposed, which is sound only if the solution meets them all.`,
    );
  const clashes = SIDES.flatMap((side) =>
    (boundary?.[side] ?? []).flatMap(({ residual, text }) => {
      const miss = missAtEnd(residual, state, side, (x) => state.at(x));
      const effect = highestDerivative(jetsIn(residual)) ? "a kink" : "a jump";
      return miss
        ? [
            `the initial data miss "${text}" at the ${side} end by ${brief(miss)}. The solution starts with ${effect} there, which can lower the order.`,
          ]
        : [];
    }),
  );
  return [
    ...(illPosed === undefined
      ? []
      : [
          `the equation is ill posed at x = ${brief(illPosed)}: the shorter a wave, the faster it grows. Check the sign of its highest derivative.`,
        ]),
    ...surplus,
    ...clashes,
    ...exactFaults(state),
  ];
}

/** Checks of a problem itself: has it the right number of conditions, and is it well posed? */

import type { Posed, Program } from "../../derive/program/program.ts";
import { shellsOf } from "../../derive/rewrite/conservative.ts";
import { conditionsOf } from "../../derive/rewrite/form.ts";
import {
  AXES,
  fieldSymbol,
  hasJets,
  highestDerivative,
  jetName,
  jetsIn,
  rankOf,
  totalDerivative,
} from "../../model/jets.ts";
import { highestOrders, statedTime } from "../../model/problem/problem.ts";
import { SIDES } from "../../model/problem/sides.ts";
import { isSpectral } from "../../model/scheme/scheme.ts";
import { InputError } from "../../numerics/errors.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { isConstant } from "../../symbolic/traverse.ts";
import { brief, plural } from "../figures.ts";
import { disagreements, statedSides } from "./agreement.ts";
import { incompatibilities } from "./compatibility.ts";
import { type Dispersion, dispersionOf } from "./dispersion.ts";
import { type Place, placeText, type State } from "./state.ts";

/** A field counts as level if its slope would change it by less than this share over the whole domain. */
const LEVEL = 1e-2;

/** Whether the initial data have no slope along an axis at a place, so that they may be taken to go on beyond it. */
function isLevel(state: State<Posed>, place: Place, axis: number): boolean {
  const { left, right } = state.domain[axis];
  return state.program.form.fields.every(({ name }) => {
    const u = fieldSymbol(name);
    const slope = evaluate(totalDerivative(u, AXES[axis]), state.at(place));
    return !(Math.abs(slope) * (right - left) > LEVEL * state.largest(u));
  });
}

/** For each side, the conditions that it has and those that the equations need there at a time. */
function conditionCounts(dispersion: Dispersion<Posed>, t: number) {
  const { state } = dispersion;
  return statedSides(state).flatMap(({ axis, side, name, conditions }) => {
    const total = (place: Place) =>
      Object.values(dispersion.conditionsNeeded(place, axis) ?? {}).reduce((a, b) => a + b, 0);
    const place = state.onSide(axis, side, t);
    const needed = dispersion.conditionsNeeded(place, axis);
    if (typeof needed !== "object") return [];
    // Where the highest coefficient vanishes at the side itself, the count there is only a lower bound.
    const degenerate = dispersion.extremes.some((other) => total(other) !== total(place));
    // A numerical flux takes just the waves that enter: from the conditions, or with none from the cell beside it.
    const { scheme, problem } = state.program;
    const selects = scheme.space.volumes && highestOrders(problem).space === 1;
    if (selects && (conditions.length > needed[side] || (conditions.length === 0 && isLevel(state, place, axis))))
      return [];
    return [{ axis, name, given: conditions.length, needed: needed[side], degenerate }];
  });
}

/** Ends that use parameters are left to the solver, which may be given other values. */
function requireIntervals({ program: { problem }, domain, start, end }: State<Posed>): void {
  if (problem.time.every(isConstant) && !(start < end)) {
    const remedy = "Give a start and an end that differ, or `time: steady`.";
    throw new InputError(`[${brief(start)}, ${brief(end)}] is not a span of time.`, remedy, ["time"]);
  }
  for (const [axis, { left, right }] of domain.entries()) {
    if (problem.domain[axis].every(isConstant) && !(left < right && Number.isFinite(right - left))) {
      const reason = `[${brief(left)}, ${brief(right)}] is not an interval.`;
      throw new InputError(reason, "Give two finite ends, the lower first.", ["domain", AXES[axis]]);
    }
  }
}

export function requireConditions(program: Posed): void {
  if (program.problem.jump && isSpectral(program.scheme)) throw program.problem.jump;
  const dispersion = dispersionOf(program);
  const { state } = dispersion;
  requireIntervals(state);
  incompatibilities(state);
  for (const [i, { at }] of state.program.problem.pointSources.entries()) {
    const inside = state.domain.every(
      ({ left, right }, axis) =>
        evaluate(at[axis], state.parameters) > left && evaluate(at[axis], state.parameters) < right,
    );
    if (!inside)
      throw new InputError("the source is not inside the domain.", "Move it off the sides.", ["pointSources", i, "at"]);
  }
  const ends = conditionCounts(dispersion, state.start);
  const short = ends.find(({ given, needed }) => given < needed);
  if (!short) return;
  const spare = ends.find(({ axis, given, needed }) => axis === short.axis && given > needed);
  throw new InputError(
    `the problem is ill posed: the ${short.name} end needs ${plural(short.needed, "condition")} and has ${short.given}.`,
    spare ? `Move one there from the ${spare.name} end, where the equation cannot take it.` : "Add what is missing.",
    ["boundary"],
  );
}

/** The terms of each equation in the fields whose time derivatives it holds. */
const evolvingTerms = ({ coefficients }: Dispersion<Posed>) =>
  coefficients.flatMap((row) =>
    row.filter(({ jet }) => row.some((other) => other.jet.field === jet.field && other.jet.t)),
  );

function countFaults(dispersion: Dispersion<Posed>): string[] {
  const { state } = dispersion;
  const surplus = conditionCounts(dispersion, state.start)
    .filter(
      ({ given, needed, degenerate }) =>
        given > needed && !degenerate && !(state.program.problem.steady && needed === 0),
    )
    .map(
      ({ name, given, needed }) =>
        `the ${name} end has ${plural(given, "condition")} where the equation takes ${needed}. All are imposed, which is sound only if the solution meets them all.`,
    );
  const later = [...new Set(dispersion.extremes.map(({ t }) => t))].flatMap((t) =>
    conditionCounts(dispersion, t)
      .filter(({ given, needed }) => given < needed)
      .map(
        ({ name, given, needed }) =>
          `by t = ${brief(statedTime(state.program.problem, t))} the ${name} end needs ${plural(needed, "condition")} and has ${given}. From then on the problem is ill posed.`,
      ),
  );
  const diffusing = evolvingTerms(dispersion).flatMap(({ jet, scale }) =>
    scale > 0 && rankOf(jet) === 2 && !jet.t ? jet.field : [],
  );
  const partners = conditionsOf(state.program.form).map(({ partner }) => partner);
  const neglected = statedSides(state).flatMap(({ name, conditions }) =>
    [...new Set(diffusing)]
      .filter(
        (field) =>
          conditions.length > 1 &&
          !partners.includes(field) &&
          !jetsIn(...conditions.map(({ residual }) => residual)).some((jet) => jet.field === field),
      )
      .map(
        (field) =>
          `no condition at the ${name} end involves ${field}, whose equation is of second order in it. The problem is probably ill posed.`,
      ),
  );
  return [...surplus, ...later.slice(0, 1), ...neglected];
}

function coefficientFaults(dispersion: Dispersion<Posed>): string[] {
  const { state } = dispersion;
  const { problem, scheme } = state.program;
  const illPosed = dispersion.extremes.find((place) =>
    state.domain.some((_, axis) => dispersion.conditionsNeeded(place, axis) === "ill posed"),
  );
  const inner = state.places.filter(({ point }) =>
    point.every((value, axis) => value > state.domain[axis].left && value < state.domain[axis].right),
  );
  const top = highestOrders(problem).space;
  const degenerate = evolvingTerms(dispersion)
    .filter(({ jet, coefficient }) => top >= 2 && highestDerivative([jet]) === top && hasJets(coefficient))
    .filter(({ coefficient, scale }) =>
      inner.some((at) => Math.abs(evaluate(coefficient, state.at(at))) <= 1e-9 * scale),
    );
  const keepsFluxes =
    (scheme.space.differences?.conservative || scheme.space.volumes) && problem.fluxForm().divergences.size > 0;
  return [
    ...(illPosed
      ? [
          `the equation is ill posed at ${placeText(illPosed, problem)}: the shorter a wave, the faster it grows. Check the sign of its highest derivative.`,
        ]
      : []),
    ...(degenerate.length && !scheme.space.galerkin && !keepsFluxes
      ? [
          problem.steady
            ? `the coefficient of ${jetName(degenerate[0].jet)} vanishes on the first guess, from which the search may find a state that solves only the discrete equations. Give a guess on which it does not.`
            : `the coefficient of ${jetName(degenerate[0].jet)} vanishes on the initial data. The solution may then have fronts or kinks, where collocation and differences can converge to a wrong one, since they do not keep a flux form. Galerkin weights do, and so do \`conservative\` differences for what is written as diff(flux, x).`,
        ]
      : []),
  ];
}

function singularEnds(state: State): string[] {
  const { scheme, problem, step } = state.program;
  // A balance over shells divides by their volumes, and not by the radius.
  if (shellsOf(scheme, problem)) return [];
  const collocated = SIDES.filter((side) =>
    step[0].layout.ends[side].some(
      ({ role, site, law }) =>
        role !== "condition" &&
        role !== "smoothness" &&
        !problem.lumped.includes(law.field) &&
        site.position.value.n === 0n,
    ),
  );
  const singular = collocated
    .map((side) => state.onSide(0, side))
    .find((place) => problem.equations.some(({ residual }) => !Number.isFinite(evaluate(residual, state.at(place)))));
  return singular
    ? [
        `a coefficient is not finite at ${placeText(singular, problem)}, where this scheme takes the equation. A plain B-spline declaration does not take it there.`,
      ]
    : [];
}

/** What is doubtful in the problem itself. */
export function problemWarnings(program: Program): string[] {
  const dispersion = dispersionOf(program);
  const { state } = dispersion;
  // A pole is no side, and a bound state has no initial-value problem.
  if (program.problem.polar || program.steady) return disagreements(state);
  return [
    ...(program.kind === "stencil" ? singularEnds(dispersionOf(program).state) : []),
    ...coefficientFaults(dispersion),
    ...countFaults(dispersion),
    ...disagreements(state),
    ...(program.problem.steady ? [] : incompatibilities(state)),
  ];
}

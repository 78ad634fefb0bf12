/**
 * The verdict on a rule with a history. Such a step has no amplification factor and no series in dt, so its space is judged on a
 * counterpart: the same discretization of the equations of the next whole order, under the trapezoidal rule. That rule grows just
 * where the space does. The L1 weights are positive and fall, so they add no growth to a space that has none.
 */

import { derive } from "../../derive/derive.ts";
import { readLinearization } from "../../derive/program/linearize.ts";
import type { Posed, Program } from "../../derive/program/program.ts";
import { isLinear } from "../../model/jets.ts";
import { inWholeOrders } from "../../model/problem/caputo.ts";
import { type Problem, residualsOf } from "../../model/problem/problem.ts";
import { unlessRefused } from "../../symbolic/attempt.ts";
import { cached } from "../../symbolic/cache.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { brief } from "../figures.ts";
import type { Verdict } from "../findings.ts";
import type { Grid } from "../grid.ts";
import { claimFaults } from "../order/orders.ts";
import { disagreements } from "../problem/agreement.ts";
import { dispersionOf } from "../problem/dispersion.ts";
import { stabilityWarnings } from "../stability/wording.ts";
import { fractionalOrders } from "./orders.ts";

function withWholeOrders(problem: Problem): Problem {
  const fluxForm = () => {
    const { written, divergences } = problem.fluxForm();
    return { written: written.map(inWholeOrders), divergences };
  };
  const equations = problem.equations.map((equation) => ({ ...equation, residual: inWholeOrders(equation.residual) }));
  return { ...problem, equations, fluxForm, exact: new Map() };
}

export const counterpartOf = cached((program: Program): Program => {
  const { scheme, problem, warnings } = program;
  const [time, order] = [{ tableau: { theta: "1/2" } }, { space: scheme.order?.space }];
  const whole = { ...derive({ ...scheme, time, order, linearize: undefined }, withWholeOrders(problem)), warnings };
  // A list of knots may have been set since the scheme was declared.
  return whole.kind === "stencil" && program.kind === "stencil"
    ? { ...whole, space: { ...whole.space, knots: program.space.knots } }
    : whole;
});

/** Why the step is not known to be stable, if it is not. `whole` is the verdict on the counterpart. */
export function stabilityDoubt(program: Program, { stability }: Verdict, grid: Grid): string | undefined {
  if (stability?.unstable)
    return "the discretization in space has a mode that grows in the equation of the next whole order. The history may not damp it, so compare two grids";
  const { highest } = fractionalOrders(program);
  const { parameters } = dispersionOf(program).state;
  const longest = grid.dt * (program.memories?.grading ? evaluate(program.memories.grading, parameters) : 1);
  // The counterpart's rate, to its own order in time, is the coefficient that drives the growth.
  const limit = (2 * (stability?.growthRate ?? 0) ** Math.ceil(highest)) ** (-1 / highest);
  return longest > limit
    ? `the step is too long to follow the growth of the linearized equation. Use dt <= ${brief((limit * grid.dt) / longest, 2)}`
    : undefined;
}

/** A term that is not solved for has a step limit of its own. */
export const lagsTerms = ({ scheme, problem }: Posed): boolean =>
  ["lagged", "explicit"].includes(readLinearization(scheme).rule) && !residualsOf(problem).every(isLinear);

export function fractionalVerdict(program: Program, whole: Verdict, grid?: Grid): Verdict {
  const { smooth, expected, start } = fractionalOrders(program);
  const { space, boundary } = whole.order;
  const order = {
    space,
    time: smooth,
    boundary,
    startup: null,
    expected: { space: whole.order.expected.space, time: expected },
  };
  const ofCounterpart = grid && whole.stability?.unstable ? stabilityWarnings(whole.stability, grid).slice(-1) : [];
  const own = (all: readonly string[] = []) => all.filter((each) => !ofCounterpart.includes(each));
  const faults = claimFaults(program.scheme, { space: null, time: smooth });
  const rough =
    start &&
    `the solution starts like t^${brief(start.power)}, which lowers the order in time from ${brief(smooth)} to ${brief(expected)}. A \`grading\` of ${Math.ceil(10 * start.grading - 1e-9) / 10} restores it.`;
  const doubt = grid && stabilityDoubt(program, whole, grid);
  return {
    order,
    truncation: [],
    transport: whole.transport,
    warnings: [
      ...new Set([
        ...own(whole.warnings),
        // An exact solution whose derivative has no closed form is taken on trust.
        ...(unlessRefused(() => disagreements(dispersionOf(program).state)) ?? []),
        ...faults,
        ...(rough ? [rough] : []),
        ...(doubt ? [`${doubt}.`] : []),
      ]),
    ],
    faults: [...own(whole.faults), ...faults],
    ofOrder: [],
  };
}

/** The order in time of a local scheme: of its step and of its start, and what lowers them. */

import type { LocalProgram } from "../../derive/program/program.ts";
import { isSplit } from "../../derive/program/solves.ts";
import { State } from "../problem/state.ts";
import { orderOfRule } from "../series/order.ts";
import { Truncation } from "../truncation/truncation.ts";
import { claimNotes, joinedNotes, lastingResidual, lowestOrder, type Notes, type Orders } from "./orders.ts";
import { splittingOrder } from "./parts.ts";
import { reductionNotes, reductionOf } from "./reduction.ts";
import { hasTrees, linearizationOrder, tableauOrder } from "./time-order.ts";

const LINEARIZATION = "the linearization; more corrections, or `newton`, restore it";
const FACTORS = "the factors, which only approximate the matrix; `linearize: newton` restores it";

export interface TimeFindings extends Notes {
  order: Pick<Orders, "time" | "startup" | "withGrid">;
  /** The order in dt that a run should show. */
  expected: number | null;
}

/** The order in dt that the program would have if its solves converged. */
function convergedOrder(program: LocalProgram): number | null {
  const step = program.step.map((stage) => ({ ...stage, solves: "converge" as const }));
  const { whole } = new Truncation(new State({ ...program, step }), "quick");
  return typeof whole === "object" ? whole.time : null;
}

/**
 * The order of the step, from the first of these that gives one: the expansion of its rows, rooted trees, or series on one wave.
 * An inconsistency in space hides the error in time from the expansion. A splitting that has an order of its own needs no series.
 */
function orderOfStep(state: State, { whole, inSpace }: Truncation, byTrees?: number): number | null {
  if (typeof whole === "object" && (typeof inSpace !== "object" || inSpace.space !== 0)) return whole.time;
  if (byTrees !== undefined) return Math.min(byTrees, linearizationOrder(state));
  const { program } = state;
  return typeof whole === "string" && splittingOrder(program) === undefined ? (orderOfRule(program) ?? null) : null;
}

/** What is to blame if the order is less than the scheme claims. `converged` is the order that it would have without factors. */
function causeOf(
  state: State,
  order: number | null,
  byTrees = Number.POSITIVE_INFINITY,
): { cause?: string; converged?: number } {
  const { program } = state;
  const converged = order !== null && isSplit(program.step[0]) ? convergedOrder(program) : null;
  if (order !== null && converged !== null && converged > order) return { cause: FACTORS, converged };
  if (order !== null && linearizationOrder(state) <= order && order < byTrees) return { cause: LINEARIZATION };
  return program.substeps > 1 ? { cause: "the splitting into sweeps" } : {};
}

export function findingsInTime(state: State, truncation: Truncation): TimeFindings {
  const { program } = state;
  const { scheme } = program;
  const byTrees = hasTrees(program) ? tableauOrder(program) : undefined;
  const time = orderOfStep(state, truncation, byTrees);
  const { cause, converged } = causeOf(state, time, byTrees);
  const reduction = byTrees && time ? reductionOf(program, time) : undefined;
  const startup = truncation.startup();
  const sweeps = program.substeps > 1;
  // The error of sweeps lies in the differences between the axes, so the problem's own solution may show a higher order.
  const onSolution = sweeps ? truncation.orderOfSubsteps() : undefined;
  const isHidden = onSolution !== undefined && time !== null && onSolution > time;
  const missesSides = scheme.time.steps && program.form.boundary.some(Boolean) && (time ?? 0) > 1;
  const reduced = reduction?.explicit ? undefined : reduction?.order;
  const expected = time === null || missesSides ? null : (onSolution ?? lowestOrder(time, reduced, startup));

  const { faults, doubts, remarks } = claimNotes(scheme, "time", time, {
    residual: lastingResidual(truncation.terms),
    where: `${isHidden ? "on this equation" : "here"}${cause ? `, because of ${cause}` : ""}`,
    sequel: isHidden ? ` This problem's exact solution happens to hide that, and shows order ${onSolution}.` : "",
  });
  if (converged && !scheme.order?.time)
    faults.push(`the order in time falls from ${converged} to ${time}, because of ${FACTORS}.`);
  if (expected !== null && time !== null && expected === startup && expected < time) {
    const sequel = sweeps
      ? "The splitting puts a zigzag on the levels between its sweeps, which they lack."
      : "Declare a start of higher order.";
    faults.push(`the start values lower the order in time from ${time} to ${expected}. ${sequel}`);
  }
  if (isHidden)
    remarks.push(
      `this problem's exact solution makes the error of the splitting vanish, and shows order ${onSolution} in time. Others will not.`,
    );
  if (missesSides)
    doubts.push(
      "the values within a step meet the conditions of the whole equation, which its parts need not. That can lower the order in time near the sides, for a splitting to 1. Measure it with `converge`.",
    );
  const { whole } = truncation;
  const notFound =
    typeof whole === "string" && time === null
      ? `the order of this formula is not derived, since ${whole}. Measure it with \`converge\`.`
      : undefined;
  const order = { time, startup, ...(reduction?.explicit && { withGrid: reduction.order }) };
  return {
    order,
    expected,
    ...joinedNotes({ faults, doubts, remarks, notFound }, reduction && reductionNotes(reduction)),
  };
}

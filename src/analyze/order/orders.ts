/** The orders of a scheme on a problem: inside, at the ends and at the start, and what lowers them. */

import { carries } from "../../derive/carry/stepping.ts";
import type { LocalProgram } from "../../derive/program/program.ts";
import { isSplit } from "../../derive/program/solves.ts";
import { show } from "../../model/jets.ts";
import { highestOrders } from "../../model/problem/problem.ts";
import { SIDES } from "../../model/problem/sides.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { mul } from "../../symbolic/expr.ts";
import { expressionOf } from "../../symbolic/sparse.ts";
import type { Grid } from "../grid.ts";
import { dispersionOf } from "../problem/dispersion.ts";
import { averagingRemarks, jumpFault } from "../problem/jumps.ts";
import { State } from "../problem/state.ts";
import { orderOfRule } from "../series/order.ts";
import { linearError, testPolynomials } from "../stability/test-equation.ts";
import { lastPlaceIn, roundingText } from "../truncation/rounding.ts";
import { hasTies } from "../truncation/ties.ts";
import { Truncation } from "../truncation/truncation.ts";
import { endOrder, limitRemarks, MIDPOINT_ORDER, volumeLimits } from "../volumes/limits.ts";
import { boundaryOrder, falseAssumption } from "./end-order.ts";
import { bestPath, isQuotient, type Powers, pathText, powersText, quotientWarning } from "./paths.ts";
import { isSerious, reductionOf, reductionText, varyAtCorners } from "./reduction.ts";
import { hasTrees, linearizationOrder, tableauOrder } from "./time-order.ts";

/** An order is a power of h or of dt. 0 is inconsistent; null stands where there is no error, or no analysis of it. */
export interface Orders {
  space: number | "spectral" | null;
  time: number | null;
  /** The order in h that the end rows allow, at most that of the interior. */
  boundary: number | null;
  /** The order in dt that the start values allow; null for a one-step scheme. */
  startup: number | null;
  expected: { space: number | "spectral" | null; time: number | null };
  /** On elements, the order in h of the error in L2. `space` is then that at the output points. */
  l2?: number;
  /** Present where the order in dt is lower than `expected.time` if h shrinks too, with the step kept near its limit. */
  withGrid?: number;
  /** Present where the error has a term such as h^2/dt. `expected` then holds with dt in proportion to this power of h. */
  along?: number;
  /** Present where the scheme branches on differences of nodes, as a limiter does. Its orders hold away from extrema. */
  awayFromExtrema?: true;
}

/** The orders, with the powers in the leading error terms and all that is to be said of them. */
export interface OrderFindings {
  order: Orders;
  terms: readonly Powers[];
  /** `faults` are the scheme's own on this problem; `doubts` may or may not matter; `remarks` need no warning. */
  faults: string[];
  doubts: string[];
  remarks: string[];
}

const LINEARIZATION = "the linearization; more corrections, or `newton`, restore it";
const FACTORS = "the factors, which only approximate the matrix; `linearize: newton` restores it";

function lowestOrder(...orders: (number | null | undefined)[]): number | null {
  const known = orders.filter((order) => typeof order === "number");
  return known.length ? Math.min(...known) : null;
}

/** What is wrong with an order, if it is none or less than the scheme claims. */
function claimFault(
  scheme: Scheme,
  kind: "space" | "time",
  order: Orders["space"],
  { residual, where = "here" }: { residual?: string; where?: string } = {},
): string | undefined {
  const claimed = scheme.order?.[kind] ?? 0;
  if (order === 0)
    return `the scheme is inconsistent in ${kind}${residual ? `: it leaves ${residual} however fine the grid` : ""}. It converges to another equation, if at all. Check its weights and parameters.`;
  return typeof order === "number" && order < claimed
    ? `the scheme claims order ${claimed} in ${kind} and has order ${order} ${where}.`
    : undefined;
}

export const claimFaults = (scheme: Scheme, order: Orders): string[] =>
  (["space", "time"] as const).flatMap((kind) => claimFault(scheme, kind, order[kind]) ?? []);

/** The order in dt that the program would have if its solves converged. */
function convergedOrder(program: LocalProgram): number | null {
  const step = program.step.map((stage) => ({ ...stage, solves: "converge" as const }));
  const { whole } = new Truncation(new State({ ...program, step }), "quick");
  return typeof whole === "object" ? whole.time : null;
}

/**
 * The sides are set before the lines are solved, so the factors act on a correction that jumps there. At a corner two
 * factors meet that jump. Its height is dt, or dt^2 where the solve starts from the last increment.
 */
function cornerError(state: State): Powers | undefined {
  const { program } = state;
  if (!isSplit(program.step[0]) || !varyAtCorners(state)) return undefined;
  const { space, time } = highestOrders(program.problem);
  return { h: -space, dt: (program.depth ? 2 : 1) + time };
}

/** The order in time and what limits it. An inconsistency in space hides the error in time, except from a tableau's own conditions. */
function orderInTime(state: State, { whole, inSpace }: Truncation) {
  const { program } = state;
  const rule = hasTrees(program) ? tableauOrder(program) : undefined;
  const limit = linearizationOrder(state);
  const derived = typeof whole === "object" && (typeof inSpace !== "object" || inSpace.space !== 0);
  // Where a formula is too long to expand, its order on a linear problem is the best that is known.
  const linear =
    typeof whole === "string" && rule === undefined
      ? testPolynomials(program).map((each) => linearError(each))[0]
      : undefined;
  const known =
    rule ?? linear?.order ?? (typeof whole === "string" && carries(program.scheme) ? orderOfRule(program) : undefined);
  const order = derived ? whole.time : known === undefined ? null : lowestOrder(known, limit);
  const split = program.substeps > 1;
  const linearized = order !== null && limit <= order && order < (rule ?? Number.POSITIVE_INFINITY);
  const converged = isSplit(program.step[0]) ? convergedOrder(program) : null;
  const unfactored = order !== null && converged !== null && converged > order ? converged : undefined;
  return {
    order,
    unfactored,
    reduction: rule && order ? reductionOf(program, order) : undefined,
    split,
    cause: unfactored ? FACTORS : linearized ? LINEARIZATION : split ? "the splitting into sweeps" : "",
  };
}

export function localOrders(program: LocalProgram, grid?: Grid, expanded?: Truncation): OrderFindings {
  const { state } = dispersionOf(program);
  const truncation = expanded ?? new Truncation(state, "quick");
  const { scheme } = program;
  const { byOffsets, whole, terms } = truncation;
  const inSpace = byOffsets ? whole : truncation.inSpace;
  const volumes = scheme.space.volumes && volumeLimits(program);
  const ofRows = typeof inSpace === "object" ? inSpace.space : null;
  const space = ofRows && volumes?.midpoints.length ? Math.min(ofRows, MIDPOINT_ORDER) : ofRows;
  const time = orderInTime(state, truncation);
  const startup = truncation.startup();
  const ends = space === null ? null : volumes ? endOrder(program, space) : boundaryOrder(state, space, truncation);
  const own = time.split ? truncation.orderOfSubsteps() : undefined;
  const { reduction } = time;
  const reduced = reduction?.explicit ? undefined : reduction?.order;
  const unmatched = scheme.time.steps && program.form.boundary.some(Boolean) && (time.order ?? 0) > 1;
  const inDt = time.order === null || unmatched ? null : (own ?? lowestOrder(time.order, reduced, startup));
  const jump = jumpFault(program);
  const inH = jump || volumes?.carriesJump ? lowestOrder(ends?.order ?? space, 1) : (ends?.order ?? space);
  // With a fixed ratio of dt to h, there is only one order.
  const both = program.requiredStep && lowestOrder(inH, inDt);
  const atCorners = cornerError(state);
  const powers = atCorners ? [...terms, atCorners] : terms;
  const quotients = powers.filter(isQuotient);
  const alone = [...(inH === null ? [] : [{ h: inH, dt: 0 }]), ...(inDt === null ? [] : [{ h: 0, dt: inDt }])];
  const path = quotients.length && inH !== 0 && inDt !== 0 && !both ? bestPath([...quotients, ...alone]) : undefined;
  const expected = path
    ? { space: Number(path.order.toFixed(2)), time: Number((path.order / path.along).toFixed(2)) }
    : { space: both ?? inH, time: both ?? inDt };

  const [faults, doubts, remarks]: string[][] = [[], [], []];
  const lucky = own !== undefined && time.order !== null && own > time.order;
  const falls = (kind: "space" | "time", order: number | null, cause = "") => {
    const left = terms.find(({ h, dt }) => h <= 0 && dt === 0);
    const hidden = kind === "time" && lucky;
    const found = claimFault(scheme, kind, order, {
      residual: left && show(mul(left.grade, expressionOf(left.coefficient))).slice(0, 200),
      where: `${hidden ? "on this equation" : "here"}${cause && `, because of ${cause}`}`,
    });
    if (found)
      faults.push(
        found + (hidden && order ? ` This problem's exact solution happens to hide that, and shows order ${own}.` : ""),
      );
    else if (order !== null && order > (scheme.order?.[kind] ?? order))
      remarks.push(
        `the scheme claims order ${scheme.order?.[kind]} in ${kind}, and has order ${order} on this equation.`,
      );
  };
  falls("space", volumes && space !== null ? volumes.order : space);
  falls("time", time.order, time.cause);
  if (time.unfactored && !scheme.order?.time)
    faults.push(`the order in time falls from ${time.unfactored} to ${time.order}, because of ${FACTORS}.`);
  if (inDt !== null && time.order !== null && startup !== null && inDt === startup && inDt < time.order) {
    const cause = time.split
      ? "The splitting puts a zigzag on the levels between its sweeps, which they lack."
      : "Declare a start of higher order.";
    faults.push(`the start values lower the order in time from ${time.order} to ${inDt}. ${cause}`);
  }
  if (lucky)
    remarks.push(
      `this problem's exact solution makes the error of the splitting vanish, and shows order ${own} in time. Others will not.`,
    );
  if (reduction) (isSerious(reduction) ? faults : remarks).push(reductionText(reduction));
  if (typeof whole === "string" && time.order === null)
    doubts.push(`the order of this formula is not derived, since ${whole}. Measure it with \`converge\`.`);
  if (unmatched)
    doubts.push(
      "the values within a step meet the conditions of the whole equation, which its parts need not. That can lower the order in time near the sides, for a splitting to 1. Measure it with `converge`.",
    );
  doubts.push(...[quotientWarning(terms, state, grid) ?? []].flat());
  if (path)
    remarks.push(
      `the error has a term in ${powersText(quotients[0])}, so the orders to expect are those with ${pathText(path.along)}.`,
    );
  if (atCorners)
    faults.push(
      `the data vary in time where two sides meet, and the factors then leave an error in ${powersText(atCorners)} there. Use \`linearize: newton\`, or write the half steps as a list of formulas over the parts along each axis.`,
    );
  if (volumes) {
    remarks.push(...limitRemarks(program, space));
    doubts.push(...volumes.warnings);
  } else if (ends && space && ends.order < space && program.space.block) {
    remarks.push(
      `the end blocks are of order ${program.space.block.order}, the most that a diagonal norm allows, which leaves order ${ends.order} in space.`,
    );
  } else if (ends && space && ends.order < Math.min(space, scheme.space.galerkin ? program.space.order : space)) {
    faults.push(
      `the ends lower the order in space from ${space} to ${ends.order}: ${ends.cause}. A plain B-spline declaration, with the default closure, keeps its order.`,
    );
  } else {
    const assumed = SIDES.flatMap((side) =>
      program.fit[0].layout.ends[side].flatMap((end) => falseAssumption(end, state, side) ?? []),
    );
    if (assumed.length) doubts.push(`in the initial fit, ${assumed[0]}. This can spoil the first steps there.`);
  }
  if (jump) faults.push(jump);
  else remarks.push(...averagingRemarks(program));
  if (hasTies(program))
    remarks.push(
      "the scheme branches on differences of nodes, and has its orders away from extrema. The largest error may converge more slowly.",
    );
  if (lastPlaceIn(scheme)) remarks.push(roundingText(lastPlaceIn(scheme)));
  const order = { space, time: time.order, boundary: ends?.order ?? null, startup, expected };
  const further = {
    ...(reduction?.explicit && { withGrid: reduction.order }),
    ...(path && { along: path.along }),
    ...(hasTies(program) && { awayFromExtrema: true as const }),
  };
  return { order: { ...order, ...further }, terms: powers, faults, doubts, remarks };
}

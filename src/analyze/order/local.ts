/** The orders of a scheme on stencils: inside and at the ends, and with those in time, the orders that a run should show. */

import type { LocalProgram } from "../../derive/program/program.ts";
import { isSplit } from "../../derive/program/solves.ts";
import { highestOrders } from "../../model/problem/problem.ts";
import { SIDES } from "../../model/problem/sides.ts";
import type { Grid } from "../grid.ts";
import { dispersionOf } from "../problem/dispersion.ts";
import { averagingRemarks, jumpFault } from "../problem/jumps.ts";
import type { State } from "../problem/state.ts";
import { lastPlaceIn, roundingText } from "../truncation/rounding.ts";
import { hasTies } from "../truncation/ties.ts";
import { Truncation } from "../truncation/truncation.ts";
import { endOrder, limitRemarks, MIDPOINT_ORDER, volumeLimits } from "../volumes/limits.ts";
import { boundaryOrder, falseAssumption } from "./end-order.ts";
import { findingsInTime } from "./in-time.ts";
import {
  claimNotes,
  joinedNotes,
  lastingResidual,
  lowestOrder,
  type Notes,
  type OrderFindings,
  type Orders,
} from "./orders.ts";
import { bestPath, isQuotient, type Powers, pathText, powersText, quotientWarning } from "./paths.ts";
import { varyAtCorners } from "./reduction.ts";

interface SpaceFindings extends Notes {
  space: number | null;
  boundary: number | null;
  /** The order in h that a run should show. */
  expected: number | null;
}

/** What the end rows cost, or else what the initial fit assumes there. */
function notesOnEnds(state: State, interior: number | null, ends: ReturnType<typeof boundaryOrder>): Partial<Notes> {
  const { space, scheme, fit } = state.program;
  if (ends && interior && ends.order < interior && space.block) {
    const remark = `the end blocks are of order ${space.block.order}, the most that a diagonal norm allows, which leaves order ${ends.order} in space.`;
    return { remarks: [remark] };
  }
  if (ends && interior && ends.order < Math.min(interior, scheme.space.galerkin ? space.order : interior)) {
    const fault = `the ends lower the order in space from ${interior} to ${ends.order}: ${ends.cause}. A plain B-spline declaration, with the default closure, keeps its order.`;
    return { faults: [fault] };
  }
  const [assumed] = SIDES.flatMap((side) =>
    fit[0].layout.ends[side].flatMap((end) => falseAssumption(end, state, side) ?? []),
  );
  return assumed ? { doubts: [`in the initial fit, ${assumed}. This can spoil the first steps there.`] } : {};
}

/** `claim` has the notes on the order that the scheme claims. */
function findingsInSpace(state: State, truncation: Truncation): SpaceFindings & { claim: Notes } {
  const { program } = state;
  const { scheme } = program;
  const leading = truncation.byOffsets ? truncation.whole : truncation.inSpace;
  const volumes = scheme.space.volumes && volumeLimits(program);
  const ofRows = typeof leading === "object" ? leading.space : null;
  const space = ofRows && volumes?.midpoints.length ? Math.min(ofRows, MIDPOINT_ORDER) : ofRows;
  const ends = space === null ? null : volumes ? endOrder(program, space) : boundaryOrder(state, space, truncation);
  const jump = jumpFault(program);
  const claimed = volumes && space !== null ? volumes.order : space;
  return {
    space,
    boundary: ends?.order ?? null,
    expected: lowestOrder(ends?.order ?? space, jump || volumes?.carriesJump ? 1 : null),
    claim: claimNotes(scheme, "space", claimed, { residual: lastingResidual(truncation.terms) }),
    ...joinedNotes(
      volumes ? { remarks: limitRemarks(program, space), doubts: volumes.warnings } : notesOnEnds(state, space, ends),
      jump ? { faults: [jump] } : { remarks: averagingRemarks(program) },
    ),
  };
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

const cornerFault = (error: Powers) =>
  `the data vary in time where two sides meet, and the factors then leave an error in ${powersText(error)} there. Use \`linearize: newton\`, or write the half steps as a list of formulas over the parts along each axis.`;

const AWAY_FROM_EXTREMA =
  "the scheme branches on differences of nodes, and has its orders away from extrema. The largest error may converge more slowly.";

/** The orders in h and in dt, where a term such as h^2/dt or a fixed ratio of dt to h ties them to each other. */
function together(
  program: LocalProgram,
  space: number | null,
  time: number | null,
  quotients: readonly Powers[],
): Pick<Orders, "expected" | "along"> {
  const common = program.requiredStep && lowestOrder(space, time);
  if (common || quotients.length === 0 || space === 0 || time === 0)
    return { expected: { space: common ?? space, time: common ?? time } };
  const alone = [...(space === null ? [] : [{ h: space, dt: 0 }]), ...(time === null ? [] : [{ h: 0, dt: time }])];
  const { order, along } = bestPath([...quotients, ...alone]);
  return { expected: { space: Number(order.toFixed(2)), time: Number((order / along).toFixed(2)) }, along };
}

export function localOrders(program: LocalProgram, grid?: Grid, expanded?: Truncation): OrderFindings {
  const { state } = dispersionOf(program);
  const truncation = expanded ?? new Truncation(state, "quick");
  const inTime = findingsInTime(state, truncation);
  const inSpace = findingsInSpace(state, truncation);
  const atCorners = cornerError(state);
  const terms = atCorners ? [...truncation.terms, atCorners] : truncation.terms;
  const quotients = terms.filter(isQuotient);
  const { expected, along } = together(program, inSpace.expected, inTime.expected, quotients);
  const [doubt, branches, rounding] = [
    quotientWarning(truncation.terms, state, grid),
    hasTies(program),
    lastPlaceIn(program.scheme),
  ];
  const { time, startup, ...further } = inTime.order;
  const { space, boundary } = inSpace;
  return {
    order: {
      space,
      time,
      boundary,
      startup,
      expected,
      ...further,
      ...(along && { along }),
      ...(branches && { awayFromExtrema: true }),
    },
    terms,
    ...joinedNotes(
      inSpace.claim,
      inTime,
      doubt && { doubts: [doubt] },
      along && {
        remarks: [
          `the error has a term in ${powersText(quotients[0])}, so the orders to expect are those with ${pathText(along)}.`,
        ],
      },
      atCorners && { faults: [cornerFault(atCorners)] },
      inSpace,
      branches && { remarks: [AWAY_FROM_EXTREMA] },
      rounding && { remarks: [roundingText(rounding)] },
    ),
  };
}

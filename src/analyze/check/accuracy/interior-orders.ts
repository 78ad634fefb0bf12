/** The orders inside the domain, compared with the compiled step. */

import { onElements } from "../../../derive/elements/space.ts";
import type { Program } from "../../../derive/program/program.ts";
import type { Orders } from "../../order/orders.ts";
import { orderIn } from "../../truncation/leading.ts";
import { type Conjecture, type Outcome, unchecked } from "../claim.ts";
import type { CompiledStep } from "../step.ts";
import { testCellOrders } from "./cell-orders.ts";
import { errorTerms } from "./error-terms.ts";
import { showsOrderInTime } from "./refinement.ts";
import type { Term } from "./term-study.ts";

/** The terms that the orders claim. An order with no term behind it, such as that of rooted trees, is claimed by its power alone. */
function claimedTerms({ space, time }: Orders, expansion: readonly Term[], program: Program): Term[] {
  const lacksSpace = program.kind === "stencil" && typeof space === "number" && orderIn(expansion, "h") === null;
  const lacksTime = time !== null && !program.requiredStep && orderIn(expansion, "dt") === null;
  return [...expansion, ...(lacksSpace ? [{ h: space, dt: 0 }] : []), ...(lacksTime ? [{ h: 0, dt: time }] : [])];
}

/** Where the term in dt is too small to be measured, a refinement may still show its order. */
function testClaimedTerms(terms: readonly Term[], time: number | null, step: CompiledStep): Outcome<readonly Term[]> {
  const outcome = errorTerms(terms).test(step);
  if (outcome.evidence !== "unchecked" || !time || step.program.requiredStep || !showsOrderInTime(step, time))
    return outcome;
  const again = errorTerms(terms.map((term) => ({ ...term, shown: term.h === 0 && term.dt === time }))).test(step);
  return again.evidence === "checked" ? again : outcome;
}

function testOrders(derived: Orders, expansion: readonly Term[], step: CompiledStep): Outcome<Orders> {
  const { program } = step;
  const { space, time } = derived;
  const [isLocal, { steady }] = [program.kind === "stencil", program.problem];
  if (space === null && time === null) return unchecked("no order is derived");
  const terms = claimedTerms(derived, expansion, program);
  const outcome = testClaimedTerms(terms, time, step);
  if (outcome.evidence === "unchecked") return outcome;
  const shown = outcome.evidence === "measured" ? outcome.value : terms;
  const inSpace = isLocal ? orderIn(shown, "h") : space;
  // An inconsistency in space hides the error in time.
  const inTime = program.requiredStep ? orderIn(shown, "h") : inSpace === 0 || steady ? time : orderIn(shown, "dt");
  const parts = [(isLocal || steady) && `${inSpace ?? "unknown"} in h`, !steady && `${inTime ?? "unknown"} in dt`];
  const words = `order ${parts.filter(Boolean).join(" and ")}`;
  if (inSpace === space && inTime === time)
    return isLocal || space === "spectral"
      ? { evidence: "checked", note: `The compiled step shows ${words}.` }
      : unchecked(`the differences along a bounded axis have no periodic twin. The compiled step does show ${words}`);
  if ((inSpace ?? space) === space && (inTime ?? time) === time)
    return unchecked("the runs of the probe show no clear order");
  // What the ends and the start allow was derived beside the wrong orders, and falls with them.
  const measured = { space: inSpace, time: inTime };
  return {
    evidence: "measured",
    value: { ...measured, boundary: null, startup: null, expected: measured },
    note: `The derived orders are wrong, and are withheld. The compiled step shows ${words}.`,
  };
}

/**
 * The orders inside the domain, with the terms of the `quick` expansion behind them. That expansion leaves out terms such as
 * h^2*dt, which would pass for others, so only the `thorough` one can refute.
 */
export const interiorOrders = (
  derived: Orders,
  quick: readonly Term[],
  thorough: () => readonly Term[],
): Conjecture<Orders> => ({
  derived,
  test(step) {
    const { scheme } = step.program;
    if (scheme.space.volumes || onElements(scheme)) return testCellOrders(derived, step);
    const outcome = testOrders(derived, quick, step);
    return outcome.evidence === "checked" || thorough().length <= quick.length
      ? outcome
      : testOrders(derived, thorough(), step);
  },
});

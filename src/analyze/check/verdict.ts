/** The verdict of the analysis, once its orders and its stability have been compared with the compiled step. */

import { onElements } from "../../derive/elements/space.ts";
import { counterpartOf, fractionalVerdict } from "../fractional/verdict.ts";
import type { Grid } from "../grid.ts";
import { claimFaults, type Orders } from "../order/orders.ts";
import { dispersionOf } from "../problem/dispersion.ts";
import type { Stability } from "../stability/stability.ts";
import { stabilityWarnings } from "../stability/wording.ts";
import { orderIn } from "../truncation/leading.ts";
import { Truncation } from "../truncation/truncation.ts";
import { judge, type Verdict } from "../verdict.ts";
import { testAverages } from "./averages.ts";
import { type Claim, type Conjecture, check, type Outcome, unchecked } from "./claim.ts";
import { testElementOrders } from "./element-orders.ts";
import { errorTerms, termsByPowers } from "./error-terms.ts";
import { showsOrderInTime } from "./refinement.ts";
import { verdictOn } from "./stability.ts";
import { CompiledStep } from "./step.ts";
import type { Term } from "./term-study.ts";

function testOrders(derived: Orders, expansion: readonly Term[], step: CompiledStep): Outcome<Orders> {
  const { program } = step;
  if (onElements(program.scheme)) return testElementOrders(derived, step);
  const { space, time } = derived;
  const local = program.kind === "stencil";
  if (space === null && time === null) return unchecked("no order is derived");
  // An order with no term behind it, such as that of rooted trees, is claimed by its power alone.
  const terms = [
    ...expansion,
    ...(local && typeof space === "number" && orderIn(expansion, "h") === null ? [{ h: space, dt: 0 }] : []),
    ...(time !== null && !program.requiredStep && orderIn(expansion, "dt") === null ? [{ h: 0, dt: time }] : []),
  ];
  let outcome = errorTerms(terms).test(step);
  if (outcome.evidence === "unchecked" && time && !program.requiredStep && showsOrderInTime(step, time)) {
    const again = errorTerms(terms.map((term) => ({ ...term, shown: term.h === 0 && term.dt === time }))).test(step);
    if (again.evidence === "checked") outcome = again;
  }
  if (outcome.evidence === "unchecked") return outcome;
  const shown = outcome.evidence === "measured" ? outcome.value : terms;
  const inSpace = local ? orderIn(shown, "h") : space;
  // An inconsistency in space hides the error in time.
  const inTime = program.requiredStep
    ? orderIn(shown, "h")
    : inSpace === 0 || program.problem.steady
      ? time
      : orderIn(shown, "dt");
  const words = program.problem.steady
    ? `order ${inSpace ?? "unknown"} in h`
    : local
      ? `order ${inSpace ?? "unknown"} in h and ${inTime ?? "unknown"} in dt`
      : `order ${inTime ?? "unknown"} in dt`;
  if (inSpace === space && inTime === time) {
    const open = !local && space !== "spectral";
    return open
      ? unchecked(`the differences along a bounded axis have no periodic twin. The compiled step does show ${words}`)
      : { evidence: "checked", note: `The compiled step shows ${words}.` };
  }
  if ((inSpace ?? space) === space && (inTime ?? time) === time)
    return unchecked("the runs of the probe show no clear order");
  // What the ends and the start allow was derived beside the wrong orders, and falls with them.
  const value = {
    space: inSpace,
    time: inTime,
    boundary: null,
    startup: null,
    expected: { space: inSpace, time: inTime },
  };
  return {
    evidence: "measured",
    value,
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
    if (step.program.scheme.space.volumes) return testAverages(derived, step);
    const outcome = testOrders(derived, quick, step);
    return outcome.evidence === "checked" || thorough().length <= quick.length
      ? outcome
      : testOrders(derived, thorough(), step);
  },
});

/** The verdict that precedes a run. A run says nothing of a sound scheme, so only what it would warn of is checked. */
export function judgeAndCheck(step: CompiledStep, grid?: Grid): Verdict {
  const { program } = step;
  if (program.memories)
    return fractionalVerdict(
      program,
      judgeAndCheck(new CompiledStep(counterpartOf(program), step.compile), grid),
      grid,
    );
  const expansion = (depth: "quick" | "thorough") =>
    program.kind === "stencil" && !program.space.elements
      ? new Truncation(dispersionOf(program).state, depth)
      : undefined;
  const quick = expansion("quick");
  const verdict = judge(program, grid, quick);
  const thorough = () => termsByPowers(expansion("thorough")?.terms ?? []);
  const { order, stability, ofOrder } = verdict;
  const claims = {
    order: ofOrder.length ? check(interiorOrders(order, termsByPowers(quick?.terms ?? []), thorough), step) : undefined,
    stability: grid && stability?.unstable && check(verdictOn(stability, grid), step),
  };
  return corrected(verdict, step, claims, grid);
}

/** The verdict with what was measured in place of what was refuted, and with the warnings that follow from that. */
export function corrected(
  verdict: Verdict,
  { program }: CompiledStep,
  { order, stability }: { order?: Claim<Orders>; stability?: Claim<Stability | undefined> },
  grid?: Grid,
): Verdict {
  const orders = order?.evidence === "measured" ? order.value : undefined;
  const measured = stability?.evidence === "measured" ? stability.value : undefined;
  const ofStep = (each?: Stability) => (each && measured && grid ? stabilityWarnings(each, grid) : []);
  const withdrawn = [...(orders ? verdict.ofOrder : []), ...ofStep(verdict.stability)];
  const kept = (all: readonly string[] = []) => all.filter((each) => !withdrawn.includes(each));
  const faults = orders ? claimFaults(program.scheme, orders) : [];
  // That a limiter bounds the growth of one of its branches is no fault of the analysis.
  const bounded = verdict.stability?.branches && verdict.stability.unstable;
  const disagreements = [order, bounded ? undefined : stability].flatMap((claim) =>
    claim?.evidence === "measured" ? `the analysis disagrees with the compiled step. ${claim.note}` : [],
  );
  return {
    ...verdict,
    ...(orders && { order: orders, remarks: [] }),
    ...(measured && { stability: measured }),
    warnings: [...disagreements, ...faults, ...kept(verdict.warnings), ...ofStep(measured)],
    faults: [...faults, ...kept(verdict.faults)],
  };
}

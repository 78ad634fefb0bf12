/** The verdict of the analysis, once its orders and its stability have been compared with the compiled step. */

import { counterpartOf, fractionalVerdict } from "../fractional/verdict.ts";
import type { Grid } from "../grid.ts";
import { claimFaults, type Orders } from "../order/orders.ts";
import { dispersionOf } from "../problem/dispersion.ts";
import type { Stability } from "../stability/stability.ts";
import { stabilityWarnings } from "../stability/wording.ts";
import { Truncation } from "../truncation/truncation.ts";
import { judge, type Verdict } from "../verdict.ts";
import { termsByPowers } from "./accuracy/error-terms.ts";
import { interiorOrders } from "./accuracy/interior-orders.ts";
import { type Claim, check } from "./claim.ts";
import { verdictOn } from "./stability/stability.ts";
import { CompiledStep } from "./step.ts";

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

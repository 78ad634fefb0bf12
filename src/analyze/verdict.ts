/** What is to be said of a scheme on a problem before it runs: its orders, its stability, and what is doubtful. */

import type { Program } from "../derive/program/program.ts";
import { elementOrders } from "./elements/orders.ts";
import type { Verdict } from "./findings.ts";
import { counterpartOf, fractionalVerdict } from "./fractional/verdict.ts";
import { type Grid, gridWarnings } from "./grid.ts";
import { localOrders } from "./order/local.ts";
import { withNonlocalInMind } from "./order/nonlocal.ts";
import type { OrderFindings, Orders } from "./order/orders.ts";
import { withPartsInMind } from "./order/parts.ts";
import { problemWarnings } from "./problem/conditions.ts";
import { transportOn } from "./problem/transport.ts";
import { spectralOrders } from "./spectral/orders.ts";
import { spectralStability } from "./spectral/stability.ts";
import { localStability, type Stability, unstableMode } from "./stability/stability.ts";
import { wavesOn } from "./stability/waves.ts";
import { stabilityWarnings, stableClosure } from "./stability/wording.ts";
import { isAnalyzed } from "./step/frozen.ts";
import { startWarnings } from "./tableau/start.ts";
import { stiffnessWarnings, tableauWarnings, tableauxOf } from "./tableau/tableau.ts";
import type { Truncation } from "./truncation/truncation.ts";

export type { Verdict };

function ordersOfKind(program: Program, grid?: Grid, truncation?: Truncation): OrderFindings {
  if (program.kind === "spectral") return spectralOrders(program);
  return program.space.elements ? elementOrders(program) : localOrders(program, grid, truncation);
}

function stabilityOn(program: Program, grid: Grid): Stability | undefined {
  if (program.problem.steady) return undefined;
  if (program.kind === "spectral") return spectralStability(program, grid);
  return isAnalyzed(program) ? localStability(program, grid) : undefined;
}

function ordersOn(program: Program, grid?: Grid, truncation?: Truncation): OrderFindings {
  const found = withNonlocalInMind(program, withPartsInMind(program, ordersOfKind(program, grid, truncation)));
  if (!program.problem.steady) return found;
  // The steps of a search leave no error in the state that it finds.
  const order = { ...found.order, time: null, expected: { space: found.order.expected.space, time: null } };
  return { ...found, order, terms: found.terms.filter(({ dt }) => dt === 0) };
}

/** The verdict is cheap enough to precede every run. `truncation` is for a caller that has expanded the step already. */
export function judge(program: Program, grid?: Grid, truncation?: Truncation): Verdict {
  if (program.memories) return fractionalVerdict(program, judge(counterpartOf(program), grid), grid);
  const local = program.kind === "stencil";
  const { order, terms, faults, remarks, notFound, ...found } = ordersOn(program, grid, truncation);
  const doubts = notFound ? [notFound, ...found.doubts] : found.doubts;
  const stability = grid && stabilityOn(program, grid);
  const unstable = grid && stability ? stabilityWarnings(stability, grid, stableClosure(program)) : [];
  const transport = grid && local ? transportOn(program, grid) : undefined;
  const tableaux = tableauxOf(program);
  return {
    order,
    truncation: terms.map(({ h, dt }) => ({ h, dt })),
    ...(stability && { stability }),
    transport,
    warnings: [
      ...program.warnings,
      ...problemWarnings(program),
      ...tableaux.flatMap(tableauWarnings),
      ...startWarnings(program, grid),
      ...faults,
      ...doubts,
      ...(program.problem.boundary.some(Boolean) ? tableaux.flatMap(stiffnessWarnings) : []),
      ...(grid && local ? gridWarnings(program, grid) : []),
      ...(transport?.warning ? [transport.warning] : []),
      ...unstable,
    ],
    faults: [...faults, ...(stability?.stepLimit === null ? unstable.slice(-1) : [])],
    ofOrder: [...faults, ...doubts],
    remarks,
  };
}

/** The orders to expect of a program that is stable on this grid and has no fault.  It does less work than `judge`. */
export function soundOrders(program: Program, grid?: Grid): Orders["expected"] | undefined {
  if (program.memories) return soundOrders(counterpartOf(program), grid) && judge(program).order.expected;
  const unstable =
    grid &&
    !program.problem.steady &&
    (program.kind === "stencil"
      ? isAnalyzed(program) && unstableMode(wavesOn(program, grid))
      : spectralStability(program, grid)?.unstable);
  if (unstable) return undefined;
  const { order, faults } = ordersOn(program);
  return faults.length ? undefined : order.expected;
}

/** What the analysis says of one scheme on a problem: whether it is sound, what is doubtful, and the likely work. */
import { plural } from "../../analyze/figures.ts";
import { type Grid, gridOf } from "../../analyze/grid.ts";
import { stabilityWarnings } from "../../analyze/stability.ts";
import { State } from "../../analyze/state.ts";
import { transportOn } from "../../analyze/transport.ts";
import { judge } from "../../analyze/verdict.ts";
import { type Demand, type LikelyGrid, likelyGrid, methodOf, pacingOf, workOf } from "../../analyze/work.ts";
import type { AnySystem } from "../../derive/program.ts";
import type { Candidate } from "../../report/candidates.ts";
import { evaluate } from "../../symbolic/evaluate.ts";

/** A scheme with a doubt must promise this many times less work to come before one without. */
export const DOUBT = 100;

export interface Appraisal extends Candidate {
  system: AnySystem;
  /** The warnings that a finer grid does not answer. */
  doubts: string[];
  /** The rate at which the linearized equation itself grows. */
  growthRate: number;
  /** The likely work, with the penalty for its doubts. */
  score: number;
}

/** What a scheme says of itself is the best that it can turn out to be, and gives the grid on which it is analyzed. */
function claimedGrid(system: AnySystem, demand: Demand) {
  const { space = system.kind === "spectral" ? "spectral" : 4, time = 4 } = system.scheme.order ?? {};
  return likelyGrid(methodOf(system), { space, time }, demand);
}

function gridFor(system: AnySystem, { cells, steps }: LikelyGrid, span: number): Grid | undefined {
  if (system.front || system.plansSteps) return undefined;
  const counts = system.problem.domain.map(() => cells);
  const grid = gridOf(system, counts, span / steps, span);
  if (!system.requiredStep) return grid;
  const state = new State(system);
  const dt = evaluate(system.requiredStep, state.at(state.places[0], grid.spacings));
  return dt > 0 ? { ...grid, dt } : undefined;
}

/** A `rough` appraisal is good enough to choose a scheme by, but not to print. */
export function appraise(system: AnySystem, demand: Demand, rough: boolean): Appraisal {
  const { span } = demand;
  const claimed = claimedGrid(system, demand);
  const grid = gridFor(system, claimed, span);
  const { warnings: all, stability, order: orders, faults = [] } = judge(system, grid && { ...grid, rough });
  const order = orders.expected;
  const { unstable, stepLimit } = stability ?? {};
  const curable = grid && stability && unstable ? stabilityWarnings(stability, grid).at(-1) : undefined;
  const warnings = all.filter((warning) => warning !== curable);
  // Faults cost order, which the work reflects and a refinement makes up for. Wiggles are judged on the final grid.
  const wiggles = grid && system.kind === "stencil" ? transportOn(system, grid)?.warning : undefined;
  const doubts = warnings.filter((warning) => !faults.includes(warning) && warning !== wiggles);
  const flaw =
    order.space === 0 || order.time === 0
      ? "it is inconsistent with this equation"
      : unstable && !stepLimit
        ? `no step is stable on ${plural(claimed.cells, "cell")}`
        : undefined;
  const { cells, steps } = likelyGrid(
    methodOf(system),
    { ...order, time: order.time ?? system.scheme.order?.time ?? 2 },
    demand,
  );
  const stableSteps = stepLimit ? ((span / stepLimit) * cells) / claimed.cells : 0;
  return {
    name: system.scheme.name,
    description: system.scheme.description ?? "",
    sound: !flaw,
    ...(flaw && { flaw }),
    order,
    pacing: pacingOf(system),
    ...(stepLimit && { stepLimit: { cells: claimed.cells, dt: stepLimit } }),
    warnings,
    system,
    doubts,
    growthRate: stability?.growthRate ?? 0,
    score: workOf(system, { cells, steps: Math.max(steps, stableSteps) }) * DOUBT ** doubts.length,
  };
}

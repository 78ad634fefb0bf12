/** What the analysis says of one scheme on a problem: whether it is sound, what is doubtful, and the likely work. */

import {
  type Demand,
  type LikelyGrid,
  likelyGrid,
  methodOf,
  pacingOf,
  surcharge,
  workOf,
} from "../../../analyze/cost/work.ts";
import { plural } from "../../../analyze/figures.ts";
import { type Grid, gridOf, withTiedStep } from "../../../analyze/grid.ts";
import { stabilityWarnings } from "../../../analyze/stability/wording.ts";
import { judge } from "../../../analyze/verdict.ts";
import type { Program } from "../../../derive/program/program.ts";
import type { Candidate } from "../../../report/data/results/solution.ts";

/** A scheme with a doubt must promise this many times less work to come before one without. */
export const DOUBT_PENALTY = 100;

export interface Rating extends Candidate {
  program: Program;
  /** The warnings that a finer grid does not answer. */
  doubts: string[];
  /** The rate at which the linearized equation itself grows. */
  growthRate: number;
  /** The likely work, with the penalty for its doubts. */
  score: number;
}

/** What a scheme says of itself is the best that it can turn out to be, and gives the grid on which it is analyzed. */
function claimedGrid(program: Program, demand: Demand) {
  const { space = program.kind === "spectral" ? "spectral" : 4, time = 4 } = program.scheme.order ?? {};
  return likelyGrid(methodOf(program), { space, time }, demand);
}

function gridFor(program: Program, { cells, steps }: LikelyGrid, span: number): Grid | undefined {
  if (program.front || program.plansSteps) return undefined;
  const counts = program.problem.domain.map(() => cells);
  const grid = withTiedStep(program, gridOf(program, counts, span / steps, span));
  return grid.dt > 0 ? grid : undefined;
}

/** A `rough` rating is good enough to choose a scheme by, but not to print. */
export function rate(program: Program, demand: Demand, rough: boolean): Rating {
  const { span } = demand;
  const claimed = claimedGrid(program, demand);
  const grid = gridFor(program, claimed, span);
  const verdict = judge(program, grid && { ...grid, rough });
  const { warnings: all, stability, order: orders, faults = [], transport } = verdict;
  const order = orders.expected;
  const { unstable, stepLimit } = stability ?? {};
  // A shorter step cures this one.
  const curable = grid && stability && unstable ? stabilityWarnings(stability, grid).at(-1) : undefined;
  const warnings = all.filter((warning) => warning !== curable);
  // Faults cost order, which the work reflects and a refinement makes up for. Wiggles are judged on the final grid.
  const doubts = warnings.filter((warning) => !faults.includes(warning) && warning !== transport?.warning);
  const flaw =
    order.space === 0 || order.time === 0
      ? "it is inconsistent with this equation"
      : unstable && !stepLimit
        ? `no step is stable on ${plural(claimed.cells, "cell")}`
        : transport?.misplacesShock
          ? "it moves a shock at the wrong speed"
          : undefined;
  const { cells, steps } = likelyGrid(
    methodOf(program),
    { ...order, time: order.time ?? program.scheme.order?.time ?? 2 },
    demand,
  );
  const stableSteps = stepLimit ? ((span / stepLimit) * cells) / claimed.cells : 0;
  return {
    name: program.scheme.name,
    description: program.scheme.description ?? "",
    sound: !flaw,
    ...(flaw && { flaw }),
    order,
    pacing: pacingOf(program),
    ...(stepLimit && { stepLimit: { cells: claimed.cells, dt: stepLimit } }),
    warnings,
    program,
    doubts,
    growthRate: stability?.growthRate ?? 0,
    score:
      workOf(program, { cells, steps: program.problem.steady ? 1 : Math.max(steps, stableSteps) }) *
      surcharge(program.scheme, demand) *
      DOUBT_PENALTY ** doubts.length,
  };
}

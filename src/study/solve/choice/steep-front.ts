/** Whether a solution has a front that needs a shock-capturing scheme, or a jump that no largest error can measure. */

import { brief } from "../../../analyze/figures.ts";
import { carriageOf } from "../../../analyze/problem/fronts.ts";
import { highestOrders, type Problem } from "../../../model/problem/problem.ts";
import type { Settings } from "../../../model/settings.ts";
import { largestOf } from "../../../numerics/linear/vectors.ts";
import type { Solver } from "../../../numerics/stepping/solver.ts";
import { attempt, failureOf } from "../../attempt.ts";
import type { SolverModule } from "../../compile/compiled.ts";
import { Pairing } from "../../compile/pairing.ts";
import { capturingSchemes } from "../../load/outline.ts";
import type { ProblemInput } from "../../load/prepare.ts";
import { largestOnLines, pointsOf } from "../../run/lines.ts";

export interface SteepFront {
  /** Where it comes from, as a clause. */
  cause: string;
  /** It stays a jump on every grid. */
  discontinuous: boolean;
  /** It may be a shock, whose speed only a conservative scheme gets right. */
  nonlinear: boolean;
  /** The equations are of first order in time, as finite volumes need. */
  capturable: boolean;
}

/** At this Courant number, limited slopes make no new extremum under a strong-stability-preserving rule. */
export const COURANT = 0.4;

/** The first and the last grid of the trial runs, by the number of axes. */
const [COARSEST, FINEST] = [
  [128, 32, 16],
  [2048, 128, 32],
];
/** No finer grid is tried after a run of this many cells times steps. */
const MAX_WORK = 5e6;
/** A run is looked at this many times. */
const LOOKS = 8;
/** A captured shock lies within this many cells. */
const WIDTH = 3;
/** On twice the cells a shock keeps its height, a kink has half of it, and a smooth wave an eighth. */
const [KEPT, SMOOTH] = [0.7, 0.35];

/** A third difference, which a slope does not move. The points nearest the sides are left out, since a layer there is no shock. */
function jumpOnLine(u: Float64Array): number {
  let most = 0;
  for (let j = 2; j + 3 * WIDTH < u.length - 2; j++)
    most = Math.max(most, Math.abs(u[j + 3 * WIDTH] - 3 * u[j + 2 * WIDTH] + 3 * u[j + WIDTH] - u[j]) / 2);
  return most;
}

/** The tallest jump of any field along any axis, as a share of its size. */
function tallestJump(solver: Solver): number {
  const share = (values: Float64Array) => largestOnLines(values, pointsOf(solver), jumpOnLine) / largestOf(values) || 0;
  return Math.max(...solver.components.map((name) => share(solver.values(name))));
}

/** The time by which a jump has formed that finer grids do not lower. */
function shockTime({ createSolver, about }: SolverModule, span: number, small: number) {
  const axes = about.periodic.length;
  let before: number[] = [];
  for (let cells = COARSEST[axes - 1]; ; cells *= 2) {
    const solver = createSolver({ cells, cfl: COURANT });
    const times = Array.from({ length: LOOKS }, (_, k) => solver.t + (solver.direction * span * (k + 1)) / LOOKS);
    const heights = times.map((t) => tallestJump(solver.advance(t)));
    // The first time at which a jump has kept this share of its height on the grid before.
    const keeps = (share: number) => times.find((_, k) => heights[k] > Math.max(share * before[k], small));
    if (before.length && keeps(SMOOTH) === undefined) return undefined;
    if (before.length && (cells >= FINEST[axes - 1] || cells ** axes * solver.steps > MAX_WORK)) return keeps(KEPT);
    before = heights;
  }
}

/**
 * A jump in the data is found from their formulas. Whether smooth data steepen depends on sources, sides and the meeting
 * of waves, so a few small runs of a shock-capturing scheme tell that. `problem` is `input` with the settings `set`.
 */
export async function steepFrontOf(
  input: ProblemInput,
  problem: Problem,
  { set, span, tol = 1e-4 }: { set?: Settings; span: number; tol?: number },
): Promise<SteepFront | undefined> {
  // Whatever is wrong with the problem is left for its derivation to say.
  const carriage = !problem.steady && attempt(() => carriageOf(problem, span, tol));
  if (!carriage) return undefined;
  const { sharp, nonlinear, jump } = carriage;
  const kind = { nonlinear, capturable: highestOrders(problem).time === 1 };
  const inData = jump ? { ...kind, cause: jump, discontinuous: sharp } : undefined;
  if (inData?.discontinuous || !nonlinear || !kind.capturable) return inData;
  const [scheme] = capturingSchemes(problem);
  if (!scheme) return inData;
  try {
    const t = shockTime(await new Pairing(scheme, input, { set }).module(), span, tol);
    return t === undefined
      ? inData
      : { ...kind, cause: `a shock forms by about t = ${brief(t, 3)}`, discontinuous: true };
  } catch (error) {
    failureOf(error);
    return inData;
  }
}

/** The ways to make the error in time smaller: a tighter tolerance, or more steps; or none, where the grid sets them. */

import { doubles } from "../../../analyze/cost/work.ts";
import { gridOf } from "../../../analyze/grid.ts";
import { judge } from "../../../analyze/verdict.ts";
import type { Program } from "../../../derive/program/program.ts";
import { conservationLaw } from "../../../derive/waves/conservation.ts";
import { fastestWaves } from "../../../derive/waves/fastest.ts";
import { RunError } from "../../../numerics/errors.ts";
import { timeBetween } from "../../../numerics/stepping/solver.ts";
import { type Expr, ZERO } from "../../../symbolic/expr.ts";
import { commonStep } from "../../run/schedule.ts";
import type { DataFeatures } from "../choice/data-features.ts";
import type { Rating } from "../choice/rating.ts";
import { COURANT } from "../choice/steep-front.ts";
import { errorOfSteps, errorOfTolerance, LOOSER, longestChosen } from "./estimate.ts";
import type { Steps } from "./runner.ts";
import type { SampledRun } from "./samples.ts";

export interface StepControl {
  /**
   * The steps for a grid of these cells; and rougher ones, for half as many, whose gap shows the error in time. Steps that
   * shrink with the cells have `coarser` ones instead, and the gap between the grids then holds their error too.
   */
  stepsFor(cells: number): { steps: Steps; rougher?: Steps; coarser?: Steps };
  /** The error in time, from the gap to the rougher run. */
  errorFrom(gap: number): number;
  /** Aims at this share of the error of the last run. It tells whether anything has changed. */
  tighten(share: number, last: SampledRun): boolean;
  afterFailure?(): void;
}

/** The first grids may resolve nothing, and are not worth accurate steps. */
const LOOSEST = 1e-3;
const TIGHTEST = 1e-13;
const [FEWEST_STEPS, MOST_FIRST_STEPS] = [16, 2 ** 16];
/** An error this many times what the tolerance explains was made where the tolerance did not see it, or has grown since. */
const AMPLIFIED = 3;
/** Steps are even if none is this many times shorter than their mean. */
const [EVEN, MANY_STEPS] = [4, 100];
/** Steps stay within this share of the stability limit, since the limit is found for the initial data alone. */
const MARGIN = 0.9;

const spanTo = (start: number, stops: readonly number[]) => Math.abs(timeBetween(start, stops[stops.length - 1]));

/** A tolerance, or some other threshold, that starts loose and is tightened. */
function byThreshold(stepsAt: (tol: number) => Steps): StepControl {
  let tol = LOOSEST;
  return {
    stepsFor: () => ({ steps: stepsAt(tol), rougher: stepsAt(Number((LOOSER * tol).toPrecision(3))) }),
    errorFrom: (gap) => errorOfTolerance(gap, tol),
    tighten(share) {
      const before = tol;
      tol = Math.max(Number((tol * share).toPrecision(1)), TIGHTEST);
      return tol < before;
    },
  };
}

/**
 * A tolerance does not see the error in a disturbance that is still faint, and long steps may even damp one that should
 * grow. So the longest step is limited too, and the limit of the rougher run is twice as long.
 */
function byTolerance({ growthRate }: Rating, span: number): StepControl {
  const tolerance = byThreshold((tol) => ({ tol }));
  let [longest, amplified] = [longestChosen(growthRate, span), false];
  return {
    stepsFor(cells) {
      const { steps, rougher } = tolerance.stepsFor(cells);
      return { steps: { dt: longest, ...steps }, rougher: { dt: 2 * longest, ...rougher } };
    },
    errorFrom(gap) {
      amplified = tolerance.errorFrom(gap) > AMPLIFIED * tolerance.errorFrom(0);
      return tolerance.errorFrom(gap);
    },
    tighten(share, last) {
      if (amplified) longest /= share < 1 / 16 ? 4 : 2;
      return tolerance.tighten(share, last);
    },
  };
}

/** The step, halved until `times` of it are stable on a grid. */
function stableStep(program: Program, start: number, span: number, cells: number, step: number, times = 1): number {
  const counts = program.problem.domain.map(() => cells);
  const limit = judge(program, gridOf(program, counts, (times * step) / MARGIN, span)).stability?.stepLimit;
  if (limit === null) throw new RunError(start, `no step of ${program.scheme.name} is stable on ${cells} cells.`);
  let dt = step;
  while (limit && times * dt > MARGIN * limit) dt /= 2;
  return dt;
}

/** A Courant number knows nothing of diffusion, sources or a pulse in the data, so for these a longest step shrinks too. */
function byCourant({ program }: Rating, start: number, span: number, fewest: number): StepControl {
  const bounded =
    !program.scheme.space.volumes ||
    fewest > FEWEST_STEPS ||
    conservationLaw(program.problem).some((law) => law.remainder() !== ZERO);
  let [cfl, ratio] = [COURANT, 0];
  return {
    stepsFor(cells) {
      if (!bounded) return { steps: { cfl } };
      const dt = stableStep(program, start, span, cells, ratio / cells || Number((span / fewest / 2).toPrecision(2)));
      ratio = dt * cells;
      return { steps: { cfl, dt }, coarser: { cfl, dt: stableStep(program, start, span, cells / 2, 2 * dt) } };
    },
    errorFrom: () => 0,
    tighten: () => false,
    afterFailure() {
      [cfl, ratio] = [COURANT / 2, ratio / 2];
    },
  };
}

function byEqualSteps({ program, order }: Rating, start: number, stops: readonly number[], steps: number): StepControl {
  const span = spanTo(start, stops);
  const derived = order.time || program.scheme.order?.time || 1;
  // Halving keeps every time of output on a step.
  let dt = (commonStep(start, stops, span / steps, Number.POSITIVE_INFINITY) ?? span / steps) / 2;
  return {
    stepsFor(cells) {
      dt = stableStep(program, start, span, cells, dt);
      dt = stableStep(program, start, span, cells / 2, dt, 2);
      return { steps: { dt }, rougher: { dt: 2 * dt } };
    },
    errorFrom: (gap) => errorOfSteps(gap, derived),
    tighten(share) {
      dt /= 2 ** Math.min(Math.ceil(-Math.log2(share) / derived), 3);
      return true;
    },
    afterFailure() {
      dt /= 2;
    },
  };
}

/**
 * Step doubling takes each step three times, and changes of dt renew whatever depends on it. So where a tolerance has
 * chosen many steps of much the same length, equal ones take over.
 */
function byToleranceOrEqualSteps(choice: Rating, start: number, stops: readonly number[], fewest: number): StepControl {
  const chosen = byTolerance(choice, spanTo(start, stops));
  let [control, mayChange] = [chosen, true];
  return {
    stepsFor: (cells) => control.stepsFor(cells),
    errorFrom: (gap) => control.errorFrom(gap),
    tighten(share, last) {
      const { steps, t } = last.result;
      const even = steps > MANY_STEPS && EVEN * last.samples.shortest > spanTo(start, [t]) / steps;
      if (!(mayChange && even && stops.length === 1)) return control.tighten(share, last);
      mayChange = false;
      chosen.tighten(share, last);
      control = byEqualSteps(
        choice,
        start,
        stops,
        Math.ceil(Math.max(fewest, steps / share ** (1 / (choice.order.time || 1)) / 2)),
      );
      return true;
    },
    afterFailure() {
      control = chosen;
    },
  };
}

/** The parameter below which some measure must fall for an iteration to end at a steady state. */
function thresholdOf(program: Program): string | undefined {
  const boundIn = (test?: Expr): Expr | undefined => {
    if (test?.kind !== "call") return undefined;
    return test.name === "&&" ? boundIn(test.args[0]) : ["<", "<="].includes(test.name) ? test.args[1] : undefined;
  };
  const bound = boundIn(program.steady?.until);
  return program.scheme.parameters.find(({ symbol }) => symbol === bound)?.symbol.name;
}

/** `stops` are the times of output, in order, with the end. */
export function stepControlOf(
  choice: Rating,
  start: number,
  stops: readonly number[],
  data: DataFeatures,
): StepControl {
  const fewest = Math.min(Math.max(Math.ceil(data.fewestSteps), FEWEST_STEPS), MOST_FIRST_STEPS);
  // At a front every step makes an error that no tolerance can lower, and the waves set the step.
  const { scheme, problem } = choice.program;
  const atFront = data.isMeasuredInMean(scheme.space) || (data.front && scheme.space.volumes);
  if (atFront && data.front?.capturable && choice.pacing === "tolerance" && fastestWaves(problem))
    return byCourant(choice, start, spanTo(start, stops), fewest);
  // Equal steps do not end at the breaks of the data.
  const mayBeEqual = doubles(choice.program) && !data.hasBreaksInTime && fewest < MOST_FIRST_STEPS;
  if (choice.pacing === "tolerance")
    return mayBeEqual
      ? byToleranceOrEqualSteps(choice, start, stops, fewest)
      : byTolerance(choice, spanTo(start, stops));
  if (choice.pacing === "equal steps") return byEqualSteps(choice, start, stops, fewest);
  const threshold = thresholdOf(choice.program);
  if (threshold) return byThreshold((value) => ({ set: { [threshold]: value } }));
  return { stepsFor: () => ({ steps: {} }), errorFrom: () => 0, tighten: () => false };
}

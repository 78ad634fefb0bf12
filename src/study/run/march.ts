/** Takes the steps of a run, and stops on the way for output, for signals and to tell of its progress. */
import type { Solver } from "../../numerics/stepping/solver.ts";
import { host } from "../host.ts";
import type { Observers } from "./observers.ts";
import { type Schedule, slackOf } from "./schedule.ts";

/** Milliseconds between turns of the event loop. */
const PAUSE_EVERY = 100;

/** `afterStep` comes before the observer `onStep`, and not at the start. The result is false if the run was interrupted. */
export async function march(
  solver: Solver,
  schedule: Schedule,
  observers: Observers,
  afterStep: () => void,
): Promise<boolean> {
  const { until, stops, step, list } = schedule;
  const { onStep, onOutput, onProgress, signal, leaps } = observers;
  const { t: start, direction } = solver;
  const slack = slackOf(start, until);
  const isBefore = (a: number, b: number) => direction * (b - a) > slack;

  function* stepsTo(stop: number) {
    if (solver.stepping === "planned") {
      // A steady state is found once, however many times are asked for.
      const hasSettled = solver.steps > 0 && solver.t === start;
      if (!hasSettled && stop !== solver.t) yield* solver.stepsTo(stop, undefined, signal ?? { aborted: false });
    } else if (!list) yield* solver.stepsTo(stop, solver.stepping === "equal" ? step : undefined, undefined, leaps);
    else
      while (solver.stopped === undefined && solver.steps < list.length && (stop === until || isBefore(solver.t, stop)))
        yield solver.step(list[solver.steps]);
  }

  let [stepsAtOutput, nextPause] = [-1, performance.now() + PAUSE_EVERY];
  onStep?.(solver, until);
  // A resumed run has passed some of the stops.
  for (const stop of stops.filter((each) => each === until || !isBefore(each, start))) {
    for (const _ of signal?.aborted || solver.stopped !== undefined ? [] : stepsTo(stop)) {
      // A scheme that plans its steps also pauses within them, where it has no level to show.
      const { progress } = solver;
      if (progress === undefined) {
        afterStep();
        onStep?.(solver, until);
      }
      if ((signal || onProgress) && performance.now() > nextPause) {
        onProgress?.({ t: solver.t + (progress ?? 0) * (stop - solver.t), until, steps: solver.steps });
        await host.pause();
        nextPause = performance.now() + PAUSE_EVERY;
      }
      if (signal?.aborted && progress === undefined) break;
    }
    const interrupted = signal?.aborted && isBefore(solver.t, until);
    if (stepsAtOutput !== solver.steps) await onOutput?.(solver);
    stepsAtOutput = solver.steps;
    if (solver.stopped !== undefined) return true;
    if (interrupted) return false;
  }
  return true;
}

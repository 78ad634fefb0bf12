import type { Solver } from "../../../numerics/stepping/solver.ts";

/**
 * Picks the levels nearest to `count` evenly spaced times, so that watching a run does not change its steps.
 * It must be shown every level. The last of the times is the end, which is left to the caller.
 */
export function sampler(count: number): (solver: Solver, until: number) => boolean {
  let [start, before, next] = [0, 0, 0];
  return ({ t }, until) => {
    if (next === 0) [start, before] = [t, t];
    const halfway = t + (t - before) / 2;
    const passed = t === start ? 0 : Math.floor(((halfway - start) / (until - start)) * (count - 1));
    before = t;
    if (passed < next || next >= count - 1) return false;
    next = passed + 1;
    return true;
  };
}

import { host } from "../host.ts";

/** In seconds: the coarsest tick in which a system counts the processor's time. */
const TICK = 0.002;

/**
 * Measures the seconds of computing since it was made. Other programs add to the time on the wall, and the threads of the
 * JavaScript compiler add to the processor's time, so the lesser of the two is taken.
 */
export function stopwatch() {
  const [began, used] = [performance.now(), host.cpuSeconds()];
  const wall = () => (performance.now() - began) / 1000;
  const seconds = () => Math.min(wall(), Math.max(host.cpuSeconds() - used, TICK));
  // Reading the processor's time can take longer than a step, so it is read only when the wall clock allows the limit.
  let lag = 0;
  const past = (limit: number) => {
    if (wall() - lag <= limit) return false;
    lag = wall() - seconds();
    return seconds() > limit;
  };
  return { seconds, past };
}

export type Stopwatch = ReturnType<typeof stopwatch>;

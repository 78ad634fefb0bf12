/** The wave that is the first to grow as the step lengthens, and the step at which it does. */

import { bisect, limitBelow, NOISE } from "./search.ts";
import { INTERVALS, type Wave, type Waves } from "./waves.ts";

export type CriticalWave = Wave & { dt: number };

/** The search passes from one wave to another at most this often. */
const MAX_WAVES = 24;
const BISECTIONS = 20;
/** The angle over a cell of a very long wave, and the smallest change of an angle that is tried. */
const [VERY_LONG, FINEST] = [0.005, 1e-3];

/** The same wave or its reverse, with angles between -pi and pi, of which the first is not negative. */
function principalAngles(thetas: readonly number[]): number[] {
  const wrapped = (theta: number) => theta - 2 * Math.PI * Math.ceil(theta / (2 * Math.PI) - 0.5);
  const sign = wrapped(thetas[0]) < 0 ? -1 : 1;
  return thetas.map((theta) => wrapped(sign * theta));
}

/** The wave near this one that grows most. */
function worstNear(waves: Waves, from: Wave, dt: number): Wave {
  let best = waves.rated(from, dt);
  for (let stride = Math.PI / INTERVALS[from.thetas.length - 1] / 2; stride > FINEST; stride /= 2) {
    for (const axis of from.thetas.keys()) {
      const { place, thetas } = best;
      const moved = [-stride, stride].map((by) => ({ place, thetas: thetas.with(axis, thetas[axis] + by) }));
      const next = waves.worst(dt, moved);
      if (next.excess > best.excess + 1e-9) best = next;
    }
  }
  return best;
}

/**
 * The step below which a slight growth stops, unless it only falls as a power of dt. Ever longer waves may be the
 * first to grow, and the lattice lacks those, so a very long one is tried too.
 */
function onsetOf(waves: Waves, { place, thetas, dt }: CriticalWave): CriticalWave | undefined {
  const limitOf = (scale: number) => {
    const wave = { place, thetas: thetas.map((theta) => scale * theta) };
    const ended = (each: number) => waves.growth(wave, each) < 1 + 1e-13;
    const low = [0.9, 0.7, 0.5].map((share) => share * dt).find(ended);
    return low ? { ...wave, dt: bisect(ended, low, dt, BISECTIONS) } : undefined;
  };
  const given = limitOf(1);
  const longer = given && limitOf(VERY_LONG / Math.hypot(...thetas));
  return longer && longer.dt < given.dt ? longer : given;
}

/**
 * The longest stable step below an unstable one, and the wave that sets it. The wave that grows most is followed
 * down to its own limit, until none grows there. Undefined for growth that only fades with dt, and never ends.
 */
export function criticalWave(waves: Waves, unstable: number): CriticalWave | undefined {
  let [wave, dt] = [waves.worst(unstable), unstable];
  for (let round = 0; round < MAX_WAVES; round++) {
    const followed = wave;
    const limit = limitBelow((each) => waves.rated(followed, each).excess <= NOISE, dt, 1e-14 * unstable, BISECTIONS);
    if (!limit) return undefined;
    dt = limit;
    // Just beyond the limit, the growth has a slope that leads to any wave nearby with a shorter one.
    const near = waves.rated(worstNear(waves, wave, 1.00001 * dt), dt);
    const further = near.excess > 20 * NOISE ? near : waves.worst(dt);
    if (further.excess <= 20 * NOISE) break;
    wave = further;
  }
  // Where the axes are alike, round-off would choose among them. The first is named.
  const thetas = principalAngles(wave.thetas);
  const sorted = { place: wave.place, thetas: thetas.toSorted((a, b) => b - a) };
  const alike = Math.abs(waves.growth(sorted, 1.01 * dt) - waves.growth(wave, 1.01 * dt)) < 1e-10;
  const found = { place: wave.place, thetas: alike ? sorted.thetas : thetas, dt };
  // Growth that sets in sharply marks a true limit. Otherwise the search may only have come down to the noise.
  if (waves.rated(wave, 1.01 * dt).excess > 100 * NOISE) return found;
  const faint = waves.rated(wave, 1.2 * dt).excess < 1000 * NOISE && waves.worst(1.2 * dt).excess < 1000 * NOISE;
  return (waves.growthRate * dt < 1e-13 && onsetOf(waves, found)) || (faint ? undefined : found);
}

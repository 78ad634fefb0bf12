/** Stability at a given h and dt, found numerically: von Neumann's analysis, and the spectrum with the end rows. */

import type { LocalProgram } from "../../derive/program/program.ts";
import { AXES } from "../../model/jets.ts";
import { modulus } from "../algebra/complex.ts";
import type { Grid } from "../grid.ts";
import { hasTies } from "../truncation/ties.ts";
import { type EndMode, type Ends, endsOf } from "./end-modes.ts";
import { bisect, harmless, NOISE, RESOLVED } from "./search.ts";
import { type WaveLimit, waveLimit } from "./step-limit.ts";
import { type Waves, wavesOn } from "./waves.ts";

export interface Stability {
  /** The largest modulus of the amplification factor, and the factor of the shortest wave. */
  amplification: number;
  shortestWave?: number;
  /** The mode that grows although the equation's own do not. A slow one does not double an error over the run. */
  unstable?: { mode: "wave" | EndMode["mode"]; factor: number; slow?: true };
  /** The scheme branches on differences of nodes. What grows is then a wave on smooth, monotone data, and may not grow far. */
  branches?: true;
  /** For an unstable step, the longest stable one, or null if no step is stable. */
  stepLimit?: number | null;
  /** The axes along which the odd and the even nodes never meet, if there are any. */
  decoupled?: string[];
  /** The fastest rate at which the linearized equation itself grows. */
  growthRate: number;
}

/** The limit that the waves set, lowered to that of the ends. A scheme whose growth only fades with dt has none. */
function stepLimit(waves: Waves, ends: Ends, byWaves: boolean): number | null {
  const longest = byWaves ? waveLimit(waves).dt : waves.grid.dt;
  const stable = (dt: number) => !ends(dt, NOISE);
  if (!longest || stable(longest)) return (byWaves && longest) || null;
  const faint = (dt: number) => (ends(dt, NOISE)?.factor ?? 0) < waves.allowed(dt, 1000 * NOISE);
  let [low, high] = [longest / 4, longest];
  for (; !stable(low); [low, high] = [low / 4, low]) if (faint(high) || low < 1e-14 * longest) return null;
  low = bisect(stable, low, high, waves.grid.cells.length > 1 ? 7 : 12);
  return faint(1.2 * low) ? null : low;
}

/** The mode that grows at the grid's own step, fast enough to harm the run. */
export function unstableMode(waves: Waves, ends: Ends = endsOf(waves)): Stability["unstable"] {
  const { factor, excess } = waves.worst(waves.grid.dt);
  return excess > harmless(waves.grid) ? { mode: "wave", factor } : ends(waves.grid.dt, harmless(waves.grid));
}

const withLimit = (unstable: Stability["unstable"], waves: Waves, ends: Ends) =>
  unstable && {
    unstable,
    stepLimit: waves.program.requiredStep ? null : stepLimit(waves, ends, unstable.mode === "wave"),
  };

/** The verdict for a run, which counts only the growth that would harm it. */
export function localStability(program: LocalProgram, grid: Grid): Stability {
  const { dt } = grid;
  const waves = wavesOn(program, grid);
  const [shortest] = waves.places
    .flatMap((place) => waves.roots({ place, thetas: grid.spacings.map(() => Math.PI) }, dt))
    .sort((a, b) => modulus(b) - modulus(a));
  const ends = endsOf(waves);
  const unstable = unstableMode(waves, ends);
  const decoupled = waves.decoupledAxes(dt).map((axis) => AXES[axis]);
  return {
    amplification: waves.all.reduce((most, wave) => Math.max(most, waves.rated(wave, dt).factor), 0),
    ...(shortest && Math.abs(shortest[1]) < 1e-9 && { shortestWave: shortest[0] }),
    ...withLimit(unstable, waves, ends),
    ...(decoupled.length > 0 && { decoupled }),
    ...(hasTies(program) && { branches: true }),
    growthRate: waves.growthRate,
  };
}

/** Whether a wave grows much in a step that is so long that the equation's own growth would excuse anything. */
export const isUndecided = ({ unstable, growthRate, amplification }: Stability, dt: number): boolean =>
  !unstable && growthRate * dt > 2 * RESOLVED && amplification > Math.exp(2 * RESOLVED);

/** A report shows the step limit too, so its verdict must count a step beyond that, however slowly the waves then grow. */
export function withSlowWaves(
  stability: Stability,
  limit: Pick<Partial<WaveLimit>, "verdict" | "dt">,
  dt: number,
  factor = stability.amplification,
): Stability {
  const beyond = limit.verdict === "unstable for every step" || dt > (1 + 1e-5) * (limit.dt ?? dt);
  if (stability.unstable || !beyond || isUndecided(stability, dt)) return stability;
  return { ...stability, unstable: { mode: "wave", factor, slow: true }, stepLimit: limit.dt ?? null };
}

/**
 * On stencils, a report shows the slow modes of the end rows as well, and its verdict counts those too.
 * `radius` gives the spectral radius with the end rows.
 */
export function withSlowGrowth(stability: Stability, waves: Waves, radius: () => number): Stability {
  const { grid } = waves;
  if (stability.unstable || isUndecided(stability, grid.dt)) return stability;
  const ends = endsOf(waves);
  const inWaves = withSlowWaves(stability, waveLimit(waves), grid.dt, waves.worst(grid.dt).factor).unstable;
  const found = inWaves ?? ends(grid.dt, 100 * NOISE);
  if (found) return { ...stability, ...withLimit({ ...found, slow: true }, waves, ends) };
  const factor = grid.cells.length > 1 && waves.program.form.boundary.some(Boolean) ? radius() : 0;
  if (factor <= waves.allowed(grid.dt, 1e-3)) return stability;
  const slow = factor < waves.allowed(grid.dt, harmless(grid));
  return { ...stability, unstable: { mode: "sides", factor, ...(slow && { slow }) } };
}

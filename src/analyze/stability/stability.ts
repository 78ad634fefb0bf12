/** Stability at a given h and dt, found numerically: von Neumann's analysis, and the spectrum with the end rows. */

import type { LocalProgram, Posed } from "../../derive/program/program.ts";
import { MAX_ORDER } from "../../derive/summation/operators.ts";
import { AXES } from "../../model/jets.ts";
import { highestOrders } from "../../model/problem/problem.ts";
import { modulus } from "../algebra/complex.ts";
import { brief } from "../figures.ts";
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

export const undecidedText = ({ growthRate }: Stability): string =>
  `the step is too long to follow the equation's own growth, which hides what the scheme adds. Use dt <= ${brief(RESOLVED / growthRate, 2)}`;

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

/** Differences that sum by parts cure the end modes of plain central ones, on equations of up to second order. */
export function stableClosure({ scheme: { space }, problem }: Posed): string | undefined {
  const { order = 0, ...others } = space.differences ?? {};
  const plain = order > 2 && !space.stencils && !Object.values(others).some(Boolean);
  return plain && order <= MAX_ORDER && highestOrders(problem).space <= 2
    ? "Add `summationByParts: true` to the differences, whose ends then keep the energy from growing."
    : undefined;
}

const modeText = ({ mode }: NonNullable<Stability["unstable"]>): string =>
  mode === "wave" ? "a wave" : mode === "sides" ? "a mode at the sides" : `a mode at the ${mode} end`;

export const decoupling = (axes: readonly string[]): string =>
  `the stencil decouples the odd and the even nodes along ${axes.join(" and ")}. They can drift apart, which shows as a zigzag.`;

const MAY_BE_BOUNDED = "The branches switch as it grows, which may bound it, as a limiter does at a short enough step";

/** The verdict on a mode that grows, in the words of a report. */
export function growthText({ unstable, stepLimit, branches }: Stability): string | undefined {
  if (!unstable) return undefined;
  const factor = unstable.factor > 1 + 1e-5 ? brief(unstable.factor, 6) : "less than 1.00001";
  const growth = `${modeText(unstable)} grows by ${factor} a step`;
  if (branches && stepLimit === null) return `Linearly unstable: on smooth, monotone data ${growth}. ${MAY_BE_BOUNDED}`;
  const limit = stepLimit
    ? `. The step limit is dt = ${brief(stepLimit, 4)}`
    : stepLimit === null
      ? ". No step is stable"
      : "";
  return unstable.slow
    ? `Linearly unstable, but slowly so: ${growth}, too little to harm a run of this length${limit}`
    : `Unstable: ${growth}${limit}`;
}

/** `closure` is the way out if the end rows leave no stable step. */
export function stabilityWarnings(
  { unstable, stepLimit, decoupled, branches }: Stability,
  { dt }: Grid,
  closure = "Use another scheme.",
): string[] {
  const warnings = decoupled ? [decoupling(decoupled)] : [];
  if (!unstable) return warnings;
  if (branches && !stepLimit)
    return [
      ...warnings,
      `the step is linearly unstable: on smooth, monotone data ${modeText(unstable)} grows by a factor of ${brief(unstable.factor, 6)} a step. ${MAY_BE_BOUNDED}. Check the result with a shorter step.`,
    ];
  const otherwise = `No step is stable${unstable.mode === "wave" ? "" : " with these end rows"}, so errors will grow in a long run. ${unstable.mode === "wave" ? "Use another scheme." : closure}`;
  // Rounded down, so that the figure itself is safe.
  const remedy = stepLimit ? `Use dt <= ${brief(0.995 * stepLimit)}, or a scheme with no step limit.` : otherwise;
  return [
    ...warnings,
    `the step is unstable: at dt = ${brief(dt)}, ${modeText(unstable)} grows by a factor of ${brief(unstable.factor, 6)} a step. ${remedy}`,
  ];
}

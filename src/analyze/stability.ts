/** Stability at a given h and dt, found numerically: von Neumann's analysis, and the spectrum with the end rows. */

import type { Matrix } from "ml-matrix";
import { minimumCells } from "../derive/pattern.ts";
import { range } from "../derive/space/stencil.ts";
import { SIDES, type Side } from "../model/sides.ts";
import type { Dispersion } from "./dispersion.ts";
import { type Complex, complexEigenvalues, eigenvalues, eigenvector } from "./eigenvalues.ts";
import { brief } from "./figures.ts";
import { FrozenStep } from "./frozen.ts";
import type { Grid } from "./grid.ts";
import type { State } from "./state.ts";

export interface Stability {
  /** The largest modulus of the amplification factor, and the factor of the shortest wave. */
  amplification: number;
  shortestWave?: number;
  /** The mode that grows although the equation's own do not. */
  unstable?: { mode: "wave" | Side; factor: number };
  /** For an unstable step, the longest stable one, or null if no step is stable. */
  stepLimit?: number | null;
  /** The fastest rate at which the linearized equation itself grows. */
  growthRate: number;
}

/** The intervals between wave numbers from 0 to pi, by the number of axes. */
const WAVES = [48, 6, 3];
/** Grids up to this many cells are analyzed whole; of a larger one, each end in a window of this size. */
const WINDOW = 24;
const MAX_UNKNOWNS = 400;
/** Of the modes that grow, this many of the fastest are looked at. */
const MAX_MODES = 6;
/** Growth per step below this is the round-off of a repeated eigenvalue. */
const NOISE = 1e-6;

const modulus = (z: readonly [number, number]) => Math.hypot(...z);

/** The eigenvalues above `floor` whose modes the grid does not resolve, each with its share of weight in each third. A level has `size` unknowns. */
function roughModes(step: Matrix, size: number, fields: number, floor: number) {
  const growing = eigenvalues(step).filter((z) => modulus(z) > floor && z[1] > -1e-9);
  return growing
    .sort((a, b) => modulus(b) - modulus(a))
    .slice(0, MAX_MODES)
    .flatMap((z) => {
      const parts = eigenvector(step, z);
      const weight = (of: (part: number[], i: number) => number, from: number, to: number) =>
        parts.flatMap((part) => range(from, to - 1).map((i) => of(part, i) ** 2)).reduce((a, b) => a + b, 0);
      const thirds = [0, 1, 2].map((n) =>
        weight((v, i) => v[i], Math.round((n * size) / 3), Math.round(((n + 1) * size) / 3)),
      );
      const total = thirds[0] + thirds[1] + thirds[2];
      // A smooth mode that grows belongs to the problem, as where a Robin end feeds heat in.
      const roughness = weight((v, i) => v[i - fields] - 2 * v[i] + v[i + fields], fields, size - fields) / total;
      return roughness > 0.1 ? [{ factor: modulus(z), thirds: thirds.map((third) => third / total) }] : [];
    });
}

class Analysis {
  private readonly step: FrozenStep;
  /** k h along each axis, with the shortest wave last. */
  private readonly waves: number[][];
  readonly growthRate: number;

  constructor(
    private readonly state: State,
    private readonly dispersion: Dispersion,
    private readonly grid: Grid,
  ) {
    const { spacings } = grid;
    const count = WAVES[spacings.length - 1];
    this.step = new FrozenStep(state, spacings);
    // A wave and its reverse grow alike, so one axis needs only one sign. Order 4 advection is worst near pi/2.
    const thetas = (axis: number) =>
      [...new Set([...range(axis ? 1 - count : 0, count).map((i) => i / count), 0.5, 0.55])].sort((a, b) => a - b);
    this.waves = spacings.reduce<number[][]>(
      (all, _, axis) => all.flatMap((some) => thetas(axis).map((share) => some.concat(Math.PI * share))),
      [[]],
    );
    const waveNumbers = [0, ...range(0, 24).map((i) => Math.PI / Math.min(...spacings) / 1.5 ** i)];
    const directions = [
      ...spacings.map((_, axis) => [0, 0, 0].with(axis, 1)),
      ...(spacings.length > 1 ? [[1, 1, 1]] : []),
    ];
    this.growthRate = Math.max(
      0,
      ...dispersion.extremes.flatMap((place) =>
        directions.map((along) => dispersion.growthRate(place, waveNumbers, along)),
      ),
    );
  }

  /** For each place, the eigenvalue of largest modulus for each wave. */
  factors(dt: number): Complex[][] {
    return this.dispersion.extremes.map((place) => {
      const matrixAt = this.step.forWave(place, dt);
      return this.waves.map((thetas) => {
        const matrix = matrixAt(thetas);
        return matrix ? complexEigenvalues(matrix).reduce((a, b) => (modulus(b) > modulus(a) ? b : a)) : [0, 0];
      });
    });
  }

  /** The factor that a step may have: generously the equation's own growth, and `slack` more. */
  private allowed(dt: number, slack: number): number {
    return Math.exp(2 * this.growthRate * dt + slack);
  }

  unstableMode(dt: number, slack: number, factors = this.factors(dt)): Stability["unstable"] {
    const factor = Math.max(...factors.flat().map(modulus));
    return factor > this.allowed(dt, slack) ? { mode: "wave", factor } : this.unstableEnd(dt, slack);
  }

  private unstableEnd(dt: number, slack: number): Stability["unstable"] {
    const { state, grid } = this;
    const { system } = state;
    const fields = system.form.fields.length;
    const cells = Math.min(
      grid.cells[0],
      Math.max(WINDOW, ...system.stages.map((stage) => 3 * minimumCells(system, stage))),
    );
    const depth = system.time.formula?.depth ?? 0;
    const levels = Math.max(depth + 1, ...system.stages.map(({ unknowns }) => unknowns.length));
    if (grid.cells.length > 1 || !system.problem.boundary[0] || cells * fields * levels > MAX_UNKNOWNS)
      return undefined;
    const whole = cells === grid.cells[0] && !system.space.knots;
    const knots = range(0, cells).map((j) => state.within([j / cells]));
    const found = (whole ? (["left"] as const) : SIDES).flatMap((side) => {
      const step = this.step.onGrid(cells, (j) => knots[whole ? j : side === "left" ? 0 : cells], dt);
      return (step ? roughModes(step, step.rows / (depth + 1), fields, this.allowed(dt, slack)) : [])
        .filter(({ thirds }) => whole || (thirds[1] < 0.1 && thirds[side === "left" ? 0 : 2] > 0.3))
        .map(({ factor, thirds }) => ({ factor, mode: whole ? SIDES[Number(thirds[2] > thirds[0])] : side }));
    });
    return found.sort((a, b) => b.factor - a.factor)[0];
  }

  /** A scheme whose growth only fades with dt, and never ends, has no limit. */
  stepLimit(): number | null {
    const stable = (dt: number) => !this.unstableMode(dt, NOISE);
    const faint = (dt: number) => (this.unstableMode(dt, NOISE)?.factor ?? 0) < this.allowed(dt, 1000 * NOISE);
    let [low, high] = [this.grid.dt / 4, this.grid.dt];
    for (; !stable(low); [low, high] = [low / 4, low]) if (faint(high) || low < 1e-14 * this.grid.dt) return null;
    for (let i = 0; i < (this.grid.cells.length > 1 ? 10 : 14); i++) {
      const middle = Math.sqrt(low * high);
      if (stable(middle)) low = middle;
      else high = middle;
    }
    return faint(1.2 * low) ? null : low;
  }
}

export function stabilityOf(state: State, dispersion: Dispersion, grid: Grid): Stability {
  const analysis = new Analysis(state, dispersion, grid);
  const factors = analysis.factors(grid.dt);
  const shortest = factors.map((waves) => waves[waves.length - 1]).sort((a, b) => modulus(b) - modulus(a))[0];
  // Growth matters once it doubles an error over the run, or is plain in a single step.
  const unstable = analysis.unstableMode(
    grid.dt,
    Math.max(NOISE, Math.min(0.01, (Math.LN2 * grid.dt) / grid.span)),
    factors,
  );
  return {
    amplification: Math.max(0, ...factors.flat().map(modulus)),
    shortestWave: shortest && Math.abs(shortest[1]) < 1e-9 ? shortest[0] : undefined,
    ...(unstable && { unstable, stepLimit: state.system.requiredStep ? null : analysis.stepLimit() }),
    growthRate: analysis.growthRate,
  };
}

export function stabilityWarning({ unstable, stepLimit }: Stability, { dt }: Grid): string[] {
  if (!unstable) return [];
  const mode = unstable.mode === "wave" ? "a wave" : `a mode at the ${unstable.mode} end`;
  const otherwise = `No step is stable${unstable.mode === "wave" ? "" : " with these end rows"}, so errors will grow in a long run. Use another scheme.`;
  // Rounded down, so that the figure itself is safe.
  const remedy = stepLimit ? `Use dt <= ${brief(0.995 * stepLimit)}, or a scheme with no step limit.` : otherwise;
  return [
    `the step is unstable: at dt = ${brief(dt)}, ${mode} grows by a factor of ${brief(unstable.factor, 6)} a step. ${remedy}`,
  ];
}

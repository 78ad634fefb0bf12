/** Stability at a given h and dt, found numerically: von Neumann's analysis, and the spectrum with the end rows. */

import { EigenvalueDecomposition, type Matrix } from "ml-matrix";
import { minimumCells } from "../derive/pattern.ts";
import { range } from "../derive/space/stencil.ts";
import { SIDES, type Side } from "../model/problem.ts";
import type { Dispersion } from "./dispersion.ts";
import { brief } from "./figures.ts";
import { FrozenStep } from "./frozen.ts";
import type { Grid } from "./grid.ts";
import { eigenvalues } from "./roots.ts";
import type { State } from "./state.ts";

export interface Stability {
  /** The largest modulus of the amplification factor, and the factor of the shortest wave. */
  amplification: number;
  shortestWave?: number;
  /** The mode that grows although the equation's own do not. */
  unstable?: { mode: "wave" | Side; factor: number };
  /** For an unstable step, the longest stable one, or null if no step is stable. */
  stepLimit?: number | null;
}

const WAVES = 48;
/** Grids up to this many cells are analyzed whole; of a larger one, each end in a window of this size. */
const WINDOW = 24;
const MAX_UNKNOWNS = 400;
/** Growth per step below this is the round-off of a repeated eigenvalue. */
const NOISE = 1e-6;

const modulus = (z: readonly [number, number]) => Math.hypot(...z);

/** The eigenvalues above `floor` whose modes the grid does not resolve, each with its share of weight in each third. */
function roughModes(step: Matrix, fields: number, floor: number) {
  const {
    realEigenvalues: re,
    imaginaryEigenvalues: im,
    eigenvectorMatrix: vectors,
  } = new EigenvalueDecomposition(step);
  return re.flatMap((_, k) => {
    if (Math.hypot(re[k], im[k]) <= floor || im[k] < 0) return [];
    const parts = (im[k] ? [k, k + 1] : [k]).map((column) => vectors.getColumn(column));
    const weight = (of: (part: number[], i: number) => number, from: number, to: number) =>
      parts.flatMap((part) => range(from, to - 1).map((i) => of(part, i) ** 2)).reduce((a, b) => a + b, 0);
    const size = step.rows;
    const thirds = [0, 1, 2].map((n) =>
      weight((v, i) => v[i], Math.round((n * size) / 3), Math.round(((n + 1) * size) / 3)),
    );
    const total = thirds[0] + thirds[1] + thirds[2];
    // A smooth mode that grows belongs to the problem, as where a Robin end feeds heat in.
    const roughness = weight((v, i) => v[i - fields] - 2 * v[i] + v[i + fields], fields, size - fields) / total;
    return roughness > 0.1 ? [{ factor: Math.hypot(re[k], im[k]), thirds: thirds.map((third) => third / total) }] : [];
  });
}

class Analysis {
  private readonly step: FrozenStep;
  private readonly thetas = range(0, WAVES).map((i) => (Math.PI * i) / WAVES);
  private readonly growthRate: number;

  constructor(
    private readonly state: State,
    private readonly dispersion: Dispersion,
    private readonly grid: Grid,
  ) {
    this.step = new FrozenStep(state, grid.h);
    const waveNumbers = [0, ...range(0, 24).map((i) => Math.PI / grid.h / 1.5 ** i)];
    this.growthRate = Math.max(0, ...dispersion.extremes.map((x) => dispersion.growthRate(x, waveNumbers)));
  }

  /** For each point, the eigenvalue of largest modulus at each wave number. */
  factors(dt: number): (readonly [number, number])[][] {
    return this.dispersion.extremes.map((x) => {
      const matrixAt = this.step.forWave(x, dt);
      return this.thetas.map((theta) => {
        const matrix = matrixAt(theta);
        return matrix ? eigenvalues(matrix).reduce((a, b) => (modulus(b) > modulus(a) ? b : a)) : [0, 0];
      });
    });
  }

  /** The factor that a step may have: generously the equation's own growth, and `slack` more. */
  private allowed(dt: number, slack: number): number {
    return Math.exp(2 * this.growthRate * dt + slack);
  }

  unstableMode(dt: number, slack: number): Stability["unstable"] {
    const factor = Math.max(...this.factors(dt).flat().map(modulus));
    return factor > this.allowed(dt, slack) ? { mode: "wave", factor } : this.unstableEnd(dt, slack);
  }

  private unstableEnd(dt: number, slack: number): Stability["unstable"] {
    const { state, grid } = this;
    const { system } = state;
    const fields = system.form.fields.length;
    const cells = Math.min(
      grid.cells,
      Math.max(WINDOW, ...system.stages.map((stage) => 3 * minimumCells(system, stage))),
    );
    const levels = Math.max(...system.stages.map(({ unknowns }) => unknowns.length));
    if (!system.problem.boundary || cells * fields * levels > MAX_UNKNOWNS) return undefined;
    const whole = cells === grid.cells && !system.space.knots;
    const found = (whole ? (["left"] as const) : SIDES).flatMap((side) => {
      const step = this.step.onGrid(cells, (j) => (whole ? state.left + j * grid.h : state[side]), dt);
      return (step ? roughModes(step, fields, this.allowed(dt, slack)) : [])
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
    for (let i = 0; i < 14; i++) {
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
  const shortest = factors.map((waves) => waves[WAVES]).sort((a, b) => modulus(b) - modulus(a))[0];
  // Growth matters once it doubles an error over the run, or is plain in a single step.
  const unstable = analysis.unstableMode(grid.dt, Math.max(NOISE, Math.min(0.01, (Math.LN2 * grid.dt) / grid.span)));
  return {
    amplification: Math.max(0, ...factors.flat().map(modulus)),
    shortestWave: shortest && Math.abs(shortest[1]) < 1e-9 ? shortest[0] : undefined,
    ...(unstable && { unstable, stepLimit: analysis.stepLimit() }),
  };
}

export function stabilityWarning({ unstable, stepLimit }: Stability, { dt }: Grid): string[] {
  if (!unstable) return [];
  const mode = unstable.mode === "wave" ? "a wave" : `a mode at the ${unstable.mode} end`;
  const otherwise =
    unstable.mode === "wave"
      ? "No step is stable: use a scheme that is implicit in the highest derivative."
      : "The end rows cause it, and no shorter step cures it: use a finer grid or another scheme.";
  // Rounded down, so that the figure itself is safe.
  const remedy = stepLimit ? `Use dt <= ${brief(0.995 * stepLimit)}, or an implicit scheme.` : otherwise;
  return [
    `the step is unstable: at dt = ${brief(dt)}, ${mode} grows by a factor of ${brief(unstable.factor, 6)} a step. ${remedy}`,
  ];
}

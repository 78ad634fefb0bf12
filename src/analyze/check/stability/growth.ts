/** What grows under the compiled step on a given grid: on frozen twins, and on the problem itself with its ends. */

import { fewestCells } from "../../../derive/program/band-pattern.ts";
import { knotsOf, type Program } from "../../../derive/program/program.ts";
import type { Solver } from "../../../numerics/stepping/solver.ts";
import { add, decimal, mul, sub } from "../../../symbolic/expr.ts";
import type { Grid } from "../../grid.ts";
import type { Place } from "../../problem/state.ts";
import { harmless, limitBelow, NOISE } from "../../stability/search.ts";
import { wavesOn } from "../../stability/waves.ts";
import { type Estimate, tried, Unprobed } from "../experiment.ts";
import type { CompiledStep } from "../step.ts";
import { FrozenTwin } from "../twin/frozen.ts";
import { growthOn } from "./disturbance.ts";

/** By the number of axes: the cells along each of a twin that is disturbed, and the most that the problem itself is given. */
const TWIN_CELLS = [48, 12, 6];
const PROBLEM_CELLS = [2048, 16, 8];
const CHEBYSHEV_CELLS = [64, 10, 6];
/** An uneven mesh and the angle of a disk cannot be cut down, so a grid may still be too large. */
const MAX_NODES = 5000;
/** Twins are frozen at up to this many places. */
const MAX_PLACES = 2;
/** The most work that one disturbance may take, counted as nodes times steps; and the fewest steps that show a rate. */
const [ALLOWANCE, MIN_STEPS] = [12_000, 40];
/** A limit is tried at this share of itself, where nothing may grow. */
export const BELOW_LIMIT = 0.97;
/** A level that one step changes by more than this share does not stand for the run. */
const MAX_DRIFT = 0.2;
/** The heights of a disturbance in which the step is linear, and of one that a user would see. */
const [SMALL, VISIBLE] = [1e-6, 0.02];

/** The logarithm of the growth in a step that one experiment showed. */
export interface Observation extends Estimate {
  of: "one wave" | "all waves" | "the problem";
  /** The part of the growth that the equation itself accounts for. */
  ofEquation: number;
  /** Whether the experiment had the coefficients and the grid that the claim is about. If not, it can confirm but not refute. */
  faithful: boolean;
}

/** Whether a disturbance grows by more than the equation accounts for, and by `slack` more. */
export const grows = ({ value, doubt, ofEquation }: Observation, slack = 0): boolean =>
  value - doubt > ofEquation + slack;

export class GrowthProbe {
  /** `rate` is the fastest at which the linearized equation itself grows. With `ends`, the modes at the sides count too. */
  constructor(
    readonly step: CompiledStep,
    readonly grid: Grid,
    readonly rate: number,
    private readonly ends: boolean,
  ) {}

  /** The first experiment in which a disturbance outgrows the equation at this step, by more than `slack`. */
  growing(dt: number, slack = 0): Observation | undefined {
    for (const seen of this.observations(dt)) if (grows(seen, slack)) return seen;
    return undefined;
  }

  /** Growth that would spoil a run with this step. Slower growth refutes nothing, since a verdict may leave it out. */
  harmful(dt: number): Observation | undefined {
    return this.growing(dt, harmless({ ...this.grid, dt }));
  }

  /** The longest step with no harmful growth, below one that has it. Undefined if the growth only fades as dt shrinks. */
  limitBelow(unstable: number): number | undefined {
    const limit = limitBelow((dt) => !this.harmful(dt), unstable, 1e-9 * unstable, 7);
    const beyond = limit && this.harmful(1.2 * limit);
    if (!beyond) return undefined;
    const threshold = beyond.ofEquation + beyond.doubt + harmless({ ...this.grid, dt: limit });
    return beyond.value > 3 * threshold ? limit : undefined;
  }

  /** The experiments that disturb all modes at once, and so can show that nothing grows. */
  broad(dt: number): Observation[] {
    return [...this.observations(dt)].filter(({ of }) => of !== "one wave");
  }

  /** Whether the twin can carry the waves of the program. No periodic twin has those of a bounded axis with a global basis. */
  get hasWaves(): boolean {
    const { program } = this.step;
    const even = program.kind === "stencil" || program.axes.every(({ kind }) => kind === "fourier");
    return even && !(tried(() => this.step.twin) instanceof Unprobed);
  }

  /** Whether the twins stand where the analysis found growth. On a global basis it names no place, so they must all be alike. */
  get coversSuspect(): boolean {
    const { program, dispersion, isLinear } = this.step;
    return !this.hasWaves || program.kind === "stencil" || (isLinear && dispersion.extremes.length <= MAX_PLACES);
  }

  /**
   * The experiments in turn, the cheapest first, so that a caller may stop at one that decides. The problem itself is
   * disturbed if its ends count, or if it has no twin.
   */
  *observations(dt: number): Generator<Observation> {
    const { program, dispersion } = this.step;
    const experiments: Record<string, () => Observation> = {};
    if (this.hasWaves) {
      const suspect = this.suspect(dt);
      experiments.wave = () => this.ofWave(suspect, dt);
      const places = [...new Set([suspect.place, ...dispersion.extremes])].slice(0, MAX_PLACES);
      for (const place of places) experiments[JSON.stringify(place)] = () => this.ofTwin(place, dt);
    }
    if (!this.hasWaves || (this.ends && program.problem.boundary.some(Boolean)))
      experiments.problem = () => this.ofProblem(dt);
    for (const [name, experiment] of Object.entries(experiments)) {
      const seen = tried(() => this.step.shared(`${name} at ${dt}`, experiment));
      if (!(seen instanceof Unprobed)) yield seen;
    }
  }

  /** The wave in which slow growth is sought. The analysis only points to it, and says how fast the equation lets it grow. */
  private suspect(dt: number): { place: Place; thetas: readonly number[]; ofEquation: number } {
    const { program, dispersion } = this.step;
    const ofEquation = 2 * this.rate * dt;
    if (program.kind === "spectral") {
      const place = dispersion.extremes[0] ?? dispersion.state.within([0.5]);
      return { place, thetas: this.grid.spacings.map(() => 0.6 * Math.PI), ofEquation };
    }
    const { place, thetas, factor, excess } = wavesOn(program, this.grid).worst(dt);
    return { place, thetas, ofEquation: factor > 1 + NOISE ? Math.log(factor) - excess : ofEquation };
  }

  private ofWave({ place, thetas, ofEquation }: ReturnType<GrowthProbe["suspect"]>, dt: number): Observation {
    const twin = new FrozenTwin(this.step, place, this.grid.spacings);
    const response = twin.response(thetas, dt);
    if (!response.isLinear) throw new Unprobed("the step is not linear in a small wave");
    const { value, doubt } = response.radius();
    return {
      of: "one wave",
      value: Math.log(value),
      doubt: doubt / (value + doubt),
      ofEquation,
      faithful: twin.faithful,
    };
  }

  private ofTwin(place: Place, dt: number): Observation {
    const twin = new FrozenTwin(this.step, place, this.grid.spacings);
    const cells = TWIN_CELLS[this.grid.cells.length - 1];
    const { value, doubt } = this.disturbed(() => twin.solver(cells), dt);
    return { of: "all waves", value, doubt, ofEquation: 2 * this.rate * dt, faithful: twin.faithful };
  }

  /** Disturbs the problem itself. A large grid is cut down to fewer cells of the same width. A smooth mode that grows belongs to the problem. */
  private ofProblem(dt: number): Observation {
    const { step, grid } = this;
    const { program } = step;
    const axes = grid.cells.length;
    const isDense = (axis: number) => program.kind === "spectral" && program.axes[axis].kind === "chebyshev";
    const fewest = program.kind === "stencil" ? fewestCells(program) + 1 : 0;
    const cells = grid.cells.map((count, axis) => {
      if (knotsOf(program) || (program.problem.polar && axis === 1)) return count;
      return Math.min(count, Math.max((isDense(axis) ? CHEBYSHEV_CELLS : PROBLEM_CELLS)[axes - 1], fewest));
    });
    if (cells.reduce((a, b) => a * b) > MAX_NODES) throw new Unprobed("the grid is too large");
    // The narrowest cell of Chebyshev's points goes as the square of their number.
    const domain = program.problem.domain.map(([left, right], axis) => {
      const share = decimal((cells[axis] / grid.cells[axis]) ** (isDense(axis) ? 2 : 1));
      return [left, add(left, mul(share, sub(right, left)))] as const;
    });
    const module = step.shared("cut problem", () =>
      step.compile({ ...program, problem: { ...program.problem, domain } } as Program),
    );
    const dense = cells.some((_, axis) => isDense(axis));
    const { value, doubt, rough, drift } = this.disturbed(() => module.createSolver({ cells }), dt, dense);
    const ofEquation = 2 * this.rate * dt;
    // The step is repeated from one level, which stands for the run only if the run stays near it.
    const faithful = cells.join() === grid.cells.join() && (step.isLinear || drift < MAX_DRIFT);
    return { of: "the problem", value: rough ? value : Math.min(value, ofEquation), doubt, ofEquation, faithful };
  }

  /** The growth of a disturbance. A limiter may let the smallest disturbances grow, and stop them before they matter. */
  private disturbed(solver: () => Solver, dt: number, dense = false) {
    const { program } = this.step;
    const at = (height: number) => {
      const fresh = solver();
      const nodes = fresh.axes.reduce((total, { cells }) => total * cells, 1);
      const steps = dense ? MIN_STEPS : Math.max(MIN_STEPS, Math.min(Math.round(ALLOWANCE / nodes), 10 * MIN_STEPS));
      for (const _ of program.startup) fresh.step(fresh.dt ?? dt);
      return growthOn(fresh, fresh.dt ?? dt, steps, height);
    };
    if (this.step.isLinear) return at(1);
    const small = at(SMALL);
    if (small.value - small.doubt <= 2 * this.rate * dt) return small;
    const visible = tried(() => at(VISIBLE));
    return visible instanceof Unprobed || visible.value > visible.doubt ? small : visible;
  }
}

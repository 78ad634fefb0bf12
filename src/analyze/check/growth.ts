/** What grows under the compiled step on a given grid: on frozen twins, and on the problem itself with its ends. */

import { fewestCells } from "../../derive/program/band-pattern.ts";
import { knotsOf, type Program } from "../../derive/program/program.ts";
import type { Solver } from "../../numerics/stepping/solver.ts";
import { add, decimal, mul, sub } from "../../symbolic/expr.ts";
import type { Grid } from "../grid.ts";
import type { Place } from "../problem/state.ts";
import { NOISE } from "../stability/search.ts";
import { wavesOn } from "../stability/waves.ts";
import { growthOn } from "./disturbance.ts";
import { type Estimate, tried, Unprobed } from "./experiment.ts";
import { FrozenTwin } from "./frozen-twin.ts";
import type { CompiledStep } from "./step.ts";

/** By the number of axes: the cells along each of a twin that is disturbed, and the most of the problem's own. */
const TWIN_CELLS = [48, 12, 6];
const OWN_CELLS = [2048, 16, 8];
const CHEBYSHEV_CELLS = [64, 10, 6];
/** An uneven mesh and the angle of a disk cannot be cut down, so a grid may still be too large. */
const MAX_NODES = 5000;
const MAX_PLACES = 2;
/** The most work that one disturbance may take, counted as nodes times steps; and the fewest steps that show a rate. */
const [ALLOWANCE, MIN_STEPS] = [12_000, 40];
/** The heights of a disturbance in which the step is linear, and of one that a user would see. */
const [SMALL, VISIBLE] = [1e-6, 0.02];

/** The logarithm of the growth in a step that one experiment showed, and the part of it that the equation accounts for. */
export interface Sighting extends Estimate {
  of: "one wave" | "all waves" | "the problem";
  due: number;
  /** Whether the experiment had the coefficients and the grid that the claim is about. If not, it can confirm but not refute. */
  faithful: boolean;
}

/** Whether a disturbance grows by more than the equation accounts for, and by `slack` more. */
export const grows = ({ value, doubt, due }: Sighting, slack = 0): boolean => value - doubt > due + slack;

export class Growth {
  /** `rate` is the fastest at which the linearized equation itself grows. */
  constructor(
    private readonly step: CompiledStep,
    readonly grid: Grid,
    private readonly rate: number,
  ) {}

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
   * disturbed if its `ends` are asked for, or if it has no twin.
   */
  *sightings(dt: number, ends: boolean): Generator<Sighting> {
    const { program, dispersion } = this.step;
    const experiments: Record<string, () => Sighting> = {};
    if (this.hasWaves) {
      const suspect = this.suspect(dt);
      experiments.wave = () => this.ofWave(suspect, dt);
      const places = [...new Set([suspect.place, ...dispersion.extremes])].slice(0, MAX_PLACES);
      for (const place of places) experiments[JSON.stringify(place)] = () => this.ofTwin(place, dt);
    }
    if (!this.hasWaves || (ends && program.problem.boundary.some(Boolean))) experiments.own = () => this.ofProblem(dt);
    for (const [name, experiment] of Object.entries(experiments)) {
      const seen = tried(() => this.step.shared(`${name} at ${dt}`, experiment));
      if (!(seen instanceof Unprobed)) yield seen;
    }
  }

  /** The wave in which slow growth is sought. The analysis only points to it, and says how fast the equation lets it grow. */
  private suspect(dt: number): { place: Place; thetas: readonly number[]; due: number } {
    const { program, dispersion } = this.step;
    const due = 2 * this.rate * dt;
    if (program.kind === "spectral") {
      const place = dispersion.extremes[0] ?? dispersion.state.within([0.5]);
      return { place, thetas: this.grid.spacings.map(() => 0.6 * Math.PI), due };
    }
    const { place, thetas, factor, excess } = wavesOn(program, this.grid).worst(dt);
    return { place, thetas, due: factor > 1 + NOISE ? Math.log(factor) - excess : due };
  }

  private ofWave({ place, thetas, due }: ReturnType<Growth["suspect"]>, dt: number): Sighting {
    const twin = new FrozenTwin(this.step, place, this.grid.spacings);
    const response = twin.response(thetas, dt);
    if (!response.isLinear) throw new Unprobed("the step is not linear in a small wave");
    const { value, doubt } = response.radius();
    return { of: "one wave", value: Math.log(value), doubt: doubt / (value + doubt), due, faithful: twin.faithful };
  }

  private ofTwin(place: Place, dt: number): Sighting {
    const twin = new FrozenTwin(this.step, place, this.grid.spacings);
    const cells = TWIN_CELLS[this.grid.cells.length - 1];
    const { value, doubt } = this.disturbed(() => twin.solver(cells), dt);
    return { of: "all waves", value, doubt, due: 2 * this.rate * dt, faithful: twin.faithful };
  }

  /** Disturbs the problem itself. A large grid is cut down to fewer cells of the same width. A smooth mode that grows belongs to the problem. */
  private ofProblem(dt: number): Sighting {
    const { step, grid } = this;
    const { program } = step;
    const axes = grid.cells.length;
    const isDense = (axis: number) => program.kind === "spectral" && program.axes[axis].kind === "chebyshev";
    const fewest = program.kind === "stencil" ? fewestCells(program) + 1 : 0;
    const cells = grid.cells.map((count, axis) => {
      if (knotsOf(program) || (program.problem.polar && axis === 1)) return count;
      return Math.min(count, Math.max((isDense(axis) ? CHEBYSHEV_CELLS : OWN_CELLS)[axes - 1], fewest));
    });
    if (cells.reduce((a, b) => a * b) > MAX_NODES) throw new Unprobed("the grid is too large");
    // The narrowest cell of Chebyshev's points goes as the square of their number.
    const domain = program.problem.domain.map(([left, right], axis) => {
      const share = decimal((cells[axis] / grid.cells[axis]) ** (isDense(axis) ? 2 : 1));
      return [left, add(left, mul(share, sub(right, left)))] as const;
    });
    const module = step.shared("own", () =>
      step.compile({ ...program, problem: { ...program.problem, domain } } as Program),
    );
    const dense = cells.some((_, axis) => isDense(axis));
    const { value, doubt, rough, drift } = this.disturbed(() => module.createSolver({ cells }), dt, dense);
    const due = 2 * this.rate * dt;
    // The step is repeated from one level, which stands for the run only if the run stays near it.
    const faithful = cells.join() === grid.cells.join() && (step.isLinear || drift < 0.2);
    return { of: "the problem", value: rough ? value : Math.min(value, due), doubt, due, faithful };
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

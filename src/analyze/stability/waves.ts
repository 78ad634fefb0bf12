/** Von Neumann's analysis in numbers: how a step changes each wave on a given grid. */

import { unknownsInCell } from "../../derive/elements/space.ts";
import type { LocalProgram } from "../../derive/program/program.ts";
import { BoundedMap, cached, entryOf } from "../../symbolic/cache.ts";
import { combinations, range } from "../../symbolic/lists.ts";
import { type Complex, distance, largestModulus, modulus } from "../algebra/complex.ts";
import type { Grid } from "../grid.ts";
import { type Dispersion, dispersionOf, MAX_FIELDS } from "../problem/dispersion.ts";
import type { Place } from "../problem/state.ts";
import { FrozenStep } from "../step/frozen.ts";
import { factorsOfWave, wholeFactors } from "../tableau/recurrence.ts";
import { rowsHaveTies } from "../truncation/ties.ts";
import { NOISE } from "./search.ts";

/** The intervals between wave numbers from 0 to pi, by the number of axes. */
export const INTERVALS = [48, 6, 3];
/** The unknowns of a cell above which the symbol of elements counts as large. */
const MAX_BLOCK = 12;
/** A wave of fewer than eight cells is short. */
const SHORT = Math.PI / 4;

/** The relative error of the weights in a row. */
const ROUND_OFF = 1e-15;
/** Factors that differ by less than this count as equal. */
const TIE = 1e-9;
/** A step this much shorter than the grid's shows how fast a wave grows by itself. */
const VERY_SHORT = 1e-3;

/** A wave, as k h along each axis, with the coefficients of one place. */
export interface Wave {
  place: Place;
  thetas: readonly number[];
}

/**
 * A wave with its largest factor. `excess` is the logarithm of that factor, less the growth that the equation itself
 * excuses.
 */
interface Rated extends Wave {
  factor: number;
  excess: number;
}

const wavesByGrid = cached((program: LocalProgram) => cached((grid: Grid) => new Waves(program, grid)));

/** The verdict and the report on one grid share their work. */
export const wavesOn = (program: LocalProgram, grid: Grid): Waves => wavesByGrid(program)(grid);

export class Waves {
  readonly dispersion: Dispersion;
  readonly step: FrozenStep;
  /** The fastest rate at which the linearized equation itself grows. */
  readonly growthRate: number;
  /** The places at which some coefficient is extreme, each with every shape of the data if the scheme branches on that. */
  readonly places: readonly Place[];
  /** The waves that are tried at each place. The shortest is last. */
  readonly lattice: number[][];
  /** For a recurrence, the largest rate of the waves, from which it takes its number of stages. */
  private readonly radius: number;
  /** Along each axis, the equation's own rate for the shortest wave. */
  private stiffness?: number[];
  /** For each place, the step at the last few dt. */
  private readonly frozen = new WeakMap<Place, Map<number, ReturnType<FrozenStep["forWave"]>>>();
  /** For each place and the last few dt, the same point at the first and the last time that a step reads. */
  private readonly moved = new WeakMap<Place, Map<number, Place[]>>();

  constructor(
    readonly program: LocalProgram,
    readonly grid: Grid,
  ) {
    this.dispersion = dispersionOf(program);
    this.step = new FrozenStep(this.dispersion.state, grid.spacings);
    this.places = this.placesToTry();
    this.radius = program.time.recurrence ? this.largestRate() : 0;
    this.lattice = this.latticeToTry();
    this.growthRate = this.growthOfEquation();
  }

  /** A large symbol of elements is tried on fewer waves, and only where they are fastest. */
  private get hasLargeSymbol(): boolean {
    return Boolean(this.program.space.elements) && unknownsInCell(this.program) > MAX_BLOCK;
  }

  private get hasManyFields(): boolean {
    return this.program.problem.fields.length > MAX_FIELDS;
  }

  private placesToTry(): Place[] {
    const { dispersion, grid } = this;
    const all = dispersion.extremes.length ? dispersion.extremes : [dispersion.state.within([0.5])];
    const places = this.hasLargeSymbol ? this.fastestFirst(all).slice(0, 2) : all;
    const shapes = combinations([0, ...grid.spacings].map(() => [1, -1]));
    return rowsHaveTies(this.program)
      ? places.flatMap((place) => shapes.map((shape) => ({ ...place, shape })))
      : places;
  }

  /** The step of a recurrence is Euler's, whose factor for a very long step is all but that step times the rate. */
  private largestRate(): number {
    const long = 1e6 * this.grid.span;
    const steps = this.places.map((place) => this.step.forWave(place, long));
    const diagonal = range(0, 16).map((k) => this.grid.spacings.map(() => (k / 16) * Math.PI));
    return largestModulus(diagonal.flatMap((thetas) => steps.flatMap((factorsOf) => factorsOf(thetas)))) / long;
  }

  private latticeToTry(): number[][] {
    const { spacings, dt } = this.grid;
    const sparse = this.hasManyFields || (this.hasLargeSymbol && spacings.length > 1);
    const count = sparse ? 2 : this.hasLargeSymbol ? 12 : INTERVALS[spacings.length - 1];
    // A wave and its reverse grow alike, so one axis needs only one sign, as does any along which the step is even.
    const signed = spacings.map((_, axis) => axis > 0 && !this.alike(dt, axis, (theta) => -theta, 1e-13));
    // Advection of order 4 is worst near pi/2.
    const extra = spacings.length < 3 || signed.includes(true) ? [0.5, 0.55] : [0.5];
    const anglesAlong = (axis: number) => {
      const shares = range(signed[axis] ? 1 - count : 0, count).map((i) => i / count);
      return [...new Set([...shares, ...extra])].sort((a, b) => a - b).map((share) => Math.PI * share);
    };
    return combinations(spacings.map((_, axis) => anglesAlong(axis)));
  }

  private growthOfEquation(): number {
    const { dispersion, grid } = this;
    const { spacings } = grid;
    const numbers = [0, ...range(0, 24).map((i) => Math.PI / Math.min(...spacings) / 1.5 ** i)];
    const directions = [
      ...spacings.map((_, axis) => [0, 0, 0].with(axis, 1)),
      ...(spacings.length > 1 ? [[1, 1, 1]] : []),
    ];
    // Many fields have no dispersion relation, and a very short step shows their growth.
    const [dt, thetas] = [VERY_SHORT * grid.dt, spacings.map(() => 0)];
    const uniform = this.hasManyFields ? this.places.map((place) => this.growth({ place, thetas }, dt)) : [];
    return Math.max(
      0,
      ...uniform.map((factor) => (factor < 1.1 ? Math.log(factor) / dt : 0)),
      ...dispersion.extremes.flatMap((place) =>
        directions.map((along) => dispersion.growthRate(place, numbers, along)),
      ),
    );
  }

  /** The amplification factors of a wave. None where the step is singular. */
  roots({ place, thetas }: Wave, dt: number): Complex[] {
    const known = entryOf(this.frozen, place, () => new Map());
    // Several parts of an analysis go over the same lattice.
    const rootsOf = entryOf(known, dt, () => {
      const own = this.step.forWave(place, dt);
      return cached((each: readonly number[]) => factorsOfWave(this.program, own(each), dt * this.radius));
    });
    if (known.size > 64) known.clear();
    return rootsOf(thetas);
  }

  /** The eigenvalues of the whole step, from those of a matrix that `step` has made. */
  factorsOf(ofStages: Complex[], dt: number): Complex[] {
    return wholeFactors(this.program, ofStages, dt * this.radius);
  }

  growth(wave: Wave, dt: number): number {
    return largestModulus(this.roots(wave, dt));
  }

  /**
   * Round-off splits a repeated root by its square root, which a long step magnifies. Such growth changes at random
   * with the last digits of dt, and true growth does not.
   */
  private trueGrowth(wave: Wave, dt: number): number {
    const factor = this.growth(wave, dt);
    if (factor <= 1 + NOISE) return factor;
    if (Math.log(factor) < this.roundOff(wave, dt)) return 1;
    if (factor > 1.1) return factor;
    const roots = this.roots(wave, dt);
    const split = roots.some((a, i) => roots.slice(0, i).some((b) => distance(a, b) < 4 * (factor - 1)));
    const steady = (shift: number) => Math.abs(this.growth(wave, dt * (1 + shift)) - factor) < 0.01 * (factor - 1);
    return !split || [3e-14, -7e-14, 13e-14].every(steady) ? factor : 1;
  }

  /** Along an axis on which a wave is constant, the weights of a row cancel. On very narrow cells their round-off is felt. */
  private roundOff({ thetas }: Wave, dt: number): number {
    if (!thetas.includes(0)) return 0;
    this.stiffness ??= this.grid.spacings.map((h, axis) =>
      this.dispersion.fastestRate(this.places, [0, 0, 0].with(axis, Math.PI / h)),
    );
    return ROUND_OFF * dt * Math.max(...this.stiffness.filter((_, axis) => thetas[axis] === 0));
  }

  /** The lattice at every place where a coefficient is extreme. */
  get all(): Wave[] {
    return this.places.flatMap((place) => this.lattice.map((thetas) => ({ place, thetas })));
  }

  /** The factor that a step may have: generously the equation's own growth, and `slack` more. */
  allowed(dt: number, slack = NOISE): number {
    return Math.exp(2 * this.growthRate * dt + slack);
  }

  /**
   * How much a wave grows, and by how much that is more than the equation excuses. A long wave may grow as fast as the
   * equation does anywhere. A short one may only grow as it does itself with short steps.
   */
  rated(wave: Wave, dt: number): Rated {
    const factor = this.trueGrowth(wave, dt);
    const { space } = this.program;
    // Where a speed is small, upwinding damps a wave of middling length by about as much as the equation makes it grow.
    const longest = space.own?.upwind || space.kind === "volumes" ? 0.9 * Math.PI : SHORT;
    const short = factor > 1 + NOISE && this.growthRate > 0 && Math.hypot(...wave.thetas) > longest;
    const own = short ? this.ownRate(wave, dt) : this.growthRate;
    const due = factor > 1 + NOISE ? 2 * Math.min(own, this.growthRate) * dt : 0;
    return { place: wave.place, thetas: wave.thetas, factor, excess: Math.log(factor) - due };
  }

  /** How fast a wave grows with short steps, at any of the times whose coefficients a step of dt takes. */
  private ownRate({ place, thetas }: Wave, dt: number): number {
    const tiny = VERY_SHORT * this.grid.dt;
    const moved = entryOf(this.moved, place, () => new BoundedMap(4));
    const others = entryOf(moved, dt, () =>
      (this.dispersion.variesInTime ? [-this.program.depth, 1] : []).map((k) => ({ ...place, t: place.t + k * dt })),
    );
    const rates = [place, ...others].map((each) => {
      // Two steps give the rate even where the factor does not tend to 1 with dt, as when neighbours are averaged.
      const [longer, shorter] = [2 * tiny, tiny].map((step) => this.growth({ place: each, thetas }, step));
      return Math.log(longer / shorter) / tiny || 0;
    });
    return Math.max(0, ...rates);
  }

  /** The wave with the largest `excess`. */
  worst(dt: number, among: readonly Wave[] = this.all): Rated {
    return among.map((wave) => this.rated(wave, dt)).reduce((a, b) => (b.excess > a.excess ? b : a));
  }

  /** Where these waves grow most at the grid's step. Places that only round-off tells apart go by the equation's own rate. */
  worstPlace(among: readonly Wave[]): Place {
    const rated = among.map((wave) => this.rated(wave, this.grid.dt));
    const most = Math.max(...rated.map(({ excess }) => excess));
    const tied = new Set(rated.flatMap(({ excess, place }) => (excess < most - TIE ? [] : [place])));
    return this.fastestFirst([...tied])[0];
  }

  private fastestFirst(places: readonly Place[]): Place[] {
    const shortest = this.grid.spacings.map((h) => Math.PI / h);
    const rateAt = cached((place: Place) => Number(this.dispersion.fastestRate([place], shortest).toPrecision(9)));
    return places.toSorted((a, b) => rateAt(b) - rateAt(a));
  }

  /** The axes along which a step does not join a node to its neighbours. A zigzag on a wave then changes nothing. */
  decoupledAxes(dt: number): number[] {
    return [...this.grid.spacings.keys()].filter(
      (axis) =>
        this.alike(dt, axis, (theta) => theta + Math.PI, 1e-13) && !this.alike(dt, axis, (theta) => theta + 1, 1e-10),
    );
  }

  /** Whether a wave of no special length keeps its factors when it is changed along an axis. */
  private alike(dt: number, axis: number, change: (theta: number) => number, tolerance: number): boolean {
    const generic = [0.7, 0.9, 1.3].slice(0, this.grid.spacings.length);
    const changed = generic.with(axis, change(generic[axis]));
    return this.places.every((place) =>
      sameRoots(this.roots({ place, thetas: generic }, dt), this.roots({ place, thetas: changed }, dt), tolerance),
    );
  }
}

/** Compares the sums of their first powers, which round-off disturbs less than it does close roots. */
export function sameRoots(a: readonly Complex[], b: readonly Complex[], tolerance: number): boolean {
  const powerSum = (roots: readonly Complex[], n: number, part: (angle: number) => number) =>
    roots.reduce((total, z) => total + modulus(z) ** n * part(n * Math.atan2(z[1], z[0])), 0);
  const scale = Math.max(1, ...a.map(modulus));
  return range(1, Math.max(a.length, b.length)).every((n) =>
    [Math.cos, Math.sin].every(
      (part) => Math.abs(powerSum(a, n, part) - powerSum(b, n, part)) <= tolerance * n * a.length * scale ** n,
    ),
  );
}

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
import { bisect, limitBelow, NOISE } from "./search.ts";

/** The intervals between wave numbers from 0 to pi, by the number of axes. */
const WAVES = [48, 6, 3];
/** The unknowns of a cell above which the symbol of elements counts as large. */
const MAX_BLOCK = 12;
/** A wave of fewer than eight cells is short. */
const SHORT = Math.PI / 4;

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

/** The same wave or its reverse, with angles between -pi and pi, of which the first is not negative. */
function principalAngles(thetas: readonly number[]): number[] {
  const wrapped = (theta: number) => theta - 2 * Math.PI * Math.ceil(theta / (2 * Math.PI) - 0.5);
  const sign = wrapped(thetas[0]) < 0 ? -1 : 1;
  return thetas.map((theta) => wrapped(sign * theta));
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
  readonly radius: number = 0;
  /** For each place, the step at the last few dt. */
  private readonly frozen = new WeakMap<Place, Map<number, ReturnType<FrozenStep["forWave"]>>>();
  /** For each place and the last few dt, the same point at the first and the last time that a step reads. */
  private readonly moved = new WeakMap<Place, Map<number, Place[]>>();

  constructor(
    readonly program: LocalProgram,
    readonly grid: Grid,
  ) {
    const { spacings } = grid;
    const dispersion = dispersionOf(program);
    this.dispersion = dispersion;
    const many = program.problem.fields.length > MAX_FIELDS;
    // A large symbol is tried on fewer waves, and only where they are fastest.
    const heavy = Boolean(program.space.elements) && unknownsInCell(program) > MAX_BLOCK;
    const count = many || (heavy && spacings.length > 1) ? 2 : heavy ? 12 : WAVES[spacings.length - 1];
    this.step = new FrozenStep(dispersion.state, spacings);
    const all = dispersion.extremes.length ? dispersion.extremes : [dispersion.state.within([0.5])];
    const rateAt = (place: Place) =>
      dispersion.fastestRate(
        [place],
        spacings.map((h) => Math.PI / h),
      );
    const places = heavy ? all.toSorted((a, b) => rateAt(b) - rateAt(a)).slice(0, 2) : all;
    const shapes = combinations([0, ...spacings].map(() => [1, -1]));
    this.places = rowsHaveTies(program)
      ? places.flatMap((place) => shapes.map((shape) => ({ ...place, shape })))
      : places;
    if (program.time.recurrence) {
      // Euler's factor for a very long step is all but that step times the rate.
      const [long, shares] = [1e6 * grid.span, range(0, 16).map((k) => k / 16)];
      const steps = this.places.map((place) => this.step.forWave(place, long));
      const factors = shares.flatMap((share) => steps.flatMap((of) => of(spacings.map(() => share * Math.PI))));
      this.radius = largestModulus(factors) / long;
    }
    // A wave and its reverse grow alike, so one axis needs only one sign, as does any along which the step is even.
    const signed = spacings.map((_, axis) => axis > 0 && !this.alike(grid.dt, axis, (theta) => -theta, 1e-13));
    // Advection of order 4 is worst near pi/2.
    const extra = spacings.length < 3 || signed.includes(true) ? [0.5, 0.55] : [0.5];
    const thetas = (axis: number) =>
      [...new Set([...range(signed[axis] ? 1 - count : 0, count).map((i) => i / count), ...extra])].sort(
        (a, b) => a - b,
      );
    this.lattice = combinations(spacings.map((_, axis) => thetas(axis).map((share) => Math.PI * share)));
    const waveNumbers = [0, ...range(0, 24).map((i) => Math.PI / Math.min(...spacings) / 1.5 ** i)];
    const directions = [
      ...spacings.map((_, axis) => [0, 0, 0].with(axis, 1)),
      ...(spacings.length > 1 ? [[1, 1, 1]] : []),
    ];
    // With no dispersion relation, a very short step shows the equation's own growth.
    const tiny = 1e-3 * grid.dt;
    const uniform = many ? this.places.map((place) => this.growth({ place, thetas: spacings.map(() => 0) }, tiny)) : [];
    this.growthRate = Math.max(
      0,
      ...uniform.map((factor) => (factor < 1.1 ? Math.log(factor) / tiny : 0)),
      ...dispersion.extremes.flatMap((place) =>
        directions.map((along) => dispersion.growthRate(place, waveNumbers, along)),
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
    if (factor <= 1 + NOISE || factor > 1.1) return factor;
    const roots = this.roots(wave, dt);
    const split = roots.some((a, i) => roots.slice(0, i).some((b) => distance(a, b) < 4 * (factor - 1)));
    const steady = (shift: number) => Math.abs(this.growth(wave, dt * (1 + shift)) - factor) < 0.01 * (factor - 1);
    return !split || [3e-14, -7e-14, 13e-14].every(steady) ? factor : 1;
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
    const { space, problem } = this.program;
    // Where a speed is small, upwinding damps a wave of middling length by about as much as the equation makes it grow.
    const longest = space.own?.upwind || (problem.radial && space.kind === "volumes") ? 0.9 * Math.PI : SHORT;
    const short = factor > 1 + NOISE && this.growthRate > 0 && Math.hypot(...wave.thetas) > longest;
    const own = short ? this.ownRate(wave, dt) : this.growthRate;
    const due = factor > 1 + NOISE ? 2 * Math.min(own, this.growthRate) * dt : 0;
    return { place: wave.place, thetas: wave.thetas, factor, excess: Math.log(factor) - due };
  }

  /** How fast a wave grows with short steps, at any of the times whose coefficients a step of dt takes. */
  private ownRate({ place, thetas }: Wave, dt: number): number {
    const tiny = 1e-3 * this.grid.dt;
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

  /**
   * The longest stable step below an unstable one, and the wave that sets it. The wave that grows most is followed
   * down to its own limit, until none grows there. Null for growth that only fades with dt, and never ends.
   */
  limitBelow(unstable: number): (Wave & { dt: number }) | null {
    let [wave, dt] = [this.worst(unstable), unstable];
    for (let round = 0; round < 24; round++) {
      const followed = wave;
      const stable = (each: number) => this.rated(followed, each).excess <= NOISE;
      const limit = limitBelow(stable, dt, 1e-14 * unstable, 20);
      if (!limit) return null;
      dt = limit;
      // Just beyond the limit, the growth has a slope that leads to any wave nearby with a shorter one.
      const near = this.rated(this.climb(wave, 1.00001 * dt), dt);
      const further = near.excess > 20 * NOISE ? near : this.worst(dt);
      if (further.excess <= 20 * NOISE) break;
      wave = further;
    }
    // Where the axes are alike, round-off would choose among them. The first is named.
    const thetas = principalAngles(wave.thetas);
    const along = { place: wave.place, thetas: thetas.toSorted((a, b) => b - a) };
    const alike = Math.abs(this.growth(along, 1.01 * dt) - this.growth(wave, 1.01 * dt)) < 1e-10;
    const found = { place: wave.place, thetas: alike ? along.thetas : thetas, dt };
    if (this.rated(wave, 1.01 * dt).excess > 100 * NOISE) return found;
    const faint = this.rated(wave, 1.2 * dt).excess < 1000 * NOISE && this.worst(1.2 * dt).excess < 1000 * NOISE;
    return (this.growthRate * dt < 1e-13 && this.onset(found)) || (faint ? null : found);
  }

  /**
   * The step below which a slight growth stops, unless it only falls as a power of dt. Ever longer waves may be the
   * first to grow, and the lattice lacks those, so a very long one is tried too.
   */
  private onset({ place, thetas, dt }: Wave & { dt: number }): (Wave & { dt: number }) | undefined {
    const limitOf = (scale: number) => {
      const wave = { place, thetas: thetas.map((theta) => scale * theta) };
      const ended = (each: number) => this.growth(wave, each) < 1 + 1e-13;
      const low = [0.9, 0.7, 0.5].map((share) => share * dt).find(ended);
      return low ? { ...wave, dt: bisect(ended, low, dt, 20) } : undefined;
    };
    const own = limitOf(1);
    const longer = own && limitOf(0.005 / Math.hypot(...thetas));
    return longer && longer.dt < own.dt ? longer : own;
  }

  /** The wave near this one that grows most. */
  private climb(from: Wave, dt: number): Wave {
    let best = this.rated(from, dt);
    for (let stride = Math.PI / WAVES[from.thetas.length - 1] / 2; stride > 1e-3; stride /= 2) {
      for (const axis of from.thetas.keys()) {
        const { place, thetas } = best;
        const moved = [-stride, stride].map((by) => ({ place, thetas: thetas.with(axis, thetas[axis] + by) }));
        const next = this.worst(dt, moved);
        if (next.excess > best.excess + 1e-9) best = next;
      }
    }
    return best;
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

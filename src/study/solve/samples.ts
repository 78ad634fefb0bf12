/** What is kept of a run to compare it with the next, and the gap between two runs. */
import { largestOf } from "../../numerics/linear/vectors.ts";
import { withinCells } from "../../numerics/remeshing/knots.ts";
import type { Solver } from "../../numerics/stepping/solver.ts";
import { meanGap, onPieces, resampled } from "../run/distance.ts";
import type { RunResult } from "../run/observers.ts";

export interface SampledRun {
  result: RunResult;
  samples: Samples;
  /** The seconds of the budget that the run took. */
  seconds: number;
}

interface Level {
  t: number;
  axes: Float64Array[];
  /** By component. */
  values: Float64Array[];
  probes: Record<string, number>;
  /** When the condition to stop came to hold. */
  stopped?: number;
}

/** Where the points of two grids do not coincide, this many of the finer one's give each value. */
const NEIGHBOURS = 10;
/** Of the times of output, at most this many are compared. */
const MAX_LEVELS = 12;
/** With a moving boundary each grid ends at a level of its own, and two grids share one of this many last ones. */
const LAST_LEVELS = 6;
/** The size of each field is looked at about this often in a run. */
const LOOKS = 16;
const FIRST_STEPS = 12;
/** A field that stays this far below the largest may be round-off, and then is measured against that one. */
const NOTHING = 1e-10;

/**
 * How two runs are compared: in the mean; or by the largest gap, with straight lines or with curves between the points; or
 * on adaptive meshes, at enough points in each cell to give its piece of some degree.
 */
export type Measure = "mean" | "straight" | "curved" | { degree: number };

/** The gap in each component. A mean is taken at the finer points, so that it counts where in its cell a jump lies. */
const gaps = (coarse: Level, fine: Level, measure: Measure): number[] =>
  coarse.values.map((own, k) =>
    typeof measure === "object"
      ? Math.max(
          largestOf(own, onPieces(fine.values[k], fine.axes[0], coarse.axes[0], measure.degree)),
          largestOf(fine.values[k], onPieces(own, coarse.axes[0], fine.axes[0], measure.degree)),
        )
      : measure === "mean"
        ? meanGap(fine.values[k], resampled(own, coarse.axes, fine.axes, 2), fine.axes)
        : largestOf(own, resampled(fine.values[k], fine.axes, coarse.axes, measure === "curved" ? NEIGHBOURS : 2)),
  );

/** The weights of an eighth difference, which is small wherever a grid resolves the values. */
const EIGHTH = [1, -8, 28, -56, 70, -56, 28, -8, 1];

/** The height of the sharpest spike in some values: how far any one is from what its neighbours along an axis foretell. */
function roughnessOf(values: Float64Array, axes: readonly Float64Array[]): number {
  let [most, stride] = [0, 1];
  for (const { length } of axes) {
    const last = length - EIGHTH.length;
    for (let i = 0; i < values.length; i++) {
      const first = Math.floor(i / stride) % length;
      if (first > last) continue;
      let difference = 0;
      for (let k = 0; k < EIGHTH.length; k++) difference += EIGHTH[k] * values[i + k * stride];
      most = Math.max(most, Math.abs(difference) / (first === 0 || first === last ? 1 : EIGHTH[4]));
    }
    stride *= length;
  }
  return most;
}

export class Samples {
  /** By the place of the level among the times of output, or by the share of the cells that a front has left. */
  private readonly levels = new Map<number, Level>();
  /** The largest magnitude that each component has had. */
  private largest: number[] = [];
  /** Whether each component is known to be more than round-off, however small it is beside the others. */
  private real: boolean[] = [];
  /** By probe: its largest magnitude after the start, the size of its parts, and whether two runs agree that it is not 0. */
  private readonly probes = new Map<string, { largest: number; scale: number; real?: boolean }>();
  /** The probe with the largest gap, if that was larger than any field's. */
  slowest?: string;
  private first = { t: 0, cells: 0 };
  private span = 1;
  private looked = 0;
  private outputs = 0;
  private latest = 0;
  /** The shortest step, once the first ones have grown to their natural length. */
  shortest = Number.POSITIVE_INFINITY;

  /** The largest error that an adaptive mesh has seen in a level that is compared. */
  unresolved = 0;

  /** `stops` is the number of times of output. */
  constructor(
    private readonly stops: number,
    private readonly measured: Measure,
  ) {}

  readonly onStep = (solver: Solver, until: number): void => {
    // A first guess says nothing of the size of a steady state, whose one level is not a first one.
    if (solver.steady) {
      this.first.t = Number.NaN;
      return;
    }
    if (solver.steps === 0)
      [this.first, this.span] = [{ t: solver.t, cells: solver.cells }, Math.abs(until - solver.t)];
    const elapsed = Math.abs(solver.t - this.first.t);
    if (solver.steps > FIRST_STEPS) this.shortest = Math.min(this.shortest, Math.abs(solver.t - this.latest));
    this.latest = solver.t;
    if (solver.stepping === "front") {
      this.keep(solver.cells / this.first.cells, solver);
      if (this.levels.size > LAST_LEVELS) this.levels.delete([...this.levels.keys()][0]);
    } else if (LOOKS * elapsed >= this.looked * this.span) {
      this.looked = Math.floor((LOOKS * elapsed) / this.span) + 1;
      this.measure(solver);
      if (solver.steps === 0) this.real = this.largest.map((size) => size > 0);
    }
  };

  readonly onOutput = (solver: Solver): void => {
    if (solver.stepping === "front") return;
    // The latest level is always kept, since it may be the last.
    const latest = this.outputs++;
    if (latest % Math.ceil(this.stops / MAX_LEVELS) !== 0) this.levels.delete(latest - 1);
    this.keep(latest, solver);
  };

  /** What the error of each component is measured against. */
  get sizes(): number[] {
    const most = Math.max(...this.largest) || 1;
    return this.largest.map((size, k) => (size < NOTHING * most && !this.real[k] ? most : size));
  }

  /** What the error of each probe is measured against. One that may be 0 has no size of its own. */
  get probeSizes(): Record<string, number> {
    const sizes = [...this.probes].map(([name, { largest, scale, real }]) => [
      name,
      real ? largest : Math.max(largest, scale) || 1,
    ]);
    return Object.fromEntries(sizes);
  }

  /** The probes that are measured against more than their own size. */
  get faint(): string[] {
    return [...this.probes].flatMap(([name, { largest, scale, real }]) => (!real && largest < scale / 10 ? name : []));
  }

  /** The roughness of the levels after the first, as a share of the size of each field. */
  get roughness(): number {
    const { sizes } = this;
    const later = [...this.levels.values()].filter(({ t }) => t !== this.first.t);
    return Math.max(
      0,
      ...later.flatMap(({ values, axes }) => values.map((own, k) => roughnessOf(own, axes) / sizes[k])),
    );
  }

  /** The largest gap from a run on the same grid or a coarser one, as a share of the size of its field. */
  gapFrom(coarse: Samples, withStart = true): number {
    // Round-off does not reach the same size in two runs.
    this.real = this.largest.map((size, k) => this.real[k] || Math.abs(size - coarse.largest[k]) < 0.1 * size);
    for (const [name, own] of this.probes) {
      const agree = Math.abs(own.largest - (coarse.probes.get(name)?.largest ?? 0)) < 0.1 * own.largest;
      own.real ||= agree && own.largest > NOTHING * own.scale;
    }
    const { sizes, probeSizes } = this;
    const inProbes: [string, number][] = [];
    const inFields = [...coarse.levels].flatMap(([key, level]) => {
      const own = this.levels.get(key);
      if (!own || (!withStart && own.t === this.first.t && this.levels.size > 1)) return [];
      for (const [name, value] of own.t === this.first.t && this.levels.size > 1 ? [] : Object.entries(own.probes))
        inProbes.push([name, Math.abs(value - level.probes[name]) / probeSizes[name] || 0]);
      const [time, other] = [own, level].map(({ t, stopped = t }) => stopped);
      return [
        Math.abs(time - other) / (own.stopped === undefined ? this.span : Math.abs(time - this.first.t) || 1),
        ...gaps(level, own, this.measured).map((gap, k) => gap / sizes[k]),
      ];
    });
    let gap = inFields.length ? Math.max(...inFields) : Number.POSITIVE_INFINITY;
    this.slowest = undefined;
    for (const [name, own] of inProbes) if (own > gap) [this.slowest, gap] = [name, own];
    return gap;
  }

  private measure(solver: Solver): void {
    const { complex = [] } = solver.about;
    // A flux at the start may grow without bound as the cells shrink.
    const [values, scales] = solver.steps ? [solver.probes(), solver.probeScales()] : [{}, {}];
    for (const [name, value] of Object.entries(values)) {
      const { largest = 0, scale = 0 } = this.probes.get(name) ?? {};
      this.probes.set(name, { largest: Math.max(largest, Math.abs(value) || 0), scale: Math.max(scale, scales[name]) });
    }
    // The two parts of a complex field have one size.
    const whole = (name: string) => complex.find((field) => [`re(${field})`, `im(${field})`].includes(name));
    this.largest = solver.components.map((name, k) =>
      Math.max(this.largest[k] ?? 0, ...solver.range(whole(name) ? `abs(${whole(name)})` : name).map(Math.abs)),
    );
  }

  private keep(key: number, solver: Solver): void {
    const { measured } = this;
    const { remeshing } = solver;
    const x = remeshing && typeof measured === "object" ? withinCells(remeshing.knots, measured.degree) : undefined;
    const values = solver.components.map((name) => x?.map((at) => solver.evaluate(name, at)) ?? solver.values(name));
    if (remeshing && solver.steps) this.unresolved = Math.max(this.unresolved, remeshing.error);
    this.levels.set(key, {
      t: solver.t,
      axes: x ? [x] : solver.axes.map(({ points }) => points),
      values,
      probes: solver.probes(),
      stopped: solver.stopped,
    });
    this.measure(solver);
  }
}

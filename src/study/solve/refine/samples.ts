/** What is kept of a run to compare it with the next, and the gap between two runs. */
import { largestOf } from "../../../numerics/linear/vectors.ts";
import { withinCells } from "../../../numerics/remeshing/knots.ts";
import type { Solver } from "../../../numerics/stepping/solver.ts";
import { meanGap } from "../../run/distance.ts";
import { type Axes, largestOnLines, onPieces, pointsOf, resampled } from "../../run/lines.ts";
import type { RunResult } from "../../run/observers.ts";

export interface SampledRun {
  result: RunResult;
  samples: Samples;
  /** The seconds of the budget that the run took. */
  seconds: number;
}

interface Level {
  t: number;
  axes: Axes;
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
/** Within so many steps, a tolerance has let them grow to their natural length. */
const FIRST_STEPS = 12;
/** A field that stays this far below the largest may be round-off, and then is measured against that one. */
const NEGLIGIBLE = 1e-10;

/**
 * How two runs are compared: in the mean; or by the largest gap, with straight lines or with curves between the points; or
 * on adaptive meshes, at enough points in each cell to give its piece of some degree.
 */
export type Measure = "mean" | "straight" | "curved" | { degree: number };

/** The gap in component k. A mean is taken at the finer points, so that it counts where in its cell a jump lies. */
function gapIn(k: number, coarse: Level, fine: Level, measure: Measure): number {
  const [rough, finer] = [coarse.values[k], fine.values[k]];
  if (measure === "mean") return meanGap(finer, resampled(rough, coarse.axes, fine.axes, 2), fine.axes);
  if (typeof measure === "string")
    return largestOf(rough, resampled(finer, fine.axes, coarse.axes, measure === "curved" ? NEIGHBOURS : 2));
  return Math.max(
    largestOf(rough, onPieces(finer, fine.axes[0], coarse.axes[0], measure.degree)),
    largestOf(finer, onPieces(rough, coarse.axes[0], fine.axes[0], measure.degree)),
  );
}

/** The weights of an eighth difference, which is small wherever a grid resolves the values. */
const EIGHTH = [1, -8, 28, -56, 70, -56, 28, -8, 1];

/** The height of the sharpest spike on a line: how far any value is from what its neighbours foretell. */
function sharpestSpike(line: Float64Array): number {
  const last = line.length - EIGHTH.length;
  let most = 0;
  for (let first = 0; first <= last; first++) {
    let difference = 0;
    for (let k = 0; k < EIGHTH.length; k++) difference += EIGHTH[k] * line[first + k];
    // At an end, the spike may be the outermost value, whose weight is 1.
    most = Math.max(most, Math.abs(difference) / (first === 0 || first === last ? 1 : EIGHTH[4]));
  }
  return most;
}

export class Samples {
  /** By the place of the level among the times of output, or by the share of the cells that a moving boundary has left. */
  private readonly levels = new Map<number, Level>();
  /** The largest magnitude that each component has had. */
  private largest: number[] = [];
  /** Whether each component is known to be more than round-off, however small it is beside the others. */
  private significant: boolean[] = [];
  /** By probe: its largest magnitude after the start, the size of its parts, and whether two runs agree that it is not 0. */
  private readonly probes = new Map<string, { largest: number; scale: number; significant?: boolean }>();
  /** The probe with the largest gap, if that was larger than any field's. */
  worstProbe?: string;
  private first = { t: 0, cells: 0 };
  private span = 1;
  private looks = 0;
  private outputs = 0;
  private latest = 0;
  /** The shortest step, once the first ones have grown to their natural length. */
  shortest = Number.POSITIVE_INFINITY;

  /** The largest error that an adaptive mesh has seen in a level that is compared. */
  unresolved = 0;

  /** `stops` is the number of times of output. */
  constructor(
    private readonly stops: number,
    private readonly measure: Measure,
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
    } else if (LOOKS * elapsed >= this.looks * this.span) {
      this.looks = Math.floor((LOOKS * elapsed) / this.span) + 1;
      this.updateSizes(solver);
      if (solver.steps === 0) this.significant = this.largest.map((size) => size > 0);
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
    return this.largest.map((size, k) => (size < NEGLIGIBLE * most && !this.significant[k] ? most : size));
  }

  /** What the error of each probe is measured against. One that may be 0 has no size of its own. */
  get probeSizes(): Record<string, number> {
    const sizes = [...this.probes].map(([name, { largest, scale, significant }]) => [
      name,
      significant ? largest : Math.max(largest, scale) || 1,
    ]);
    return Object.fromEntries(sizes);
  }

  /** The probes that are measured against more than their own size. */
  get faintProbes(): string[] {
    return [...this.probes].flatMap(([name, { largest, scale, significant }]) =>
      !significant && largest < scale / 10 ? name : [],
    );
  }

  /** The roughness of the levels after the first, as a share of the size of each field. */
  get roughness(): number {
    const { sizes } = this;
    const later = [...this.levels.values()].filter(({ t }) => t !== this.first.t);
    return Math.max(
      0,
      ...later.flatMap(({ values, axes }) =>
        values.map((each, k) => largestOnLines(each, axes, sharpestSpike) / sizes[k]),
      ),
    );
  }

  /** The largest gap from a run on the same grid or a coarser one, as a share of the size of its field. */
  gapFrom(coarse: Samples, withStart = true): number {
    this.confirmSizes(coarse);
    const { sizes, probeSizes } = this;
    const [inFields, inProbes]: [number[], [string, number][]] = [[], []];
    for (const [key, rough] of coarse.levels) {
      const fine = this.levels.get(key);
      const isStart = fine?.t === this.first.t && this.levels.size > 1;
      if (!fine || (isStart && !withStart)) continue;
      for (const [name, value] of isStart ? [] : Object.entries(fine.probes))
        inProbes.push([name, Math.abs(value - rough.probes[name]) / probeSizes[name] || 0]);
      // A moving boundary or a condition to stop gives each run a time of its own.
      const [time, other] = [fine, rough].map(({ t, stopped = t }) => stopped);
      inFields.push(
        Math.abs(time - other) / (fine.stopped === undefined ? this.span : Math.abs(time - this.first.t) || 1),
        ...sizes.map((size, k) => gapIn(k, rough, fine, this.measure) / size),
      );
    }
    let gap = inFields.length ? Math.max(...inFields) : Number.POSITIVE_INFINITY;
    this.worstProbe = undefined;
    for (const [name, ofProbe] of inProbes) if (ofProbe > gap) [this.worstProbe, gap] = [name, ofProbe];
    return gap;
  }

  /** Round-off does not reach the same size in two runs, so a size on which they agree is significant. */
  private confirmSizes(coarse: Samples): void {
    const agree = (size: number, other = 0) => Math.abs(size - other) < 0.1 * size;
    this.significant = this.largest.map((size, k) => this.significant[k] || agree(size, coarse.largest[k]));
    for (const [name, probe] of this.probes)
      probe.significant ||=
        agree(probe.largest, coarse.probes.get(name)?.largest) && probe.largest > NEGLIGIBLE * probe.scale;
  }

  private updateSizes(solver: Solver): void {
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
    const { measure } = this;
    const { remeshing } = solver;
    const x = remeshing && typeof measure === "object" ? withinCells(remeshing.knots, measure.degree) : undefined;
    const values = solver.components.map((name) => x?.map((at) => solver.evaluate(name, at)) ?? solver.values(name));
    if (remeshing && solver.steps) this.unresolved = Math.max(this.unresolved, remeshing.error);
    this.levels.set(key, {
      t: solver.t,
      axes: x ? [x] : pointsOf(solver),
      values,
      probes: solver.probes(),
      stopped: solver.stopped,
    });
    this.updateSizes(solver);
  }
}

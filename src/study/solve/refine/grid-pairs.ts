/** Estimates the error of a scheme on each of a series of grids, from a run there and runs on half the cells. */
import { gridOf } from "../../../analyze/grid.ts";
import type { Refinement } from "../../../report/data/results/solution.ts";
import type { DataFeatures, HiddenError } from "../choice/data-features.ts";
import type { Rating } from "../choice/rating.ts";
import { errorAtJump, errorInLayer, errorInSpace, type Gap, ordersOf } from "./estimate.ts";
import type { Round, Runner, Steps } from "./runner.ts";
import type { SampledRun } from "./samples.ts";
import { type StepControl, stepControlOf } from "./step-control.ts";

export interface GridGap extends Gap {
  roughness: number;
  /** The grid may have missed something in the data. */
  missesData: boolean;
}

/** By the number of axes. */
const MAX_CELLS = [2 ** 20, 2048, 192];
/** The error in time may differ from grid to grid by this many times its estimate. */
const SCATTER = 10;
const THIN_LAYER = "the solution has a layer or a front that is thinner than a cell";

export class GridPairs {
  /** From the coarsest grid on. */
  gaps: GridGap[] = [];
  readonly control: StepControl;
  /** The order in space that the scheme has on these data. */
  readonly order: number;
  readonly dimensions: number;
  readonly finest: number;
  /** The runs of the last round, some of which the next one needs again. */
  private runs = new Map<string, SampledRun>();

  constructor(
    private readonly scheme: Rating,
    readonly data: DataFeatures,
    readonly runner: Runner,
    readonly tol: number,
  ) {
    const { program, order } = scheme;
    const derived = order.space === "spectral" ? Number.POSITIVE_INFINITY : (order.space ?? 2);
    this.order = Math.min(derived, data.hasBreaks ? 2 : derived, data.orderLimit(program.scheme.space, true).space);
    this.dimensions = program.problem.domain.length;
    this.finest = MAX_CELLS[this.dimensions - 1];
    this.control = stepControlOf(scheme, runner.start, runner.stops, data);
  }

  /** What the scheme may miss of the data on a grid. */
  hiddenOn(cells: number): HiddenError {
    const { program } = this.scheme;
    const { space } = program.scheme;
    const uneven = space.mesh && gridOf(program, Array(this.dimensions).fill(cells), 1, 1);
    return this.data.hiddenOnGrid(cells, space, uneven?.cellsNear);
  }

  /** The error in space that the gaps show, beside an error of `inTime`. */
  shownError(inTime: number): number {
    return this.runner.mean ? errorAtJump(this.gaps) : errorInSpace(this.gaps, this.order, inTime, this.data.hasBreaks);
  }

  async round(cells: number): Promise<Round> {
    const { tol, data, control } = this;
    const { steps, rough, coarse, fine } = await this.runsFor(cells);
    // The error in time hardly depends on the grid, so it is measured on the cheaper one.
    let time = rough ? control.errorFrom(coarse.samples.gapFrom(rough.samples)) : 0;
    // A jump in the initial data is averaged over a cell, so no two grids agree on it.
    const gap = fine.samples.gapFrom(coarse.samples, !data.hasJumps);
    const inData = this.hiddenOn(cells);
    const latest = { cells, gap, roughness: fine.samples.roughness, missesData: inData.error > tol };
    this.gaps = [...this.gaps.filter((each) => each.cells < cells), latest];
    const order = ordersOf(this.gaps).at(-1) ?? null;

    // Each grid has steps of its own, so a small gap that does not fall with the cells is likely to be theirs.
    if (rough && time <= tol && gap < SCATTER * time && (order ?? 1) < 1) time = Math.max(time, gap);
    const { adaptive, dt, steps: count } = fine.result;
    const bySteps = adaptive || dt === null ? undefined : data.hiddenBySteps(count);
    if (rough) time = Math.max(time, bySteps?.error ?? 0);
    const inLayer = { error: this.errorInLayer(latest, coarse, rough), cause: THIN_LAYER };
    const hidden = [inData, inLayer, ...(bySteps && !rough ? [bySteps] : [])].reduce((a, b) =>
      b.error > a.error ? b : a,
    );
    const row: Refinement = { cells, steps: count, order, space: Math.max(this.shownError(time), hidden.error), time };
    // One gap shows no order, and may be small by chance.
    return { ...fine, steps, row, hidden, met: row.space + time <= tol && this.gaps.length > 1 };
  }

  /** The `fine` run has these cells, the `coarse` one half as many, and the `rough` one has longer steps as well. */
  private async runsFor(cells: number) {
    const { steps, rougher, coarser = steps } = this.control.stepsFor(cells);
    const earlier = this.runs;
    this.runs = new Map();
    const run = async (count: number, chosen: Steps) => {
      const key = JSON.stringify([count, chosen]);
      const found = earlier.get(key) ?? (await this.runner.sampled(count, chosen));
      this.runs.set(key, found);
      return found;
    };
    const rough = rougher && (await run(cells / 2, rougher));
    return { steps, rough, coarse: await run(cells / 2, coarser), fine: await run(cells, steps) };
  }

  private errorInLayer({ cells, roughness }: GridGap, coarse: SampledRun, rough?: SampledRun): number {
    const { tol, data } = this;
    const before = coarse.samples.roughness;
    // Roughness that changes with the steps is their noise, and not the solution's.
    const noisy = rough && Math.abs(rough.samples.roughness - before) > before / 4;
    if (this.runner.mean || noisy || data.hasContacts || roughness < Math.max(1e-10, 1e-4 * tol)) return 0;
    const series = [...this.gaps.slice(0, -2).map((each) => each.roughness), before, roughness];
    return errorInLayer(series, this.finest / cells, data.hasBreaks);
  }
}

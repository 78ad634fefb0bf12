/**
 * The narrow features, jumps and kinks of a problem's data, as they bear on a refinement. A grid that misses a feature
 * agrees with other such grids, so the feature hides an error that no comparison of runs shows.
 */

import { brief } from "../../../analyze/figures.ts";
import type { Grid } from "../../../analyze/grid.ts";
import type { Feature } from "../../../analyze/problem/features/features.ts";
import { isHyperbolic } from "../../../analyze/problem/fronts.ts";
import { corneredTable, orderOfAverages } from "../../../analyze/problem/jumps.ts";
import { averagesData } from "../../../derive/layered/layered.ts";
import { hasContacts } from "../../../model/problem/interfaces.ts";
import { axisNames } from "../../../model/problem/polar.ts";
import type { Problem } from "../../../model/problem/problem.ts";
import type { Scheme } from "../../../model/scheme/scheme.ts";
import { FILM } from "../../../numerics/mesh/through.ts";
import type { SteepFront } from "./steep-front.ts";

/** The bounds on the cells of the first grid, by the number of axes. */
const FEWEST = [16, 8, 6];
const MOST = [4096, 128, 24];
/** A field bends inside a layer by its width squared times its contrast, times a factor that is seldom above this. */
const INSIDE = 1e3;
const ROLES = { initial: "the initial data", equation: "a coefficient or a source", condition: "a boundary condition" };

/** An error that agreement between runs does not rule out, as a share of a field's size. */
export interface HiddenError {
  error: number;
  /** The feature that it comes from, as a clause. */
  cause: string;
}

/**
 * Two grids are evidence only if the coarser one resolves a feature too. A jump that is sampled moves by half a cell.
 * `averages` is the order of a scheme that averages the data. At order 2 it gets the total of a thin piece right, and
 * misses only what happens inside, until the piece has the nodes for a parabola.
 */
function hiddenBy({ count, jump, contrast = count }: Feature, intervals: number, averages?: number): number {
  if (jump !== undefined && averages === 2)
    return intervals < 3 * count ? Math.min(1 / intervals, 10 / count, (INSIDE * contrast) / count ** 2) : 0;
  if (intervals < 2 * count) return 1;
  return averages ? 0 : ((jump ?? 0) * count) / intervals / 2;
}

export class DataFeatures {
  private readonly inSpace: Feature[];
  private readonly inTime: Feature[];
  /** The order that jumps leave to a scheme that averages the data. */
  private readonly ofAverages?: number;

  constructor(
    private readonly problem: Problem,
    features: readonly Feature[],
    readonly front?: SteepFront,
  ) {
    this.inSpace = features.filter(({ axis }) => axis < problem.domain.length);
    this.inTime = features.filter(({ axis }) => axis === problem.domain.length);
    this.ofAverages = this.hasBreaks ? orderOfAverages(problem) : undefined;
  }

  /** Two grids come before the first that resolves the data, so that two orders are seen by the time that one has to. */
  get firstGrid(): number {
    const axis = this.problem.domain.length - 1;
    let cells = FEWEST[axis];
    while (cells < MOST[axis] && this.inSpace.some((each) => hiddenBy(each, 8 * cells, this.ofAverages) === 1))
      cells *= 2;
    return cells;
  }

  /** The fewest equal steps that resolve the data. */
  get fewestSteps(): number {
    return this.inTime.reduce((most, { count }) => Math.max(most, count), 0);
  }

  get hasJumps(): boolean {
    return this.inSpace.some(({ jump }) => jump);
  }

  /** Whether the data have jumps or kinks in space, at which the solution may have kinks. */
  get hasBreaks(): boolean {
    if (corneredTable(this.problem)) return true;
    return this.problem.pointSources.length > 0 || this.inSpace.some(({ jump }) => jump !== undefined);
  }

  /** Whether the solution itself jumps at an interface, so that its roughness says nothing of the grid. */
  get hasContacts(): boolean {
    return hasContacts(this.problem);
  }

  get hasBreaksInTime(): boolean {
    return this.inTime.some(({ jump }) => jump !== undefined);
  }

  get isHyperbolic(): boolean {
    return isHyperbolic(this.problem);
  }

  /** Whether a scheme's error is measured in the mean. One that conserves nothing could settle on a misplaced shock. */
  isMeasuredInMean(space: Scheme["space"]): boolean {
    return Boolean(this.front?.discontinuous && (space.volumes || !this.front.nonlinear));
  }

  /** The highest orders that jumps and kinks leave to a scheme. Only a one-step scheme can end its steps at those in time. */
  orderLimit(space: Scheme["space"], oneStep: boolean): { space: number; time: number } {
    // A kink in the initial data is met only once, and its error is usually the smaller one.
    const lasting = this.inSpace.some(({ jump, role }) => jump === 0 && role !== "initial");
    const atJumps = this.hasJumps ? (this.averages(space) ?? 1) : undefined;
    return {
      space: this.front?.discontinuous ? 1 : (atJumps ?? (lasting ? 2 : Number.POSITIVE_INFINITY)),
      time: !oneStep && this.inTime.some(({ jump }) => jump) ? 1 : Number.POSITIVE_INFINITY,
    };
  }

  /** On an uneven mesh, `cellsNear` gives the count of equal cells that would be as fine at a place. */
  hiddenOnGrid(cells: number, space: Scheme["space"], cellsNear?: Grid["cellsNear"]): HiddenError {
    // The film that stands for a contact resistance has no inside to resolve.
    const isFilm = ({ count }: Feature) => this.hasContacts && count * FILM > 1e-3;
    const sampled = this.inSpace.filter((each) => !((each.reciprocal || isFilm(each)) && averagesData({ space })));
    // Finite volumes average the initial data. In the mean, a misplaced jump counts only by the width of its cell.
    const share = ({ role, count }: Feature) =>
      space.volumes && role === "initial" ? 0 : this.isMeasuredInMean(space) ? 1 / count : 1;
    const weighed = sampled.map((each) => ({
      ...each,
      count: cellsNear ? (each.count * cells) / cellsNear(each.axis, each.at) : each.count,
      jump: each.jump && each.jump * share(each),
    }));
    return this.worst(weighed, cells, this.averages(space), "cells");
  }

  hiddenBySteps(steps: number): HiddenError {
    return this.worst(this.inTime, steps, undefined, "equal steps");
  }

  private averages(space: Scheme["space"]): number | undefined {
    return averagesData({ space }) ? this.ofAverages : undefined;
  }

  private worst(
    features: readonly Feature[],
    intervals: number,
    averages: number | undefined,
    unit: string,
  ): HiddenError {
    if (features.length === 0) return { error: 0, cause: "" };
    const hidden = (feature: Feature) => hiddenBy(feature, intervals, averages);
    const found = features.reduce((a, b) => ((hidden(b) - hidden(a) || b.count - a.count) > 0 ? b : a));
    const { axis, at, count, role } = found;
    const name = axis < this.problem.domain.length ? axisNames(this.problem)[axis] : "t";
    const needed = (averages === 2 && found.jump !== undefined ? 3 : 2) * count;
    const cause =
      intervals < needed
        ? `a feature of ${ROLES[role]} near ${name} = ${brief(at, 6)} needs ${brief(Math.ceil(needed), 2)} ${unit}`
        : `this scheme places a jump of ${ROLES[role]} along ${name} only to within one of its ${unit}`;
    return { error: hidden(found), cause };
  }
}

/** Orders of convergence, from the differences between runs on ever finer grids or with ever shorter steps. */

import type { Solver } from "../../../numerics/stepping/solver.ts";
import { combinations } from "../../../symbolic/lists.ts";
import { brief } from "../../figures.ts";
import { stepped, tried } from "../experiment.ts";
import type { CompiledStep } from "../step.ts";
import { SmoothWave } from "../twin/smooth-wave.ts";

/** An observed order may be this far from the one that it confirms. */
export const MARGIN = 0.3;

/** Makes one number of the differences at all points. */
type Norm = (gaps: readonly number[]) => number;

const largest: Norm = (gaps) => Math.max(...gaps);
const median: Norm = (gaps) => gaps.toSorted((a, b) => a - b)[gaps.length >> 1];

/** A limiter has its order only away from the extrema, which hold a few cells of any grid. */
export const normFor = ({ program }: CompiledStep): Norm => (program.scheme.space.volumes ? median : largest);

export interface RefinementStudy {
  /** The most runs that are made. */
  levels: number;
  /** The solver at the end of a run, or undefined if that run is too costly. */
  runAt(level: number): Solver | undefined;
  /** Each level divides h or dt by this, which is 2 by default. */
  ratio?: number;
  norm?: Norm;
  /** A relative difference below this is round-off. */
  floor?: number;
}

/** The difference of two solutions at the coarser one's output points, over their size. */
function relativeGap(coarse: Solver, fine: Solver, norm: Norm): number {
  const points = combinations(coarse.axes.map(({ points }) => [...points]));
  const gaps = coarse.components.map((name) => {
    const size = Math.max(...fine.range(name).map(Math.abs)) || 1;
    return norm(points.map((point) => Math.abs(coarse.evaluate(name, point) - fine.evaluate(name, point)))) / size;
  });
  return Math.max(...gaps);
}

/** The order that each three successive runs show. The study ends early at one that `suffices`. */
export function observedOrders(
  { levels, runAt, ratio = 2, norm = largest, floor = 1e-13 }: RefinementStudy,
  suffices: (order: number) => boolean = () => false,
): number[] {
  const orders: number[] = [];
  let [coarse, lastGap] = [runAt(0), 0];
  for (let level = 1; coarse && level < levels && !orders.some(suffices); level++) {
    const fine = runAt(level);
    const gap = fine ? relativeGap(coarse, fine, norm) : 0;
    if (!(gap > floor)) break;
    if (lastGap) orders.push(Math.log(lastGap / gap) / Math.log(ratio));
    [coarse, lastGap] = [fine, gap];
  }
  return orders;
}

/** Whether a study comes to show an order that `fits`, and the last order that it shows, in words. */
export function confirmOrder(study: RefinementStudy, fits: (order: number) => boolean, digits?: number) {
  const last = observedOrders(study, fits).at(-1);
  return {
    fits: last !== undefined && fits(last),
    words: last === undefined ? "no order" : `order ${brief(last, digits)}`,
  };
}

/**
 * The grid on which dt is refined, and the spans that are tried in turn until one is stable and resolved. Their unit is the time
 * in which the wave changes. On finite volumes a limiter may switch within a run, which short spans make rare.
 */
const IN_TIME = {
  smooth: { cells: 8, spans: [2, 0.5, 0.1], margin: MARGIN / 2 },
  volumes: { cells: 12, spans: [0.4, 0.05], margin: MARGIN },
};

/**
 * Whether halving the step on one grid of the twin shows this order. That needs no differences in time, so it reaches
 * errors too small for the probe of the error terms.
 */
export function showsOrderInTime(step: CompiledStep, order: number): boolean {
  const wave = new SmoothWave(step);
  const { cells, spans, margin } = IN_TIME[step.program.scheme.space.volumes ? "volumes" : "smooth"];
  const fits = (found: number) => Math.abs(found - order) < margin;
  return spans.some((span) => {
    const runAt = (level: number) =>
      stepped(step.twin.solver(cells, wave.dials), 4 << level, span / wave.rate / (4 << level));
    return tried(() => confirmOrder({ levels: 5, runAt, norm: normFor(step) }, fits).fits) === true;
  });
}

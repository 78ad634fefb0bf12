/** The pictures of one moment of a live run. */

import type { Solver } from "../../src/numerics/stepping/solver.ts";
import type { Plane, Profile } from "../../src/report/data/snapshots/frames.ts";
import { sliceText, type View, viewsOf } from "../../src/report/data/snapshots/frames.ts";
import { extent, type Interval, ticksOf, widened } from "../../src/report/plot/axis.ts";
import { lineChart, type Series } from "../../src/report/plot/lines.ts";
import { planeMap } from "../../src/report/plot/map.ts";

type Room = Record<"width" | "height", number>;

export interface Runner {
  label: string;
  solver: Solver;
}

/** Pictures are this wide at least, where there is room for more than one in a row. */
const NARROWEST = 250;
/** The height that a legend adds to its chart. */
const LEGEND = 24;
const EXACT = "#8a93a3";

const titleOf = (view: View) => view.name + sliceText(view);

/** A low chart would by itself get one number, which gives no scale. */
function axisOver(interval: Interval) {
  const domain = widened(interval);
  return { domain, ticks: ticksOf({}, domain, 3.5).map(({ value }) => value) };
}

/** What can be shown. In three dimensions each quantity has three planes. */
export const quantitiesOf = (solver: Solver): string[] => viewsOf(solver).map(titleOf);

/** Reads the error of a quantity, or the quantity itself if its exact values are not known. */
export const errorIn = (solver: Solver) => (name: string) => {
  const exact = solver.exact(name);
  return solver.values(name).map((value, i) => value - (exact?.[i] ?? 0));
};

export class Painter {
  /** A scale only ever widens during a run, so that the axes stand still and decay is seen as such. */
  private readonly scales = new Map<string, Interval>();
  private readonly errors: { x: number[]; y: number[] }[];

  constructor(private readonly runners: readonly Runner[]) {
    this.errors = runners.map(() => ({ x: [], y: [] }));
  }

  /** Notes the largest error of each run at its present time. */
  record(errors: readonly (number | undefined)[]): void {
    for (const [k, { x, y }] of this.errors.entries()) {
      const { t, steps } = this.runners[k].solver;
      if (!steps || t === x.at(-1)) continue;
      x.push(t);
      y.push(errors[k] ?? Number.NaN);
    }
  }

  /** The quantity at place `k` of `quantitiesOf`, its exact values and its error. A steady problem has no `time`. */
  draw(k: number, room: Room, time?: Interval): string[] {
    const views = this.runners.map(({ solver }) => viewsOf(solver)[k]);
    const [first] = views;
    const isPhase = "surface" in first && first.surface.imaginary;
    const known = !isPhase && this.runners[0].solver.exact(first.name);
    const errors = known ? this.runners.map(({ solver }) => viewsOf(solver, errorIn(solver))[k]) : [];
    if ("curve" in first) return this.profiles(views as Profile[], errors as Profile[], room, time);
    const [{ solver }] = this.runners;
    const exact = known ? [viewsOf(solver, (name) => solver.exact(name) ?? solver.values(name))[k]] : [];
    return this.planes(views as Plane[], exact as Plane[], errors as Plane[], room);
  }

  private scale(key: string, lists: ArrayLike<number>[]): Interval {
    const scale = extent([...lists, this.scales.get(key) ?? []]);
    this.scales.set(key, scale);
    return scale;
  }

  private profiles(views: Profile[], errors: Profile[], { width, height }: Room, time?: Interval): string[] {
    const [{ name, axes, exact }] = views;
    const labelled = (curves: Series[]) => curves.map((curve, k) => ({ ...curve, label: this.runners[k].label }));
    const x = { label: axes[0], domain: this.scale("x", [views[0].curve.x]) };
    const chart = (title: string, series: Series[], size: object) => {
      const [low, high] = this.scale(
        title,
        series.map(({ y }) => y),
      );
      const room = (high - low) / 20;
      return lineChart({ title, x, y: axisOver([low - room, high + room]), series, ...size });
    };
    const solution: Series[] = labelled(views.map(({ curve }) => curve));
    if (exact) solution.push({ ...exact, label: "exact", style: "dashed", color: EXACT });
    if (!errors.length) return [chart(name, solution, { width, height: Math.min(height - LEGEND, width) })];
    const small = {
      width: !time || width < 2 * NARROWEST ? width : Math.floor(width / 2),
      height: Math.round(0.41 * height),
    };
    const [least, most] = extent(this.errors.map(({ y }) => y));
    const y = least > 0 && most > 1000 * least ? { log: true } : axisOver([0, most > 0 ? 1.05 * most : 1]);
    return [
      chart(name, solution, { width, height: height - small.height - LEGEND }),
      chart(
        `Error in ${name}`,
        errors.map(({ curve }) => curve),
        small,
      ),
      ...(time
        ? [lineChart({ title: "Largest error", x: { label: "t", domain: time }, y, series: this.errors, ...small })]
        : []),
    ];
  }

  private planes(views: Plane[], exact: Plane[], errors: Plane[], room: Room): string[] {
    const count = views.length + exact.length + errors.length;
    const columns = Math.max(Math.min(Math.floor(room.width / NARROWEST), count), 1);
    // One solution is shown large, with the exact one and the error above each other at its side.
    const featured = count === 3 && room.width > 2.5 * NARROWEST;
    const sizeOf = (isSolution: boolean) => {
      const width = Math.floor(room.width * (featured ? (isSolution ? 0.6 : 0.4) : 1 / columns));
      const rows = featured ? (isSolution ? 1 : 2) : columns > 1 ? Math.ceil(count / columns) : 1;
      return { width, height: Math.min(width, Math.max(Math.floor(room.height / rows), 170)) };
    };
    const maps = (key: string, group: Plane[], title: (k: number) => string) => {
      const range = this.scale(
        key,
        group.map(({ surface }) => surface.values),
      );
      return group.map(({ surface, axes }, k) => {
        const [x, y] = [surface.x, surface.y].map((list, axis) => ({
          label: axes[axis],
          domain: this.scale(`${key} ${axis}`, [list]),
        }));
        return planeMap({ title: title(k), x, y, surfaces: [surface], range, ...sizeOf(surface === views[0].surface) });
      });
    };
    const name = titleOf(views[0]);
    const by = (k: number) => (k === views.length ? ", exact" : views.length > 1 ? `, ${this.runners[k].label}` : "");
    return [
      ...maps(name, [...views, ...exact], (k) => name + by(k)),
      ...maps(`error in ${name}`, errors, (k) => `Error${by(k)}`),
    ];
  }
}

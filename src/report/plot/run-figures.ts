/** The pictures of a run. */

import { brief } from "../../analyze/figures.ts";
import type { History } from "../data/results/run.ts";
import type { Curve, Plane, Profile } from "../data/snapshots/frames.ts";
import { curveOf, type Frame, sliceText, spread, type View } from "../data/snapshots/frames.ts";
import { spaceTimeOf } from "../data/snapshots/surface.ts";
import { extent, type Interval } from "./axis.ts";
import { lineChart, type Series } from "./lines.ts";
import { heatMap, orderedColor, planeMap } from "./map.ts";

/** The parts of the run at which stills are taken, unless the user chose times. */
const MOMENTS = { line: [0, 0.2, 0.4, 0.6, 0.8, 1], plane: [0, 0.25, 0.5, 1], block: [1] };
const SLIDER_FRAMES = 101;
const MAX_KNOTS = 150;

const titleOf = (view: View) =>
  view.name.replace(/^abs\((.*)\)$/, "|$1|").replace(/^arg\((.*)\)$/, "Phase of $1") + sliceText(view);

const exactSeries = (curve: Curve): Series => ({ ...curve, label: "exact", style: "dashed", color: 1 });

const spanning = (label: string, series: readonly Series[]) => ({ label, domain: extent(series.map(({ x }) => x)) });

/** A field that is zero throughout has no phase. */
const isBlank = (frames: readonly Frame[], k: number) =>
  frames.every(({ views }) => {
    const { values = [], imaginary } = (views[k] as Partial<Plane>).surface ?? {};
    return imaginary && extent([values, imaginary]).every((end) => end === 0);
  });

const duration = (frames: readonly Frame[]) => frames[frames.length - 1].t - frames[0].t;

/** With digits enough to tell the frames apart. A search for a steady state has steps, but no time. */
function timeOf({ t, steps }: Frame, frames: readonly Frame[]): string {
  const span = duration(frames);
  if (span === 0 && frames.length > 1) return steps ? "the end" : "the start";
  return `t = ${brief(t, Math.min(4 + Math.max(Math.floor(Math.log10(Math.abs(t / span))) || 0, 0), 15))}`;
}

function stillsOf(frames: readonly Frame[]): Frame[] {
  const chosen = frames.filter((frame) => frame.chosen);
  if (chosen.length) return chosen;
  const [view] = frames[0].views;
  const moments = "curve" in view ? MOMENTS.line : view.slice ? MOMENTS.block : MOMENTS.plane;
  const nearest = moments.slice(0, -1).map((part) => {
    const gap = ({ t }: Frame) => Math.abs(t - frames[0].t - part * duration(frames));
    return frames.reduce((best, frame) => (gap(frame) < gap(best) ? frame : best));
  });
  return [...new Set([...nearest, frames[frames.length - 1]])];
}

function mapOfViews(title: string, views: readonly Plane[], all = views, range?: Interval): string {
  const surfaces = views.map(({ surface }) => surface);
  // A grid that turns keeps its scale from one picture to the next.
  const [x, y] = (["x", "y"] as const).map((key, axis) => ({
    label: views[0].axes[axis],
    domain: extent(all.map(({ surface }) => surface[key])),
  }));
  return planeMap({ title, x, y, surfaces, range, height: 360 });
}

function profiles(frames: readonly Frame[], k: number): string {
  const stills = stillsOf(frames);
  const views = stills.map((frame) => frame.views[k] as Profile);
  const series: Series[] = views.map(({ curve }, n) => ({
    ...curve,
    label: timeOf(stills[n], frames),
    color: orderedColor(1 - (n + 1) / stills.length),
  }));
  const { exact, axes } = views[views.length - 1];
  if (exact) series.push(exactSeries(exact));
  return lineChart({ title: titleOf(views[0]), x: spanning(axes[0], series), series });
}

function spaceTime(frames: readonly Frame[], k: number): string {
  const views = frames.map((frame) => frame.views[k] as Profile);
  const surface = spaceTimeOf(views.map(({ curve }, row) => ({ ...curve, t: frames[row].t })));
  const [x, y] = [views[0].axes[0], "t"].map((label) => ({ label }));
  return heatMap({ title: `${titleOf(views[0])} in space and time`, x, y, surfaces: [surface], height: 338 });
}

/** Each knot of an adaptive mesh, as a stroke for as long as it stays. A long mesh is shown by every so many of its knots. */
function meshHistory(frames: readonly Frame[]): string[] {
  if (!frames[0].knots || !duration(frames)) return [];
  const every = Math.ceil(Math.max(...frames.map(({ knots = [] }) => knots.length)) / MAX_KNOTS);
  const same = (a?: Frame, b?: Frame) => String(a?.knots) === String(b?.knots);
  const firsts = frames.filter((frame, n) => !same(frame, frames[n - 1]));
  const strokes = firsts.flatMap(({ t, knots = [] }, n) =>
    [...knots].flatMap((x, j) => (j % every ? [] : [{ x, from: t, to: (firsts[n + 1] ?? frames.at(-1)).t }])),
  );
  const knots: Series = {
    x: strokes.flatMap(({ x }) => [x, x, Number.NaN]),
    y: strokes.flatMap(({ from, to }) => [from, to, Number.NaN]),
    style: "fine",
  };
  const cells = { x: frames.map(({ t }) => t), y: frames.map(({ knots = [] }) => knots.length - 1) };
  const title = `Knots of the mesh${every > 1 ? `, one in ${every}` : ""}`;
  return [
    lineChart({
      title,
      x: spanning(frames[0].views[0].axes[0], [knots]),
      y: { label: "t", domain: extent([cells.x]) },
      series: [knots],
    }),
    lineChart({ title: "Cells of the mesh", x: spanning("t", [cells]), series: [cells] }),
  ];
}

/** Stills share their colours, so that they can be compared, unless that would leave one of them flat. */
function planes(frames: readonly Frame[], k: number): string[] {
  if (isBlank(frames, k)) return [];
  const stills = stillsOf(frames);
  const views = stills.map((frame) => frame.views[k] as Plane);
  const ranges = views.map(({ surface }) => extent([surface.values]));
  const all = extent(ranges);
  const shared = ranges.every(([low, high]) => low === high || 10 * (high - low) > all[1] - all[0]);
  return views.map((view, n) =>
    mapOfViews(`${titleOf(view)} at ${timeOf(stills[n], frames)}`, [view], views, shared ? all : undefined),
  );
}

/** Profiles and maps of space and time in one dimension; the plane in two; the middle planes in three. */
export function fieldFigures(frames: readonly Frame[]): string[] {
  const fields = frames[0].views.flatMap((view, k) =>
    "curve" in view ? [profiles(frames, k), ...(duration(frames) ? [spaceTime(frames, k)] : [])] : planes(frames, k),
  );
  return [...fields, ...meshHistory(frames)];
}

/** The probes, the error, the invariants and the front, against time. `before` pictures precede them, in rows of two. */
export function historyFigures(frames: readonly Frame[], probes?: History, before?: number): string[] {
  if (!duration(frames)) return [];
  const last = frames[frames.length - 1];
  const history = (pick: (frame: Frame) => number | undefined, label?: string) => ({
    label,
    x: frames.map(({ t }) => t),
    y: frames.map((frame) => pick(frame) ?? Number.NaN),
  });
  const chart = (title: string, series: Series[], log = false) => ({
    title,
    x: spanning("t", series),
    y: { log },
    series,
  });
  // The error at the start is often round-off, which would take up most of a logarithmic axis.
  const fields = Object.keys(last.errors);
  const errors = fields.map((u) => history(({ errors, steps }) => (steps ? errors[u] : undefined), fields[1] && u));
  const [least, most] = extent(errors.map(({ y }) => y));
  const invariants = Object.keys(last.invariants).map((name) => {
    const first = frames.find((frame) => name in frame.invariants)?.invariants[name] ?? 0;
    return chart(`Change in ${name}, from ${brief(first, 8)}`, [history((frame) => frame.invariants[name] - first)]);
  });
  const { t = [], ...recorded } = probes ?? {};
  const charts = [
    ...Object.entries<number[]>(recorded).map(([name, values]) =>
      chart(name, [curveOf(Float64Array.from(t), Float64Array.from(values))]),
    ),
    ...(errors.length
      ? [chart(`Largest error in ${fields.join(", ")}`, errors, least > 0 && most > 1000 * least)]
      : []),
    ...invariants,
    ...(last.front === undefined ? [] : [chart("Position of the front", [history(({ front }) => front)])]),
  ];
  // One that is alone in its row fills it.
  const alone = (k: number) => before !== undefined && k === charts.length - 1 && (before + k) % 2 === 0;
  return charts.map((each, k) => lineChart({ ...each, ...(alone(k) ? { width: 960, height: 200 } : { height: 260 }) }));
}

/** Pictures with a layer for each of `times`, for a slider to choose from. A profile has its map beside it. */
export function movingFigures(all: readonly Frame[]): { pictures: string[]; times: string[] } {
  const even = new Set(spread(all.length, SLIDER_FRAMES));
  const frames = all.filter(({ chosen }, n) => chosen || even.has(n));
  const pictures = frames[0].views.flatMap((first, k) => {
    const views = frames.map((frame) => frame.views[k]);
    if ("surface" in first) return isBlank(frames, k) ? [] : mapOfViews(titleOf(first), views as Plane[]);
    const series = (views as Profile[]).map(({ curve, exact }): Series[] =>
      exact ? [{ ...curve, label: "computed" }, exactSeries(exact)] : [curve],
    );
    const chart = lineChart({
      title: titleOf(first),
      x: spanning(first.axes[0], series.flat()),
      series: [],
      frames: series,
    });
    return duration(all) ? [chart, spaceTime(all, k)] : chart;
  });
  return { pictures: [...pictures, ...meshHistory(all)], times: frames.map((frame) => timeOf(frame, all)) };
}

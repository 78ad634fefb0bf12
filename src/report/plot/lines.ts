/** Line charts and scatter plots. */
import { schemeObservable10 } from "d3-scale-chromatic";
import { domainOf, extent } from "./axis.ts";
import { type Area, type ChartOptions, clipped, framed, layered } from "./frame.ts";
import { type Region, regionMarks, shaded } from "./region.ts";
import { element, pixel } from "./svg.ts";

export interface Series {
  /** For the legend, which names each label once. */
  label?: string;
  x: ArrayLike<number>;
  /** A value that is not finite leaves a gap. */
  y: ArrayLike<number>;
  /** "line" by default; "marked" is a line with dots, and "fine" a thin one. */
  style?: "line" | "dashed" | "marked" | "dots" | "fine";
  /** A place in the palette, or a CSS colour. By default each series takes the next place. */
  color?: number | string;
}

export interface LineChart extends ChartOptions {
  series: readonly Series[];
  /** The series of each frame, on the same axes. */
  frames?: readonly (readonly Series[])[];
  /** Shaded behind the series. */
  region?: Region;
}

/** The palette, with the colours that are easiest to tell apart first. */
const PALETTE = [0, 2, 4, 6, 1, 3, 5, 8, 7, 9].map((k) => schemeObservable10[k]);

export const paletteColor = (place: number): string => PALETTE[place % PALETTE.length];

type Point = readonly [x: number, y: number];

/** Viewers misdraw coordinates that are far outside the picture. */
const bounded = (position: number) => pixel(Math.min(Math.max(position, -1e5), 1e5));

/** The unbroken stretches of a series, in pixels. */
function stretches({ x, y }: Series, area: Area): Point[][] {
  const all: Point[][] = [[]];
  for (let i = 0; i < x.length; i++) {
    const [across, up] = [area.x(x[i]), area.y(y[i])];
    if (Number.isFinite(across + up)) all[all.length - 1].push([bounded(across), bounded(up)]);
    else all.push([]);
  }
  return all.filter((points) => points.length);
}

/** Of the points in one column of pixels, the first, the last and the extremes look the same as all of them. */
function thinned(points: readonly Point[]): Point[] {
  const kept: Point[] = [];
  for (let first = 0, next = 0; first < points.length; first = next) {
    let [low, high] = [first, first];
    for (; next < points.length && Math.floor(points[next][0]) === Math.floor(points[first][0]); next++) {
      if (points[next][1] < points[low][1]) low = next;
      if (points[next][1] > points[high][1]) high = next;
    }
    for (const i of new Set([first, Math.min(low, high), Math.max(low, high), next - 1])) kept.push(points[i]);
  }
  return kept;
}

function marks(parts: readonly (readonly Point[])[], { style = "line", color }: Series, place: number): string {
  const stroke = typeof color === "string" ? color : paletteColor(color ?? place);
  const path = (d: string, width: number, dashes?: string) =>
    d && element("path", { d, stroke, "stroke-width": width, "stroke-dasharray": dashes });
  const lines = style === "dots" ? [] : parts.filter((points) => points.length > 1);
  const dots = (style === "dots" || style === "marked" ? parts : parts.filter((points) => points.length === 1)).flat();
  const dashed = style === "dashed";
  return element(
    "g",
    { fill: "none", "stroke-linecap": "round", "stroke-linejoin": "round" },
    path(
      lines.map((points) => `M${thinned(points).join(" ")}`).join(""),
      dashed ? 1.3 : style === "fine" ? 0.6 : 1.8,
      dashed ? "4 5" : undefined,
    ) + path([...new Set(dots.map((point) => `M${point}h0`))].join(""), dots.length > 60 ? 4 : 6.5),
  );
}

function swatch(series: Series, place: number): string {
  const line: Point[] = [0, 18].map((x) => [x, 0]);
  const { style } = series;
  return (
    (style === "dots" ? "" : marks([line], { ...series, style: style === "dashed" ? style : "line" }, place)) +
    (style === "dots" || style === "marked" ? marks([[[9, 0]]], series, place) : "")
  );
}

/** An SVG picture of series on linear or logarithmic axes. */
export function lineChart(chart: LineChart): string {
  const { series, frames = [], region } = chart;
  const groups = [series, ...frames];
  const [across, up] = (["x", "y"] as const).map((key) => {
    const axis = chart[key] ?? {};
    const values = groups.flat().map((each) => each[key]);
    return domainOf(axis, extent(values, axis.log));
  });
  const entries = groups.flatMap((group) =>
    group.flatMap((each, place) => (each.label ? [{ label: each.label, swatch: swatch(each, place) }] : [])),
  );
  if (region)
    entries.unshift({ label: region.label, swatch: shaded("M0-5h18v10h-18z", "M0-5h18v10h-18z", PALETTE[0]) });
  return framed(chart, {
    domains: [across, up],
    legend: [...new Map(entries.map((entry) => [entry.label, entry])).values()],
    draw(area) {
      // Dashes go on top, where a solid line along them does not hide them.
      const [still, ...moving] = groups.map((group) =>
        [...group.entries()]
          .sort(([, a], [, b]) => Number(a.style === "dashed") - Number(b.style === "dashed"))
          .map(([place, each]) => marks(stretches(each, area), each, place))
          .join(""),
      );
      return clipped(area, (region ? regionMarks(region, area, PALETTE[0]) : "") + still + layered(moving));
    },
  });
}

/** Heat maps with a colour bar. */
import { interpolateRainbow, interpolateRdBu, interpolateViridis } from "d3-scale-chromatic";
import type { Surface } from "../data/snapshots/surface.ts";
import { type Axis, extent, type Interval, scaleOf, ticksOf, widened } from "./axis.ts";
import { type Area, type ChartOptions, framed, layered, widest } from "./frame.ts";
import { pngUrl } from "./png.ts";
import { rasterize } from "./raster.ts";
import { element } from "./svg.ts";

export interface HeatMap extends ChartOptions {
  /** One surface, or one for each frame. They share their axes and their colours. A complex one shows its phase. */
  surfaces: readonly Surface[];
  /** The values that the colours span; by default those of the surfaces. */
  range?: Interval;
}

const SHADES = 255;
/** Below this share of the largest modulus, the phase is mostly error, and is left blank. */
const FAINT = 0.01;
const [BAR_GAP, BAR_WIDTH] = [12, 10];

/** The colour for a fraction of the way through an ordered set, such as times. It shows on white and on black. */
export const orderedColor = (fraction: number): string => interpolateViridis(0.2 + 0.7 * fraction);

/** d3 gives "#rrggbb" for some ramps, and "rgb(r, g, b)" for others. */
const channels = (color: string) =>
  color.startsWith("#")
    ? [1, 3, 5].map((at) => Number.parseInt(color.slice(at, at + 2), 16))
    : (color.match(/\d+/g) ?? []).map(Number);

const paletteOf = (ramp: (fraction: number) => string) => [
  ...[0, 0, 0],
  ...Array.from({ length: SHADES }, (_, k) => channels(ramp(k / (SHADES - 1)))).flat(),
];

interface Colors {
  range: Interval;
  palette: number[];
  axis?: Axis;
}

/** Values well on both sides of zero get a ramp that is centred there. */
function colorsOf(given: Interval): Colors {
  const [low, high] = given[0] || given[1] ? widened(given) : [0, 1];
  const size = Math.max(-low, high);
  const signed = given[0] < given[1] && Math.min(-low, high) > size / 25;
  const ramp = signed ? (fraction: number) => interpolateRdBu(1 - fraction) : interpolateViridis;
  return { range: signed ? [-size, size] : [low, high], palette: paletteOf(ramp) };
}

const phaseColors = (): Colors => ({
  range: [-Math.PI, Math.PI],
  palette: paletteOf(interpolateRainbow),
  axis: { ticks: ["−π", "−π/2", "0", "π/2", "π"].map((text, k) => [((k - 2) * Math.PI) / 2, text]) },
});

/** The two parts are interpolated, and not the angle, which jumps. */
function sampled(surface: Surface, ...image: [readonly [Interval, Interval], number, number]): Float64Array {
  const values = rasterize(surface, ...image);
  if (!surface.imaginary) return values;
  const imaginary = rasterize({ ...surface, values: surface.imaginary }, ...image);
  const sizes = values.map((re, i) => Math.hypot(re, imaginary[i]));
  const least = FAINT * extent([sizes])[1];
  return values.map((re, i) => (sizes[i] > least ? Math.atan2(imaginary[i], re) : Number.NaN));
}

type Domains = readonly [Interval, Interval];

/** A PNG image of a surface, as a data URL. */
function colored(surface: Surface, domains: Domains, { range, palette }: Colors, size: readonly number[]): string {
  const [width, height] = size.map(Math.ceil);
  const values = sampled(surface, domains, width, height);
  const pixels = new Uint8Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const fraction = Math.min(Math.max((values[i] - range[0]) / (range[1] - range[0]), 0), 1);
    if (!Number.isNaN(fraction)) pixels[i] = 1 + Math.round(fraction * (SHADES - 1));
  }
  return pngUrl(pixels, width, palette);
}

/** The colours of a map alone, with no axes. */
export const thumbnail = (surface: Surface, ...size: [width: number, height: number]): string =>
  colored(surface, [extent([surface.x]), extent([surface.y])], colorsOf(extent([surface.values])), size);

const image = (href: string, { left, top, width, height }: Omit<Area, "x" | "y">) =>
  element("image", { x: left, y: top, width, height, preserveAspectRatio: "none", href });

/** An SVG picture. The colours are an embedded image, so that its size does not grow with the grid. */
export function heatMap(map: HeatMap): string {
  const { surfaces } = map;
  const spanned = (key: "x" | "y" | "values") => extent(surfaces.map((surface) => surface[key]));
  const domains = [widened(map.x?.domain ?? spanned("x")), widened(map.y?.domain ?? spanned("y"))] as const;
  const colors = surfaces[0].imaginary ? phaseColors() : colorsOf(map.range ?? spanned("values"));
  const { range, palette, axis = {} } = colors;
  const ticks = ticksOf(axis, range, 5);

  function bar({ left, top, width, height }: Area): string {
    const box = { left: left + width + BAR_GAP, top, width: BAR_WIDTH, height };
    const at = scaleOf({}, range, [top + height, top]);
    const shades = Uint8Array.from({ length: SHADES }, (_, k) => SHADES - k);
    const numbers = (height < 120 ? ticksOf(axis, range, 2) : ticks).map(({ value, markup }) =>
      element("text", { x: box.left + BAR_WIDTH + 5, y: at(value) + 4 }, markup),
    );
    return image(pngUrl(shades, 1, palette), box) + element("g", { "fill-opacity": "0.75" }, numbers.join(""));
  }

  return framed(map, {
    domains,
    grid: false,
    aside: BAR_GAP + BAR_WIDTH + widest(ticks) - 6,
    draw: (area) =>
      layered(surfaces.map((surface) => image(colored(surface, domains, colors, [area.width, area.height]), area))) +
      bar(area),
  });
}

/** The map of a plane of space, which is drawn to scale unless it is a strip that would be too thin to read. */
export function planeMap(map: HeatMap & Record<"x" | "y", { domain: Interval }>): string {
  const [wide, tall] = [map.x, map.y].map(({ domain }) => domain[1] - domain[0]);
  return heatMap({ ...map, equal: wide < 4 * tall && tall < 2.5 * wide });
}

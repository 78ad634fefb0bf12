// Pictures are read back as a viewer would: positions against the ticks, and colours against the colour bar.
import { crc32, inflateSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { discOf } from "../../../src/report/data/snapshots/surface.ts";
import { lineChart } from "../../../src/report/plot/lines.ts";
import { heatMap } from "../../../src/report/plot/map.ts";
import { rasterize } from "../../../src/report/plot/raster.ts";

/** The surface over all the pairs of `x` and `y`, with x running fastest. */
function gridSurface(x, y, values) {
  const columns = x.length;
  const nodes = new Float64Array(values.length);
  return {
    columns,
    x: nodes.map((_, i) => x[i % columns]),
    y: nodes.map((_, i) => y[Math.floor(i / columns)]),
    values,
  };
}

const linspace = (from, to, count) => Array.from({ length: count }, (_, k) => from + ((to - from) * k) / (count - 1));
const pointsOf = (path) => [...path.matchAll(/(-?[\d.]+),(-?[\d.]+)/g)].map(([, x, y]) => [Number(x), Number(y)]);
const curveOf = (svg) => /<path d="([^"]*)" stroke="#\w+" stroke-width="1.8"/.exec(svg)[1];

/** Where the tick with this markup lies along its axis. */
function tick(svg, axis, markup) {
  const anchor = axis === "x" ? "middle" : "end";
  const [, x, y] = new RegExp(`<text x="([\\d.]+)" y="([\\d.]+)" text-anchor="${anchor}">${markup}<`).exec(svg);
  return axis === "x" ? Number(x) : y - 4;
}

function decoded(url) {
  const file = Buffer.from(url, "base64");
  const chunks = {};
  for (let at = 8; at < file.length; at += 12 + file.readUInt32BE(at)) {
    const body = file.subarray(at + 4, at + 8 + file.readUInt32BE(at));
    expect(file.readUInt32BE(at + 4 + body.length)).toBe(crc32(body));
    chunks[body.toString("latin1", 0, 4)] = body.subarray(4);
  }
  const [width, height] = [0, 4].map((at) => chunks.IHDR.readUInt32BE(at));
  const data = inflateSync(chunks.IDAT);
  for (let i = width + 1; i < data.length; i++) if (i % (width + 1)) data[i] += data[i - width - 1];
  return (across, down) => data[Math.floor(down * height) * (width + 1) + 1 + Math.floor(across * width)];
}

test("points lie at their ticks, on linear and logarithmic axes", () => {
  const svg = lineChart({ y: { log: true }, series: [{ x: [0, 4, 10], y: [1e-8, 1e-4, 1e-6] }] });
  const power = (k) => `10<tspan[^>]*>−${k}`;
  const expected = [
    [0, 8],
    [4, 4],
    [10, 6],
  ].map(([x, k]) => [expect.closeTo(tick(svg, "x", x), 0), expect.closeTo(tick(svg, "y", power(k)), 0)]);
  expect(pointsOf(curveOf(svg))).toEqual(expected);
});

test("a missing value leaves a gap, and a spike among many points is kept", () => {
  const x = linspace(0, 1, 50_001);
  const y = x.map((_, i) => (i === 12_345 ? 1 : i === 40_000 ? Number.NaN : 0));
  const svg = lineChart({ series: [{ x, y }] });
  expect(curveOf(svg).match(/M/g)).toHaveLength(2);
  expect(Math.min(...pointsOf(curveOf(svg)).map(([, up]) => up))).toBeCloseTo(tick(svg, "y", 1), 0);
  expect(svg.length).toBeLessThan(20_000);
});

test("any numbers and any words give a well-formed picture", () => {
  const numbers = fc.array(fc.oneof(fc.double(), fc.constantFrom(0, 1, 1 + 2 ** -52)), { minLength: 4, maxLength: 4 });
  const words = fc.oneof(fc.string({ unit: "binary" }), fc.constant('</text><script>"&'));
  fc.assert(
    fc.property(numbers, numbers, fc.boolean(), words, (x, y, log, label) => {
      const small = { title: label, x: { label, log }, width: 240, height: 120 };
      const surfaces = [gridSurface([0, 1], [0, 1], y)];
      for (const svg of [lineChart({ ...small, series: [{ label, x, y }] }), heatMap({ ...small, x: {}, surfaces })]) {
        const markup = svg.replace(/(href|aria-label)="[^"<]*"/g, "").replace(/>[^<>\p{Cc}]*</gu, "><");
        expect(markup).toMatch(/^(<\/?(svg|rect|g|path|text|tspan|image)\b[^<>]*>)+$/);
        expect(markup).not.toMatch(/NaN|Infinity|undefined|(width|height)="-/);
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("a linear function is exact on a turned, uneven grid, and nothing is drawn outside it", () => {
  const grid = gridSurface([-1, -0.2, 0.1, 1], [-1, 0.5, 1], Array(12));
  const [x, y] = [1, -1].map((sign) => grid.x.map((a, i) => (a + sign * grid.y[i]) / 2));
  const square = [-1, 1];
  const image = rasterize({ columns: 4, x, y, values: x.map((a, i) => a + 3 * y[i]) }, [square, square], 21, 20);
  for (const [i, value] of image.entries()) {
    const [a, b] = [((i % 21) + 0.5) / 10.5 - 1, 1 - (Math.floor(i / 21) + 0.5) / 10];
    if (Math.abs(a) + Math.abs(b) > 1) expect(value).toBeNaN();
    else expect(value).toBeCloseTo(a + 3 * b, 12);
  }
});

test("a map is a valid PNG with y upwards, in the colours of its bar", () => {
  const svg = heatMap({ surfaces: [gridSurface([0, 1], [0, 1], [0, 1, 3, 4])] });
  const [map, bar] = [...svg.matchAll(/base64,([^"]*)/g)].map(([, data]) => decoded(data));
  for (const [x, y] of [
    [0.1, 0.2],
    [0.9, 0.3],
    [0.4, 0.95],
  ])
    expect(Math.abs(map(x, 1 - y) - bar(0, 1 - (x + 3 * y) / 4))).toBeLessThanOrEqual(2);
});

test("a coarse polar grid is drawn as a whole disc, and a ring keeps its hole", () => {
  const drawn = (radii) => {
    const grid = gridSurface(radii, linspace(0, 2 * Math.PI, 13).slice(0, 12), Array(12 * radii.length));
    const [x, y] = [Math.cos, Math.sin].map((part) => grid.x.map((r, i) => r * part(grid.y[i])));
    const square = [-1, 1];
    return rasterize(discOf({ ...grid, x, y, values: x.map((a, i) => a + 3 * y[i]) }), [square, square], 61, 61);
  };
  for (const [image, hole] of [
    [drawn([0.2, 0.6, 1]), -1],
    [drawn([0.5, 0.75, 1]), 0.5],
  ])
    for (const [i, value] of image.entries()) {
      const [a, b] = [((i % 61) - 30) / 30.5, (30 - Math.floor(i / 61)) / 30.5];
      const outside = Math.max(Math.hypot(a, b) - 1, hole - Math.hypot(a, b));
      if (outside > 0.005) expect(value).toBeNaN();
      if (outside < -0.005) expect(value).toBeCloseTo(a + 3 * b, 12);
    }
});

test("the phase of x + iy is the angle, on both sides of its jump, and is blank at the zero", () => {
  const square = gridSurface([-1, 1], [-1, 1], [-1, 1, -1, 1]);
  const svg = heatMap({ surfaces: [{ ...square, imaginary: square.y }], equal: true });
  const [map, bar] = [...svg.matchAll(/base64,([^"]*)/g)].map(([, data]) => decoded(data));
  for (const angle of [-3.1, -1, 0.5, 2, 3.1]) {
    const shade = map(0.5 + 0.45 * Math.cos(angle), 0.5 - 0.45 * Math.sin(angle));
    expect(Math.abs(shade - bar(0, 0.5 - angle / (2 * Math.PI)))).toBeLessThanOrEqual(2);
  }
  expect(map(0.5, 0.5)).toBe(0);
});

test("the region inside a circle has its area and its edge", () => {
  const lattice = linspace(-2, 2, 41);
  const region = {
    label: "",
    x: lattice,
    y: lattice,
    values: lattice.map((y) => lattice.map((x) => Math.hypot(x, y) - 1)),
  };
  const axis = { domain: [-2, 2] };
  const svg = lineChart({ x: axis, y: axis, equal: true, series: [], region });
  const [inside, edge] = [...svg.matchAll(/<path d="([^"]*)"/g)].slice(-2).map(([, path]) => path);
  const [centre, unit] = [[tick(svg, "x", 0), tick(svg, "y", 0)], tick(svg, "y", 0) - tick(svg, "y", 1)];
  const shoelace = (points) =>
    points.reduce((sum, [x, y], k) => sum + (x * points.at(k - 1)[1] - y * points.at(k - 1)[0]) / 2, 0);
  const area = inside.split("z").reduce((sum, polygon) => sum + shoelace(pointsOf(polygon)), 0);
  expect(area / unit ** 2).toBeCloseTo(Math.PI, 1);
  for (const [x, y] of pointsOf(edge)) expect(Math.hypot(x - centre[0], y - centre[1]) / unit).toBeCloseTo(1, 2);
});

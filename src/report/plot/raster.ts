/** Values on a mesh of quadrilaterals, sampled at the centres of pixels. Even, uneven, polar and turned grids are alike here. */
import type { Surface } from "../data/snapshots/surface.ts";
import type { Interval } from "./axis.ts";

/** A pixel on an edge belongs to the triangles on both sides, whatever the round-off. */
const EDGE = -1e-9;

/** Row by row from the top, linear on each half of a cell, and NaN where the mesh is not. */
export function rasterize(
  { columns, x, y, values }: Surface,
  [[left, right], [bottom, top]]: readonly [Interval, Interval],
  width: number,
  height: number,
): Float64Array {
  const image = new Float64Array(width * height).fill(Number.NaN);
  const p = Float64Array.from(x, (value) => ((value - left) / (right - left)) * width - 0.5);
  const q = Float64Array.from(y, (value) => ((top - value) / (top - bottom)) * height - 0.5);

  function fill(a: number, b: number, c: number): void {
    const area = (p[b] - p[a]) * (q[c] - q[a]) - (p[c] - p[a]) * (q[b] - q[a]);
    if (!area) return;
    const firstColumn = Math.max(Math.ceil(Math.min(p[a], p[b], p[c])), 0);
    const lastColumn = Math.min(Math.max(p[a], p[b], p[c]), width - 1);
    const lastRow = Math.min(Math.max(q[a], q[b], q[c]), height - 1);
    for (let row = Math.max(Math.ceil(Math.min(q[a], q[b], q[c])), 0); row <= lastRow; row++) {
      for (let column = firstColumn; column <= lastColumn; column++) {
        const atB = ((column - p[a]) * (q[c] - q[a]) - (p[c] - p[a]) * (row - q[a])) / area;
        const atC = ((p[b] - p[a]) * (row - q[a]) - (column - p[a]) * (q[b] - q[a])) / area;
        if (atB >= EDGE && atC >= EDGE && 1 - atB - atC >= EDGE)
          image[row * width + column] = values[a] + atB * (values[b] - values[a]) + atC * (values[c] - values[a]);
      }
    }
  }

  for (let node = 0; node + columns + 1 < values.length; node++) {
    if (node % columns === columns - 1) continue;
    fill(node, node + 1, node + columns + 1);
    fill(node, node + columns + 1, node + columns);
  }
  return image;
}

/** Places the knots of an interval so that each cell is about as wide as it may be. */

import { firstFrom } from "../linear/vectors.ts";

/** Between two points, cells may be this wide. */
export type Zone = readonly [from: number, to: number, width: number];

/** The allowed width grows by at most this share of the distance, so that neighbours differ by a factor below 2. */
const GRADING = 0.6;
/** The count of cells is integrated in this many steps for each. */
const STEPS = 3;

/** The zones within the interval. On a ring, what passes one end comes in at the other. */
function clipped(zones: readonly Zone[], left: number, right: number, periodic: boolean): Zone[] {
  const within: Zone[] = [];
  for (const shift of periodic ? [0, left - right, right - left] : [0])
    for (const zone of zones) {
      const from = Math.max(zone[0] + shift, left);
      const to = Math.min(zone[1] + shift, right);
      if (from < to) within.push([from, to, zone[2]]);
    }
  return within;
}

/** The width that is allowed from each edge of a zone to the next, and at each edge once it is graded. */
interface Widths {
  edges: Float64Array;
  inside: Float64Array;
  atEdge: Float64Array;
}

function widthsOf(zones: readonly Zone[], periodic: boolean): Widths {
  const edges = new Float64Array(2 * zones.length).map((_, i) => zones[i >> 1][i & 1]).sort();
  const last = edges.length - 1;
  const inside = new Float64Array(edges.length).fill(Number.POSITIVE_INFINITY);
  for (const zone of zones)
    for (let i = firstFrom(edges, zone[0]); edges[i] < zone[1]; i++) inside[i] = Math.min(inside[i], zone[2]);
  const atEdge = inside.map((width, i) => Math.min(width, inside[Math.max(i - 1, 0)]));
  grade(edges, atEdge);
  if (periodic) {
    atEdge[0] = atEdge[last] = Math.min(atEdge[0], atEdge[last]);
    grade(edges, atEdge);
  }
  return { edges, inside, atEdge };
}

function grade(edges: Float64Array, widths: Float64Array): void {
  for (let i = 1; i < edges.length; i++)
    widths[i] = Math.min(widths[i], widths[i - 1] + GRADING * (edges[i] - edges[i - 1]));
  for (let i = edges.length - 1; i > 0; i--)
    widths[i - 1] = Math.min(widths[i - 1], widths[i] + GRADING * (edges[i] - edges[i - 1]));
}

/** At a point between edge i and the next. */
const widthAt = ({ edges, inside, atEdge }: Widths, i: number, x: number): number =>
  Math.min(inside[i], atEdge[i] + GRADING * (x - edges[i]), atEdge[i + 1] + GRADING * (edges[i + 1] - x));

/** The integral of 1/width from one edge to another, at points along the way. It ends early once it passes `most`. */
function counted(widths: Widths, from: number, to: number, most: number): { points: number[]; counts: number[] } {
  const { edges } = widths;
  const points = [from];
  const counts = [0];
  for (let i = firstFrom(edges, from), x = from, total = 0; x < to && total <= most; ) {
    while (edges[i + 1] <= x) i++;
    const step = Math.min(widthAt(widths, i, x) / STEPS, edges[i + 1] - x);
    total += step / widthAt(widths, i, x + step / 2);
    x = step < edges[i + 1] - x ? x + step : edges[i + 1];
    points.push(x);
    counts.push(total);
  }
  return { points, counts };
}

/**
 * The knots that give each cell the same share of the integral of 1/width. `pins` are knots in any case, in order and
 * with both ends, and each piece between two of them gets two cells or more. Undefined if that takes over `most` cells.
 */
export function equidistributed(
  zones: readonly Zone[],
  pins: readonly number[],
  periodic: boolean,
  most: number,
): number[] | undefined {
  const pieces = pins.slice(1).map((to, k): Zone => [pins[k], to, (to - pins[k]) / 2]);
  const widths = widthsOf(clipped(zones.concat(pieces), pins[0], pins[pins.length - 1], periodic), periodic);
  const knots = [pins[0]];
  for (const [from, to] of pieces) {
    const { points, counts } = counted(widths, from, to, most);
    const total = counts[counts.length - 1];
    const cells = Math.ceil(total - 1e-6);
    if (!(knots.length + cells <= most)) return undefined;
    for (let j = 1, k = 0; j < cells; j++) {
      const count = (j * total) / cells;
      while (counts[k + 1] < count) k++;
      knots.push(points[k] + ((points[k + 1] - points[k]) * (count - counts[k])) / (counts[k + 1] - counts[k]));
    }
    knots.push(to);
  }
  return knots;
}

/** The knots, with points between them that cut each cell into equal parts. */
export const withinCells = (knots: Float64Array, parts: number): Float64Array =>
  new Float64Array((knots.length - 1) * parts + 1).map((_, i) => {
    const j = Math.floor(i / parts);
    return i % parts ? knots[j] + ((knots[j + 1] - knots[j]) * (i % parts)) / parts : knots[j];
  });

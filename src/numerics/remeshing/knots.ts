/** Places the knots of an interval so that each cell is about as wide as it may be. */

/** Between two points, cells may be this wide. */
export type Zone = readonly [from: number, to: number, width: number];

/** The allowed width grows by at most this share of the distance, so that neighbours differ by a factor below 2. */
const GRADING = 0.6;
/** The count of cells is integrated in this many steps for each. */
const STEPS = 3;

function firstFrom(sorted: Float64Array, x: number): number {
  let low = 0;
  for (let high = sorted.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < x) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The zones within the interval. On a ring, what passes one end comes in at the other. */
function folded(zones: readonly Zone[], left: number, right: number, periodic: boolean): Zone[] {
  const within: Zone[] = [];
  for (const shift of periodic ? [0, left - right, right - left] : [0])
    for (const zone of zones) {
      const from = Math.max(zone[0] + shift, left);
      const to = Math.min(zone[1] + shift, right);
      if (from < to) within.push([from, to, zone[2]]);
    }
  return within;
}

/**
 * The knots that give each cell the same share of the integral of 1/width. `pins` are knots in any case, in order and
 * with both ends, and each piece between two of them gets two cells or more. Undefined if that takes over `most` cells.
 */
export function equidistributed(
  given: readonly Zone[],
  pins: readonly number[],
  periodic: boolean,
  most: number,
): number[] | undefined {
  const pieces = pins.slice(1).map((to, k): Zone => [pins[k], to, (to - pins[k]) / 2]);
  const zones = folded([...given, ...pieces], pins[0], pins[pins.length - 1], periodic);
  const edges = new Float64Array(2 * zones.length).map((_, i) => zones[i >> 1][i & 1]).sort();
  const last = edges.length - 1;
  // The width that is allowed from each edge to the next, and then at each edge once it is graded.
  const inside = new Float64Array(edges.length).fill(Number.POSITIVE_INFINITY);
  for (const zone of zones)
    for (let i = firstFrom(edges, zone[0]); edges[i] < zone[1]; i++) inside[i] = Math.min(inside[i], zone[2]);
  const atEdge = inside.map((width, i) => Math.min(width, inside[Math.max(i - 1, 0)]));
  for (let round = 0; round <= Number(periodic); round++) {
    if (round) atEdge[0] = atEdge[last] = Math.min(atEdge[0], atEdge[last]);
    for (let i = 1; i <= last; i++)
      atEdge[i] = Math.min(atEdge[i], atEdge[i - 1] + GRADING * (edges[i] - edges[i - 1]));
    for (let i = last; i > 0; i--)
      atEdge[i - 1] = Math.min(atEdge[i - 1], atEdge[i] + GRADING * (edges[i] - edges[i - 1]));
  }

  const knots = [pins[0]];
  for (let pin = 1, i = 0; pin < pins.length; pin++) {
    const [points, counts] = [[pins[pin - 1]], [0]];
    let total = 0;
    for (; edges[i] < pins[pin]; i++) {
      const widthAt = (x: number) =>
        Math.min(inside[i], atEdge[i] + GRADING * (x - edges[i]), atEdge[i + 1] + GRADING * (edges[i + 1] - x));
      for (let x = edges[i]; x < edges[i + 1]; ) {
        const next = Math.min(x + widthAt(x) / STEPS, edges[i + 1]);
        total += (next - x) / widthAt((x + next) / 2);
        if (!(knots.length + total <= most && next > x)) return undefined;
        x = next;
        points.push(x);
        counts.push(total);
      }
    }
    const cells = Math.ceil(total - 1e-6);
    for (let j = 1, k = 0; j < cells; j++) {
      const count = (j * total) / cells;
      while (counts[k + 1] < count) k++;
      knots.push(points[k] + ((points[k + 1] - points[k]) * (count - counts[k])) / (counts[k + 1] - counts[k]));
    }
    knots.push(pins[pin]);
  }
  return knots;
}

/** The knots, with points between them that cut each cell into equal parts. */
export const withinCells = (knots: Float64Array, parts: number): Float64Array =>
  new Float64Array((knots.length - 1) * parts + 1).map((_, i) => {
    const j = Math.floor(i / parts);
    return i % parts ? knots[j] + ((knots[j + 1] - knots[j]) * (i % parts)) / parts : knots[j];
  });

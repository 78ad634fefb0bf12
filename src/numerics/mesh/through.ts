/** A mesh with a knot on each of some places. */

/** A layer thinner than this share of the size of the coordinates stands for a surface. It is one cell on every mesh. */
export const FILM = 1e-7;
/** A mesh with fewer cells than this is made afresh, and not from a coarser one. */
const FEWEST_HALVED = 16;

/** Equal cells in each layer: two if there are enough, and the others where they are widest. */
function layered(edges: readonly number[], cells: number, film: number): number[] {
  const widths = edges.slice(1).map((edge, k) => edge - edges[k]);
  const counts: number[] = widths.map((width) => (width < film || cells < 2 * widths.length ? 1 : 2));
  for (let given = counts.reduce((a, b) => a + b); given < cells; given++) {
    const sizes = widths.map((width, k) => width / counts[k]);
    counts[sizes.indexOf(Math.max(...sizes))]++;
  }
  const knots = counts.flatMap((count, k) =>
    Array.from({ length: count }, (_, j) => edges[k] + (widths[k] * j) / count),
  );
  return [...knots, edges[widths.length]];
}

/** Twice the cells, with every knot kept, so that two solutions can be compared with no interpolation across a jump. */
function halved(coarse: readonly number[], film: number): number[] {
  const knots = coarse.flatMap((knot, j) =>
    j && knot - coarse[j - 1] >= film ? [(coarse[j - 1] + knot) / 2, knot] : knot,
  );
  // What the films do not take goes to the widest cells. Round-off must not choose among equal ones.
  while (knots.length < 2 * coarse.length - 1) {
    const width = (j: number) => knots[j] - knots[j - 1];
    const widest = knots.reduce((best, _, j) => (j && width(j) > 1.001 * width(best) ? j : best), 1);
    knots.splice(widest, 0, knots[widest] - width(widest) / 2);
  }
  return knots;
}

/** A place outside the domain gets no knot. None does if the cells are too few for all. */
export function knotsThrough(places: readonly number[], left: number, right: number, cells: number): number[] {
  const inside = [...new Set(places)].filter((x) => x > left && x < right).sort((a, b) => a - b);
  const film = FILM * (Math.abs(left) + Math.abs(right));
  if (cells % 2 === 0 && cells >= Math.max(FEWEST_HALVED, 2 * (inside.length + 1)))
    return halved(knotsThrough(inside, left, right, cells / 2), film);
  return layered([left, ...(inside.length < cells ? inside : []), right], cells, film);
}

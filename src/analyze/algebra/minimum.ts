/**
 * The least value of a costly function of one variable: a scan, and then golden sections around its best point.
 * Errors have corners where two terms cancel, which parabolas would fit badly.
 */

const GOLDEN = (3 - Math.sqrt(5)) / 2;
/** The share of the first bracket that is left at the end. */
const NARROWING = 1e-3;
/** About as many values as that takes. */
export const SECTIONS = 15;

export type Search = { wanted: number[] } | { wanted?: undefined; best?: number };

/**
 * Goes as far as the known values allow, and says which it wants next; so a search can be replayed from its records.
 * `scan` rises. `known` gives Infinity where the function fails, and `best` is missing if it always does.
 */
export function search(scan: readonly number[], known: (x: number) => number | undefined): Search {
  const wanted = scan.filter((x) => known(x) === undefined);
  if (wanted.length) return { wanted };
  const values = scan.map(known) as number[];
  let least = values.reduce((a, b) => Math.min(a, b));
  if (!Number.isFinite(least)) return {};
  const k = values.indexOf(least);
  let [low, best, high] = [scan[k - 1] ?? scan[k], scan[k], scan[k + 1] ?? scan[k]];
  const enough = NARROWING * (high - low);
  while (high - low > enough) {
    const x = best + GOLDEN * ((best - low > high - best ? low : high) - best);
    if (x === best) break;
    const value = known(x);
    if (value === undefined) return { wanted: [x] };
    if (value < least) {
      [low, high] = x < best ? [low, best] : [best, high];
      [best, least] = [x, value];
    } else [low, high] = x < best ? [x, high] : [low, x];
  }
  return { best };
}

/** Where a mesh in one dimension must be fine, or have a knot, for a solver to see the problem's data at all. */

import type { Problem } from "../../../model/problem/problem.ts";
import { breaksOf } from "../../../numerics/functions/scan.ts";
import type { Zone } from "../../../numerics/remeshing/knots.ts";
import { subexpressions } from "../../../symbolic/traverse.ts";
import { isSwitch, withSide } from "./bounds.ts";
import { dataOf, scattered, tapeOn } from "./data.ts";
import type { Feature } from "./features.ts";

/** A cell has several points, and so may be this many times as wide as an interval that resolves a feature. */
const POINTS = 2;
/** The bisection of one feature ends with this many zones, which is more than a mesh may have. */
const MAX_ZONES = 2 ** 15;

/** Halves the domain until each part resolves a feature. That is a zone of its own width, or of the feature's. */
function zonesOf({ count, resolves }: Feature, left: number, right: number): Zone[] {
  const least = (POINTS * (right - left)) / count;
  const zones: Zone[] = [];
  let parts = 0;
  const visit = (from: number, to: number) => {
    const middle = (from + to) / 2;
    const resolved = resolves?.(from, to, POINTS);
    if (!resolved && to - from > least && parts++ < MAX_ZONES) {
      visit(from, middle);
      visit(middle, to);
    } else if (!resolved && zones.at(-1)?.[2] === least && zones.at(-1)?.[1] === from)
      zones[zones.length - 1] = [zones[zones.length - 1][0], to, least];
    else zones.push([from, to, resolved ? Math.max(to - from, least) * 2 : least]);
  };
  visit(left, right);
  return zones;
}

/** `features` are those of the problem over this span. A source that moves has its zones all along its path. */
export function detailOf(problem: Problem, span: number, features: readonly Feature[]) {
  const data = dataOf(problem, span).filter(({ role }) => role !== "condition");
  const [initial, lasting] = (["initial", "equation"] as const).map((role) => {
    const own = features.filter((feature) => feature.role === role && feature.axis === 0);
    const breaks = data
      .filter((datum) => datum.role === role)
      .flatMap((datum) => {
        const switches = tapeOn(datum, ...subexpressions(datum.value).filter(isSwitch));
        const [first, second] = [0, 1].map(
          (k) => breaksOf(switches, withSide(scattered(datum.box, k), 0, ...datum.box[0]), 0) ?? [],
        );
        const still = new Set(second);
        return first.filter((x) => still.has(x));
      });
    const [left, right] = data[0]?.box[0] ?? [];
    const known = [...new Set(breaks)].sort((a, b) => a - b);
    const zones = own.flatMap((feature): Zone[] => {
      if (feature.resolves) return zonesOf(feature, left, right);
      // A piece whose ends move may be anywhere.
      const width = (right - left) / feature.count;
      const pinned = known.some((x) => Math.abs(x - feature.at) < 0.51 * width);
      return pinned ? [] : [[left, right, width]];
    });
    return { zones, breaks: known };
  });
  return { initial, lasting };
}

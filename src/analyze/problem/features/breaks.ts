/** Where the data of a problem jump. */
import { COORDINATES, fieldSymbol, isCoordinate } from "../../../model/jets.ts";
import { switchesIn } from "../../../model/problem/jumps.ts";
import { axisNames } from "../../../model/problem/polar.ts";
import type { Problem } from "../../../model/problem/problem.ts";
import { boundsOf } from "../../../numerics/functions/interval.ts";
import { breaksOf } from "../../../numerics/functions/scan.ts";
import { type Call, type Expr, ONE } from "../../../symbolic/expr.ts";
import { combinations, range } from "../../../symbolic/lists.ts";
import { contains, dependsOn, mapSymbols } from "../../../symbolic/traverse.ts";
import { brief } from "../../figures.ts";
import { type Box, magnitude, width, withSide } from "./bounds.ts";
import { axesOf, type Datum, dataOf, tapeOn } from "./data.ts";

/** Of the breaks along a line, and of the layers across it, this many are looked at. */
const FEW = 8;
/** A jump is told from a kink by the change this near to the break, and this far from it, as shares of the domain. */
const [NEAR, FAR] = [1e-11, 1e-3];

export const positionText = (problem: Problem, axis: number, at: number) =>
  `${axisNames(problem)[axis]} = ${brief(at)}`;

/** The problem with these expressions in place of all its data. */
export function withData(problem: Problem, data: readonly Expr[]): Problem {
  const plain = (e: Expr) =>
    mapSymbols(e, ({ scope, name }) =>
      scope === "placeholder" ? fieldSymbol(name) : scope === "grid" ? ONE : undefined,
    );
  const equations = data.map((e) => ({ text: "", residual: plain(e) }));
  return { ...problem, equations, initial: new Map(), boundary: [], pointSources: [] };
}

/** Lines along one axis that pass through the layers of the other axes, at several times. */
function linesOf(datum: Datum, axis: number): Box[] {
  const tape = tapeOn(datum, datum.value);
  const others = axesOf(datum, datum.value).filter((other) => other !== axis);
  const places = others.map((other) => {
    const [lo, hi] = datum.box[other];
    const edges = [lo, ...(breaksOf(tape, datum.box, other) ?? []).slice(0, FEW), hi];
    const lattice = range(0, 2).map((k) => lo + (hi - lo) * (0.21 + 0.29 * k));
    return [...edges.slice(1).map((edge, k) => (edges[k] + edge) / 2), ...lattice];
  });
  return combinations(places).map((at) => others.reduce((box, other, k) => withSide(box, other, at[k]), datum.box));
}

/** Where a datum jumps along one axis, at one of these switches. A conditional whose branches meet is no jump. */
function jumpAlong(datum: Datum, switches: readonly Call[], axis: number, above = 0): number | undefined {
  const [tape, tests] = [tapeOn(datum, datum.value), tapeOn(datum, ...switches)];
  const length = width(datum.box[axis]);
  const near = Math.max(NEAR * length, 16 * Number.EPSILON * magnitude(datum.box[axis]));
  for (const line of linesOf(datum, axis)) {
    const found = (breaksOf(tests, line, axis) ?? []).slice(0, FEW).find((x) => {
      const [far, before, after, beyond] = [-FAR * length, -near, near, FAR * length].map(
        (by) => boundsOf(tape, withSide(line, axis, x + by))[0][0],
      );
      const change = [far - before, beyond - after].filter(Number.isFinite).map(Math.abs);
      return Math.abs(after - before) > Math.max(above, 0.01 * Math.max(0, ...change) + 1e-9 * Math.abs(after));
    });
    if (found !== undefined) return found;
  }
  return undefined;
}

/** The place of a jump in some expressions. It may be sought only `at` some switches, along one `axis`, or `above` a height. */
export function jumpIn(
  problem: Problem,
  data: readonly Expr[],
  only: { at?(each: Call): boolean; axis?: number; above?: number } = {},
): string | undefined {
  const chosen = (e: Expr) =>
    switchesIn(e).filter((each) => dependsOn(each, isCoordinate) && (only.at?.(each) ?? true));
  const broken = data.filter((e) => chosen(e).length > 0);
  for (const datum of broken.length ? dataOf(withData(problem, broken)) : []) {
    for (const axis of only.axis === undefined ? problem.domain.keys() : [only.axis]) {
      const switches = chosen(datum.value).filter((each) => contains(each, COORDINATES[axis]));
      const at = switches.length ? jumpAlong(datum, switches, axis, only.above) : undefined;
      if (at !== undefined) return positionText(problem, axis, at);
    }
  }
  return undefined;
}

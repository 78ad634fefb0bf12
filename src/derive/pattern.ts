/** Where a stage's rows and unknowns stand in its matrix, and how small a grid still holds them. */

import { alongAxis, type Jet, jetOf, jetsIn } from "../model/jets.ts";
import { SIDES } from "../model/sides.ts";
import type { Sym } from "../symbolic/expr.ts";
import type { SiteGroup } from "./boundary/layout.ts";
import { shellRows } from "./boundary/tensor.ts";
import { partsOf } from "./rewrite/form.ts";
import type { Site } from "./space/sites.ts";
import type { Space } from "./space/space.ts";
import { lastOf } from "./space/stencil.ts";
import type { DiscreteSystem, Row, Stage } from "./system.ts";

export function jetBehind(symbol: Sym): Jet {
  const jet = jetOf(symbol);
  if (!jet) throw new Error(`${symbol.name} is no jet`);
  return jet;
}

/** The number of unknowns that share one coefficient index. */
export const blockOf = ({ form }: DiscreteSystem, stage: Stage): number => form.fields.length * stage.unknowns.length;

/** The place of an unknown within its block. */
export const columnOf = ({ form }: DiscreteSystem, { unknowns }: Stage, { field, level }: Jet): number =>
  form.fields.findIndex(({ name }) => name === field) * unknowns.length +
  unknowns.findIndex(({ name }) => name === level);

type Span = readonly [first: number, last: number];
/** The coefficient indices, less the site's knot, that a site tests and that a jet there reaches. */
interface Footprint {
  test: Span;
  trial(jet: Jet): Span;
}

function footprint({ test, stencil }: Site, { centre }: Space): Footprint {
  return {
    test: test ? [test.first + centre, lastOf(test) + centre] : [0, 0],
    trial: (jet) => [stencil(jet).first + centre, lastOf(stencil(jet)) + centre],
  };
}

function footprints({ sites, points }: SiteGroup, space: Space): Footprint[] {
  const cell: Span = [space.padding, space.padding + space.order - 1];
  return points ? [{ test: cell, trial: () => cell }] : sites.map((site) => footprint(site, space));
}

/** The number of diagonals below and above the main one. */
export function bandOf(system: DiscreteSystem, stage: Stage): { lower: number; upper: number } {
  const block = blockOf(system, stage);
  const levels = stage.unknowns.length;
  let [lower, upper] = [0, 0];
  const cover = (rows: readonly Row[], firstRow: number, { test, trial }: Footprint) => {
    for (const [r, { jacobian }] of rows.entries()) {
      for (const jet of [...jacobian.keys()].map(jetBehind)) {
        const offset = columnOf(system, stage, jet) - firstRow - r;
        lower = Math.max(lower, (test[1] - trial(jet)[0]) * block - offset);
        upper = Math.max(upper, (trial(jet)[1] - test[0]) * block + offset);
      }
    }
  };
  for (const { group, rows } of stage.interior) {
    for (const each of footprints(group, system.space)) cover(rows, stage.layout.rowShift * levels, each);
  }
  for (const { end, rows } of SIDES.flatMap((side) => stage.ends[side])) {
    cover(rows, end.row * levels, footprint(end.site, system.space));
  }
  return { lower, upper };
}

/** On fewer cells, the rows of the two ends would overlap or reach past each other. */
export function minimumCells({ space }: DiscreteSystem, stage: Stage): number {
  const ghosts = space.kind === "differences" ? 0 : space.centre;
  const reaches = SIDES.flatMap((side) =>
    stage.ends[side].flatMap(({ end: { site, role }, rows }) => [
      role === "smoothness" ? 2 * Math.abs(site.position.value.valueOf()) + 1 : 0,
      ...jetsIn(...rows.map(({ equation }) => equation)).map(
        (jet) => Math.max(-site.stencil(jet).first, lastOf(site.stencil(jet))) - ghosts,
      ),
    ]),
  );
  // The end zones of a shell must not meet, and a ghost's row reaches further in than its zone.
  const zones = (stage.layout.shell ?? []).map((ends) =>
    ends ? ends.left.length + ends.right.length - space.extra : 0,
  );
  const extrapolated = (stage.layout.shell ?? []).flatMap((ends, axis) =>
    shellRows([ends]).flatMap(({ law, site }) =>
      jetsIn(...partsOf(law)).map((jet) => site.stencil(alongAxis(jet, axis))),
    ),
  );
  const across = extrapolated.map((stencil) => Math.max(-stencil.first, lastOf(stencil)) - ghosts);
  const combined = stage.layout.transfers ? space.extra : 0;
  return Math.max(
    2,
    combined,
    ...zones.map((zone) => zone + 1),
    ...across,
    ...reaches,
    ...stage.layout.groups.map(({ from, to }) => from - to - 1),
  );
}

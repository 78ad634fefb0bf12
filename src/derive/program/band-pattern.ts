/** Where a stage's rows and unknowns stand in its matrix, and how small a grid still holds them. */

import { alongAxis, type Jet, jetOf, jetsIn } from "../../model/jets.ts";
import { SIDES } from "../../model/problem/sides.ts";
import type { InnerRows } from "../../numerics/linear/band-ends.ts";
import type { Sym } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import type { SiteGroup } from "../boundary/layout.ts";
import { shellRows } from "../boundary/tensor.ts";
import { fewestElements } from "../elements/space.ts";
import { partsOf } from "../rewrite/form.ts";
import type { Site } from "../space/sites.ts";
import type { Space } from "../space/space.ts";
import { lastOf } from "../space/stencil.ts";
import type { Row } from "./linearize.ts";
import type { LocalProgram, Posed, Stage } from "./program.ts";

export function jetBehind(symbol: Sym): Jet {
  const jet = jetOf(symbol);
  if (!jet) throw new Error(`${symbol.name} is no jet`);
  return jet;
}

/** The number of unknowns that share one coefficient index. */
export const blockOf = ({ form }: LocalProgram, stage: Stage): number => form.fields.length * stage.unknowns.length;

/** The place of an unknown within its block. */
export const columnOf = ({ form }: Posed, { unknowns }: Stage, { field, level }: Jet): number =>
  form.fields.findIndex(({ name }) => name === field) * unknowns.length +
  unknowns.findIndex(({ name }) => name === level);

export type Span = readonly [first: number, last: number];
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

export function footprints({ sites, points }: SiteGroup, space: Space): Footprint[] {
  const cell: Span = [space.padding, space.padding + space.order - 1];
  return points ? [{ test: cell, trial: () => cell }] : sites.map((site) => footprint(site, space));
}

/** The diagonals that each of some rows takes below the main one, and above it. */
function reachOf(
  program: LocalProgram,
  stage: Stage,
  rows: readonly Row[],
  firstRow: number,
  { test, trial }: Footprint,
) {
  const block = blockOf(program, stage);
  return rows.map(({ jacobian }, r) => {
    let [lower, upper] = [0, 0];
    for (const jet of [...jacobian.keys()].map(jetBehind)) {
      const offset = columnOf(program, stage, jet) - firstRow - r;
      lower = Math.max(lower, (test[1] - trial(jet)[0]) * block - offset);
      upper = Math.max(upper, (trial(jet)[1] - test[0]) * block + offset);
    }
    return { lower, upper };
  });
}

const innerReach = (program: LocalProgram, stage: Stage) =>
  stage.interior.flatMap(({ group, rows }) =>
    footprints(group, program.space).map((each) =>
      reachOf(program, stage, rows, stage.layout.rowShift * stage.unknowns.length, each),
    ),
  );

/** The number of diagonals below and above the main one. */
export function bandOf(program: LocalProgram, stage: Stage): { lower: number; upper: number } {
  const atEnds = SIDES.flatMap((side) => stage.ends[side]).flatMap(({ end, rows }) =>
    reachOf(program, stage, rows, end.row * stage.unknowns.length, footprint(end.site, program.space)),
  );
  const all = [...innerReach(program, stage).flat(), ...atEnds];
  return { lower: Math.max(0, ...all.map(({ lower }) => lower)), upper: Math.max(0, ...all.map(({ upper }) => upper)) };
}

/** The rows between the ends. `firstKnot` is given where one site fills them, a block at each knot from that one on. */
export function innerRowsOf(program: LocalProgram, stage: Stage): InnerRows & { firstKnot?: number } {
  const block = blockOf(program, stage);
  const levels = stage.unknowns.length;
  const reach = innerReach(program, stage);
  const widest = (side: "lower" | "upper") =>
    range(0, block - 1).map((r) => Math.max(0, ...reach.map((rows) => rows[r][side])));
  const [below, above] = [widest("lower"), widest("upper")];
  // A row is filled as far as those that reduce it reach.
  for (let i = 0; i < 2 * block; i++) {
    const r = i % block;
    for (let k = 1; k <= below[r]; k++) above[r] = Math.max(above[r], (above.at((r - k) % block) ?? 0) - k);
  }
  const { transfers, rowShift } = stage.layout;
  const firstRow = rowShift * levels;
  const extra = program.space.extra * block;
  const group = stage.interior.length === 1 ? stage.interior[0].group : undefined;
  if (group?.sites.length === 1 && !group.sites[0].test && !transfers) {
    const ends = [group.from * block + firstRow, extra - (group.to + 1) * block - firstRow] as const;
    return { ends, below, above, firstKnot: group.from };
  }
  const [left, right] = SIDES.map((side) =>
    [...stage.ends[side].map(({ end }) => end.row), ...(transfers?.[side] ?? []).map(({ to }) => to)].map(
      (row) => row * levels,
    ),
  );
  const head = Math.max(0, ...left.map((row) => row + levels));
  const ends = [
    firstRow + block * Math.ceil((head - firstRow) / block),
    Math.max(0, ...right.map((row) => extra - row)),
  ] as const;
  return { ends, below, above };
}

/** On fewer cells, the rows of the two ends would overlap or reach past each other. */
export function minimumCells({ space }: LocalProgram, stage: Stage): number {
  if (space.elements) return fewestElements(space.elements);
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

/** The fewest cells on which every stage of the step has room for its end rows. */
export const fewestCells = (program: LocalProgram): number =>
  Math.max(...program.step.map((stage) => minimumCells(program, stage)));

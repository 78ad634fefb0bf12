/** A layout says which equation fills each row of a stage's matrix. Rows and columns interleave the fields. */

import type { Ends, Side } from "../../model/problem/sides.ts";
import type { Region, Test } from "../../numerics/elements/elements.ts";
import { type Expr, num } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { type EndCondition, type Law, mapSides } from "../rewrite/form.ts";
import { plainSite, type Site } from "../space/sites.ts";
import type { Space } from "../space/space.ts";

/** Sites that repeat along the mesh, for j from `from` to cells + `to`. */
export interface SiteGroup {
  title: string;
  sites: readonly Site[];
  /** In place of listed sites, this many Gauss points in each cell, tested by the basis. */
  points?: number;
  /** On elements, in place of sites: where the terms are taken, and what of the test function multiplies them. */
  element?: { region: Region; test: Test };
  from: number;
  to: number;
  /** The terms of an equation that this group takes. The groups of a layout add up. */
  part(e: Expr): Expr;
}

export interface EndEquation {
  role: "condition" | "declared" | "collocation" | "rate" | "smoothness";
  label: string;
  site: Site;
  law: Law;
  /** For a report, the terms of the law that impose the conditions of this side. */
  penalty?: Expr;
}

export interface EndRow extends EndEquation {
  /** The index of the row, less the number of fields times the index of the end knot. */
  row: number;
  /** On elements, this stands in place of the site, and the row is the index of the field. */
  region?: Region;
}

/** Adds a multiple of one row to another; rows are counted as for an EndRow. */
export interface Transfer {
  from: number;
  to: number;
  factor: Expr;
}

export interface Layout {
  closure: string;
  laws: readonly Law[];
  groups: readonly SiteGroup[];
  /** At a site with no test weights, law e of site j fills row j * fields + e + rowShift. */
  rowShift: number;
  ends: Readonly<Record<Side, readonly EndRow[]>>;
  /** In more than one dimension, this stands in place of `ends`, and the one group holds along each axis. */
  shell?: Shell;
  /** Present where the groups fill every row and the end rows then replace some. */
  transfers?: Readonly<Record<Side, readonly Transfer[]>>;
}

export interface Layouts {
  step: Layout;
  /** Where it differs from that of the step. */
  startup?: Layout;
  fit: Layout;
}

export const NO_ENDS = { left: [], right: [] } as const;
export const inwards = (side: Side): number => (side === "left" ? 1 : -1);

export const conditionRow = (space: Space, side: Side, condition: EndCondition): EndEquation => ({
  role: "condition",
  label: condition.text,
  site: plainSite(space, num(0), side),
  law: condition,
});

export const collocationRow = (site: Site, law: Law): EndEquation => ({
  role: "collocation",
  label: `the equation for ${law.field}`,
  site,
  law,
});

/** From the rows of each field: the first of each, then the second of each, as the columns go. */
export const interleave = (rows: readonly (readonly EndEquation[])[]): EndEquation[] =>
  range(0, Math.max(...rows.map(({ length }) => length)) - 1).flatMap((i) =>
    rows.flatMap((ofField) => ofField[i] ?? []),
  );

/** One row for each law at each site. `skip` regular sites at each end are left to `ends`, listed from the outside in. */
export function collocationLayout(
  closure: string,
  space: Space,
  laws: readonly Law[],
  interior: Site,
  skip: number,
  ends?: Record<Side, EndEquation[]>,
): Layout {
  const group = { title: "Interior", sites: [interior], part: (e: Expr) => e };
  if (!ends) {
    return {
      closure: "periodic",
      laws,
      groups: [{ ...group, from: 0, to: -1 }],
      rowShift: space.centre * laws.length,
      ends: NO_ENDS,
    };
  }
  const atKnots = interior.position.value.n === 0n;
  const lastRow = space.extra * laws.length - 1;
  return {
    closure,
    laws,
    groups: [{ ...group, from: skip, to: -skip - (atKnots ? 0 : 1) }],
    rowShift: ends.left.length - skip * laws.length,
    ends: mapSides(ends, (rows, side) => rows.map((row, i) => ({ ...row, row: side === "left" ? i : lastRow - i }))),
  };
}

/** How far out a layer lies: inside the domain, on the end node of differences, or on a ghost. */
export const DEPTHS = { inside: 0, side: 1, ghost: 2 };

export interface ShellRow {
  label: string;
  law: Law;
  site: Site;
  /** One of `RANKS`. Where the end zones of several axes meet, the row of highest rank stands. */
  rank: number;
  /** The row is added to one of the same rank from another axis, as absorbing conditions are at a corner. */
  adds: boolean;
  /** In the end zone of another axis, a ghost's row stands only up to this one of `DEPTHS`. Further out, `fallback` does. */
  depth?: number;
  fallback?: ShellRow;
  penalty?: EndEquation["penalty"];
}

/** One layer of a shell. The layers at an end of an axis make up its end zone. */
export interface ShellSlice {
  /** Where rows of other axes are taken. */
  point: Site;
  /** One of `DEPTHS`. */
  depth: number;
  /** For each field. Empty on a ghost that nothing reads. */
  rows: readonly ShellRow[];
}

/** The rows near the sides in two or three dimensions: for each axis, the layers of each end from the outside in. */
export type Shell = readonly Ends<ShellSlice>[];

/** A layout along one axis, as one for several, where the shell takes the place of the end rows. */
export const withShell = (layout: Layout, closure: string, shell: Shell): Layout => ({
  closure: shell.some(Boolean) ? closure : "periodic",
  laws: layout.laws,
  groups: layout.groups,
  rowShift: 0,
  ends: NO_ENDS,
  shell,
});

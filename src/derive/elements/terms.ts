/** A stage on elements as its terms, one for each region. The emitter and the analysis both read these. */

import { type Jet, ordersOf, shiftOf } from "../../model/jets.ts";
import { SIDES } from "../../model/problem/sides.ts";
import type { Region, Test, Trial } from "../../numerics/elements/elements.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { ZERO } from "../../symbolic/expr.ts";
import type { Row } from "../program/linearize.ts";
import type { Stage } from "../program/program.ts";

export interface ElementTerm {
  region: Region;
  /** `index` counts the rows of a coefficient: the fields, and within each the unknown levels. */
  rows: { title: string; index: number; test: Test; row: Row }[];
}

export function elementTermsOf({ interior, ends, unknowns }: Stage, dimensions: number): ElementTerm[] {
  const terms = new Map<string, ElementTerm>();
  const enter = (region: Region, title: string, test: Test, rows: readonly Row[], first = 0) => {
    for (const [k, row] of rows.entries())
      if (row.equation !== ZERO)
        entryOf(terms, JSON.stringify(region), () => ({ region, rows: [] })).rows.push({
          title,
          index: first + k,
          test,
          row,
        });
  };
  for (const { group, rows } of interior)
    if (group.element) enter(group.element.region, group.title, group.element.test, rows);
  const plain = { orders: Array<number>(dimensions).fill(0) };
  for (const { end, rows } of SIDES.flatMap((side) => ends[side]))
    if (end.region) enter(end.region, end.label, plain, rows, end.row * unknowns.length);
  return [...terms.values()];
}

export function trialOf(jet: Jet, dimensions: number): Trial {
  const trace = shiftOf(jet).find(Boolean);
  return { orders: ordersOf(jet).slice(0, dimensions), ...(trace && { trace }) };
}

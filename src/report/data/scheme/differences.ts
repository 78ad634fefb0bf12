/** What a report shows of a staggered grid, and of differences that sum by parts. */

import type { Form } from "../../../derive/rewrite/form.ts";
import type { Space } from "../../../derive/space/space.ts";
import {
  centralOffsets,
  differenceWeights,
  IDENTITY,
  lastOf,
  type Stencil,
  weightAt,
} from "../../../derive/space/stencil.ts";
import { leadingTerms } from "../../../derive/space/truncation.ts";
import type { EndBlock } from "../../../derive/summation/operators.ts";
import { COORDINATES, H, SPACINGS, show } from "../../../model/jets.ts";
import { div, mul, num, pow } from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import { derivativeName, describeStencil, type StencilReport } from "./stencils.ts";

export interface EndBlockReport {
  order: number;
  /** The weights of the first nodes in the norm, in cells. */
  norm: string[];
  /** A row for each of those nodes, with a column for each node from the end on. The other end mirrors them. */
  derivatives: { of: string; scale: string; rows: string[][] }[];
  slope: string[];
}

export function midpointStencils({ order }: Space): { title: string; rows: StencilReport[] } {
  const rows = [0, 1].map((x) => {
    const offsets = centralOffsets(order, x, true);
    const weights = differenceWeights(
      offsets.map((offset) => num(2 * offset, 2)),
      x,
    );
    const stencil = { first: offsets[0] + 0.5, weights: weights.map((weight) => div(weight, pow(H, x))) };
    const error = leadingTerms(stencil, IDENTITY, x, 2, num(1, 2));
    return describeStencil(derivativeName(x), stencil, error);
  });
  return { title: "Midway between the points j and j + 1 of a field", rows };
}

export const describePlaces = ({ fields }: Form): Record<string, string[]> =>
  Object.fromEntries(
    fields.map(({ name, at = [] }) => [
      name,
      at.map((by, axis) => show(COORDINATES[axis]) + (by ? ` + ${show(SPACINGS[axis])}/2` : "")),
    ]),
  );

export function describeEndBlock({ order, norm, rows, slope }: EndBlock): EndBlockReport {
  const entries = (stencil: Stencil, x: number, last: number) =>
    range(0, last).map((node) => show(mul(weightAt(stencil, node), pow(H, x))));
  const derivatives = rows.map((stencils, k) => ({
    of: derivativeName(k + 1),
    scale: show(pow(H, -k - 1)),
    rows: stencils.map((row) => entries(row, k + 1, Math.max(...stencils.map(lastOf)))),
  }));
  return { order, norm: norm.map((weight) => show(weight)), derivatives, slope: entries(slope, 1, lastOf(slope)) };
}

/** The matrix of a stage's inner rows in two or three dimensions, and the cheapest solve that its structure allows. */

import { AXES } from "../../model/jets.ts";
import { atEnds } from "../../model/problem/sides.ts";
import { mul } from "../../symbolic/expr.ts";
import { RANKS } from "../boundary/tensor.ts";
import { tapsAt } from "../space/taps.ts";
import { columnOf, jetBehind } from "./band-pattern.ts";
import type { Contribution, InnerMatrix, OnStencils, Stage } from "./program.ts";

function contributions(program: OnStencils, stage: Stage): Contribution[] {
  const [{ group, rows }] = stage.interior;
  const sites = program.problem.domain.map(() => group.sites[0]);
  return rows.flatMap(({ jacobian }, row) =>
    [...jacobian].flatMap(([jet, partial]) =>
      tapsAt(sites, jetBehind(jet)).map(({ offsets, factors }) => ({
        row,
        column: columnOf(program, stage, jetBehind(jet)),
        offsets: AXES.map((_, axis) => offsets[axis] ?? 0),
        jet,
        partial,
        weight: mul(...factors),
        shares: factors,
      })),
    ),
  );
}

/** If `factored`, a product of one factor for each axis may stand in for the matrix. */
export function innerMatrix(program: OnStencils, stage: Stage, factored: boolean): InnerMatrix {
  const all = contributions(program, stage);
  const coupled = [0, 1, 2].filter((axis) => all.some(({ offsets }) => offsets[axis]));
  const blocks = all.some(({ row, column }) => row !== column);
  if (coupled.length === 0 && !blocks) return { solver: "diagonal", factors: [all] };
  // A line can be solved alone if the sides prescribe its two end values, and no ghost lies beyond them.
  const layers = atEnds(stage.layout.shell ?? []);
  const prescribed = layers.every(({ rows }) => rows.every(({ rank, adds }) => rank === RANKS.value && !adds));
  const closed =
    prescribed && (layers.length === 0 || (program.space.kind === "differences" && !program.space.own?.compact));
  if (!closed && coupled.length === 1) return { solver: "bands", factors: [all] };
  if (!closed || (coupled.length > 1 && !factored)) return { solver: "sparse", factors: [all] };
  // Summing over the other axes gives each factor of a product exactly, and approximates any other matrix.
  const lumped = (axis: number) =>
    all.map((each) => ({ ...each, offsets: each.offsets.map((by, k) => (k === axis ? by : 0)) }));
  return { solver: "lines", factors: (coupled.length ? coupled : [0]).map(lumped) };
}

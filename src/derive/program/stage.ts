/** Joins a layout in space with a stage in time. */

import { cached } from "../../symbolic/cache.ts";
import { type Expr, ONE, ZERO } from "../../symbolic/expr.ts";
import type { Layout } from "../boundary/layout.ts";
import { shellRows } from "../boundary/tensor.ts";
import { type Law, mapSides } from "../rewrite/form.ts";
import {
  balancesOf,
  incrementAt,
  inIncrements,
  type Level,
  mapBalance,
  NEW,
  OLD,
  type StagePlan,
} from "../time/plan.ts";
import { innerMatrix } from "./inner-matrix.ts";
import {
  areLinear,
  atStart,
  isSteadyEntry,
  type Linearization,
  linearizationOf,
  linearize,
  NEWTON,
  type Row,
} from "./linearize.ts";
import type { OnStencils, Stage } from "./program.ts";
import { scalarsOf } from "./scalars.ts";

/** Where a stage starts: from nothing, from level n, or, if the levels are held as increments, from the last one. */
export type Origin = "zero" | "level" | "increment";

export const rowsOf = ({ interior, ends, shell }: Pick<Stage, "interior" | "ends" | "shell">): Row[] => [
  ...[...interior, ...ends.left, ...ends.right].flatMap(({ rows }) => rows),
  ...[...shell.values()].flat(),
];

export const mapEvaluated = ({ equation, residual, jacobian }: Row, map: (e: Expr) => Expr): Row => ({
  equation,
  residual: map(residual),
  jacobian: new Map([...jacobian].map(([jet, partial]) => [jet, map(partial)])),
});

const hasAmendedLaw = ({ laws, ends, shell = [] }: Layout): boolean =>
  [...laws, ...[...ends.left, ...ends.right, ...shellRows(shell)].map(({ law }) => law)].some((law) => "amend" in law);

export function buildStage(
  program: OnStencils,
  plan: StagePlan,
  layout: Layout,
  declared: Linearization,
  origin: Origin,
): Stage {
  const linearization = linearizationOf(plan, declared);
  const { name, unknowns, factored = false, combination } = plan;
  // A level inside a step is held as it is, even where the whole levels are held as increments.
  const startsFrom = origin === "increment" && unknowns[0] !== NEW ? "level" : origin;
  const stored = startsFrom === "increment" ? [incrementAt(1)] : unknowns;
  const start: Level | undefined = { zero: undefined, level: OLD, increment: incrementAt(0) }[startsFrom];
  const balances = cached((law: Law) => balancesOf(plan, law));
  const shellLaws = shellRows(layout.shell ?? []).map(({ law }) => law);
  const rowsWith = (rule: Linearization, finish: (row: Row) => Row) => {
    const rows = (law: Law, part: Layout["groups"][number]["part"] = (e) => e) =>
      balances(law).map((balance) => finish(linearize(mapBalance(balance, part), law.field, rule, unknowns)));
    return {
      interior: layout.groups
        .map((group) => ({ group, rows: layout.laws.flatMap((law) => rows(law, group.part)) }))
        .filter((entry) => entry.rows.some(({ equation }) => equation !== ZERO)),
      ends: mapSides(layout.ends, (ends) => ends.map((end) => ({ end, rows: rows(end.law) }))),
      shell: new Map([...new Set(shellLaws)].map((law) => [law, rows(law)])),
    };
  };

  const linear = areLinear(rowsOf(rowsWith(NEWTON, (row) => row)), unknowns);
  // Factors only approximate the matrix, so even a linear stage needs the iteration.
  const solves = linear && !(factored && layout.shell) ? ONE : linearization.solves;
  const finish = (row: Row) =>
    mapEvaluated(row, (given) => {
      const e = origin === "increment" ? inIncrements(given) : given;
      // A single solve starts from known values, so its residual and matrix can be written in those alone. With a
      // shell, the inside and the shell may be solved in turn, and each must see what the other has found.
      return solves === ONE && !layout.shell ? atStart(e, stored, start) : e;
    });
  const rows = rowsWith(linear ? NEWTON : linearization, finish);
  const constantMatrix = rowsOf(rows).every(({ jacobian }) => [...jacobian.values()].every(isSteadyEntry));
  const stage: Stage = {
    kind: "solve",
    name,
    unknowns,
    stored,
    start,
    linear,
    solves,
    constantMatrix,
    scalars: scalarsOf(rowsOf(rows), stored, linear && solves === ONE),
    // A free constant is pinned in the matrix, by the stage's own unknowns.
    matrixOf: program.floating.length ? undefined : plan.matrixOf,
    rewritesConstraints: Boolean(plan.constrain),
    // An amended equation is no longer a sum of the law's own parts.
    combination: hasAmendedLaw(layout) ? undefined : combination,
    layout,
    ...rows,
  };
  return program.problem.domain.length > 1 && !program.space.elements
    ? { ...stage, matrix: innerMatrix(program, stage, factored) }
    : stage;
}

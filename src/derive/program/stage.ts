/** Joins a layout in space with a stage in time. */

import { hasJets, T } from "../../model/jets.ts";
import { hasScalars } from "../../model/scalars.ts";
import { InputError } from "../../numerics/errors.ts";
import { cached } from "../../symbolic/cache.ts";
import { type Expr, ONE, ZERO } from "../../symbolic/expr.ts";
import { contains, dependsOn } from "../../symbolic/traverse.ts";
import type { Layout } from "../boundary/layout.ts";
import { shellRows } from "../boundary/tensor.ts";
import { type Law, mapSides } from "../rewrite/form.ts";
import { balancesOf, incrementAt, inIncrements, type Level, NEW, OLD, type StagePlan } from "../time/plan.ts";
import { innerMatrix } from "./inner-matrix.ts";
import type { Row } from "./linearize.ts";
import { atStart, type Linearization, linearize, unknownTest } from "./linearize.ts";
import type { OnStencils, Stage } from "./program.ts";
import { scalarsOf } from "./scalars.ts";

export const NEWTON: Linearization = { rule: "newton", solves: "converge", midpoint: false };

/** Where a stage starts: from nothing, from level n, or, if the levels are held as increments, from the last one. */
export type Origin = "zero" | "level" | "increment";

export const rowsOf = ({ interior, ends, shell }: Pick<Stage, "interior" | "ends" | "shell">): Row[] => [
  ...[...interior, ...ends.left, ...ends.right].flatMap(({ rows }) => rows),
  ...[...shell.values()].flat(),
];

const mapEvaluated = ({ equation, residual, jacobian }: Row, map: (e: Expr) => Expr): Row => ({
  equation,
  residual: map(residual),
  jacobian: new Map([...jacobian].map(([jet, partial]) => [jet, map(partial)])),
});

export function buildStage(
  program: OnStencils,
  plan: StagePlan,
  layout: Layout,
  declared: Linearization,
  origin: Origin,
): Stage {
  const linearization = plan.converges ? NEWTON : declared;
  const { name, unknowns, factored = false, combination } = plan;
  if (linearization.midpoint && origin !== "zero" && (unknowns.length > 1 || unknowns[0] !== NEW)) {
    throw new InputError("a midpoint between two levels needs a rule of one stage.", "Use `at: latest`.", [
      "linearize",
      "at",
    ]);
  }
  // A level inside a step is held as it is, even where the whole levels are held as increments.
  const held = origin === "increment" && unknowns[0] !== NEW ? "level" : origin;
  const stored = held === "increment" ? [incrementAt(1)] : unknowns;
  const start: Level | undefined = { zero: undefined, level: OLD, increment: incrementAt(0) }[held];
  const balances = cached((law: Law) => balancesOf(plan, law));
  const shellLaws = shellRows(layout.shell ?? []).map(({ law }) => law);
  const rowsWith = (rule: Linearization, finish: (row: Row) => Row) => {
    const rows = (law: Law, part: Layout["groups"][number]["part"] = (e) => e) =>
      balances(law).map(({ storage, flux }) =>
        finish(linearize({ storage: part(storage), flux: part(flux) }, law.field, rule, unknowns)),
      );
    return {
      interior: layout.groups
        .map((group) => ({ group, rows: layout.laws.flatMap((law) => rows(law, group.part)) }))
        .filter((entry) => entry.rows.some(({ equation }) => equation !== ZERO)),
      ends: mapSides(layout.ends, (ends) => ends.map((end) => ({ end, rows: rows(end.law) }))),
      shell: new Map([...new Set(shellLaws)].map((law) => [law, rows(law)])),
    };
  };

  const partials = (rows: Row[]) => rows.flatMap(({ jacobian }) => [...jacobian.values()]);
  const linear = !partials(rowsOf(rowsWith(NEWTON, (row) => row))).some((e) => dependsOn(e, unknownTest(unknowns)));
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
  const constantMatrix = !partials(rowsOf(rows)).some((e) => hasJets(e) || hasScalars(e) || contains(e, T));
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
    combination,
    layout,
    ...rows,
  };
  return program.problem.domain.length > 1 && !program.space.elements
    ? { ...stage, matrix: innerMatrix(program, stage, factored) }
    : stage;
}

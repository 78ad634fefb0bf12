/** Joins a layout in space with a stage in time. */
import { hasJets, T } from "../model/jets.ts";
import { InputError } from "../numerics/errors.ts";
import { ONE, ZERO } from "../symbolic/expr.ts";
import { contains, dependsOn } from "../symbolic/traverse.ts";
import type { Layout } from "./boundary/layout.ts";
import { atStart, type Linearization, linearize, unknownTest } from "./linearize.ts";
import { type Law, mapSides } from "./rewrite/form.ts";
import type { Row, Stage } from "./system.ts";
import { type Balance, balancesOf, type Level, NEW, type StagePlan } from "./time/plan.ts";

const NEWTON: Linearization = { rule: "newton", solves: "converge", midpoint: false };

export const rowsOf = ({ interior, ends }: Pick<Stage, "interior" | "ends">): Row[] =>
  [...interior, ...ends.left, ...ends.right].flatMap(({ rows }) => rows);

export function buildStage(plan: StagePlan, layout: Layout, linearization: Linearization, start?: Level): Stage {
  const { name, unknowns } = plan;
  if (linearization.midpoint && start && (unknowns.length > 1 || unknowns[0] !== NEW)) {
    throw new InputError("a midpoint between two levels needs a rule of one stage.", "Use `at: latest`.", [
      "linearize",
      "at",
    ]);
  }
  const known = new Map<Law, Balance[]>();
  const balances = (law: Law) => known.get(law) ?? known.set(law, balancesOf(plan, law)).get(law) ?? [];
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
    };
  };

  const partials = (rows: Row[]) => rows.flatMap(({ jacobian }) => [...jacobian.values()]);
  const linear = !partials(rowsOf(rowsWith(NEWTON, (row) => row))).some((e) => dependsOn(e, unknownTest(unknowns)));
  const solves = linear ? ONE : linearization.solves;
  // A single solve starts from a known level, so its residual and matrix can be written in that level alone.
  const started = ({ equation, residual, jacobian }: Row): Row => ({
    equation,
    residual: atStart(residual, unknowns, start),
    jacobian: new Map([...jacobian].map(([jet, partial]) => [jet, atStart(partial, unknowns, start)])),
  });
  const rows = rowsWith(linear ? NEWTON : linearization, solves === ONE ? started : (row) => row);
  const constantMatrix = !partials(rowsOf(rows)).some((e) => hasJets(e) || contains(e, T));
  return { name, unknowns, start, linear, solves, constantMatrix, layout, ...rows };
}

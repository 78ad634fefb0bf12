/**
 * The rules that take a fixed number of solves. On stencils the solver counts those, with a residual and a Jacobian. A solve on
 * a global basis runs until its equations hold, so here each solve is written out as the linear equations that it stands for.
 */

import type { Scheme } from "../../model/scheme/scheme.ts";
import { cached } from "../../symbolic/cache.ts";
import { isAnalytic } from "../../symbolic/complex.ts";
import { derivation } from "../../symbolic/differentiate.ts";
import type { Expr, Sym } from "../../symbolic/expr.ts";
import { add, mul, ONE, sub, sum, sym, ZERO } from "../../symbolic/expr.ts";
import { dependsOn, mapSymbols, symbolsOf } from "../../symbolic/traverse.ts";
import type { Linearization, Row } from "../program/linearize.ts";
import {
  areLinear,
  atStart,
  freeze,
  linearizationOf,
  linearize,
  NEWTON,
  readLinearization,
  unknownTest,
} from "../program/linearize.ts";
import type { Statement } from "../program/statements.ts";
import type { Form, Law } from "../rewrite/form.ts";
import type { Level, StagePlan } from "../time/plan.ts";
import { asBalance, balancesOf, OLD, residualOf, valueAt } from "../time/plan.ts";
import type { Stepping } from "../time/stepping.ts";
import { RUNNING } from "./statements.ts";

/** Takes each unknown jet in an expression at the latest iterate. */
type AtIterate = (e: Expr) => Expr;

/** The tangent of a residual at the iterate. It is the derivative along the increment, which is right for conjugates too. */
function tangent(residual: Expr, isUnknown: (symbol: Sym) => boolean, atIterate: AtIterate): Expr {
  const incrementOf = (jet: Sym) => sym(jet.name, "increment");
  const jets = new Map(symbolsOf(residual).flatMap((jet) => (isUnknown(jet) ? [[incrementOf(jet), jet]] : [])));
  const slope = derivation(residual, (symbol) => (isUnknown(symbol) ? incrementOf(symbol) : ZERO));
  return mapSymbols(atIterate(add(residual, slope)), (symbol) => {
    const jet = jets.get(symbol);
    return jet && sub(jet, atIterate(jet));
  });
}

/** One solve of a stage. `iterates` has the level that holds the latest iterate of each unknown level. */
function solveAbout(plan: StagePlan, form: Form, linearization: Linearization, iterates: readonly Level[]): StagePlan {
  const isUnknown = unknownTest(plan.unknowns);
  const atIterate: AtIterate = (e) => plan.unknowns.reduce((each, level, k) => atStart(each, [level], iterates[k]), e);
  const equationsOf = (law: Law) =>
    balancesOf(plan, law).map((balance) => {
      if (linearization.rule === "taylor") return tangent(residualOf(balance), isUnknown, atIterate);
      if (!dependsOn(balance.flux, isUnknown)) return residualOf(balance);
      const terms = freeze(balance.flux, law.field, linearization, isUnknown);
      return add(balance.storage, sum(terms.map(({ live, frozen }) => mul(live, atIterate(frozen)))));
    });
  return {
    ...plan,
    converges: true,
    advance: (law) => equationsOf(law).map(asBalance),
    // The boundary conditions are met as they are.
    constrain: (law) => (form.laws.includes(law) ? equationsOf(law) : balancesOf(plan, law).map(residualOf)),
  };
}

/** A stage as its first solve, which sets out from level n, and a loop of corrections. */
function solvesOf(plan: StagePlan, form: Form, declared: Linearization): Statement<StagePlan>[] {
  const { name, unknowns } = plan;
  const linearization = linearizationOf(plan, declared);
  if (linearization.solves === "converge") return [plan];
  const rows = form.laws.flatMap((law) =>
    balancesOf(plan, law).map((each) => linearize(each, law.field, NEWTON, unknowns)),
  );
  const isAnalyticRow = ({ residual }: Row) =>
    symbolsOf(residual)
      .filter(unknownTest(unknowns))
      .every((jet) => isAnalytic(residual, jet));
  if (rows.every(isAnalyticRow) && areLinear(rows, unknowns)) return [{ ...plan, converges: true }];
  const first = solveAbout(
    plan,
    form,
    linearization,
    unknowns.map(() => OLD),
  );
  if (linearization.solves === ONE) return [first];
  const iterates = unknowns.map((level) => ({ ...level, name: `last ${level.name}` }));
  const values = unknowns.flatMap((level, k) =>
    form.fields.map((field) => [valueAt(field.name, iterates[k].name), valueAt(field.name, level.name)] as const),
  );
  const body: Statement<StagePlan>[] = [
    { kind: "assign", text: `the latest iterate of ${name}`, values: new Map(values) },
    { ...solveAbout(plan, form, linearization, iterates), name: `a correction of ${name}` },
  ];
  return [first, { kind: "repeat", count: sub(linearization.solves, 1), counter: sym("correction$1", RUNNING), body }];
}

export function withSolvesWrittenOut(stepping: Stepping, scheme: Scheme): Stepping {
  const declared = readLinearization(scheme);
  const { form, startup, step, embedded } = stepping;
  // A statement that serves several sub-steps stays one statement, and so is emitted once.
  const written = cached((each: Statement<StagePlan>) =>
    each.kind === "solve" ? solvesOf(each, form, declared) : [each],
  );
  return {
    ...stepping,
    startup: startup.map((list) => list.flatMap(written)),
    step: step.flatMap(written),
    embedded: embedded?.kind === "solve" ? { ...embedded, converges: true } : embedded,
  };
}

/** The stages of a tableau or a formula, as statements on a spectral grid. */

import { COORDINATES, isJet, jetOf, jetsIn, T } from "../../model/jets.ts";
import { complexAmong } from "../../model/problem/scope.ts";
import { SIDES, sideName } from "../../model/problem/sides.ts";
import { reaches, scalarsIn } from "../../model/scalars.ts";
import { InputError } from "../../numerics/errors.ts";
import { isAnalytic, wirtinger } from "../../symbolic/complex.ts";
import { collect } from "../../symbolic/expand.ts";
import { add, div, type Expr, mul, neg, type Sym, sub, sum, ZERO } from "../../symbolic/expr.ts";
import { contains, dependsOn, mapSymbols, substitute, symbolsOf } from "../../symbolic/traverse.ts";
import type { Linearization } from "../program/linearize.ts";
import { isSteadyEntry, linearizationOf, readLinearization, unknownTest } from "../program/linearize.ts";
import type { OnBases, Posed } from "../program/program.ts";
import { complexIn } from "../rewrite/form.ts";
import { type Balance, balancesOf, OLD, residualOf, type StagePlan, valueAt } from "../time/plan.ts";
import { equationsOf, type ModalStatement, type Solve, symbolOf, valueBehind } from "./statements.ts";

export type PosedOnAxes = Posed & Pick<OnBases, "axes">;

/** The part of an equation whose Jacobian is the matrix. */
function implicitPart(balance: Balance, { rule, lagsAll }: Linearization): Expr {
  if (rule !== "fixed-point") return residualOf(balance);
  const linear = [...collect(balance.flux, isJet)].filter(([monomial]) => jetOf(monomial) && !lagsAll);
  return add(balance.storage, sum(linear.map((term) => mul(...term))));
}

function conditionsFor(
  plan: StagePlan,
  { form, problem, axes }: PosedOnAxes,
  values: readonly Sym[],
): Solve["conditions"] {
  return form.boundary.flatMap((ends, axis) =>
    SIDES.flatMap((side, end) =>
      (ends?.[side] ?? []).flatMap((condition, _, all) => {
        const several = all.filter(({ field }) => field === condition.field).length > 1;
        if (several && (axes[axis].kind !== "chebyshev" || axes.filter(({ kind }) => kind !== "fourier").length > 1)) {
          throw new InputError(
            `the ${sideName(axis, side)} end has more than one condition on ${condition.field}, which takes a single Chebyshev axis.`,
            "Use that, or B-splines; or write the equation as a system of second order.",
          );
        }
        return balancesOf(plan, condition).map(({ storage }, k) => ({
          unknown: values.indexOf(valueAt(condition.field, plan.unknowns[k].name)),
          axis,
          side,
          equation: substitute(storage, COORDINATES[axis], problem.domain[axis][end]),
        }));
      }),
    ),
  );
}

/** Where each equation is a constant multiplier on its own unknown, it is solved by dividing. */
function outright(solve: Solve, isUnknown: (symbol: Sym) => boolean): ModalStatement | undefined {
  const values = new Map<Sym, Expr>();
  for (const [k, { value, equation }] of solve.unknowns.entries()) {
    const row = [...solve.jacobian[k]];
    if (!row.some(([jet]) => jet === value) || row.some(([jet]) => valueBehind(jet) !== value)) return undefined;
    const rest = mapSymbols(equation, (symbol) => (isUnknown(symbol) ? ZERO : undefined));
    values.set(value, neg(div(rest, sum(row.map(([jet, weight]) => mul(weight, symbolOf(jet)))))));
  }
  return { kind: "assign", text: solve.name, values };
}

const sameRow = (a: ReadonlyMap<Sym, Expr>, b: ReadonlyMap<Sym, Expr>) =>
  a.size === b.size && [...a].every(([jet, weight]) => b.get(jet) === weight);

/** A stage that is solved until it holds. `start` names the level that the unknowns start from. */
export function stageStatement(plan: StagePlan, posed: PosedOnAxes, start = OLD.name): ModalStatement {
  const { scheme, form, axes, problem } = posed;
  const linearization = linearizationOf(plan, readLinearization(scheme));
  const isUnknown = unknownTest(plan.unknowns);
  const rows = form.laws.flatMap((law) =>
    balancesOf(plan, law).map((balance, k) => ({
      value: valueAt(law.field, plan.unknowns[k].name),
      start: valueAt(law.field, start),
      equation: residualOf(balance),
      implicit: implicitPart(balance, linearization),
    })),
  );
  const conditions = conditionsFor(
    plan,
    posed,
    rows.map(({ value }) => value),
  );
  const equations = equationsOf({ unknowns: rows, conditions });
  if (jetsIn(...equations).some(({ shift }) => shift))
    throw new InputError("grid offsets need local stencils.", "Write the formula in levels alone.", ["time"]);

  const implicit = equations.map((equation, k) => rows[k]?.implicit ?? equation);
  const unknownsIn = (e: Expr) => symbolsOf(e).filter(isUnknown);
  const isComplex = complexAmong(complexIn(form, problem));
  const partials = (e: Expr) =>
    new Map(
      unknownsIn(e)
        .map((jet) => [jet, wirtinger(e, jet, isComplex)] as const)
        .filter(([, weight]) => weight !== ZERO),
    );
  const jacobian = implicit.map(partials);
  const weights = jacobian.flatMap((row) => [...row.values()]);

  // One solve is exact if the matrix is the true one of linear equations. Along a periodic axis, it takes a coefficient's mean.
  const periodic = axes.map(({ kind }) => kind === "fourier");
  const isAveraged = (symbol: Sym) =>
    periodic[COORDINATES.indexOf(symbol)] || (periodic.includes(true) && isJet(symbol));
  const reducesUnknowns = (e: Expr) => scalarsIn(e).some((symbol) => reaches(symbol, isUnknown));
  const lagsNothing = (e: Expr, k: number) =>
    !dependsOn(sub(e, implicit[k]), isUnknown) || sameRow(partials(e), jacobian[k]);
  const exact =
    equations.every((e, k) => lagsNothing(e, k) && unknownsIn(e).every((jet) => isAnalytic(e, jet))) &&
    !weights.some((e) => reducesUnknowns(e) || dependsOn(e, isUnknown) || dependsOn(e, isAveraged));
  const solve: Solve = {
    kind: "solve",
    name: plan.name,
    unknowns: rows,
    conditions,
    jacobian,
    iteration: exact ? "none" : linearization.rule === "fixed-point" ? "plain" : "accelerated",
    matrixOf: exact ? plan.matrixOf?.name : undefined,
    constantMatrix: weights.every(isSteadyEntry),
  };
  const divides =
    exact && periodic.every(Boolean) && !equations.some(reducesUnknowns) && !weights.some((e) => contains(e, T));
  return (divides && outright(solve, isUnknown)) || solve;
}

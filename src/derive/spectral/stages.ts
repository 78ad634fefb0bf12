/** The stages of a tableau or a formula, as statements on a spectral grid. */

import { COORDINATES, hasJets, isJet, jetOf, jetsIn, T } from "../../model/jets.ts";
import { complexAmong } from "../../model/problem/scope.ts";
import { SIDES, sideName } from "../../model/problem/sides.ts";
import { hasScalars, reaches, scalarsIn } from "../../model/scalars.ts";
import { InputError } from "../../numerics/errors.ts";
import { isAnalytic, wirtinger } from "../../symbolic/complex.ts";
import { derivation } from "../../symbolic/differentiate.ts";
import { collect } from "../../symbolic/expand.ts";
import { add, div, type Expr, mul, neg, ONE, type Sym, sub, sum, sym, ZERO } from "../../symbolic/expr.ts";
import { contains, dependsOn, mapSymbols, substitute, symbolsOf } from "../../symbolic/traverse.ts";
import { atStart, linearize, readLinearization, unknownTest } from "../program/linearize.ts";
import type { OnBases, Posed } from "../program/program.ts";
import { complexIn, type Law } from "../rewrite/form.ts";
import { type Balance, balancesOf, type Level, OLD, type StagePlan, valueAt } from "../time/plan.ts";
import { equationsOf, type ModalStatement, type Solve, symbolOf, valueBehind } from "./statements.ts";

export type PosedOnAxes = Posed & Pick<OnBases, "axes">;

/** The equation that a step solves to round-off, and the part of it whose Jacobian is the matrix. */
function linearized(balance: Balance, law: Law, { scheme }: PosedOnAxes, levels: readonly Level[]) {
  const linearization = readLinearization(scheme);
  const { rule, solves, midpoint } = linearization;
  const whole = add(balance.storage, balance.flux);
  if (midpoint || (solves !== "converge" && solves !== ONE)) {
    const remedy = "Use `newton` or `fixed-point`, or the rule alone.";
    throw new InputError("corrections and midpoints are for local stencils only.", remedy, ["linearize"]);
  }
  if (rule === "fixed-point") {
    const lagsAll = typeof scheme.linearize === "object" && scheme.linearize.lag === "all";
    const linear = [...collect(balance.flux, isJet)].filter(([monomial]) => jetOf(monomial) && !lagsAll);
    return { equation: whole, implicit: add(balance.storage, sum(linear.map((term) => mul(...term)))) };
  }
  let equation =
    rule === "newton" || rule === "taylor" ? whole : linearize(balance, law.field, linearization, levels).equation;
  if (rule === "taylor") {
    // The derivative along the increment, which is right for conjugates too.
    const steps = new Map(
      symbolsOf(whole)
        .filter(unknownTest(levels))
        .map((jet) => [sym(jet.name, "increment"), jet]),
    );
    const slope = derivation(whole, (symbol) => (unknownTest(levels)(symbol) ? sym(symbol.name, "increment") : ZERO));
    equation = mapSymbols(atStart(add(whole, slope), levels, OLD), (symbol) => {
      const jet = steps.get(symbol);
      return jet && sub(jet, atStart(jet, levels, OLD));
    });
  }
  return { equation, implicit: equation };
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

/** `start` names the level that the unknowns start from. */
export function stageStatement(plan: StagePlan, given: PosedOnAxes, start = OLD.name): ModalStatement {
  const posed: PosedOnAxes = plan.converges ? { ...given, scheme: { ...given.scheme, linearize: "newton" } } : given;
  const { form, axes, problem } = posed;
  const complex = complexIn(form, problem);
  const isUnknown = unknownTest(plan.unknowns);
  const rows = form.laws.flatMap((law) =>
    balancesOf(plan, law).map((balance, k) => ({
      value: valueAt(law.field, plan.unknowns[k].name),
      start: valueAt(law.field, start),
      ...linearized(balance, law, posed, plan.unknowns),
    })),
  );
  const conditions = conditionsFor(
    plan,
    posed,
    rows.map(({ value }) => value),
  );
  const equations = equationsOf({ unknowns: rows, conditions });
  const shifted = jetsIn(...equations).find(({ shift }) => shift);
  if (shifted)
    throw new InputError("grid offsets need local stencils.", "Write the formula in levels alone.", ["time"]);
  const implicit = equations.map((equation, k) => rows[k]?.implicit ?? equation);
  const unknownsIn = (e: Expr) => symbolsOf(e).filter(isUnknown);
  const partials = (e: Expr) =>
    new Map(
      unknownsIn(e)
        .map((jet) => [jet, wirtinger(e, jet, complexAmong(complex))] as const)
        .filter(([, weight]) => weight !== ZERO),
    );
  const jacobian = implicit.map(partials);
  const weights = jacobian.flatMap((row) => [...row.values()]);
  const periodic = (symbol: Sym) => axes[COORDINATES.indexOf(symbol)]?.kind === "fourier";
  const anyPeriodic = axes.some(({ kind }) => kind === "fourier");
  const exact =
    !weights.some((e) => scalarsIn(e).some((symbol) => reaches(symbol, isUnknown))) &&
    equations.every((e, k) => !dependsOn(sub(e, implicit[k]), isUnknown) || sameRow(partials(e), jacobian[k])) &&
    equations.every((e) => unknownsIn(e).every((jet) => isAnalytic(e, jet))) &&
    !weights.some((e) =>
      dependsOn(e, (symbol) => isUnknown(symbol) || periodic(symbol) || (anyPeriodic && isJet(symbol))),
    );
  const solve: Solve = {
    kind: "solve",
    name: plan.name,
    unknowns: rows,
    conditions,
    jacobian,
    iteration: exact ? "none" : readLinearization(posed.scheme).rule === "fixed-point" ? "plain" : "accelerated",
    matrixOf: exact ? plan.matrixOf?.name : undefined,
    constantMatrix: !weights.some((e) => hasJets(e) || hasScalars(e) || contains(e, T)),
  };
  const isCoupled = equations.some((e) => scalarsIn(e).some((symbol) => reaches(symbol, isUnknown)));
  const divides =
    exact && !isCoupled && axes.every(({ kind }) => kind === "fourier") && !weights.some((e) => contains(e, T));
  return (divides && outright(solve, isUnknown)) || solve;
}

const sameRow = (a: ReadonlyMap<Sym, Expr>, b: ReadonlyMap<Sym, Expr>) =>
  a.size === b.size && [...a].every(([jet, weight]) => b.get(jet) === weight);

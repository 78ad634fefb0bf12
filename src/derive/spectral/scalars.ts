/** On a global basis a reduction is a call within a statement, and a carried number is one that statements find. */

import { COORDINATES, isJet } from "../../model/jets.ts";
import { hasScalars, isScalar, scalarOf } from "../../model/scalars.ts";
import { collect } from "../../symbolic/expand.ts";
import { call, div, type Expr, mul, ONE, product, type Sym, sub, sum, sym } from "../../symbolic/expr.ts";
import { mapSymbols } from "../../symbolic/traverse.ts";
import type { OnBases } from "../program/program.ts";
import type { Assign } from "../program/statements.ts";
import { mapStatement } from "../program/statements.ts";
import { atLevel, OLD, valueAt } from "../time/plan.ts";
import type { Stepping } from "../time/stepping.ts";
import type { Solve } from "./statements.ts";
import { type ModalStatement, RUNNING } from "./statements.ts";

/** e with each scalar as the call, or the running number, that stands for it in a statement. */
const inCalls = (e: Expr): Expr =>
  !hasScalars(e)
    ? e
    : mapSymbols(e, (symbol) => {
        const scalar = isScalar(symbol) ? scalarOf(symbol) : undefined;
        if (!scalar || scalar.kind === "carried") return scalar && sym(scalar.name, RUNNING);
        // Only the fields are interpolated, since a function of them may not be smooth.
        if (scalar.kind === "at")
          return mapSymbols(scalar.of, (each) =>
            isJet(each)
              ? call("at", each, ...scalar.point)
              : (scalar.point[COORDINATES.indexOf(each)] ?? inCalls(each)),
          );
        return call(scalar.stated ? "quadrature" : scalar.kind, inCalls(scalar.of));
      });

const inValues = (values: ReadonlyMap<Sym, Expr>) =>
  new Map([...values].map(([key, e]) => [inCalls(key) as Sym, inCalls(e)]));
const inAssignment = (assign: Assign): Assign => ({ ...assign, values: inValues(assign.values) });

function inSolve(solve: Solve): Solve {
  const unknowns = solve.unknowns.map((each) => ({ ...each, equation: inCalls(each.equation) }));
  const conditions = solve.conditions.map((each) => ({ ...each, equation: inCalls(each.equation) }));
  return { ...solve, unknowns, conditions, jacobian: solve.jacobian.map(inValues) };
}

const inStatement = (statement: ModalStatement): ModalStatement =>
  mapStatement(statement, (each) => (each.kind === "assign" ? inAssignment(each) : inSolve(each)));

/** What gives the carried fields and numbers their start values, for an analysis that has set the problem's own fields. */
export function startOfCarried({ form, numbers }: Pick<Stepping, "form" | "numbers">): Assign[] {
  const values = new Map(
    form.fields.flatMap(({ name, carried }) =>
      carried ? [[valueAt(name, OLD.name), atLevel(carried.start, OLD)] as const] : [],
    ),
  );
  return [{ kind: "assign", text: "the start of the carried fields", values }, ...(numbers ? [numbers.start] : [])];
}

export function withScalarsAsCalls(program: OnBases & Stepping<ModalStatement>): typeof program {
  const { fit, startup, step, laws = [], problem } = program;
  const numbers = program.numbers && {
    start: inAssignment(program.numbers.start),
    next: inAssignment(program.numbers.next),
  };
  const [[inner, outer], ...others] = problem.domain;
  const radius = problem.polar ? div(sum([inner, outer]), 2) : ONE;
  const volume = product([radius, ...[[inner, outer], ...others].map(([from, to]) => sub(to, from))]);
  // A law is reported as a density, over which its carried numbers are spread evenly.
  const isIntegral = (symbol: Sym) => isScalar(symbol) && scalarOf(symbol).kind === "integral";
  const densities = laws.map(({ name, value }) => {
    const terms = [...collect(value, isIntegral)].map(([key, weight]) =>
      key.kind === "sym" ? mul(inCalls(weight), scalarOf(key).of) : div(inCalls(weight), volume),
    );
    return [name, sum(terms)] as const;
  });
  return {
    ...program,
    numbers,
    fit: [...fit.map(inStatement), ...(numbers ? [numbers.start] : [])],
    startup: startup.map((list) => list.map(inStatement)),
    embedded: program.embedded && inStatement(program.embedded),
    projection: program.projection && inStatement(program.projection),
    step: [...step.map(inStatement), ...(numbers ? [numbers.next] : [])],
    invariants: new Map([...program.invariants, ...densities]),
  };
}

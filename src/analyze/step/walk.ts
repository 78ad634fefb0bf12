/**
 * The one walk over the statements of a step. It knows the order in which things happen: blocks, sub-steps, and the shift of
 * the levels. What a value is, and so what it means to assign or to solve, is left to a `Domain`.
 */

import type { Statement } from "../../derive/program/statements.ts";
import { levelAt } from "../../derive/time/plan.ts";
import type { Stepping } from "../../derive/time/stepping.ts";
import { Intractable } from "../../symbolic/attempt.ts";
import { type Expr, num, type Sym } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";

type AnySolve = { kind: "solve" };

export interface Domain<Solve extends AnySolve> {
  /** Finds the unknown levels of a solve from those that are known. */
  solve(solve: Solve): void;
  /** Ends a sub-step. Each key is a level that is kept, and it takes the values of the level that it maps to. */
  shift(sources: ReadonlyMap<string, string>): void;
  /** A domain for stencils needs none of this, since every statement there is a solve. */
  formulas?: {
    /** Sets all the targets at once. */
    assign(values: ReadonlyMap<Sym, Expr>): void;
    /** The value of a test, or of the count of a loop. */
    numberOf(e: Expr): number;
  };
}

/** A longer loop would take more time to analyze than most runs do. */
const MAX_ROUNDS = 10_000;

export function walk<Solve extends AnySolve>(statements: readonly Statement<Solve>[], domain: Domain<Solve>): void {
  const { formulas } = domain;
  for (const statement of statements) {
    if (statement.kind === "solve") domain.solve(statement);
    else if (!formulas) throw new Error(`this domain has no meaning for "${statement.kind}"`);
    else if (statement.kind === "assign") formulas.assign(statement.values);
    else if (statement.kind === "if")
      walk(formulas.numberOf(statement.test) ? statement.body : statement.otherwise, domain);
    else {
      const count = formulas.numberOf(statement.count);
      if (!(count <= MAX_ROUNDS)) throw new Intractable("a loop has too many rounds");
      for (let round = 0; round < count; round++) {
        formulas.assign(new Map([[statement.counter, num(round)]]));
        walk(statement.body, domain);
      }
    }
  }
}

/** Walks through the statements of a step, or of a start-up. Afterwards the new level is level n. */
export function takeStep<Solve extends AnySolve>(
  { depth, substeps }: Pick<Stepping, "depth" | "substeps">,
  statements: readonly Statement<Solve>[],
  domain: Domain<Solve>,
): void {
  const sources = new Map(range(-depth, 0).map((k) => [levelAt(k).name, levelAt(k + 1).name]));
  for (const substep of substeps > 1 ? statements.map((each) => [each]) : [statements]) {
    walk(substep, domain);
    domain.shift(sources);
  }
}

/** One published case as a run: its solvers, and the values of its problem's formulas. */

import { type Jet, jetOf, T, X } from "../../model/jets.ts";
import { parameterValues } from "../../model/parameters.ts";
import type { Problem } from "../../model/problem/problem.ts";
import type { ProblemDeclaration } from "../../model/problem/schema.ts";
import { problemScope } from "../../model/problem/scope.ts";
import { type Case, referenceOf, runOf } from "../../model/published.ts";
import type { SolverOptions } from "../../numerics/module/setup.ts";
import type { Solver } from "../../numerics/stepping/solver.ts";
import { BoundedMap, entryOf } from "../../symbolic/cache.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import type { Expr } from "../../symbolic/expr.ts";
import { parse } from "../../symbolic/parse.ts";
import type { BackendOptions } from "../compile/backend.ts";
import { withDefaults } from "../compile/compiled.ts";
import { loadSource, sourceOf } from "../compile/source.ts";
import { load } from "../load/catalogue.ts";
import { prepare } from "../load/prepare.ts";

type Changes = Pick<SolverOptions, "cells" | "dt">;

export interface CaseRun {
  case: Case;
  /** The field that is measured; the first by default. */
  field: string;
  problem: Problem;
  declaration: ProblemDeclaration;
  create(changes?: Changes): Solver;
  /** Another run of the case, at its end. */
  finished(changes: Changes): Solver;
  /** The run that stands in for the exact solution, at its end. */
  reference?(): Solver;
  read(formula: string): Expr;
  /** `jets` gives the value of each field and derivative. */
  number(formula: Expr, x?: number, t?: number, jets?: (jet: Jet) => number): number;
}

async function build({ scheme, problem }: Case, words: Record<string, string>, backend: BackendOptions) {
  const prepared = await prepare(scheme, problem, words);
  const declaration = (await load("problem", problem)).data as ProblemDeclaration;
  return {
    ...prepared,
    declaration,
    module: withDefaults(await loadSource(sourceOf(prepared.declared), backend), prepared.options),
  };
}

const MAX_KEPT = 8;

/** Makes the runs of cases, and derives each pair of a scheme and a problem once. */
export class CaseRuns {
  private readonly built = new Map<string, ReturnType<typeof build>>();
  /** The rows of a table often share a long reference run. */
  private readonly kept = new BoundedMap<string, Solver>(MAX_KEPT);

  constructor(private readonly backend?: BackendOptions["backend"]) {}

  async of(c: Case): Promise<CaseRun> {
    // A parameter whose value is a word changes the derivation. One that is a number is an argument of the solver.
    const words: Record<string, string> = {};
    const schemeParameters: Record<string, number | number[]> = {};
    for (const [name, value] of Object.entries(c.schemeParameters ?? {})) {
      if (typeof value === "string") words[`scheme.${name}`] = value;
      else schemeParameters[name] = value;
    }
    const pair = JSON.stringify([c.scheme, c.problem, words]);
    const pending = entryOf(this.built, pair, () => build(c, words, { backend: this.backend }));
    const { program, declaration, module } = await pending;
    const { problem } = program;
    const parameters = parameterValues(problem.parameters, ({ name }) => c.parameters?.[name]);
    const dt = program.plansSteps ? undefined : (c.dt ?? undefined);
    const defaults = { cells: c.cells, dt, parameters: c.parameters, schemeParameters };
    const create = (changes: Changes = {}) => module.createSolver({ ...defaults, ...changes });
    const reference = referenceOf(c);
    const other = reference && (await this.of(reference));
    return {
      case: c,
      field: c.field ?? problem.fields[0],
      problem,
      declaration,
      create,
      finished: (changes) =>
        entryOf(this.kept, `${runOf({ ...c, dt, ...changes } as Case)} ${c.until}`, () =>
          create(changes).advance(c.until),
        ),
      reference: other && (() => other.finished({})),
      read: (formula) => parse(formula, problemScope(problem.fields, problem.parameters, {})),
      number: (formula, x = Number.NaN, t = Number.NaN, jets) =>
        evaluate(formula, (symbol) => {
          const jet = jetOf(symbol);
          return symbol === X ? x : symbol === T ? t : jet && jets ? jets(jet) : parameters(symbol);
        }),
    };
  }
}

/** Chooses the space of each statement, and places the transforms, so that none is taken twice. */

import type { SpectralProgram } from "../../derive/program/program.ts";
import type { Assign } from "../../derive/program/statements.ts";
import {
  equationsOf,
  isReduction,
  type ModalStatement,
  RUNNING,
  type Solve,
  valueBehind,
} from "../../derive/spectral/statements.ts";
import { EMBEDDED, NEW, OLD, valueAt } from "../../derive/time/plan.ts";
import { isJet, jetOf } from "../../model/jets.ts";
import { isReal } from "../../symbolic/complex.ts";
import { add, call, type Expr, I, mul, type Sym, sum, sym, ZERO } from "../../symbolic/expr.ts";
import { dependsOn, mapChildren, memoized } from "../../symbolic/traverse.ts";
import { Evaluation, type Validity } from "./evaluation.ts";
import {
  type Action,
  type Assigned,
  costOf,
  KNOWN,
  type Operation,
  type Space,
  slot,
  transformsIn,
} from "./operations.ts";

export interface Plan {
  /** The space in which the solution is held between steps. */
  home: Space;
  fit: Action[];
  startup: Action[][];
  step: Action[];
  embedded?: Action[];
  projection?: Action[];
}

type Reduction = Extract<Operation, { kind: "reduce" }>;

class Planner {
  valid: Validity = new Map();

  /** `spaces` are those that a statement may take, the better first where their costs tie. */
  constructor(
    private readonly program: SpectralProgram,
    private readonly home: Space,
    private readonly spaces: readonly Space[],
  ) {}

  /** Statements that end with each field at `level`, where a solver keeps it. */
  list(statements: readonly ModalStatement[], level: string, valid: Validity = new Map()): Action[] {
    this.valid = valid;
    const actions = this.block(statements);
    const levels = [level, this.program.embeddedIn?.name];
    const kept = [...this.valid.keys()].filter(
      (value) => levels.includes(jetOf(value)?.level ?? "") && this.isKept(value),
    );
    return [...actions, ...this.bring(new Map(kept.map((value) => [value, [this.home]])))];
  }

  private isKept(value: Sym): boolean {
    return this.program.form.fields.some(
      ({ name, velocity }) =>
        [NEW, OLD, this.program.embeddedIn ?? EMBEDDED].some((level) => value === valueAt(name, level.name)) ||
        (velocity && value === valueAt(name, OLD.name, 1)),
    );
  }

  /** An evaluation from the values as they now stand, which begins by taking these reductions. */
  private evaluation(reductions: readonly Reduction[] = []): Evaluation {
    const evaluation = new Evaluation(this.program, this.home, this.valid);
    for (const each of reductions) evaluation.operations.push({ ...each, of: evaluation.atNodes(each.of) });
    return evaluation;
  }

  private routine(text: string, { operations, valid }: Evaluation, values: Assigned = []): Action[] {
    this.valid = valid;
    return operations.length ? [{ kind: "routine", text, values, operations }] : [];
  }

  /** The transforms that bring some values up to date in the wanted spaces. */
  private bring(wanted: Validity): Action[] {
    const evaluation = this.evaluation();
    for (const [value, spaces] of wanted) for (const space of spaces) evaluation.arrayOf(value, space);
    return this.routine("", evaluation);
  }

  private block(statements: readonly ModalStatement[]): Action[] {
    return statements.flatMap((statement) => {
      if (statement.kind === "assign") return this.assign(statement);
      if (statement.kind === "solve") return this.solve(statement);
      return statement.kind === "repeat" ? this.loop(statement) : this.branch(statement);
    });
  }

  /** Each round starts as a trial round ends, so that what one round transforms serves the next. */
  private loop(statement: Extract<ModalStatement, { kind: "repeat" }>): Action[] {
    const entry = this.valid;
    this.block(statement.body);
    const head = new Map([...this.valid].filter(([value]) => entry.has(value)));
    this.valid = entry;
    const before = this.bring(head);
    this.valid = head;
    const body = [...this.block(statement.body), ...this.bring(head)];
    const stop = statement.stop && { ...statement.stop, body: this.list(statement.stop.body, NEW.name, head) };
    this.valid = head;
    return [...before, { ...statement, body, stop }];
  }

  /** After a choice, a value is up to date in the spaces in which both branches leave it so. */
  private branch(statement: Extract<ModalStatement, { kind: "if" }>): Action[] {
    const entry = this.valid;
    const body = this.block(statement.body);
    const taken = this.valid;
    this.valid = entry;
    const otherwise = this.block(statement.otherwise);
    const joined = new Map(
      [...entry.keys()].map((value) => {
        const spaces = taken.get(value) ?? [];
        const common = spaces.filter((space) => this.valid.get(value)?.includes(space));
        return [value, common.length ? common : spaces];
      }),
    );
    otherwise.push(...this.bring(joined));
    this.valid = joined;
    return [{ ...statement, body, otherwise }];
  }

  /** Gives a function that puts a number in the place of each reduction. `take` hears of each, the inner ones first. */
  private reducer(take: (reduction: Reduction) => void): (e: Expr) => Expr {
    let count = 0;
    return memoized<Expr>((e, recurse) => {
      const inner = mapChildren(e, recurse);
      if (inner.kind !== "call" || !isReduction(inner)) return inner;
      const reduce = (of: Expr) => {
        const into = sym(`${inner.name}$${++count}`, RUNNING);
        take({ kind: "reduce", by: inner.name, of, point: inner.args.slice(1), into });
        return into;
      };
      const [of] = inner.args;
      if (inner.name === "largest" || isReal(of, (symbol) => this.program.complex && isJet(symbol))) return reduce(of);
      return add(reduce(call("re", of)), mul(I, reduce(call("im", of))));
    });
  }

  private reduce(reduction: Reduction, text: string): Action[] {
    const { by, of, point, into } = reduction;
    return this.routine(`${by}(...) in ${text}`, this.evaluation([reduction]), [[into, call(by, of, ...point)]]);
  }

  private assign({ text, values }: Assign): Action[] {
    const actions: Action[] = [];
    const reduced = this.reducer((reduction) => actions.push(...this.reduce(reduction, text)));
    const all = [...values].map(([target, e]) => [target, reduced(e)] as const);
    const fields = all.filter(([target, e]) => isJet(target) && e !== target);
    const numbers = new Map(all.filter(([target]) => !isJet(target)));
    const evaluation = this.spaces
      .map((space) => {
        const trial = this.evaluation();
        trial.store(space, new Map(fields.map(([target, e]) => [slot(space, target), e])));
        for (const [target] of fields) trial.valid.set(target, [space]);
        return trial;
      })
      .reduce((best, trial) => (transformsIn(trial.operations) < transformsIn(best.operations) ? trial : best));
    if (numbers.size) evaluation.operations.push({ kind: "numbers", values: numbers });
    return [...actions, ...this.routine(text, evaluation, [...fields, ...numbers])];
  }

  private solve(solve: Solve): Action[] {
    const [space] = this.spaces;
    const values = solve.unknowns.map(({ value }) => value);
    // A reduction of the unknowns is held while the stage is solved, and then taken anew.
    const coupled: Reduction[] = [];
    const isCoupled = (symbol: Sym) => coupled.some(({ into }) => into === symbol);
    const isUnknown = (symbol: Sym) => values.includes(valueBehind(symbol)) || isCoupled(symbol);
    const actions: Action[] = [];
    const reduced = this.reducer((each) =>
      dependsOn(each.of, isUnknown) ? coupled.push(each) : actions.push(...this.reduce(each, solve.name)),
    );
    const equations = equationsOf(solve).map((e) => reduced(e));
    const partials = solve.jacobian.flatMap((row) => [...row.values()].map((e) => reduced(e)));
    const start = this.evaluation();
    /** The terms of an equation that hold the unknowns, or else those that do not. */
    const share = (e: Expr, unknown: boolean) =>
      dependsOn(e, isCoupled)
        ? unknown
          ? e
          : ZERO
        : start.mapTerms(
            e,
            (jet) => (isUnknown(jet) === unknown ? jet : ZERO),
            (term) => (dependsOn(term, isUnknown) === unknown ? term : ZERO),
          );
    // What is known is summed once, ahead of the iteration.
    const known = equations.map((e, k) => [valueAt(String(k + 1), KNOWN), share(e, false)] as const);
    const given = [...known.filter(([, e]) => e !== ZERO), ...solve.unknowns.map((u) => [u.value, u.start] as const)];
    start.store(space, new Map(given.map(([target, e]) => [slot(space, target), e])));
    for (const [target] of given) start.valid.set(target, [space]);
    actions.push(...this.routine(`the known part of ${solve.name}`, start, given));

    const residuals = equations.map((_, k) => slot(space, { purpose: "residual", index: k + 1 }));
    const whole = equations.map((e, k) => sum([share(e, true), known[k][1] === ZERO ? ZERO : known[k][0]]));
    const evaluate = () => {
      const evaluation = this.evaluation();
      evaluation.store(space, new Map(residuals.map((target, k) => [target, whole[k]])));
      return evaluation;
    };
    for (const trial of [evaluate, () => this.evaluation(coupled)])
      actions.push(...this.bring(new Map([...trial().valid].filter(([value]) => !isUnknown(value)))));
    const linearize = this.evaluation();
    const coefficients = partials.map(linearize.atNodes);
    linearize.operations.push({ kind: "coefficients", values: coefficients });
    const unknowns = values.map((value) => slot(space, value));
    return [
      ...actions,
      {
        kind: "solve",
        solve,
        unknowns,
        residuals,
        evaluate: evaluate().operations,
        linearize: linearize.operations,
        find: this.evaluation(coupled).operations,
      },
    ];
  }
}

export function planOf(program: SpectralProgram): Plan {
  const periodic = program.axes.filter((axis) => axis.kind === "fourier");
  // Only a transform drops the high modes, so a scheme that drops any stays in modes.
  const spaces: Space[] =
    periodic.length === 0 ? ["nodes"] : periodic.some(({ modes }) => modes) ? ["modes"] : ["modes", "nodes"];
  return spaces
    .map((home) => {
      const planner = new Planner(program, home, spaces);
      return {
        home,
        fit: planner.list(program.fit, OLD.name),
        startup: program.startup.map((statements) => planner.list(statements, NEW.name)),
        step: planner.list(program.step, NEW.name),
        // It follows the step, and reads the stages in the spaces that the step has left them in.
        embedded: program.embedded && planner.list([program.embedded], EMBEDDED.name, planner.valid),
        projection: program.projection && planner.list([program.projection], NEW.name),
      };
    })
    .reduce((best, plan) => (costOf(plan.step) < costOf(best.step) ? plan : best));
}

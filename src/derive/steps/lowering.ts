/**
 * Lowers the statements of `steps` to stages. Each value that approximates the solution becomes a level, and meets the conditions and the
 * constraints at its own time. Any other value, such as a rate, is written out where it is used.
 */

import { DT, type Jet, jetOf, jetSymbol, rankOf, takenAs } from "../../model/jets.ts";
import { overGrid } from "../../model/scalars.ts";
import { InputError } from "../../numerics/errors.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { expand } from "../../symbolic/expand.ts";
import {
  add,
  call,
  div,
  type Expr,
  factorial,
  mul,
  num,
  ONE,
  pow,
  type Sym,
  sub,
  sym,
  ZERO,
} from "../../symbolic/expr.ts";
import { print } from "../../symbolic/print.ts";
import { areEqual, simplify } from "../../symbolic/simplify.ts";
import { isConstant, mapChildren, mapSymbols, memoized, substitute } from "../../symbolic/traverse.ts";
import type { WrittenStage } from "../carry/altered.ts";
import type { Assign, Statement } from "../program/statements.ts";
import { type Form, velocityOf } from "../rewrite/form.ts";
import { hasWaves, isReduction, isWave, OPERATOR } from "../spectral/statements.ts";
import {
  asBalance,
  isWhole,
  type Level,
  levelAt,
  mapBalance,
  mapLevels,
  NEW,
  OLD,
  stepOf,
  valueAt,
} from "../time/plan.ts";
import type { Stepping } from "../time/stepping.ts";
import type { Tableau } from "../time/tableau.ts";
import type { OperatorStage } from "./operator.ts";
import { exponentialStages, inverseStage, needsBasis, resolved, type Vector } from "./operator.ts";
import type { Semilinear } from "./semilinear.ts";

const MAX_STAGES = 200;
/** The rate of the test solution exp(RATE t), whose value at a level tells that level's time. */
const RATE = sym("rate", "placeholder");

/** The value and the slope of a function of RATE at zero, with each phi function as the start of its series. */
function tangent(e: Expr): [Expr, Expr] {
  const plain = memoized<Expr>((node, recurse) => {
    if (node.kind !== "call" || node.name !== "phi") return mapChildren(node, recurse);
    const k = evaluate(node.args[0]);
    return add(div(1, factorial(k)), div(recurse(node.args[1]), factorial(k + 1)));
  })(e);
  const atZero = (each: Expr) => expand(substitute(each, RATE, ZERO));
  return [atZero(plain), atZero(differentiate(plain, RATE))];
}

/** Writes each integral and each largest value as the scalar that a stage finds. */
const inScalars = memoized<Expr>((e, recurse) => {
  const inner = mapChildren(e, recurse);
  if (inner.kind !== "call" || !isReduction(inner)) return inner;
  if (hasWaves(inner)) throw needsBasis("L inside an integral or a largest value");
  return overGrid(inner.name === "integral" ? "integral" : "largest", inner.args[0]);
});

/** A reduction moves no value on in time, so on the test solution it is a constant. */
const asOne = memoized<Expr>((e, recurse) => (isReduction(e) ? ONE : mapChildren(e, recurse)));

class Lowering {
  readonly stages: WrittenStage[] = [];
  /** The level that each variable holds now, by the name that the steps give it. */
  private levels = new Map<string, Level>([OLD, NEW].map(({ name }) => [name, OLD]));
  /** The variables that are written out, with what each is on the test solution. */
  private inlined = new Map<Sym, { value: Expr; onTest: Expr }>();
  /**
   * For each `if` around the statement at hand, a function that chooses between the statement's equation and a mere
   * copy.
   */
  private guards: ((taken: Expr, skipped: Expr) => Expr)[] = [];
  private readonly velocities: string[];

  constructor(
    private readonly equations: Semilinear,
    form: Form,
    private readonly exponential: Tableau,
  ) {
    this.velocities = equations.secondOrder ? equations.fields.map((each) => velocityOf(form, each)?.name ?? "") : [];
  }

  get state(): Level {
    return this.levels.get(NEW.name) ?? OLD;
  }

  run(statements: readonly Statement[]): void {
    for (const statement of statements) {
      if (statement.kind === "assign") this.assign(statement);
      else if (statement.kind === "repeat") {
        const count = this.inLevels(statement.count);
        if (!isConstant(count)) throw needsBasis("a count that is not a fixed number");
        if (!Number.isInteger(evaluate(count)) || evaluate(count) < 0)
          throw new InputError(`steps cannot be repeated ${print(count)} times.`, "Give a whole number.");
        for (let round = 0; round < evaluate(count); round++) {
          this.inlined.set(statement.counter, { value: num(round), onTest: num(round) });
          this.run(statement.body);
          if (this.stages.length > MAX_STAGES || round > MAX_STAGES)
            throw new InputError(`the steps come to more than ${MAX_STAGES} stages.`, "Repeat them less often.");
        }
      } else this.branch(statement);
    }
  }

  /**
   * Both branches become stages, and those of the branch that is not taken only copy their values. A last stage picks
   * each result.
   */
  private branch({ test, body, otherwise }: Extract<Statement, { kind: "if" }>): void {
    const holds = this.inLevels(test);
    const before = { levels: this.levels, inlined: this.inlined, guards: this.guards };
    const [yes, no] = [body, otherwise].map((statements, k) => {
      const guard = (taken: Expr, skipped: Expr) => call("if", holds, ...(k ? [skipped, taken] : [taken, skipped]));
      [this.levels, this.inlined, this.guards] = [
        new Map(before.levels),
        new Map(before.inlined),
        [guard, ...before.guards],
      ];
      this.run(statements);
      return { levels: this.levels, inlined: this.inlined };
    });
    [this.levels, this.inlined, this.guards] = [before.levels, before.inlined, before.guards];
    const unlike = () => needsBasis("an `if` whose branches leave a value at different times, or with a velocity");
    for (const target of this.inlined.keys()) {
      const [a, b] = [yes, no].map(({ inlined }) => inlined.get(target));
      if (!a || !b) throw unlike();
      this.inlined.set(target, { value: call("if", holds, a.value, b.value), onTest: a.onTest });
    }
    for (const name of this.levels.keys()) {
      const [a, b] = [yes, no].map(({ levels }) => levels.get(name) ?? OLD);
      if (a === b) continue;
      if (!areEqual(a.time, b.time) || this.velocities.length) throw unlike();
      const { fields } = this.equations;
      const picked = fields.map((field) => call("if", holds, valueAt(field, a.name), valueAt(field, b.name)));
      this.levels.set(name, this.solveFor("the choice of a branch", fields, picked, a.time));
    }
  }

  /** The stages that give these fields these values at a time, and the level that then holds them. */
  solveFor(name: string, fields: readonly string[], values: Vector, time: Expr): Level {
    const first = this.stages.flatMap(({ unknowns }) => unknowns).length + 1;
    const target = { fields, time, first };
    const { plain, solved, flow } = resolved(values, this.equations);
    const { stages, level } = flow
      ? exponentialStages(this.equations, this.exponential, target, plain, flow)
      : inverseStage(this.equations, target, plain, solved);
    for (const stage of stages) this.append(flow ? `${name}, by ${this.exponential.name}` : name, fields, stage);
    return level;
  }

  /** Adds a stage for some fields. The other evolving fields keep their values, as all do in a branch that is not taken. */
  private append(name: string, fields: readonly string[], { unknowns, rows }: OperatorStage): void {
    const equationsOf = (field: string) =>
      unknowns.map((level, k) => {
        const copy = sub(valueAt(field, level.name), valueAt(field, this.state.name));
        if (!fields.includes(field)) return asBalance(copy);
        return asBalance(this.guards.reduce((e, guard) => guard(e, copy), rows[k][fields.indexOf(field)]));
      });
    const all = [...this.equations.fields, ...this.velocities];
    this.stages.push({ name, unknowns, equations: new Map(all.map((field) => [field, equationsOf(field)])) });
  }

  private assign({ text, values, onTest = new Map() }: Assign): void {
    const found = [...values].map(([target, e]) => ({
      target,
      value: inScalars(this.inLevels(e)),
      onTest: this.onTestSolution(asOne(onTest.get(target) ?? e)),
    }));
    const variableOf = ({ target }: (typeof found)[number]) =>
      `${jetOf(target)?.level ?? target.name} ${this.velocities.includes(jetOf(target)?.field ?? "")}`;
    for (const variable of new Set(found.map(variableOf))) {
      const assigned = found.filter((each) => variableOf(each) === variable);
      const jets = assigned.flatMap(({ target }) => jetOf(target) ?? []);
      const [size, slope] = tangent(assigned[0].onTest);
      const [name, fields, vector] = [
        jets[0]?.level,
        jets.map(({ field }) => field),
        assigned.map(({ value }) => value),
      ];
      // A value that is 1 on the test solution as dt goes to 0 approximates the solution. Any other is written out.
      if (name && (name === NEW.name || areEqual(size, ONE))) {
        for (const { target } of assigned) this.inlined.delete(target);
        const time =
          this.velocities.includes(fields[0]) || size === ZERO ? this.state.time : simplify(div(slope, mul(size, DT)));
        this.levels.set(name, this.levelWith(fields, vector) ?? this.solveFor(text, fields, vector, time));
        continue;
      }
      const { plain, solved, flow } = resolved(vector, this.equations);
      if (solved || flow)
        throw new InputError(
          `in "${text}", an inverse or an exponential of L gives a value that does not approximate the solution, so no boundary condition is known for it.`,
          "Write it into the statement that uses it.",
        );
      for (const [i, { target, onTest }] of assigned.entries()) this.inlined.set(target, { value: plain[i], onTest });
    }
  }

  /** The level that already holds these values, so that a copy needs no stage. With velocities, only the present one holds both. */
  private levelWith(fields: readonly string[], vector: Vector): Level | undefined {
    const levels = this.velocities.length ? [this.state] : [OLD, ...this.stages.flatMap(({ unknowns }) => unknowns)];
    return levels.find(({ name }) => vector.every((value, i) => value === valueAt(fields[i], name)));
  }

  /** The level that a variable holds now. An earlier level is always itself. */
  private levelOf({ level = "" }: Jet): Level | undefined {
    return this.levels.get(level) ?? (isWhole(level) ? levelAt(stepOf(level)) : undefined);
  }

  /** An expression of the steps, in the levels of the stages. */
  private inLevels(e: Expr): Expr {
    return mapSymbols(e, (symbol) => {
      const jet = jetOf(symbol);
      const value = this.inlined.get(jet ? valueAt(jet.field, jet.level ?? "") : symbol)?.value;
      if (!jet) return value;
      if (value) return takenAs(value, jet);
      return jetSymbol({ ...jet, level: this.levelOf(jet)?.name });
    });
  }

  /** An expression of the steps, on the test solution. */
  private onTestSolution(e: Expr): Expr {
    return mapSymbols(e, (symbol) => {
      if (isWave(symbol)) return symbol === OPERATOR ? pow(RATE, this.velocities.length ? 2 : 1) : ZERO;
      const jet = jetOf(symbol);
      if (jet && rankOf(jet)) return ZERO;
      const inlined = this.inlined.get(jet ? valueAt(jet.field, jet.level ?? "") : symbol);
      if (inlined || !jet) return inlined?.onTest;
      const { time } = this.levelOf(jet) ?? OLD;
      return this.velocities.includes(jet.field) ? RATE : add(1, mul(time, DT, RATE));
    });
  }
}

/** The stages that carry out some statements. The tableau takes their exponentials of L. */
export function stagesOfSteps(
  statements: readonly Statement[],
  { time, form, depth }: Stepping<Statement>,
  exponential: Tableau,
): WrittenStage[] {
  const equations = time.equations as Semilinear;
  const lowering = new Lowering(equations, form, exponential);
  lowering.run(statements);
  const { fields } = equations;
  const { state } = lowering;
  // A multistep solver holds the new level as an increment, which therefore needs a stage of its own.
  const isShared = lowering.stages.some(({ unknowns }) => unknowns.length > 1 && unknowns.includes(state));
  const reached = fields.map((each) => valueAt(each, state.name));
  const last = state === OLD || (depth && isShared) ? lowering.solveFor("the step", fields, reached, ONE) : state;
  // L is one operator for the whole step, so a largest speed in it, which has no level, is that of level n.
  const finished = (e: Expr) =>
    mapLevels(e, (jet) => jetSymbol({ ...jet, level: jet.level === last.name ? NEW.name : (jet.level ?? OLD.name) }));
  const count = lowering.stages.findIndex(({ unknowns }) => unknowns.includes(last)) + 1;
  return lowering.stages.slice(0, count).map((stage) => ({
    name: stage.name,
    unknowns: stage.unknowns.map((level) => (level === last ? NEW : level)),
    equations: new Map(
      [...stage.equations].map(([field, balances]) => [field, balances.map((each) => mapBalance(each, finished))]),
    ),
  }));
}

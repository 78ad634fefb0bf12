/**
 * Lowers the statements of `steps` to stages. Each value that approximates the solution becomes a level, and meets the conditions and the
 * constraints at its own time. Any other value, such as a rate, is written out where it is used.
 */
import { DT, fieldSymbol, type Jet, jetOf, jetSymbol, mapJets, rankOf, takenAs } from "../../model/jets.ts";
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
  sum,
  sym,
  ZERO,
} from "../../symbolic/expr.ts";
import { areEqual, simplify } from "../../symbolic/simplify.ts";
import { isConstant, mapChildren, mapSymbols, memoized, substitute } from "../../symbolic/traverse.ts";
import { unwrapped } from "../carry/altered.ts";
import type { Assign, Statement } from "../program/statements.ts";
import { type Form, velocityOf } from "../rewrite/form.ts";
import type { RealParts } from "../rewrite/in-parts.ts";
import { hasWaves, isReduction, isWave, OPERATOR } from "../spectral/statements.ts";
import { isWhole, type Level, levelAt, mapLevels, NEW, OLD, type StagePlan, stepOf, valueAt } from "../time/plan.ts";
import { rungeKuttaStages } from "../time/runge-kutta.ts";
import type { Stepping } from "../time/stepping.ts";
import type { Tableau } from "../time/tableau.ts";
import { needsBasis, operated, resolved, type Vector } from "./operator.ts";
import type { Semilinear } from "./semilinear.ts";

const MAX_STAGES = 200;
/** The rate of the test solution exp(RATE t), whose value at a level tells that level's time. */
const RATE = sym("rate", "placeholder");

/** For each evolving field, its equation at each unknown level. */
interface StageEquations {
  name: string;
  unknowns: Level[];
  equations: ReadonlyMap<string, Expr[]>;
}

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
  readonly stages: StageEquations[] = [];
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
        const count = this.written(statement.count);
        if (!isConstant(count)) throw needsBasis("a count that is not a plain number");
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
    const holds = this.written(test);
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

  /** The stage that gives these fields these values at a time. The other evolving fields keep theirs. */
  solveFor(name: string, fields: readonly string[], values: Vector, time: Expr): Level {
    const { plain, solved, flow } = resolved(values, this.equations);
    const at = ({ name }: Level) => fields.map((field) => valueAt(field, name));
    const append = (unknowns: Level[], rows: Vector[], by = "") => {
      const kept = [...this.equations.fields, ...this.velocities].filter((field) => !fields.includes(field));
      const copy = (field: string) =>
        unknowns.map((each) => sub(valueAt(field, each.name), valueAt(field, this.state.name)));
      const own = fields.map(
        (field, i) =>
          [field, rows.map((row, k) => this.guards.reduce((e, guard) => guard(e, copy(field)[k]), row[i]))] as const,
      );
      this.stages.push({
        name: name + by,
        unknowns,
        equations: new Map([...own, ...kept.map((each) => [each, copy(each)] as const)]),
      });
    };
    const first = this.stages.flatMap(({ unknowns }) => unknowns).length + 1;
    if (!flow) {
      const level = { name: String(first), time };
      const left = (vector: Vector) =>
        resolved(
          vector.map((e) => mul(solved?.denominator ?? ONE, e)),
          this.equations,
        ).plain;
      const [unknown, known] = [left(at(level)), left(plain)];
      append([level], [unknown.map((e, i) => sub(e, add(known[i], solved?.numerator[i] ?? ZERO)))]);
      return level;
    }
    // The value, plain + the sum of phi_k(span L) v_k, is y(1) for the equation that starts from y(0) = plain + v_0:
    // y'(s) = span L (y - plain) + the sum over k > 0 of v_k s^(k-1)/(k-1)!. The tableau takes one step of that equation.
    const { span, forcing } = flow;
    const { step: plans } = rungeKuttaStages([this.exponential], (rate) => [rate]);
    const inner = plans.flatMap(({ unknowns }) => unknowns);
    const levels = inner.map((each, k) => ({
      name: String(first + k),
      time: expand(add(time, div(mul(sub(each.time, 1), span), DT))),
    }));
    const meaning = ({ field, level }: Jet, i: number): Expr => {
      const k = inner.findIndex(({ name }) => name === level);
      const y = k < 0 ? plain.map((e, j) => add(e, forcing[0][j])) : at(levels[k]);
      if (field === "y") return y[i];
      const polynomial = forcing.slice(1).map((v, p) => div(mul(v[i], pow(inner[k]?.time ?? ZERO, p)), factorial(p)));
      return add(mul(span, sub(operated(this.equations, y)[i], operated(this.equations, plain)[i])), sum(polynomial));
    };
    for (const plan of plans) {
      const balances = plan.advance({
        kind: "evolution",
        field: "y",
        quantity: fieldSymbol("y"),
        rate: fieldSymbol("slope"),
      });
      append(
        plan.unknowns.map((each) => levels[inner.indexOf(each)]),
        balances.map(({ storage, flux }) =>
          fields.map((_, i) => mapJets(substitute(add(storage, flux), DT, ONE), (jet) => meaning(jet, i))),
        ),
        `, by ${this.exponential.name}`,
      );
    }
    return levels[inner.indexOf(NEW)];
  }

  private assign({ text, values, onTest = new Map() }: Assign): void {
    const found = [...values].map(([target, e]) => ({
      target,
      value: inScalars(this.written(e)),
      onTest: this.tested(asOne(onTest.get(target) ?? e)),
    }));
    const variableOf = ({ target }: (typeof found)[number]) =>
      `${jetOf(target)?.level ?? target.name} ${this.velocities.includes(jetOf(target)?.field ?? "")}`;
    for (const variable of new Set(found.map(variableOf))) {
      const own = found.filter((each) => variableOf(each) === variable);
      const jets = own.flatMap(({ target }) => jetOf(target) ?? []);
      const [size, slope] = tangent(own[0].onTest);
      const [name, fields, vector] = [jets[0]?.level, jets.map(({ field }) => field), own.map(({ value }) => value)];
      // A value that is 1 on the test solution as dt goes to 0 approximates the solution. Any other is written out.
      if (name && (name === NEW.name || areEqual(size, ONE))) {
        for (const { target } of own) this.inlined.delete(target);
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
      for (const [i, { target, onTest }] of own.entries()) this.inlined.set(target, { value: plain[i], onTest });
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
  private written(e: Expr): Expr {
    return mapSymbols(e, (symbol) => {
      const jet = jetOf(symbol);
      const value = this.inlined.get(jet ? valueAt(jet.field, jet.level ?? "") : symbol)?.value;
      if (!jet) return value;
      if (value) return takenAs(value, jet);
      return jetSymbol({ ...jet, level: this.levelOf(jet)?.name });
    });
  }

  private tested(e: Expr): Expr {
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
  { fieldsOf, split }: RealParts,
): StagePlan[] {
  const equations = time.equations as Semilinear;
  const lowering = new Lowering(equations, form, exponential);
  lowering.run(statements);
  const { fields } = equations;
  const { state } = lowering;
  // A multistep solver holds the new level as an increment, which therefore needs a stage of its own.
  const isShared = lowering.stages.some(({ unknowns }) => unknowns.length > 1 && unknowns.includes(state));
  const reached = fields.map((each) => valueAt(each, state.name));
  const last = state === OLD || (depth && isShared) ? lowering.solveFor("the step", fields, reached, ONE) : state;
  // L is one operator for the whole step, so a largest speed in it is that of level n.
  const held = (e: Expr) =>
    mapLevels(e, (jet) => jetSymbol({ ...jet, level: jet.level === last.name ? NEW.name : (jet.level ?? OLD.name) }));
  const { stages } = lowering;
  return stages.slice(0, stages.findIndex(({ unknowns }) => unknowns.includes(last)) + 1).map((stage) => {
    const rows = new Map(
      [...stage.equations].flatMap(([field, each]) =>
        fieldsOf(field).map((part, k) => [part, each.map((e) => held(split(unwrapped(e))[k]))] as const),
      ),
    );
    return {
      kind: "solve",
      name: stage.name,
      unknowns: stage.unknowns.map((level) => (level === last ? NEW : level)),
      advance: ({ field }) => (rows.get(field) ?? []).map((storage) => ({ storage, flux: ZERO })),
    };
  });
}

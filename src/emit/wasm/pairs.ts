/** Prints an innermost loop for two iterations at a time, one in each lane of a vector. */
import { isWhole } from "../nests/integers.ts";
import { type Count, carriedBy, independentCount, type Reduction } from "../nests/loops.ts";
import { operationOf } from "../nests/operators.ts";
import {
  apply,
  type Expression,
  every,
  type Loop,
  number,
  type Routine,
  read,
  refuse,
  type Statement,
  same,
  Untranslatable,
  type Variable,
  type Vector,
  walk,
} from "../nests/tree.ts";
import {
  access,
  type Bytes,
  branch,
  choose,
  f64,
  get,
  I32,
  I64,
  i32,
  i64,
  NONE,
  op,
  repeat,
  set,
  V128,
} from "./binary.ts";
import { ARITHMETIC, lowered, RELATIONS } from "./operators.ts";
import type { Printer } from "./scalars.ts";
import { Strides } from "./strides.ts";

/** An instruction has no negative offset, so an address is held this many entries early. */
const REACH = 512;

const lane = (vector: Bytes, k: number): Bytes => [op("f64x2.extract_lane", vector), k];
const pair = (first: Bytes, second: Bytes): Bytes => [op("f64x2.replace_lane", op("f64x2.splat", first), second), 1];

class Pairs {
  private readonly before: Bytes[] = [];
  private readonly advance: Bytes[] = [];
  /** What is found before the loop, each in a local. */
  private readonly hoisted: { use: unknown; e: Expression; local: number }[] = [];
  /** The variables that are read as the formulas of their values, since those are fixed or are indices. */
  private readonly formulas = new Map<Variable, Expression>();
  private readonly lanes = new Map<Variable, number>();
  private readonly varying: Set<Variable>;
  private readonly reassigned: Set<Variable>;
  private readonly reductions: Map<Variable, Reduction | undefined>;
  private readonly strides: Strides;

  constructor(
    private readonly loop: Loop,
    private readonly count: Count,
    private readonly scalars: Printer,
  ) {
    const assignments = every("assign", loop.body);
    const parameters = every("call", loop.body).flatMap(({ routine }) => routine.parameters);
    this.varying = new Set([count.counter, ...assignments.map(({ variable }) => variable), ...parameters]);
    this.reassigned = new Set(assignments.flatMap(({ variable, declares }) => (declares ? [] : [variable])));
    this.reductions = carriedBy(loop);
    this.strides = new Strides(count.counter);
  }

  print(): Bytes {
    const { scalars, before, loop } = this;
    const { counter, bound, relation, step } = this.count;
    if (step.kind === "number" ? step.value !== 1 : !isWhole(step)) refuse("a loop by other steps");
    if (!isWhole(bound)) refuse("a bound that is not whole");
    const gathered = [...this.reductions].map(([variable, reduction]) => this.gathering(variable, reduction?.kind));
    const body = this.statements(loop.body);
    const [again, at, last] = [Symbol(), scalars.local(counter), scalars.frame.fresh(I64)];
    const more = op("i64.lt", get(at), get(last));
    const turns = repeat(again, [body, this.advance, set(at, op("i64.add", get(at), i64(2))), branch(again, more)]);
    return [
      set(last, scalars.whole(relation === "<" ? apply("-", bound, number(1)) : bound)),
      choose(NONE, op("i32.and", more, scalars.test(apply("===", step, number(1)))), [before, turns, gathered]),
    ];
  }

  /** Starts the lanes of a reduction, and gives the code that joins them. */
  private gathering(variable: Variable, kind?: Reduction["kind"]): Bytes {
    if (variable.integer || (kind === "sum" && !(this.loop.marked && this.scalars.context.reorders)))
      refuse("a sum in order");
    const [own, both] = [this.scalars.local(variable), this.lanesOf(variable)];
    this.before.push(set(both, kind === "sum" ? pair(get(own), f64(-0)) : op("f64x2.splat", get(own))));
    return set(
      own,
      op(`f64.${kind === "sum" ? "add" : kind === "min" ? "min" : "max"}`, lane(get(both), 0), lane(get(both), 1)),
    );
  }

  private lanesOf(variable: Variable): number {
    if (!this.lanes.has(variable)) this.lanes.set(variable, this.scalars.frame.fresh(V128));
    return this.lanes.get(variable) as number;
  }

  private expanded(e: Expression): Expression {
    if (e.kind === "variable") return this.formulas.get(e.variable) ?? e;
    return e.kind === "apply" ? { ...e, operands: e.operands.map((each) => this.expanded(each)) } : e;
  }

  /** Whether an expanded expression is the same in every iteration, but perhaps for one variable. */
  private isFixed(e: Expression, but?: Variable): boolean {
    if (e.kind === "variable") return e.variable === but || !this.varying.has(e.variable);
    return e.kind === "number" || (e.kind === "apply" && e.operands.every((each) => this.isFixed(each, but)));
  }

  private hoist(use: unknown, e: Expression, type: number, value: (local: number) => Bytes): Bytes {
    let found = this.hoisted.find((each) => each.use === use && same(each.e, e));
    if (!found) {
      found = { use, e, local: this.scalars.frame.fresh(type) };
      this.before.push(set(found.local, value(found.local)));
      this.hoisted.push(found);
    }
    return get(found.local);
  }

  /** The address of the first lane's entry with its offset, and unless the second is its neighbour, the address of that. */
  private place(vector: Vector, given: Expression): [address: Bytes, offset: number, second?: Bytes] {
    const { scalars } = this;
    const index = this.expanded(given);
    if (vector.entry !== "double" || !isWhole(given) || !this.isFixed(index, this.count.counter))
      refuse("an index from data");
    const { constant, base, stride } = this.strides.linear(index);
    const near = Math.abs(constant) <= REACH ? constant + REACH : 0;
    const first = apply("+", apply("+", base, number(constant - near)), apply("*", stride, read(this.count.counter)));
    const start = this.hoist(vector, first, I32, () => scalars.address(vector, scalars.whole(first)));
    const bytes =
      stride.kind === "number"
        ? i32(8 * stride.value)
        : this.hoist("bytes", stride, I32, () => op("i32.mul", op("i32.wrap", scalars.whole(stride)), i32(8)));
    const gone = this.hoist("gone", stride, I32, (local) => {
      this.advance.push(set(local, op("i32.add", get(local), op("i32.add", bytes, bytes))));
      return i32(0);
    });
    const address = op("i32.add", start, gone);
    return [address, 8 * near, same(stride, number(1)) ? undefined : op("i32.add", address, bytes)];
  }

  private real(given: Expression): Bytes {
    const { scalars } = this;
    const whole = this.expanded(given);
    if (this.isFixed(whole)) return this.hoist("splat", whole, V128, () => op("f64x2.splat", scalars.real(whole)));
    if (isWhole(whole) && this.isFixed(whole, this.count.counter)) {
      const next = apply("+", whole, this.strides.linear(whole).stride);
      return pair(op("f64.convert", scalars.whole(whole)), op("f64.convert", scalars.whole(next)));
    }
    const e = lowered(given);
    if (e.kind === "call") return this.call(e.routine, e.operands);
    if (e.kind === "load") {
      const [address, offset, second] = this.place(e.vector, e.index);
      if (!second) return access("v128.load", offset, address);
      return [access("v128.load64_lane", offset, second, access("v128.load64_zero", offset, address)), 1];
    }
    if (e.kind === "variable" && !e.variable.boolean) return get(this.lanesOf(e.variable));
    if (e.kind !== "apply" || operationOf(e.operator).type === "compares")
      return op("v128.and", this.mask(e), this.real(number(1)));
    const { operator, operands } = e;
    if (operationOf(operator).type === "bits") refuse("bits");
    if (operator === "?:") {
      const [test, yes, no] = [this.expanded(operands[0]), operands[1], operands[2]];
      if (this.isFixed(test)) return choose(V128, scalars.test(test), this.real(yes), this.real(no));
      return op("v128.bitselect", this.real(this.harmless(yes)), this.real(this.harmless(no)), this.mask(operands[0]));
    }
    const values = operands.map((each) => this.real(each));
    if (ARITHMETIC[operator]) return op(`f64x2.${ARITHMETIC[operator]}`, values);
    return scalars.frame.holding(V128, values, (...held) => {
      const [first, second] = [0, 1].map((k) =>
        scalars.context.imported(
          operator,
          held.map((each) => lane(each, k)),
        ),
      );
      return pair(first, second);
    });
  }

  /** What a condition guards is evaluated in both lanes, so it may touch no array. */
  private harmless(e: Expression): Expression {
    return walk([e], new Set()).some(({ kind }) => kind === "load" || kind === "store") ? refuse("a guarded entry") : e;
  }

  /** A condition, as lanes whose bits are all set or all clear. */
  private mask(given: Expression): Bytes {
    const e = lowered(given);
    if (e.kind === "variable" && this.lanes.has(e.variable) && !this.formulas.has(e.variable))
      return get(this.lanesOf(e.variable));
    if (e.kind !== "apply" || operationOf(e.operator).type !== "compares")
      return op("f64x2.ne", this.real(e), this.real(number(0)));
    const [a, b] = e.operands;
    if (e.operator === "!") return op("v128.not", this.mask(a));
    if (RELATIONS[e.operator]) return op(`f64x2.${RELATIONS[e.operator]}`, this.real(a), this.real(b));
    return op(e.operator === "&&" ? "v128.and" : "v128.or", this.mask(a), this.mask(this.harmless(b)));
  }

  /** Gives values to some variables at once. */
  private assign(variables: Variable[], values: Expression[]): Bytes {
    const formulas = values.map((value, k) => {
      const [e, { integer, boolean }] = [this.expanded(value), variables[k]];
      const holds =
        this.isFixed(e, integer && !boolean ? this.count.counter : undefined) && !this.reassigned.has(variables[k]);
      return holds ? e : integer && !boolean ? refuse("an index from data") : undefined;
    });
    const code = values.map((value, k) =>
      formulas[k] ? [] : variables[k].boolean ? this.mask(value) : this.real(value),
    );
    const taken = variables.map((variable, k) => {
      const formula = formulas[k];
      if (formula) this.formulas.set(variable, formula);
      else this.formulas.delete(variable);
      return formula ? [] : set(this.lanesOf(variable));
    });
    return [code, taken.reverse()];
  }

  private call({ parameters, body }: Routine, operands: Expression[]): Bytes {
    if (every("call", body).some(({ again }) => again)) refuse("recursion");
    const last = body.at(-1);
    const [steps, result] = last?.kind === "return" ? [body.slice(0, -1), last.value] : [body];
    return [this.assign(parameters, operands), this.statements(steps), this.real(result ?? number(0))];
  }

  private statements(body: readonly Statement[]): Bytes {
    return body.map((statement) => {
      if (statement.kind === "assign") return this.assign([statement.variable], [statement.value]);
      if (statement.kind === "evaluate") return op("drop", this.real(statement.value));
      if (statement.kind === "store") {
        const [address, offset, second] = this.place(statement.vector, statement.index);
        const value = this.real(statement.value);
        if (!second) return access("v128.store", offset, address, value);
        return this.scalars.frame.holding(V128, [value], (held) =>
          [address, second].map((at, k) => [access("v128.store64_lane", offset, at, held), k]),
        );
      }
      if (statement.kind !== "if") return refuse(statement.kind);
      const test = this.expanded(statement.test);
      if (this.isFixed(test))
        return choose(NONE, this.scalars.test(test), this.statements(statement.yes), this.statements(statement.no));
      for (const [variable, reduction] of this.reductions) {
        const [term] = reduction?.terms.get(statement) ?? [];
        if (term) return set(this.lanesOf(variable), op("f64x2.pmax", get(this.lanesOf(variable)), this.real(term)));
      }
      return refuse("a branch that the lanes may not share");
    });
  }
}

/** The code for the pairs of a loop that has been started. It leaves the counter at the iteration that is left over. */
export function inPairs(loop: Loop, scalars: Printer): Bytes | undefined {
  const count = independentCount(loop);
  try {
    return count && new Pairs(loop, count, scalars).print();
  } catch (error) {
    if (error instanceof Untranslatable) return undefined;
    throw error;
  }
}

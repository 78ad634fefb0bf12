/** Prints the tree as WebAssembly, one number at a time. Arithmetic is on doubles and in the order of the source. */
import { isWhole, roundedQuotient } from "../nests/integers.ts";
import { operationOf } from "../nests/operators.ts";
import {
  type Exit,
  type Expression,
  every,
  type Loop,
  number,
  type Routine,
  type Statement,
  type Variable,
  type Vector,
} from "../nests/tree.ts";
import {
  access,
  type Bytes,
  block,
  branch,
  choose,
  F64,
  Frame,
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
} from "./binary.ts";
import { ARITHMETIC, BITS, lowered, RELATIONS } from "./operators.ts";

type Application = Expression & { kind: "apply" };

export interface Context {
  /** Whether a loop that is marked as independent may take its sums in any order. */
  reorders: boolean;
  /** Calls a function of JavaScript on doubles. */
  imported(operator: string, operands: Bytes[]): Bytes;
  /** Calls a routine that has a function of its own. There is nothing for one that is to be inlined. */
  called(routine: Routine, operands: Bytes): Bytes | undefined;
  leave(exit: Exit, printer: Printer): Bytes;
  /** Takes as many of a loop's first iterations as can be taken two at a time. */
  inPairs(loop: Loop, printer: Printer): Bytes;
}

/** Where `break`, `continue` and `return` lead. */
interface Targets {
  break?: symbol;
  continue?: symbol;
  return?: symbol;
  result?: Variable;
}

export const typeOf = ({ integer }: Variable): number => (integer ? I64 : F64);
const bitsOf = ({ entry }: Vector) => Number(/\d+/.exec(entry)?.[0] ?? 64);
const isIntegral = ({ entry }: Vector) => entry.includes("int");

/** Prints one function. */
export class Printer {
  readonly frame = new Frame();

  constructor(readonly context: Context) {}

  local(variable: Variable): number {
    return this.frame.of(variable, typeOf(variable));
  }

  /** The value as the variable holds it. */
  valueFor({ integer }: Variable, e: Expression): Bytes {
    return integer ? this.whole(e) : this.real(e);
  }

  real(given: Expression): Bytes {
    const e = lowered(given);
    if (e.kind === "number") return f64(e.value);
    const closed = e.kind === "apply" && operationOf(e.operator).type === "closed";
    if (!closed && isWhole(e) && !roundedQuotient(e) && (e.kind !== "load" || isWhole(e.index)))
      return op("f64.convert", this.whole(e));
    if (e.kind === "variable") return get(this.local(e.variable));
    if (e.kind === "call") return this.call(e.routine, e.operands);
    if (e.kind === "load") {
      const load = (index: Bytes) => {
        const entry = this.load(e.vector, index);
        return isIntegral(e.vector) ? op("f64.convert", entry) : entry;
      };
      return this.at(e.vector, e.index, F64, load, f64(Number.NaN));
    }
    const { operator, operands } = e;
    if (operator === "?:") return choose(F64, this.test(operands[0]), this.real(operands[1]), this.real(operands[2]));
    // The remainder of integers is found as such, which spares a call.
    if (operator === "%" && isWhole(e))
      return this.remainder(e, F64, (value) => op("f64.convert", value), f64(Number.NaN));
    const values = operands.map((each) => this.real(each));
    return ARITHMETIC[operator] ? op(`f64.${ARITHMETIC[operator]}`, values) : this.context.imported(operator, values);
  }

  /** A whole expression, as an integer of 64 bits. */
  whole(e: Expression): Bytes {
    if (e.kind === "number") return i64(e.value);
    if (e.kind === "variable") return get(this.local(e.variable));
    if (e.kind === "call") return this.call(e.routine, e.operands);
    if (e.kind === "load") return this.at(e.vector, e.index, I64, (index) => this.load(e.vector, index), i64(0));
    const { operator, operands } = e;
    const { type } = operationOf(operator);
    if (type === "compares") return op("i64.extend_u", this.test(e));
    if (type === "bits") {
      const bits = op(
        `i32.${BITS[operator]}`,
        operands.map((each) => op("i32.wrap", this.bits(each))),
      );
      return op(operator === ">>>" ? "i64.extend_u" : "i64.extend_s", bits);
    }
    if (roundedQuotient(e)) return op("i64.trunc_sat", this.real(e));
    if (operator === "?:") return choose(I64, this.test(operands[0]), this.whole(operands[1]), this.whole(operands[2]));
    if (operator === "%") return this.remainder(e, I64, (value) => value, i64(0));
    const values = operands.map((each) => this.whole(each));
    if (operator === "negate") return op("i64.sub", i64(0), values);
    if (!operator.startsWith("Math.")) return op(`i64.${ARITHMETIC[operator]}`, values);
    return this.frame.holding(I64, values, (a, b = op("i64.sub", i64(0), a)) =>
      op("select", a, b, op(operator === "Math.min" ? "i64.lt" : "i64.gt", a, b)),
    );
  }

  /** A condition, as a word. */
  test(given: Expression): Bytes {
    const e = lowered(given);
    if (e.kind !== "apply" || operationOf(e.operator).type !== "compares") return op("i64.ne", this.whole(e), i64(0));
    const [a, b] = e.operands;
    if (e.operator === "!") return op("i32.eqz", this.test(a));
    if (e.operator === "&&") return choose(I32, this.test(a), this.test(b), i32(0));
    if (e.operator === "||") return choose(I32, this.test(a), i32(1), this.test(b));
    const relation = RELATIONS[e.operator];
    if (isWhole(a) && isWhole(b)) return op(`i64.${relation}`, this.whole(a), this.whole(b));
    return op(`f64.${relation}`, this.real(a), this.real(b));
  }

  address(vector: Vector, index: Bytes): Bytes {
    const offset = op("i32.shl", op("i32.wrap", index), i32(Math.log2(bitsOf(vector) / 8)));
    return op("i32.add", get(this.frame.of(vector, I32)), offset);
  }

  statements(body: readonly Statement[], targets: Targets = {}): Bytes {
    return body.map((each) => this.statement(each, targets));
  }

  /** The body of a routine, which leaves its result. */
  routine({ body, result }: Routine): Bytes {
    const label = Symbol();
    return block(
      label,
      [this.statements(body, { return: label, result }), this.valueFor(result, number(0))],
      typeOf(result),
    );
  }

  private call(routine: Routine, given: Expression[]): Bytes {
    const { parameters } = routine;
    const operands = given.map((each, k) => this.valueFor(parameters[k], each));
    const taken = parameters.map((each) => set(this.local(each))).reverse();
    return this.context.called(routine, operands) ?? [operands, taken, this.routine(routine)];
  }

  private remainder({ operands }: Application, type: number, use: (value: Bytes) => Bytes, none: Bytes): Bytes {
    const values = operands.map((each) => this.whole(each));
    return this.frame.holding(I64, values, (a, b) => choose(type, op("i64.eqz", b), none, use(op("i64.rem", a, b))));
  }

  /** An integer whose low bits are those that JavaScript takes of a number. */
  private bits(e: Expression): Bytes {
    if (isWhole(e)) return this.whole(e);
    const small = (x: Bytes) =>
      choose(F64, op("f64.lt", op("f64.abs", x), f64(2 ** 62)), x, this.context.imported("|", [x]));
    return op("i64.trunc_sat", this.frame.holding(F64, [this.real(e)], small));
  }

  private load(vector: Vector, index: Bytes): Bytes {
    const name = isIntegral(vector) ? `i64.load${bitsOf(vector)}_${vector.entry[0] === "u" ? "u" : "s"}` : "f64.load";
    return access(name, 0, this.address(vector, index));
  }

  /** Uses an index. One that comes from arithmetic on doubles may be anything, even NaN. */
  private at(
    vector: Vector,
    index: Expression,
    type: number,
    use: (index: Bytes) => Bytes,
    outside: Bytes = [],
  ): Bytes {
    if (isWhole(index)) return use(this.whole(index));
    return this.frame.holding(F64, [this.real(index)], (x) => {
      const below = op("f64.lt", x, op("f64.convert", get(this.local(vector.length))));
      const within = op("i32.and", below, op("f64.eq", x, op("f64.abs", op("f64.floor", x))));
      return choose(type, within, use(op("i64.trunc_sat", x)), outside);
    });
  }

  private store(vector: Vector, index: Expression, value: Expression): Bytes {
    const [name, stored] = isIntegral(vector)
      ? [`i64.store${bitsOf(vector)}`, this.bits(value)]
      : ["f64.store", this.real(value)];
    return this.at(vector, index, NONE, (place) => access(name, 0, this.address(vector, place), stored));
  }

  private loop(loop: Loop, outer: Targets): Bytes {
    const [again, next, done] = [Symbol(), Symbol(), Symbol()];
    const body = block(next, this.statements(loop.body, { ...outer, break: done, continue: next }));
    const turns = repeat(again, [body, this.statements(loop.update), branch(again, this.test(loop.test))]);
    const pairs = every("loop", loop.body).length ? [] : this.context.inPairs(loop, this);
    return [this.statements(loop.start), pairs, block(done, choose(NONE, this.test(loop.test), turns))];
  }

  private statement(statement: Statement, targets: Targets): Bytes {
    switch (statement.kind) {
      case "assign":
        return set(this.local(statement.variable), this.valueFor(statement.variable, statement.value));
      case "store":
        return this.store(statement.vector, statement.index, statement.value);
      case "evaluate":
        return op("drop", this.real(statement.value));
      case "if":
        return choose(
          NONE,
          this.test(statement.test),
          this.statements(statement.yes, targets),
          this.statements(statement.no, targets),
        );
      case "loop":
        return this.loop(statement, targets);
      case "exit":
        return this.context.leave(statement, this);
      case "return":
        return [
          this.valueFor(targets.result as Variable, statement.value ?? number(0)),
          branch(targets.return as symbol),
        ];
      default:
        return branch(targets[statement.kind] as symbol);
    }
  }
}

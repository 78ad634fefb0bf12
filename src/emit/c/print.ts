/** Prints the tree as C. Arithmetic is on doubles and in the order of the source, except where an integer is asked for. */

import { isWhole, roundedQuotient, truncated } from "../nests/integers.ts";
import { carriedBy, countOf, independentCount, type Reduction } from "../nests/loops.ts";
import { operationOf } from "../nests/operators.ts";
import {
  type Assignment,
  type Exit,
  type Expression,
  every,
  isRead,
  type Loop,
  type Routine,
  type Statement,
  type Variable,
  type Vector,
  walk,
} from "../nests/tree.ts";
import { block, type Code } from "../text/code.ts";

/** C with the precedence of its outermost operator. */
type Printed = readonly [text: string, precedence: number];
const [ATOM, UNARY] = [15, 14];
/** The logical operators that evaluate both sides. */
const UNGUARDED: Record<string, string> = { "&&": " & ", "||": " | " };

const within = ([text, precedence]: Printed, least: number) => (precedence < least ? `(${text})` : text);
const called = (name: string, operands: Printed[]): Printed => [
  `${name}(${operands.map(([text]) => text).join(", ")})`,
  ATOM,
];
export const typeOf = ({ integer }: Variable): string => (integer ? "Index" : "double");

function literal(value: number, whole: boolean): Printed {
  const size = Number.isNaN(value) ? "NAN" : String(Math.abs(value)).replace("Infinity", "INFINITY");
  const text = whole || /\D/.test(size) ? size : `${size}.0`;
  return value < 0 || Object.is(value, -0) ? [`-${text}`, UNARY] : [text, ATOM];
}

export interface Context {
  /** The C name of a routine, and the arguments that bring it the inputs and arrays of the nest. */
  routine(routine: Routine): { name: string; more: string[] };
  leave(exit: Exit): Code;
  /** The variables of the whole nest that gather terms. */
  reductions: ReadonlyMap<Variable, Reduction | undefined>;
  /** Counters fit in 32 bits, from which a processor converts to doubles several at a time. */
  counters: ReadonlySet<Variable>;
  /** Checks every index against its array. */
  checked: boolean;
}

export class Printer {
  constructor(private readonly context: Context) {}

  /** Prints an expression as a double, or with `whole` as an integer, which it must then be. */
  expression(e: Expression, whole: boolean): Printed {
    if (e.kind === "number") return literal(e.value, whole);
    const closed = e.kind === "apply" && operationOf(e.operator).type === "closed";
    if (!whole && !closed && isWhole(e) && !roundedQuotient(e)) {
      const narrow = e.kind === "variable" && this.context.counters.has(e.variable) ? "(int)" : "";
      return [`(double)${narrow}${within(this.expression(e, true), UNARY)}`, UNARY];
    }
    if (e.kind === "variable") return [e.variable.name, ATOM];
    if (e.kind === "apply") return this.operation(e, whole);
    if (e.kind === "load") {
      const { vector, index } = e;
      // An index that comes from arithmetic on doubles may be anything, even NaN.
      const entry = isWhole(index)
        ? this.entry(vector, index)
        : `ENTRY_OR_NAN(${vector.name}, ${vector.length.name}, ${this.real(index)})`;
      return vector.entry === "double" ? [entry, ATOM] : [`(${whole ? "Index" : "double"})${entry}`, UNARY];
    }
    const { name, more } = this.context.routine(e.routine);
    const operands = e.operands.map((each, k) => this.expression(each, e.routine.parameters[k].integer));
    return called(e.again ? `${name}_again` : name, [...operands, ...more.map((text): Printed => [text, ATOM])]);
  }

  statements(body: readonly Statement[], result?: Variable): Code {
    return body.flatMap((statement) => this.gathering(statement) ?? this.statement(statement, result));
  }

  /** With `shared`, the loop takes only the part of its range that the variables `part` and `parts` give it. */
  loop(loop: Loop, result?: Variable, { top = false, shared = false } = {}): Code {
    const count = countOf(loop);
    const independent = independentCount(loop);
    const body = this.statements(loop.body, result);
    const start = [...this.statements(loop.start)];
    const update = loop.update.map((each) => this.assignment(each)).join(", ");
    const innermost = every("loop", loop.body).length === 0;
    const hint = loop.marked ? ["INDEPENDENT"] : [];
    if (!count?.counter.integer || !count.relation.startsWith("<")) {
      const head = `for (${start.length === 1 ? start.pop() : ";"} ${this.whole(loop.test)}; ${update}) {`;
      return [...start, ...hint, ...block(head, body)];
    }
    // The end is a whole number known beforehand, which the vectorizer needs.
    const { counter, relation, bound, step } = count;
    const { name } = counter;
    const closed = relation === "<=";
    const end = isWhole(bound)
      ? `${within(this.expression(bound, true), 11)}${closed ? " + 1" : ""}`
      : `clamped(${closed ? `floor(${this.real(bound)}) + 1` : `ceil(${this.real(bound)})`})`;
    start.push(`Index ${name}end = ${end};`);
    if (shared) start.push(`take_share(&${name}, &${name}end, ${this.whole(step)}, part, parts);`);
    const carried = [...carriedBy(loop)];
    const sums = carried.filter(([, reduction]) => reduction?.kind === "sum").map(([variable]) => variable.name);
    const plain = ["exit", "return"].every((kind) => every(kind as "exit", loop.body).length === 0);
    // A sum is reordered only where the loop is likely to be long.
    if (independent && innermost && plain && sums.length && sums.length === carried.length && (top || loop.marked)) {
      const head = `for (${name} = ${name}start; ${name} < ${name}end; ${name} += ${this.whole(step)}) {`;
      const pragma = `#pragma omp simd reduction(+ : ${sums.join(", ")})`;
      return [...start, `Index ${name}start = ${name};`, pragma, ...block(head, body)];
    }
    return [...start, ...hint, ...block(`for (; ${name} < ${name}end; ${update}) {`, body)];
  }

  private readonly real = (e: Expression) => this.expression(e, false)[0];
  private readonly whole = (e: Expression) => this.expression(e, true)[0];

  private entry({ name, length }: Vector, index: Expression): string {
    return `${name}[${this.context.checked ? `checked(${this.whole(index)}, ${length.name})` : this.whole(index)}]`;
  }

  private bits(e: Expression): Printed {
    return isWhole(e) ? this.expression(e, true) : called("wrapped", [this.expression(e, false)]);
  }

  private operation(e: Expression & { kind: "apply" }, wanted: boolean): Printed {
    const { operator, operands } = e;
    const { c, precedence, type, whole: forIntegers = c } = operationOf(operator);
    // An index that might wrap round would keep its loop from vectorizing.
    const index = truncated(e);
    if (index && isWhole(index))
      return this.context.checked ? called("fitting", [this.expression(index, true)]) : this.expression(index, true);
    if (type === "bits")
      return called(
        c,
        operands.map((each) => this.bits(each)),
      );
    if (wanted && roundedQuotient(e)) return called("clamped", [this.operation(e, false)]);
    // The remainder of integers is found as such, since `fmod` is slow.
    const whole = type === "compares" || operator === "%" ? operands.every((each) => isWhole(each)) : wanted;
    const parts = operands.map((each, k) => this.expression(each, whole || (operator === "?:" && k === 0)));
    if (operator === "%" && whole && !wanted) return called("modulo_or_nan", parts);
    // A short circuit is a branch, which may keep its loop from vectorizing. Only a load or a call needs its guard.
    if (
      whole &&
      operator in UNGUARDED &&
      [...walk([operands[1]])].every(({ kind }) => kind !== "load" && kind !== "call")
    )
      return [parts.map((part) => within(part, UNARY)).join(UNGUARDED[operator]), precedence ?? 0];
    if (!precedence) return called(whole ? forIntegers : c, parts);
    const [a, b, otherwise] = parts.map((part, k) =>
      within(part, k === 0 && parts.length === 2 ? precedence : precedence + 1),
    );
    return [otherwise ? `${a} ? ${b} : ${otherwise}` : b ? `${a} ${c} ${b}` : `${c}${a}`, precedence];
  }

  private assignment({ variable, value, declares }: Assignment): string {
    const { name, integer } = variable;
    if (!declares && value.kind === "apply" && /^[-+*/]$/.test(value.operator) && isRead(value.operands[0], variable))
      return `${name} ${value.operator}= ${this.expression(value.operands[1], integer)[0]}`;
    return `${declares ? `${typeOf(variable)} ` : ""}${name} = ${this.expression(value, integer)[0]}`;
  }

  private gathering(statement: Statement): Code | undefined {
    for (const [{ name }, reduction] of this.context.reductions) {
      const terms = reduction?.magnitudes && reduction.terms.get(statement);
      const key = reduction?.kind === "max" ? "key_of" : "key_unless_nan";
      if (terms) return terms.map((term) => `${name}key = larger_index(${name}key, ${key}(${this.real(term)}));`);
    }
    return undefined;
  }

  private statement(statement: Statement, result?: Variable): Code {
    switch (statement.kind) {
      case "assign":
        return [`${this.assignment(statement)};`];
      case "store": {
        const { vector, index } = statement;
        const value = vector.entry.includes("int") ? this.bits(statement.value)[0] : this.real(statement.value);
        if (isWhole(index)) return [`${this.entry(vector, index)} = ${value};`];
        return [`STORE_IF_WITHIN(${vector.name}, ${vector.length.name}, ${this.real(index)}, ${value});`];
      }
      case "evaluate":
        return [`${this.expression(statement.value, isWhole(statement.value))[0]};`];
      case "if": {
        const [yes, no] = [statement.yes, statement.no].map((branch) => this.statements(branch, result));
        const head = `if (${this.whole(statement.test)}) {`;
        return no.length ? [...block(head, yes).slice(0, -1), ...block("} else {", no)] : block(head, yes);
      }
      case "loop":
        return this.loop(statement, result);
      case "exit":
        return this.context.leave(statement);
      case "return":
        return [`return ${statement.value ? this.expression(statement.value, !!result?.integer)[0] : 0};`];
      default:
        return [`${statement.kind};`];
    }
  }
}

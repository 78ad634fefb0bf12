/** What can be said of a loop: how it counts, what it reduces, and whether its iterations are independent. */
import {
  type Assignment,
  type Expression,
  every,
  isRead,
  type Loop,
  type Part,
  resolver,
  type Statement,
  same,
  type Variable,
  walk,
} from "./tree.ts";

export interface Count {
  counter: Variable;
  first: Expression;
  /** One of < <= > >=. */
  relation: string;
  bound: Expression;
  /** The size of the counter's step. The relation tells its direction. */
  step: Expression;
}

/** Whether a value is the same in every iteration. */
function invariance({ update, body }: Loop): (e: Expression) => boolean {
  const changed = new Set(every("assign", [...update, ...body]).map(({ variable }) => variable));
  return (e) =>
    [...walk([e])].every((part) =>
      part.kind === "variable" ? !changed.has(part.variable) : part.kind !== "load" && part.kind !== "call",
    );
}

/** How a loop counts, if the number of its iterations is known when it starts. */
export function countOf(loop: Loop): Count | undefined {
  const { test, start, update, body } = loop;
  if (test.kind !== "apply" || !/^[<>]=?$/.test(test.operator) || test.operands[0].kind !== "variable")
    return undefined;
  const [{ variable: counter }, bound] = [test.operands[0], test.operands[1]];
  const assignments = (parts: Statement[]) => every("assign", parts).filter(({ variable }) => variable === counter);
  const [[first], [next, ...more]] = [assignments(start), assignments(update)];
  if (!first?.declares || !next || more.length || assignments(body).length) return undefined;
  const { value } = next;
  const direction = test.operator.startsWith("<") ? "+" : "-";
  if (value.kind !== "apply" || value.operator !== direction || !isRead(value.operands[0], counter)) return undefined;
  const step = value.operands[1];
  return [bound, step].every(invariance(loop))
    ? { counter, first: first.value, relation: test.operator, bound, step }
    : undefined;
}

/**
 * How a variable gathers terms. "max" and "min" keep a NaN and "record" passes over it. With `magnitudes` every term is an
 * absolute value, whose bits are ordered as integers are; a compiler may vectorize the maximum of those, and not of doubles.
 */
export interface Reduction {
  kind: "sum" | "max" | "min" | "record";
  magnitudes: boolean;
  terms: Map<Statement, Expression[]>;
}

function operandsOf(e: Expression, operator: string): Expression[] {
  return e.kind === "apply" && e.operator === operator ? e.operands.flatMap((each) => operandsOf(each, operator)) : [e];
}

/** The terms that a statement gathers into the variable, if it has one of the forms that do. */
function gathered(part: Part, variable: Variable): [Reduction["kind"], Expression[]] | undefined {
  if (part.kind === "if" && part.no.length === 0 && part.yes.length === 1) {
    const [{ test }, [only]] = [part, part.yes];
    const exceeds = test.kind === "apply" && test.operator === ">" && isRead(test.operands[1], variable);
    if (exceeds && only.kind === "assign" && only.variable === variable && same(only.value, test.operands[0]))
      return ["record", [only.value]];
  }
  if (part.kind !== "assign" || part.variable !== variable || part.value.kind !== "apply") return undefined;
  const { operator, operands } = part.value;
  const kind = ({ "+": "sum", "-": "sum", "Math.max": "max", "Math.min": "min" } as const)[operator];
  const all = operator === "-" ? operands : operandsOf(part.value, operator);
  const own = all.findIndex((each) => isRead(each, variable));
  return kind && (operator === "-" ? own === 0 : own >= 0) ? [kind, all.filter((_, k) => k !== own)] : undefined;
}

/** The variables from outside a loop that it changes, each with its reduction if it does nothing else with it. */
export function carriedBy(loop: Loop): Map<Variable, Reduction | undefined> {
  const assignments = every("assign", [loop]);
  const own = new Set([
    ...assignments.flatMap(({ declares, variable }) => (declares ? [variable] : [])),
    ...every("call", [loop]).flatMap(({ routine }) => routine.parameters),
  ]);
  const resolve = resolver([loop]);
  const reductionOf = (variable: Variable): Reduction | undefined => {
    const found = [...walk(loop.body)].flatMap((part) => {
      const [kind, terms] = gathered(part, variable) ?? [];
      return kind && terms ? [{ statement: part as Statement, kind, terms }] : [];
    });
    const mentions = every("variable", [loop]).filter((each) => each.variable === variable);
    const changes = assignments.filter((each) => each.variable === variable);
    if (mentions.length !== found.length || changes.length !== found.length) return undefined;
    const [{ kind }] = found;
    const isMagnitude = (term: Expression) => operandsOf(resolve(term), "Math.abs")[0] !== resolve(term);
    const magnitudes = ["max", "record"].includes(kind) && found.every(({ terms }) => terms.every(isMagnitude));
    const terms = new Map(found.map((each) => [each.statement, each.terms]));
    return found.every((each) => each.kind === kind) ? { kind, magnitudes, terms } : undefined;
  };
  const carried = new Set(assignments.map(({ variable }) => variable).filter((variable) => !own.has(variable)));
  return new Map([...carried].map((variable) => [variable, reductionOf(variable)]));
}

/** Each array that is written is touched at one index alone, which is the counter plus an invariant. */
function isPointwise(loop: Loop, counter: Variable): boolean {
  if (every("loop", loop.body).length || every("exit", loop.body).length) return false;
  const invariant = invariance(loop);
  const resolve = resolver(loop.body);
  const follows = (given: Expression): boolean => {
    const e = resolve(given);
    if (e.kind !== "apply") return isRead(e, counter);
    const [a, b] = e.operands;
    if (e.operator === "+") return (follows(a) && invariant(b)) || (invariant(a) && follows(b));
    return e.operator === "-" && follows(a) && invariant(b);
  };
  const stores = every("store", loop.body);
  const accesses = [...stores, ...every("load", [loop])];
  return stores.every(
    ({ vector, index }) =>
      follows(index) && accesses.every((each) => each.vector !== vector || same(each.index, index)),
  );
}

const breaks = (body: Statement[]): boolean =>
  body.some((each) => each.kind === "break" || (each.kind === "if" && breaks([...each.yes, ...each.no])));

/** The count of a loop that runs up by whole steps, and whose iterations may be taken in any order, or at once. */
export function independentCount(loop: Loop): Count | undefined {
  const count = countOf(loop);
  if (!count?.counter.integer || !count.relation.startsWith("<") || loop.update.length > 1) return undefined;
  const declarations = loop.start.filter((each): each is Assignment => each.kind === "assign" && !!each.declares);
  const changed = new Set(every("assign", loop.body).map(({ variable }) => variable));
  if (declarations.length < loop.start.length || declarations.some(({ variable }) => changed.has(variable)))
    return undefined;
  if (breaks(loop.body) || [...carriedBy(loop).values()].includes(undefined)) return undefined;
  return loop.marked || isPointwise(loop, count.counter) ? count : undefined;
}

/**
 * Finds the variables to hold as integers. One must never be given anything else, and must serve as an index or a
 * counter: other numbers stay doubles, whose products cannot overflow. An input is assumed whole, and checked at the call.
 */
import { countOf } from "./loops.ts";
import { operationOf } from "./operators.ts";
import { type Expression, every, type Nest, number, read, same, type Variable, walk } from "./tree.ts";

/** The operands that the value is made of. */
export const valuesOf = (e: Expression & { kind: "apply" }): Expression[] =>
  e.operands.slice(e.operator === "?:" ? 1 : 0);

/** The two sides of a quotient that is rounded, which is how JavaScript divides integers. */
export function roundedQuotient(e: Expression): Expression[] | undefined {
  if (e.kind !== "apply" || !["Math.floor", "Math.ceil", "Math.trunc"].includes(e.operator)) return undefined;
  const [inner] = e.operands;
  return inner.kind === "apply" && inner.operator === "/" ? inner.operands : undefined;
}

/** The `a` of `a | 0`. If that is whole already, the source only tells the engine that it fits in 32 bits. */
export function truncated(e: Expression): Expression | undefined {
  return e.kind === "apply" && e.operator === "|" && same(e.operands[1], number(0)) ? e.operands[0] : undefined;
}

export function isWhole(e: Expression, holds = (variable: Variable) => variable.integer): boolean {
  if (e.kind === "number") return Number.isSafeInteger(e.value) && !Object.is(e.value, -0);
  if (e.kind === "variable") return holds(e.variable);
  if (e.kind === "load") return e.vector.entry.includes("int");
  if (e.kind === "call") return holds(e.routine.result);
  const { type } = operationOf(e.operator);
  if (type === "compares" || type === "bits") return true;
  return (type === "closed" ? valuesOf(e) : roundedQuotient(e))?.every((each) => isWhole(each, holds)) ?? false;
}

export function findIntegers({ loop, routines }: Nest): void {
  const flows = new Map<Variable, Expression[]>();
  const flow = (variable: Variable, value: Expression) => flows.set(variable, [...(flows.get(variable) ?? []), value]);
  for (const { variable, value } of every("assign", [loop])) flow(variable, value);
  for (const { routine, operands } of every("call", [loop]))
    for (const [k, parameter] of routine.parameters.entries()) flow(parameter, operands[k]);
  for (const { body, result } of routines)
    for (const part of walk(body)) if (part.kind === "return" && part.value) flow(result, part.value);

  const fractional = new Set<Variable>();
  const mayBeWhole = (e: Expression) => isWhole(e, (variable) => !fractional.has(variable));
  for (let before = -1; before < fractional.size; ) {
    before = fractional.size;
    for (const [variable, values] of flows) if (!values.every(mayBeWhole)) fractional.add(variable);
  }

  const seen = new Set<Variable>();
  const demand = (e: Expression): void => {
    if (e.kind === "apply") {
      const parts = operationOf(e.operator).type === "closed" ? valuesOf(e) : roundedQuotient(e);
      parts?.forEach(demand);
      const inner = truncated(e);
      if (inner && mayBeWhole(inner)) demand(inner);
    }
    const variable = e.kind === "variable" ? e.variable : e.kind === "call" && e.routine.result;
    if (!variable || seen.has(variable)) return;
    seen.add(variable);
    variable.integer = true;
    flows.get(variable)?.forEach(demand);
  };
  const wanted = [
    ...[...every("load", [loop]), ...every("store", [loop])].map(({ index }) => index),
    ...every("apply", [loop]).flatMap((e) =>
      operationOf(e.operator).type === "bits" && e.operator !== "|" ? e.operands : [],
    ),
  ];
  wanted.filter(mayBeWhole).forEach(demand);
  for (const each of every("loop", [loop])) {
    const count = countOf(each);
    if (count?.step.kind === "number" && !fractional.has(count.counter)) demand(read(count.counter));
    const { test } = each;
    const [counter, bound] = test.kind === "apply" && /^[<>]=?$/.test(test.operator) ? test.operands : [];
    if (counter?.kind === "variable" && counter.variable.integer && mayBeWhole(bound)) demand(bound);
  }
}
